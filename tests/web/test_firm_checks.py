"""The job and its author, a colleague's comments and check, and what a submission and a report say of them."""

import json
import subprocess

import pytest
from django.utils import timezone

from assessments.engine.document.json_files import fingerprint
from assessments.errors import Refused
from assessments.models import AuditEntry, Report
from assessments.reports.issue import day
from assessments.services import (
    authors,
    checks,
    conflicts,
    drafts,
    integrity,
    letterheads,
    projects,
    reports,
    title_blocks,
    workflow,
)
from assessments.storage import files
from riskportal.accounts.models import User
from tests.support.processes import need

from .conftest import approve, draft, start, submitted, work
from .test_firm_letterhead import logo

JOB = {"job-number": "J-104", "job-client": "<i>Parks</i>", "job-inspected": "3 and 17 March 2026"}


def page(person, assessment, name):
    return person.get(f"/assessments/{assessment.pk}/{name}/")


def sign(person, assessment):
    return page(person, assessment, "check").save(button="Sign as checked")


def is_checked(assessment):
    return "checker" in title_blocks.of(assessment, draft(assessment).document)


def read(program, *options):
    """What a program of poppler's says of the one report."""
    pdf = files.read(files.report(Report.objects.get().sha256))
    return " ".join(subprocess.check_output([need(program), *options], input=pdf).decode().split())


def retitle(person, assessment, title):
    drafts.change(person.account, assessment, lambda data: data.update(title=title))


def test_the_job_is_in_the_document_and_the_author_is_whoever_started_it(owner, colleague, outsider):
    assessment = start(owner)
    form = colleague.get(assessment.get_absolute_url()).follow("Job and author")
    assert form.tree.xpath("//input[@name='author']/@value") == [str(colleague.account.pk), str(owner.account.pk)]
    assert "Author Owner" in form.save(JOB).text
    assert draft(assessment).document["job"] == {name.removeprefix("job-"): text for name, text in JOB.items()}
    assert "<i>Parks</i>" in page(owner, assessment, "check").text
    assert workflow.submit(colleague.account, assessment).frozen["author"]["name"] == "Owner"
    assert "with the reviewer" in page(owner, assessment, "job").submit({"author": colleague.account.pk}).errors[0]


def test_a_bad_answer_saves_nothing_and_loses_nothing(owner, outsider):
    assessment = start(owner)
    form = page(owner, assessment, "job").submit(JOB | {"job-number": "9" * 201, "author": outsider.account.pk})
    assert form.errors == ["Author is no longer one of the choices", "Job number has 201 characters; the limit is 200"]
    assert form.value("job-client") == "<i>Parks</i>" and "job" not in draft(assessment).document
    with pytest.raises(Refused, match="one of your organisation's practitioners"):
        authors.name(owner.account, assessment, outsider.account)


def test_an_author_who_has_left_stays_the_author(owner, colleague):
    assessment = start(owner)
    User.objects.filter(pk=owner.account.pk).update(is_active=False)
    assert "Author Owner" in page(colleague, assessment, "job").save(JOB).text


def test_another_author_starts_a_new_draft_of_approved_work(owner, colleague, reviewer):
    assessment = approve(reviewer, submitted(owner)).assessment
    page(owner, assessment, "job").save({"author": colleague.account.pk})
    assessment.refresh_from_db()
    assert (assessment.status, authors.of(assessment)) == ("draft", colleague.account)
    assert "changed its author" in page(owner, assessment, "history").text
    assert "changed its author" not in page(reviewer, assessment, "history").text


def test_only_a_colleague_signs_and_only_what_they_read(owner, colleague):
    assessment = start(owner)
    assert "You are its author" in page(owner, assessment, "check").text
    with pytest.raises(Refused, match="You are its author"):
        checks.sign(owner.account, assessment, fingerprint(draft(assessment).document))
    opened = page(colleague, assessment, "check")
    retitle(owner, assessment, "Changed")
    assert "changed after you opened" in opened.submit(button="Sign as checked").text and not is_checked(assessment)
    opened = page(colleague, assessment, "check")
    for _ in range(2):
        assert "Checked by Colleague" in opened.save(button="Sign as checked").text
    assert AuditEntry.objects.filter(action="checked").count() == 1
    assert "Saving a change clears that" in page(owner, assessment, "edit/about").text
    assert "no check of yours" in owner.post(f"/assessments/{assessment.pk}/check/withdraw/").text
    page(colleague, assessment, "check").save(button="Withdraw my check")
    assert not is_checked(assessment)


def test_an_unfinished_draft_cannot_be_signed(owner, colleague):
    assessment = start(owner)
    drafts.change(owner.account, assessment, lambda data: data["hazards"][0].pop("annual_probability"))
    with pytest.raises(Refused, match="once its inputs are complete"):
        checks.sign(colleague.account, assessment, fingerprint(draft(assessment).document))


EDITS = {
    "an answer": lambda owner, colleague, it: retitle(owner, it, "Changed"),
    "an answer and back": lambda owner, colleague, it: [retitle(owner, it, title) for title in ("Changed", it.title)],
    "the job": lambda owner, colleague, it: page(owner, it, "job").save(JOB),
    "the author": lambda owner, colleague, it: authors.name(owner.account, it, colleague.account),
    "the site": lambda owner, colleague, it: projects.save(owner.account, {"park": "P", "name": "S"}, it.project),
}


@pytest.mark.parametrize("change", EDITS.values(), ids=EDITS)
def test_any_edit_clears_the_check(owner, colleague, change):
    sign(colleague, assessment := start(owner))
    page(owner, assessment, "job").save()
    checks.comment(owner.account, assessment, "Thanks")
    assert is_checked(assessment)
    change(owner, colleague, assessment)
    assert "is cleared, because the assessment has changed" in page(owner, assessment, "check").text
    assert "Cleared by a change" in owner.get(assessment.get_absolute_url()).text
    assert "checker" not in workflow.submit(owner.account, assessment).frozen


