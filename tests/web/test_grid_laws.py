"""Changing a magnitude-frequency law after its rows have been edited, and the names that follow a row."""

import pytest

from assessments.drafts.answers import best_of
from assessments.drafts.differences import differences
from tests.support.documents import close
from tests.support.gorge import frequencies, gorge, larger_gorge

from .conftest import draft, edit, start
from .test_grid import grid, save
from .test_grid_sections import form


def rates(assessment):
    return {hazard["name"]: best_of(hazard["annual_probability"]) for hazard in draft(assessment).data["hazards"]}


def without(*keys):
    document = gorge()
    document["hazards"] = [each for each in document["hazards"] if not any(key in each["key"] for key in keys)]
    left = {each["key"] for each in document["hazards"]}
    document["elements"] = document["elements"][:1]
    document["elements"][0]["exposures"] = [e for e in document["elements"][0]["exposures"] if e["hazard"] in left]
    return document


@pytest.fixture
def track(owner):
    return start(owner, gorge())


@pytest.mark.parametrize(
    "cells",
    [
        {"overhang-0-3-m-rocks:section": "The Roof"},
        {"trailhead-0-3-m-rocks:section": "Falls", "trailhead-0-3-m-rocks:name": "Odd one"},
        {"trailhead-2-m-rocks:size_m": "3"},
        {"trailhead-0-3-m-rocks:size_m": "0.5"},
        {"trailhead-0-3-m-rocks:chainage_to_m": "100"},
        {"trailhead-0-3-m-rocks:annual_probability": "0.5"},
    ],
)
def test_saving_untouched_changes_nothing(owner, track, cells):
    save(grid(owner, track), {f"hazards:{cell}": text for cell, text in cells.items()})
    before = draft(track).data
    form(owner, track, "?again").save()
    assert draft(track).data == before


@pytest.mark.parametrize("gone", ["overhang-0-8", "overhang", "-0-3-m", "-0-8-m", "-2-m"])
def test_deleted_rows_stay_deleted_and_the_rest_are_recalculated(owner, gone):
    track = start(owner, without(gone))
    left = rates(track)
    form(owner, track, "?again").save({"rate": "6"})
    assert rates(track) == close({name: rate for name, rate in frequencies(6).items() if name in left})


def test_a_renamed_row_is_recalculated(owner, track):
    save(grid(owner, track), {"hazards:overhang-0-3-m-rocks:section": "The Roof"})
    form(owner, track, "?again").save({"rate": "6"})
    expected = frequencies(6)
    expected["The Roof, 0.3 m rocks"] = expected.pop("Overhang, 0.3 m rocks")
    assert rates(track) == close(expected)


@pytest.mark.parametrize("sizes", [(0.3, 1, 2), (0.3, 0.8, 3), (0.3, 2), (0.8, 2, 5), (0.2, 0.5, 1, 2)])
def test_replaced_classes_go(owner, track, sizes):
    form(owner, track, "?again&element=track").save({"sizes": ", ".join(map(str, sizes))})
    assert rates(track) == close(frequencies(sizes=sizes))
    on_track, at_lookout = (element["exposures"] for element in draft(track).data["elements"])
    assert {each["length_m"] for each in on_track} == set(sizes) and len(at_lookout) == 1
    assert "laws_overlap" not in str(draft(track).warnings)


def test_edits_are_named_and_kept_unless_reset(owner):
    track = start(owner, without("overhang-0-8"))
    save(grid(owner, track), {"hazards:falls-0-3-m-rocks:annual_probability": "0.5"})
    page = form(owner, track, "?again").submit({"rate": "6"}, "Preview")
    assert "kept as typed: “Falls, 0.3 m rocks”" in page.text and "left out: “Overhang, 0.8 m rocks”" in page.text
    page.save()
    assert rates(track)["Falls, 0.3 m rocks"] == 0.5 and len(rates(track)) == 14
    form(owner, track, "?again").save({"reset": "on"})
    assert rates(track) == close(frequencies(6))


def test_a_page_opened_before_a_colleague_changed_the_law_is_refused(owner, track):
    stale = form(owner, track, "?again")
    form(owner, track, "?again").save({"rate": "6"})
    assert "Someone changed this page" in stale.submit().text and rates(track) == close(frequencies(6))


def test_rows_that_overlap_are_warned_of(owner, track):
    law = {"sizes": "1", "smallest_m": "0.8", "rate": "1", "exponent": "0.7"}
    form(owner, track, "?element=track").save(law | {"sections": "Roof, 1060, 1100\nCreek, 420, 600"})
    (warning,) = (each for each in draft(track).warnings if each["code"] == "laws_overlap")
    assert warning["address"].startswith("hazards.roof") and "Overhang, 2 m rocks" in warning["message"]


def test_each_law_can_be_changed(owner):
    track = start(owner, larger_gorge())
    grid(owner, track).follow("Change the magnitude-frequency law").follow("Spur").save({"rate": "5"})
    found = rates(track)
    assert sum(rate for name, rate in found.items() if "Spur" in name) == close(5.0)
    assert {name: found[name] for name in frequencies()} == close(frequencies())


def test_a_usual_name_follows_on_the_hazards_page(owner, track):
    edit(owner, track, "hazards.trailhead-2-m-rocks").save({"size_m": "3", "section": "Gate"})
    assert "Gate, 3 m rocks" in rates(track)
    assert edit(owner, track, "hazards.falls-2-m-rocks").submit({"size_m": "0.8"}).errors


def test_a_change_within_evidence_has_its_questions_label():
    after = gorge()
    after["hazards"][1]["annual_probability"]["magnitude_frequency"]["size_from_m"] = 0.4
    (change,) = differences(gorge(), after)
    assert change.within == [("A magnitude-frequency law → Sizes in this class, from", "0.3", "0.4")]


def test_a_triggers_copies_follow_the_law_of_their_originals(owner, track):
    quake = {"name": "Quake", "annual_probability": "0.002", "also": "yes", "size_from": "2", "their_chance": "0.5"}
    edit(owner, track, "triggers").save(quake)
    form(owner, track, "?again&element=track").save({"sizes": "0.3, 0.8, 3"})
    usual = frequencies(sizes=(0.3, 0.8, 3))
    assert rates(track) == close(usual | {f"{name} (Quake)": 0.001 for name in usual if ", 3 m" in name})
    assert {each["length_m"] for each in draft(track).data["elements"][0]["exposures"]} == {0.3, 0.8, 3}
    form(owner, track, "?again&element=track").save({"sizes": "0.3, 0.8"})
    assert rates(track) == close(frequencies(sizes=(0.3, 0.8)))
