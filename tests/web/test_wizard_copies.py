"""Duplicate makes its copy only when the copy's page is saved."""

from assessments.drafts.edits import names_of
from assessments.models import AuditEntry
from tests.support.documents import case

from .conftest import draft, edit, start


def test_cancel_leaves_no_copy_and_save_makes_one_in_one_entry(owner):
    before = draft(assessment := start(owner, case("guideline-5-track"))).data
    entries = AuditEntry.objects.count()
    page = owner.get(assessment.get_absolute_url()).follow("Duplicate Rockfall")
    assert "save to add it" in page.text and page.submit({"annual_probability": "x"}).errors
    owner.post(page.url, page.form()[0], HX_Request="true")  # the running result
    page.follow("Cancel")
    assert draft(assessment).data == before and AuditEntry.objects.count() == entries
    page.save({"name": "Second zone"})
    assert page.submit({"name": "Second zone"}).errors  # a double click
    after = draft(assessment).data
    assert names_of(after["hazards"]) == names_of(before["hazards"]) | {"rockfall-2": "Second zone"}
    assert len(after["elements"][0]["exposures"]) == 3 and AuditEntry.objects.count() == entries + 1


def test_a_copy_of_something_since_changed_or_removed_is_not_saved_unseen(owner, colleague):
    assessment = start(owner, case("guideline-5-track"))
    page = owner.get(f"/assessments/{assessment.pk}/duplicate/hazards.rockfall/edit/")
    edit(colleague, assessment, "hazards.rockfall").save({"annual_probability": "0.7"})
    assert page.submit().status == 409
    colleague.post(f"/assessments/{assessment.pk}/remove/hazards.rockfall/")
    assert "Nothing was saved" in page.submit().text and len(draft(assessment).data["hazards"]) == 1
