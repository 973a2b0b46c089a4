"""Revoking an approval, and superseding one afterwards."""

from datetime import timedelta

import pytest
from django.utils import timezone

from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry, Job, RegisterEntry, Report, Review
from assessments.services import approvals, integrity, jobs, people, reports, workflow
from assessments.storage import files
from assessments.tasks import HANDLERS
from tests.support.documents import example

from .conftest import account, approve, edit, site_of, submitted, work
from .test_history import sql
from .test_reports import standing
from .test_review import at_once

pytestmark = pytest.mark.usefixtures("plain_reports")
REASON = "The <b>wrong</b> gully was assessed."


def approved(practitioner, reviewer, **options):
    return approve(reviewer, submitted(practitioner, example(bare=True)), **options)


def final_report(revision):
    work()
    return files.read(files.report(revision.reports.get(final=True).sha256))


def statuses(model=Review):
    return list(model.objects.order_by("pk").values_list("status", flat=True))


def registered():
    return list(RegisterEntry.objects.order_by("assessment").values_list("assessment", "revision_number"))


def mailed(subject):
    return [job.payload for job in Job.objects.filter(kind="mail", payload__subject__startswith=subject)]


def test_a_mistaken_approval_is_revoked_with_a_reason(owner, reviewer):
    report = final_report(revision := approved(owner, reviewer))
    form = reviewer.get(revision.get_absolute_url()).follow("Revoke")
    assert form.submit({"reason": " "}).errors == ["Reason is required"]
    form.save({"reason": REASON})

    assert (statuses(), statuses(Assessment), registered()) == (["revoked"], ["revoked"], [])
    assert standing(report) == "Genuine, but revoked"
    for url in (revision.get_absolute_url(), f"/assessments/{revision.assessment_id}/history/"):
        assert REASON in owner.get(url).text
    (mail,) = mailed("Approval revoked")
    assert mail["to"] == "owner@test.example" and REASON in mail["body"]
    token = {"Authorization": f"Bearer {people.create_token(owner.account, 'test')}"}
    assert owner.client.get("/api/v1/revisions", headers=token).json()["items"][0]["status"] == "revoked"
    again = form.submit({"reason": "Typed twice."})
    assert "no approval to revoke" in again.errors[0] and "Typed twice." in again.text
    assert not list(integrity.faults())

    edit(owner, revision.assessment, "conclusions").save({"conclusions": "The right gully."})
    second = approve(reviewer, workflow.submit(owner.account, revision.assessment))
    assert (statuses(), registered()) == (["revoked", "approved"], [(revision.assessment_id, 2)])
    assert REASON in reviewer.get(f"{second.get_absolute_url()}compare/").text


def test_a_revocation_undone_by_sql_is_found(owner, reviewer):
    approvals.revoke(reviewer.account, approved(owner, reviewer), REASON)
    for status in ("approved", "superseded"):
        sql("UPDATE assessments_review SET status = %s", status)
        assert any("status is not what" in fault for fault in integrity.faults())
    sql("UPDATE assessments_review SET status = 'approved'")
    sql("DELETE FROM assessments_auditentry WHERE action = 'revoked'")
    assert any("entries were removed" in fault for fault in integrity.faults())


@pytest.mark.parametrize("while_it_is", ["queued", "running"])
def test_no_approved_report_is_signed_after_a_revocation(owner, reviewer, administrator, while_it_is):
    revision = approved(owner, reviewer)
    job = revision.jobs.get(kind="report")

    def overtaken(job, progress):
        approvals.revoke(reviewer.account, revision, REASON)
        return HANDLERS[job.kind](job, progress)

    if while_it_is == "running":
        jobs.run(job.pk, {"report": overtaken})
    else:
        approvals.revoke(reviewer.account, revision, REASON)
    work()
    assert not Report.objects.exists() and "was revoked" in owner.get(f"/jobs/{job.pk}/").text
    assert "Retry" not in administrator.get("/operations/").text
    jobs.retry(owner.account, job)
    reports.request_for_revision(owner.account, revision)
    work()
    assert list(Report.objects.values_list("final", flat=True)) == [False, False]


