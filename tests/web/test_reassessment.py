"""Example 1 has a risk of 0.005 × 0.5 × 24 / 8760 = 6.8 × 10⁻⁶, and F = 0.005 at N = 4 × 3600 / 8760."""

import copy

import pytest
from django.utils import timezone

from assessments.findings.reassessment import compare
from assessments.models import Assessment, Report
from assessments.services import approvals, drafts, reports, workflow
from assessments.storage import files
from tests.support.documents import example, many_hazards
from tests.support.printed import pages_of

from .conftest import approve, edit, start, submitted, work


@pytest.fixture
def approved(owner, reviewer):
    return approve(reviewer, submitted(owner, example(bare=True)))


def tripled(owner, assessment):
    edit(owner, assessment, "hazards.debris-flow").save({"annual_probability": "0.015"})
    return assessment


def copied(owner, assessment):
    owner.post(f"/assessments/{assessment.pk}/copy/")
    return Assessment.objects.last()


def shown(person, what):
    page = person.get(what.get_absolute_url() + "results/" * isinstance(what, Assessment))
    assert page.status == 200
    return " ".join(" ".join(page.tree.xpath('//*[@id="reassessment"]//text()')).split())


def printed(job, folder):
    work()
    return " ".join(pages_of(files.read(files.report(Report.objects.get(job=job).sha256)), folder))


def test_a_draft_shows_the_approved_figures_beside_its_own(owner, approved, tmp_path):
    assert not shown(owner, approved.assessment) and not shown(owner, approved)
    text = shown(owner, assessment := tripled(owner, approved.assessment))
    today = timezone.localdate()
    assert f"revision 1 of this assessment, approved on {today.day} {today:%B %Y}," in text
    assert "Individual risk a year 6.8 × 10⁻⁶: Acceptable 2.1 × 10⁻⁵: Tolerable if ALARP" in text
    assert "5.00 × 10⁻³ at N = 1.64: Unacceptable 1.50 × 10⁻² at N = 1.64: Unacceptable" in text
    assert "The individual risk was acceptable and is now tolerable." in text and "1 change to the inputs." in text
    assert "Annual probability 0.005 a year (1 in 200) 0.015 a year (1 in 66.7)" in text
    assert "criteria" not in text.lower() and "engine" not in text.lower()
    report = printed(reports.request_draft(owner.account, assessment), tmp_path)
    assert "has risen to 3 times what it was" in report and "0.005 a year (1 in 200)" in report
    assert "Follows Revision 1 of this assessment" in report and "This assessment follows revision 1" in report


def test_a_copy_or_an_import_is_compared_with_its_source_and_other_work_is_not(owner, outsider, approved):
    document, project = approved.frozen["document"], approved.assessment.project
    imported = drafts.create(owner.account, project, document, source="cabin.json")
    for each in (copied(owner, copied(owner, approved.assessment)), imported):
        assert "revision 1 of “Cabin below a debris-flow gully”" in shown(owner, each)
        assert "is unchanged" in shown(owner, each) and "no changes to the inputs" in shown(owner, each)
    assert not shown(owner, drafts.create(owner.account, project, example("guideline-2"), source="lookout.json"))
    assert not shown(owner, start(owner, document, name="Another site"))
    source = f"Assessment {approved.assessment_id}"
    theirs = drafts.create(outsider.account, {"park": "Park", "name": "Site"}, document, source=source)
    assert not shown(outsider, theirs) and "reassessment" not in workflow.submit(outsider.account, theirs).frozen


def resubmitted(owner, assessment):
    drafts.confirm_conclusions(owner.account, tripled(owner, assessment))
    return workflow.submit(owner.account, assessment)


def test_the_latest_approval_is_used_and_never_a_revoked_one(owner, reviewer, approved, plain_reports, tmp_path):
    second = approve(reviewer, resubmitted(owner, approved.assessment))
    again = copied(owner, approved.assessment)
    assert "revision 2 of" in shown(owner, again)
    approvals.revoke(reviewer.account, second, "A mistake.")
    assert "revision 1 of" in shown(owner, again) and "since superseded" in shown(owner, again)
    waiting = reports.request_draft(owner.account, again)
    approvals.revoke(reviewer.account, approved, "Another.")
    assert not shown(owner, again) and "reassessment=None" in printed(waiting, tmp_path)


def test_a_submission_keeps_what_it_was_compared_with(owner, reviewer, approved, tmp_path):
    second = resubmitted(owner, copied(owner, approved.assessment))
    before = shown(reviewer, second)
    assert "6.8 × 10⁻⁶: Acceptable 2.1 × 10⁻⁵" in before and second.frozen["reassessment"]["sha256"] == approved.sha256
    approve(reviewer, second, replaces=[approved.review.pk])
    assert shown(reviewer, second) == before
    assert "has risen to 3 times" in printed(reports.request_for_revision(owner.account, second), tmp_path)
    approvals.revoke(reviewer.account, approved, "A mistake.")
    assert "was revoked after this revision was submitted" in shown(reviewer, second)


def against(approved, old=None, document=None):
    frozen = approved.frozen
    return compare(old or frozen, "", "it", document or frozen["document"], frozen["result"])


def test_stored_figures_are_used_and_new_versions_are_named(approved):
    old = copy.deepcopy(approved.frozen)
    old["result"]["engine_version"], old["result"]["criteria"]["version"] = "0.9.0", 7
    old["result"]["individual"]["risk"] = 9.132e-6
    found = against(approved, old)
    assert found.figures[0][1:] == ("9.1 × 10⁻⁶: Acceptable", "6.8 × 10⁻⁶: Acceptable")
    assert "has fallen by 25%, and the potential loss of life is unchanged" in found.summary
    assert "version 7, to" in found.summary and "engine has changed from 0.9.0" in found.summary
    assert [row[0] for row in found.figures[3:]] == ["Criteria", "Engine"]


def test_a_new_hazard_is_one_change_and_new_words_are_counted(approved):
    document = copy.deepcopy(approved.frozen["document"]) | {"conclusions": "Other words."}
    (hazard,), exposures = document["hazards"], document["elements"][0]["exposures"]
    document["hazards"].append(hazard | {"key": "slip", "name": "Slip", "annual_probability": 0.1})
    exposures.append(exposures[0] | {"hazard": "slip"})
    hazard["annual_probability"]["basis"] = hazard["description"] = "Seen again."
    found = against(approved, document=document)
    assert found.changes == [("Hazard: Slip", "–", "Added")]
    assert "There is 1 change to the inputs, and 2 changes to a basis or description." in found.summary


def test_too_many_changes_to_list_are_counted(approved):
    old = approved.frozen | {"document": many_hazards(1)}
    found = against(approved, old, many_hazards(251))
    assert found.changes[200:] == [("And 50 more", "", "")] and "250 changes to the inputs" in found.summary
