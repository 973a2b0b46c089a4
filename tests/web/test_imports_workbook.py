"""An edited workbook coming back through the pages and the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload
from django.test import Client

from assessments.models import Assessment
from assessments.services import drafts, people
from tests.exchange.editing import LENGTH, SITE, Book
from tests.exchange.sites import P_H, site, track
from tests.support.documents import CASES, example

from .conftest import draft, start


@pytest.fixture
def assessment(owner):
    return start(owner, SITE)


@pytest.fixture
def book(owner, assessment):
    return Book(owner.get(f"/assessments/{assessment.pk}/workbook.xlsx").content)


def previewed(user, assessment, book):
    return user.get(f"/assessments/{assessment.pk}/import/").submit({"file": Upload("w.xlsx", book.content)})


def length(assessment):
    return draft(assessment).data["elements"][0]["exposures"][1]["length_m"]


def set_length(user, assessment, metres):
    drafts.change(user.account, assessment, lambda data: data["elements"][0]["exposures"][1].update(length_m=metres))


def test_an_unedited_workbook_changes_nothing_and_starts_the_same_assessment(owner):
    assessment = start(owner, example("guideline-3"))
    book = Book(owner.get(f"/assessments/{assessment.pk}/workbook.xlsx").content)
    assert "w.xlsx changes nothing" in previewed(owner, assessment, book).text
    page = owner.get("/assessments/import/").save({"file": Upload("w.xlsx", book.content)})
    assert "changes nothing" in page.save(button="preview it as a change to").text
    page.save(button="Start a new")
    assert draft(Assessment.objects.exclude(pk=assessment.pk).get()).document == draft(assessment).document


def test_edits_are_previewed_then_saved_beside_a_colleagues(owner, colleague, assessment, book):
    set_length(colleague, assessment, 0.45)
    page = previewed(owner, assessment, book.input(P_H, 0.01).hazard(3, hazard="Boulder"))
    assert "2 changes" in page.text and "kept unless listed above: Impact: Rock at Track" in page.text
    assert "Societal risk was tolerable, and becomes unacceptable" in page.text
    assert draft(assessment).data["hazards"][1]["name"] == "Rock"
    page.save(button="Import the changes")
    slide, rock = draft(assessment).data["hazards"]
    assert (slide["annual_probability"]["value"], rock["name"], length(assessment)) == (0.01, "Boulder", 0.45)


def test_a_conflict_waits_for_a_choice_and_a_later_edit_for_a_new_preview(owner, colleague, assessment, book):
    set_length(colleague, assessment, 0.45)
    page = previewed(owner, assessment, book.input(LENGTH, 0.4))
    assert "Say which to prefer" in page.submit(button="Import the changes").errors[0]
    set_length(colleague, assessment, 0.48)
    page = page.submit({"prefer": "workbook"}, "Import the changes")
    assert "changed since the preview" in page.errors[0] and "0.48 m" in page.text and length(assessment) == 0.48
    page.save(button="Import the changes")
    assert length(assessment) == 0.4


def test_a_likely_slip_is_flagged_in_the_preview(owner, assessment, book):
    page = previewed(owner, assessment, book.input(LENGTH, 300))
    assert "Rock at Track: length of track impacted. " in page.text and not page.errors


def test_a_refused_cell_is_named_and_nothing_is_saved(owner, assessment, book):
    page = previewed(owner, assessment, book.input(LENGTH, 0.4).input(P_H, "often"))
    assert page.errors[0].startswith("Sheet “Inputs”, cell D2: “often” is not a number")
    values, url, _ = page.form()
    owner.post(url, values | {"confirm": ""})
    assert length(assessment) == 0.3


@pytest.mark.parametrize(("answer", "people"), [("same", 1), ("different", 2)])
def test_a_table_shows_what_it_adds_and_asks_whether_its_individual_is_known(owner, answer, people):
    assessment = start(owner, site(track()))
    page = owner.get(f"/assessments/{assessment.pk}/import/").save({"cells": (CASES / "table-track.csv").read_text()})
    assert "Element at risk: Loop track – Added" in page.text and "already has Walker" in page.text
    page.save({"lookalikes": answer}, "Import 2 rows")
    assert len({each["individual"]["key"] for each in draft(assessment).data["elements"]}) == people


def test_the_api_exports_and_imports(owner, colleague, assessment):
    client = Client(headers={"Authorization": f"Bearer {people.create_token(owner.account, 'test')}"})
    at = f"/api/v1/assessments/{assessment.pk}"
    content = Book(client.get(f"{at}/workbook.xlsx").content).input(LENGTH, 0.4).content

    def post(url):
        return client.post(url, content, "application/octet-stream")

    assert post("/api/v1/calculate").status_code == 200
    assert "was “0.3 m”, and is now “0.4 m”" in post(f"{at}/import?preview=true").json()["changes"][0]
    set_length(colleague, assessment, 0.45)
    assert (post(f"{at}/import").status_code, length(assessment)) == (409, 0.45)
    assert post(f"{at}/import?prefer=workbook").json()["conflicts"] and length(assessment) == 0.4