def test_what_a_revoked_approval_superseded_returns_only_if_the_reviewer_says_so(owner, outsider, reviewer):
    kept, dropped = approved(outsider, reviewer), approved(outsider, reviewer)
    mistake = approved(owner, reviewer, replaces=[kept.review.pk, dropped.review.pk])
    reviewer.get(f"{mistake.get_absolute_url()}revoke/").save({"reason": REASON, "reinstates": [kept.review.pk]})
    assert statuses() == statuses(Assessment) == ["approved", "superseded", "revoked"]
    assert registered() == [(kept.assessment_id, 1)]
    assert [mail["to"] for mail in mailed("Approval back in force")] == ["outsider@test.example"]
    assert REASON not in outsider.get(f"/assessments/{kept.assessment_id}/history/").text
    assert not list(integrity.faults())


def test_an_earlier_revision_can_return_but_not_over_a_later_approval(owner, outsider, reviewer):
    first = approved(owner, reviewer)
    rival = approved(outsider, reviewer, replaces=[first.review.pk])
    second, third = (approve(reviewer, workflow.submit(owner.account, first.assessment)) for _ in range(2))
    with pytest.raises(Refused, match="has changed since"):
        approvals.revoke(reviewer.account, rival, REASON, [first.review.pk])
    approvals.revoke(reviewer.account, first, REASON)
    assert statuses(Assessment) == ["approved", "approved"] and registered()[0] == (first.assessment_id, 3)
    approvals.revoke(reviewer.account, third, REASON, [second.review.pk])
    assert statuses() == ["revoked", "approved", "approved", "revoked"] and registered()[0] == (first.assessment_id, 2)
    assert not list(integrity.faults())


def test_one_approval_supersedes_another_afterwards(owner, outsider, reviewer):
    old, new = approved(outsider, reviewer), approved(owner, reviewer)
    for firm in ("First Firm", "Second Firm"):
        with pytest.raises(Refused, match="Your organisation"):
            approvals.supersede(account(firm[:5].lower(), "reviewer", firm).account, new, [old.review.pk])
    form = reviewer.get(new.get_absolute_url()).follow("Supersede")
    assert form.submit().errors == ["Tick at least one approval for it to supersede"]
    form.save({"replaces": [old.review.pk]})
    assert statuses() == statuses(Assessment) == ["superseded", "approved"]
    assert registered() == [(new.assessment_id, 1)]
    assert [mail["to"] for mail in mailed("Approval superseded")] == ["outsider@test.example"]
    with pytest.raises(Refused, match="not an approval in force"):
        approvals.supersede(reviewer.account, old, [new.review.pk])
    assert not list(integrity.faults())


def test_only_a_reviewer_revokes_or_supersedes(owner, outsider, reviewer):
    url = approved(owner, reviewer).get_absolute_url()
    for step in ("revoke", "supersede"):
        assert [who.post(f"{url}{step}/", {"reason": REASON}).status for who in (owner, outsider)] == [403, 404]


@pytest.mark.django_db(transaction=True)
def test_rival_steps_give_one_outcome(owner, reviewer):
    one, other = approved(owner, reviewer), approved(owner, reviewer)
    crossed = (
        lambda: approvals.supersede(reviewer.account, one, [other.review.pk]),
        lambda: approvals.supersede(reviewer.account, other, [one.review.pk]),
    )
    assert at_once(*crossed) == 1 and sorted(statuses()) == ["approved", "superseded"]
    assert at_once(*[lambda: approvals.revoke(reviewer.account, one, REASON)] * 3) == 1
    assert AuditEntry.objects.filter(action="revoked").count() == 1 and not list(integrity.faults())


def test_a_report_is_current_only_until_its_reassessment_date(owner, reviewer, monkeypatch):
    report = final_report(revision := approved(owner, reviewer))
    due = revision.review.reassess_by
    for today, answer in (
        (due, "Genuine and current"),
        (due + timedelta(1), "Genuine, but past its reassessment date"),
    ):
        monkeypatch.setattr(timezone, "localdate", lambda *_, today=today: today)
        assert standing(report) == answer