def test_comments_stay_within_the_firm(owner, colleague, reviewer):
    assessment = start(owner)
    form = page(colleague, assessment, "comments")
    assert form.submit({"text": " "}).errors == ["Comment is required"]
    for _ in range(2):
        form.save({"text": "<b>Too hopeful</b>"})
    assert "<b>Too hopeful</b>" in owner.get(assessment.get_absolute_url()).follow("1 comment").text
    sign(colleague, assessment)
    revision, entry = workflow.submit(owner.account, assessment), AuditEntry.objects.get(action="draft_commented")
    for name in ("revisions/1/", "revisions/1/record.json", "history/", "history.json"):
        seen = reviewer.get(f"/assessments/{assessment.pk}/{name}")
        assert seen.status == 200 and b"hopeful" not in seen.content
    assert json.loads(seen.content)["entries"][entry.sequence - 1]["withheld"]
    assert page(reviewer, assessment, f"history/{entry.sequence}").status == 404
    assert "signed it as checked" in page(reviewer, assessment, "history").text
    assert f"Checked by Colleague, on {timezone.localdate():%d/%m/%Y}" in reviewer.get(revision.get_absolute_url()).text
    assert not list(integrity.faults())


PARTS = {
    "author": lambda owner, colleague, it: authors.name(owner.account, it, colleague.account),
    "checker": lambda owner, colleague, it: sign(colleague, it),
    "commenter": lambda owner, colleague, it: checks.comment(colleague.account, it, "Why?"),
}


@pytest.mark.parametrize("take_part", PARTS.values(), ids=PARTS)
def test_whoever_took_part_may_not_review_it(owner, colleague, reviewer, take_part):
    take_part(owner, colleague, assessment := start(owner))
    revision, other = workflow.submit(owner.account, assessment), submitted(owner)
    User.objects.filter(pk=colleague.account.pk).update(role="reviewer", organisation=reviewer.account.organisation)
    moved = User.objects.get(pk=colleague.account.pk)
    assert conflicts.of(moved, revision).startswith("You worked on this") and not conflicts.of(moved, other)


def test_a_draft_report_is_made_afresh_when_its_title_block_changes(owner, colleague):
    assessment, asked = start(owner), []
    for change in (
        lambda: None,
        lambda: letterheads.save(owner.account, "1 High St", ""),
        lambda: authors.name(owner.account, assessment, colleague.account),
        lambda: sign(owner, assessment),
    ):
        change()
        asked += [reports.request_draft(owner.account, assessment).pk for _ in range(2)]
    assert len(set(asked)) == 4


def test_the_approved_report_prints_what_was_frozen(owner, colleague, reviewer):
    letterheads.save(owner.account, "1 High St", "For the client alone.", logo())
    page(owner, assessment := start(owner), "job").save(JOB | {"author": colleague.account.pk})
    sign(owner, assessment)
    revision = workflow.submit(owner.account, assessment)
    letterheads.save(owner.account, "Moved", "Other limits", remove_logo=True)
    for each in (owner, colleague):
        each.get("/profile/").save({"name": "Renamed"})
    approve(reviewer, revision)
    work()
    text = read("pdftotext", "-layout", "-", "-")
    checked = f"Checked by Owner, on {day(timezone.localdate())}"
    for words in ("Prepared by Colleague", checked, "Job number J-104", "1 High St", "For the client alone."):
        assert words in text
    assert "Renamed" not in text and "smask 300 100" in read("pdfimages", "-list", "-l", "1", "-")
    assert not list(integrity.faults())


def test_a_revision_from_before_title_blocks_names_whoever_submitted_it(owner, colleague, reviewer, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(title_blocks, "of", lambda assessment, document: {})
        revision = workflow.submit(colleague.account, start(owner))
    letterheads.save(owner.account, "1 High St", "", logo())
    shown = reviewer.get(revision.get_absolute_url())
    assert "by Colleague, of First Firm" in shown.text and "Prepared by" not in shown.text
    assert reviewer.get(f"{revision.get_absolute_url()}logo/").status == 404
    approve(reviewer, revision)
    work()
    text = read("pdftotext", "-layout", "-", "-")
    assert "Prepared by Colleague" in text and "1 High St" not in text and not list(integrity.faults())


def test_the_job_leaves_the_wizards_path_alone_and_links_to_its_page(owner):
    page(owner, assessment := start(owner), "job").save(JOB)
    assert page(owner, assessment, "edit/conclusions").save().url.endswith("/check/")
    assert page(owner, assessment, "check").follow("Job number").save().url.endswith("/check/")
    assert owner.get(f"/assessments/{assessment.pk}/workbook.xlsx").status == 200


def test_nobody_checks_a_reassessment_that_is_all_their_own_work(owner, colleague, reviewer):
    page(owner, assessment := start(owner), "job").save(JOB)
    approve(reviewer, workflow.submit(owner.account, assessment))
    retitle(colleague, assessment, "Again")
    text = page(colleague, assessment, "check").text
    assert "name yourself as its author" in text and "inspection are still “3 and 17 March 2026”" in text
    with pytest.raises(Refused, match="Every edit since the last approval is yours"):
        checks.sign(colleague.account, assessment, fingerprint(draft(assessment).document))
    page(owner, assessment, "job").save(JOB | {"job-inspected": "4 May 2027"})
    text = page(colleague, assessment, "check").text
    assert "checking some of your own work" in text and "inspection are still" not in text
    assert "Checked by Colleague" in sign(colleague, assessment).text
