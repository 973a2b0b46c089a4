"""Typing a range into a branch or a cell, and where it is then shown."""

import pytest

from assessments.engine.cells import Uncertain
from assessments.web.forms.typed import AnswerError, cell_in, typed_cell
from tests.support.documents import example

from .conftest import draft, edit, start, submitted

CHANCE = Uncertain("Chance")


@pytest.mark.parametrize(
    "text",
    ["0.01 (0.001 to 0.1)", "1%(0.1% to 10%)", "1e-2 (1e-3-1e-1)", "1 in 100 (1/1,000 – 0,1)", "0.01 (10^-3 - 0.1)"],
)
def test_ways_to_type_a_range(text):
    assert cell_in({"c": text}, "c", "Chance", CHANCE) == {"value": 0.01, "low": 0.001, "high": 0.1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.5 (0.3)", "write a range like"),
        ("0.5 ( to 0.8)", "write a range like"),
        ("0.5 (0.6 to 0.8)", "outside its own range"),
        ("0.5 (0.3 to 2)", "high value that must be between"),
        ("0.5 (0.3 to 0.8, normal)", "has the distribution “normal”"),
        ("0.5 (0 to 0.8, log-uniform)", "low value above 0"),
    ],
)
def test_a_bad_range_says_why(text, message):
    with pytest.raises(AnswerError) as refusal:
        cell_in({"c": text}, "c", "Chance", CHANCE)
    assert message in refusal.value.message


def test_a_stored_range_reads_back_exactly():
    stored = {"value": 1 / 3, "low": 1.5e-7, "high": 0.9, "distribution": "log_uniform"}
    assert cell_in({"c": typed_cell(stored)}, "c", "Chance", CHANCE) == stored


def test_a_branchs_range_reaches_the_tornado_and_the_answers(owner):
    assessment = start(owner, example(bare=True))
    url = f"/assessments/{assessment.pk}/"
    tree = f"{url}evidence/hazards.debris-flow.annual_probability/event_tree/"
    wet = {"b-0_name": "Wet", "b-0_probability": "0.01 (0.005 to 0.03)", "b-0_counts": "on"}
    owner.get(tree).save(wet | {"b-1_name": "Dry", "b-1_probability": "0.99"})
    assert owner.get(tree).value("b-0_probability") == "0.01 (0.005 to 0.03)"
    assert "annual probability, Wet" in owner.get(f"{url}results/").text
    assert "Ranges within it: Wet: 0.01 (0.005 to 0.03, triangular)" in owner.get(f"{url}check/").text
    both = {"annual_probability__low": "0.001", "annual_probability__high": "0.1"}
    assert "keep one or the other" in edit(owner, assessment, "hazards.debris-flow").submit(both).errors[0]


def test_a_cells_range_is_kept_and_reaches_the_reviewer_and_the_workbook(owner, reviewer):
    assessment = start(owner, example("hillside", bare=True))
    slug = "elements.house.exposures.small"
    page = edit(owner, assessment, slug)
    assert "takes no range" in page.submit({"vulnerability_curve__0__beyond_m": "5 (4 to 6)"}).errors[0]
    page.save({"zones__0__area_m2": "100 (80 to 150, PERT)"})
    edit(owner, assessment, slug).save()
    document = draft(assessment).document
    stated = {"value": 100, "low": 80, "high": 150, "distribution": "pert"}
    assert document["elements"][0]["exposures"][0]["zones"][0]["area_m2"] == stated
    revision = submitted(owner, document)
    text = reviewer.get(revision.get_absolute_url()).text
    assert "100 (80 to 150, PERT)" in text and "zones above the building, a, area" in text
    assert owner.get(f"/assessments/{assessment.pk}/workbook.xlsx").status == 200