def test_everyone_is_told_which_revision_is_back_in_force(owner, reviewer):
    first = approved(owner, reviewer)
    second = approve(reviewer, workflow.submit(owner.account, first.assessment))
    form = reviewer.get(f"{second.get_absolute_url()}revoke/")
    assert "(individual risk: " in form.text
    told = form.save({"reason": REASON, "reinstates": [first.review.pk]}).text
    assert "revision 1, is back in force." in told and "The approval of revision 1 is back in force." in told
    assert "The approval of revision 1 is back in force." in owner.get(first.assessment.get_absolute_url()).text


@pytest.mark.parametrize("back_in_force", [True, False])
def test_the_firms_lists_never_show_a_revoked_verdict(owner, reviewer, back_in_force):
    assessment = (first := approved(owner, reviewer)).assessment  # Example 1: its societal risk is unacceptable
    remote = {"annual_probability": "1e-9", "annual_probability__low": "1e-10", "annual_probability__high": "1e-8"}
    edit(owner, assessment, "hazards.debris-flow").save(remote)
    edit(owner, assessment, "conclusions").save({"conclusions": "Tolerable."})
    mistake = approve(reviewer, workflow.submit(owner.account, assessment))

    def listed():
        pages = owner.get("/"), owner.get(assessment.project.get_absolute_url())
        return [page.tree.xpath("//tbody//*[contains(@class, 'verdict')]/text()") for page in pages]

    assert listed() == [["Acceptable", "Tolerable if ALARP"]] * 2  # the NPWS chart has no acceptable zone
    approvals.revoke(reviewer.account, mistake, REASON, [first.review.pk] * back_in_force)
    assert listed() == [["Acceptable", "Unacceptable"] if back_in_force else []] * 2
    assert ("Revision 1, in force" if back_in_force else "Not to be relied on") in owner.get("/").text


def test_a_site_that_a_revocation_leaves_unassessed_needs_attention_until_it_is_decided(owner, reviewer, manager):
    site = site_of(revision := approved(owner, reviewer))
    page, heading = site.get_absolute_url(), "Approval revoked and still open"
    manager.get(page).follow("Decide").save({"status": "open", "course": "investigate", "note": "Before it."})
    assert heading not in manager.get("/attention/").text and "revoked" not in manager.get(page).text

    approvals.revoke(reviewer.account, revision, REASON)
    assert heading in manager.get("/attention/").text
    said = manager.get(page).text
    assert "does not mean that the site is safe" in said and "and revoked on" in said and "Nothing is known" not in said
    manager.get(page).follow("Decide").save({"status": "open", "note": "Watched daily until it is assessed."})
    assert heading not in manager.get("/attention/").text and "and revoked on" in manager.get(page).text


def test_managers_hear_of_an_approval_that_is_back_in_force(owner, reviewer, manager):
    first = approved(owner, reviewer)
    second = approved(owner, reviewer, replaces=[first.review.pk])
    approvals.revoke(reviewer.account, second, REASON, [first.review.pk])
    (told,) = (each for each in mailed("Approval revoked") if each["to"] == manager.account.email)
    assert "revision 1, is in force" in told["body"]
    back = [each for each in mailed("") if each["to"] == manager.account.email][-2]
    assert "Revision 1 is in force.\nIndividual risk:" in back["body"] and "recorded as open" in back["body"]
    assert "Approval revoked and still open" not in manager.get("/attention/").text


def test_revoking_a_superseded_approval_casts_no_doubt_on_the_one_in_force(owner, reviewer, manager):
    first = approved(owner, reviewer)
    edit(owner, first.assessment, "conclusions").save({"conclusions": "The right gully."})
    approve(reviewer, workflow.submit(owner.account, first.assessment))
    approvals.revoke(reviewer.account, first, REASON)
    (told,) = (each["body"] for each in mailed("Approval revoked") if each["to"] == manager.account.email)
    assert "revoked the approval of revision 1." in told and "revision 2, is in force." in told
    page = manager.get(site_of(first).get_absolute_url()).text
    assert "Revision 2, by First Firm. Approved" in page and "Revision 1, by First Firm. Approved" in page
