"""Conclusions are written for a verdict, and must be confirmed or rewritten when it changes."""

import subprocess

import pytest

from assessments.engine.document.criteria import published
from assessments.errors import Refused
from assessments.models import Report
from assessments.services import criteria, reports, workflow
from assessments.services.people import create_token
from assessments.storage import files
from tests.support.documents import example
from tests.support.processes import need

from .conftest import approve, draft, edit, start, submitted, work

CHANGE = "When they were written, societal risk was tolerable, and it is now unacceptable."


@pytest.fixture
def reassessed(owner, reviewer):
    """Example 2, approved as tolerable, with the ledge now ten times as likely to fall."""
    assessment = approve(reviewer, submitted(owner, example("guideline-2", bare=True))).assessment
    more_often(owner, assessment, "0.001")
    return assessment


def more_often(user, assessment, frequency):
    typed = {"annual_probability": frequency, "annual_probability__low": "", "annual_probability__high": ""}
    return edit(user, assessment, "hazards.ledge").save(typed)


def test_they_cannot_be_submitted_until_they_are_confirmed(owner, reassessed):
    assert CHANGE in owner.get(f"/assessments/{reassessed.pk}/results/").text
    with pytest.raises(Refused, match="written for another verdict"):
        workflow.submit(owner.account, reassessed)
    edit(owner, reassessed, "conclusions").save({"certainty_basis": "Saving the page is no confirmation."})
    assert "Submit for review" not in owner.get(f"/assessments/{reassessed.pk}/check/").text
    assert "Submit for review" in edit(owner, reassessed, "conclusions").save({"still_hold": "on"}).text
    assert "Conclusions stand for" in owner.get(f"/assessments/{reassessed.pk}/history/").text
    assert "conclusions_written_for" not in workflow.submit(owner.account, reassessed).frozen["document"]


def test_rewriting_them_or_restoring_the_verdict_is_enough(owner, reassessed):
    more_often(owner, reassessed, "0.0002")
    assert not draft(reassessed).outdated_conclusions
    more_often(owner, reassessed, "0.001")
    edit(owner, reassessed, "conclusions").save({"conclusions": "The societal risk is unacceptable."})
    assert not draft(reassessed).missing


def test_a_copy_and_a_spell_without_a_result_do_not_make_them_current(owner, reassessed):
    copied = owner.post(f"/assessments/{reassessed.pk}/copy/").url
    assert CHANGE in owner.get(f"{copied}results/").text
    page = edit(owner, reassessed, "hazards").save({"kind": "other", "annual_probability": "1e-9"})
    assert CHANGE in page.save({"spatial_probability": "1", "vulnerability": "1"}).save().text


def test_a_draft_report_marks_them(owner, reassessed):
    job = reports.request_draft(owner.account, reassessed)
    work()
    content = files.read(files.report(Report.objects.get(job=job).sha256))
    text = " ".join(subprocess.check_output([need("pdftotext"), "-", "-"], input=content).decode().split())
    assert text.count(f"are out of date. {CHANGE}") == 2  # in the summary, and in their own section


def test_new_criteria_outdate_them_and_a_program_can_confirm_them(owner, administrator):
    assessment, npws = start(owner, example("guideline-2", bare=True)), published()["npws"]
    stricter = {"version": 2, "origin": "Stricter.", "existing": npws["existing"] | {"unacceptable_f": 1e-4}}
    criteria.issue(administrator.account, npws | stricter)
    assert draft(assessment).outdated_conclusions == CHANGE
    headers = {"Authorization": f"Bearer {create_token(owner.account, 'Test')}"}

    def submit(**more):
        url, body = f"/api/v1/assessments/{assessment.pk}/submit", {"declaration": True, **more}
        return owner.client.post(url, body, content_type="application/json", headers=headers).status_code

    assert (submit(), submit(conclusions_still_hold=True)) == (409, 201)
