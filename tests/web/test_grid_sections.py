"""Add sections, and frequencies from a magnitude-frequency law."""

import math

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.drafts import edits
from assessments.drafts.answers import best_of
from tests.support.documents import close, fault, sectioned

from .conftest import draft, start
from .test_grid import grid, save

TWO = {"sections": "Name\tFrom\tTo\r\nNorth\t0\t100\r\nSouth, lower\t100\t250\t2\r\n", "sizes": "0.2, 0.8 and 3"}
# With an exponent of 1/3 by volume, the share of at least a diameter is 0.1 m over that diameter.
LAW = {"smallest_m": "100 mm", "rate": "8", "exponent": "1/3"}
SHARES = (1 / 2, 1 / 2 - 1 / 8, 1 / 8)


def form(user, assessment, query=""):
    return user.get(f"/assessments/{assessment.pk}/sections/{query}")


def rates(assessment):
    return [best_of(hazard.get("annual_probability")) for hazard in draft(assessment).data["hazards"]]


@pytest.fixture
def empty(owner):
    return start(owner, edits.blank("Track", "existing"))


def test_sections_times_sizes(owner, empty):
    page = form(owner, empty).save(TWO | {"basis": "Walked.", "description": "Blocks."})
    assert "6 rows added" in page.text and "Still to fill in: 6 marked cells" in page.text
    assert draft(empty).data["hazards"][4] == {
        "key": "south-lower-0-8-m-rocks",
        "name": "South, lower, 0.8 m rocks",
        "kind": "rockfall",
        "section": "South, lower",
        "chainage_from_m": 100,
        "chainage_to_m": 250,
        "size_m": 0.8,
        "basis": "Walked.",
        "description": "Blocks.",
    }


@pytest.mark.parametrize(
    ("more", "by_section"),
    [
        ({}, (2, 6)),  # 100 m, and 150 m twice as active, share the 8 a year
        ({"covered": "1 km"}, (0.8, 2.4)),
        ({"sections": "North\nSouth,,,3"}, (2, 6)),
        ({"sections": "Section\nNorth\nSouth"}, (4, 4)),
        ({"sections": "Section\tFrom\tTo\tLength\nN\t0\t100\t100\nS\t100\t400\t300"}, (2, 6)),
        ({"sections": "Activity;From (km);To (km);Name\n1;0;0.1;N\n2;0.1;0.25;S", "covered": "1000"}, (0.8, 2.4)),
    ],
)
def test_one_rate_is_shared_by_size_length_and_activity(owner, empty, more, by_section):
    form(owner, empty).save(TWO | LAW | more)
    assert rates(empty) == close([rate * share for rate in by_section for share in SHARES])


def test_the_law_is_changed_in_one_place(owner, empty):
    page = form(owner, empty).save(TWO | LAW).follow("Change the magnitude-frequency law").save({"rate": "4"})
    assert "6 rows brought up to date" in page.text
    assert rates(empty) == close([rate * share for rate in (1, 3) for share in SHARES])


def test_a_law_fitted_to_an_inventory(owner, empty):
    diameters = [
        0.05,
        0.1,
        0.2,
        0.2,
        0.4,
        0.8,
    ]  # the first is too small to count; the rest double 0 + 1 + 1 + 2 + 3 times
    lines = "".join(f"2020-01-0{i};{math.pi * d**3 / 6 * (1 + 1e-12):.15f}\n" for i, d in enumerate(diameters, 1))
    file = SimpleUploadedFile("falls.csv", f"Date;Volume (m³)\n{lines}".encode())
    form(owner, empty).save(TWO | {"smallest_m": "0.1", "inventory": file, "years": "10"})
    exponent = 4 / (7 * math.log(8))
    assert rates(empty)[2] == close(0.5 / 4 * 512**-exponent, 1e-8) and sum(rates(empty)) == close(0.5)
    form(owner, empty, "?again").save({"sizes": "0.2, 0.8, 3"})
    assert draft(empty).data["hazards"][0]["annual_probability"]["magnitude_frequency"]["fit"]["events"] == 5


def test_a_row_that_no_longer_matches_its_law_is_flagged(owner):
    track = start(owner, sectioned())
    form(owner, track, "?element=track").save(TWO | LAW)
    assert "law_outdated" not in str(draft(track).warnings)
    save(
        grid(owner, track), {"hazards:north-0-2-m-rocks:size_m": "0.5", "hazards:north-3-m-rocks:chainage_to_m": "200"}
    )
    flagged = [each["address"] for each in draft(track).implausible() if each["code"] == "law_outdated"]
    assert flagged == [f"hazards.north-{size}-m-rocks.annual_probability" for size in ("0-2", "3")]


def test_rows_that_are_already_there_are_not_counted_twice(owner):
    track = start(owner, fault("cliff-track"))
    answers = {"sections": "section 1, 0, 1,250", "sizes": "1,3,5"}
    assert "1 other hazard of this kind" in form(owner, track).submit(answers, "Preview").text
    form(owner, track, "?element=track").save(answers)
    hazards = draft(track).data["hazards"]
    assert len(hazards) == 28 and (hazards[1]["chainage_to_m"], hazards[1]["annual_probability"]) == (1250, 0.1)


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"sections": "A, 50, 10"}, "line 1 needs the chainage where it starts"),
        ({"sections": "A\na"}, "line 2 repeats"),
        ({"sections": "A, 0, far"}, "line 1: chainage to: “far” is not a number"),
        ({"sections": "\n".join(f"S{i}" for i in range(200))}, "600 hazards; the limit is 500"),
        ({"sections": "A 0 250"}, "line 1 needs commas"),
        ({"sections": "A\t0\t250\t250"}, "Each activity is its section's length"),
        ({"sections": "Section\tFrom\tTo\tHeight\nA\t0\t250\t9"}, "The heading “Height” cannot be read"),
        ({"sections": "Section\tFrom (ft)\tTo (ft)\nA\t0\t250"}, "The heading “From (ft)” cannot be read"),
        ({"sections": "Section\tFrom (km)\tTo\nA\t0\t2"}, "both From and To"),
        ({"sections": "Section\tFrom\tTo\tLength\nA\t0\t0.25\t250"}, "chainages are 0.25 m apart"),
        ({"sizes": "big"}, "“big” is not a number"),
        (LAW | {"smallest_m": "0.2"}, "above the smallest counted"),
        (LAW | {"exponent": ""}, "Exponent of the law is required"),
        (LAW | {"sections": "A, 0, 10\nB"}, "every section needs a length"),
    ],
)
def test_what_cannot_be_read_is_named(owner, empty, answers, words):
    assert words in form(owner, empty).submit(TWO | answers).errors[0] and not rates(empty)
