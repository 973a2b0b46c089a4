"""The hazard identification worksheet."""

from assessments.examples.sites import WORKSHEET
from assessments.services import workflow
from tests.support.documents import example
from tests.support.typist import fields

from .conftest import start


def test_a_worksheet_row_becomes_a_hazard_stays_linked_and_is_frozen(owner):
    assessment = start(owner, example(bare=True))
    sheet = owner.get(f"/projects/{assessment.project_id}/worksheet/").follow("Add a row").save(fields(WORKSHEET[1]))
    assert "Low" in sheet.text and "01/11/2027" in sheet.text
    page = sheet.save(button="+ Add to").save({"kind": "other"})
    page = page.save({"spatial_probability": "0.1", "vulnerability": "0.1", "basis": "Judged."})
    page.save({"independent_hazards": "on"})
    assert "is a hazard of" in sheet.submit(button="Remove the row").text
    revision = workflow.submit(owner.account, assessment)
    owner.get(sheet.url).follow("Culvert").save({"consequence": "Changed later."})
    assert (
        "A walker trips" in (frozen := owner.get(revision.get_absolute_url()).text)
        and "Assessed as: Scour of the track" in frozen
    )
