"""The grid as a plain form, which is also what its script sends."""

import json
import re

import pytest

from assessments.drafts import edits
from assessments.exchange.tables import number_in
from assessments.models import AuditEntry
from assessments.services import workflow
from tests.support.documents import ALL_METHODS, close, example, fault, generated, sectioned
from tests.support.processes import ROOT

from .conftest import draft, edit, start

SMALL, MIDDLING = "hazards:s1-0-2:", "hazards:s1-1:"


def grid(user, assessment, element="track"):
    return user.get(f"/assessments/{assessment.pk}/grid/" + (f"elements/{element}/" if element else "hazards/"))


def save(page, answers=None):
    return page.save(answers, "Save")


def preview(page, answers):
    values, action, _ = page.form("Save")
    return json.loads(page.user.post(action, values | answers | {"preview": 1}).content)


def hazard(assessment, key):
    return draft(assessment).outline.nodes[f"hazards.{key}"].data


def exposure(assessment, key, element="track"):
    return draft(assessment).outline.nodes[f"elements.{element}.exposures.{key}"].data


def row(number, table="hazards", **cells):
    return {f"{table}:new.{number}:{name}": text for name, text in cells.items()}


@pytest.fixture
def track(owner):
    return start(owner, sectioned())


@pytest.mark.parametrize("seed", range(8))
def test_saving_a_grid_as_it_was_drawn_changes_nothing(owner, seed):
    document = generated(seed, ALL_METHODS) if seed else example("guideline-5")
    document["hazards"][0] |= {"description": "One.\n\n  Two ↵ three. ", "name": " Spaced "}
    assessment = start(owner, document)
    before, entries = draft(assessment).data, AuditEntry.objects.count()
    for key in ("", *edits.keys(document["elements"])):
        assert "Saved." in save(grid(owner, assessment, key)).text
    assert (draft(assessment).data, AuditEntry.objects.count()) == (before, entries)


def test_each_row_shows_its_risk_and_share_before_it_is_saved(owner, track):
    answer = preview(grid(owner, track), {f"{SMALL}annual_probability": "1 in 2"})
    risks = answer["risks"]
    assert risks["s1-0-2"]["value"] == close(0.5 * 104 * 0.2**2 * 1.6e-7 / 2)
    assert risks["s6-1"]["value"] == close(0.5 * 104 * 8e-8 / 2)
    # 35.1 small rocks a year at 0.0064, 1.83 of 1 m at 0.08, and 0.183 of 3 m at 0.24
    assert risks["s6-1"]["share"] == f"{0.04 / (35.1 * 0.0064 + 1.83 * 0.08 + 0.183 * 0.24):.0%}"
    assert answer["notes"][f"{SMALL}annual_probability"] == ["echo", "= 0.5 (1 in 2)"]
    assert "Unacceptable" in answer["running"] and hazard(track, "s1-0-2")["annual_probability"] == 2


@pytest.mark.parametrize(
    ("cell", "text", "words"),
    [
        ("annual_probability", "often", "“often” is not a number"),
        ("width_fraction", "2", "must be between 0 and 1, not 2"),
        ("kind", "avalanche", "or “Other”, not “avalanche”"),
        ("chainage_to_m", "-5", "must be between 0"),
        ("name", "section 2, 1 m rocks", "Another hazard is already called"),
        ("section", "x" * 201, "the limit is 200"),
    ],
)
def test_a_wrong_cell_is_named_and_nothing_is_saved_or_lost(owner, track, cell, text, words):
    answers = {SMALL + cell: text, f"{MIDDLING}annual_probability": "0.3"}
    answer, page = preview(grid(owner, track), answers), grid(owner, track).submit(answers, "Save")
    assert words in answer["notes"][SMALL + cell][1] and "s1-0-2" not in answer["risks"]
    assert answer["risks"]["s1-1"]["value"] == close(0.3 * 52 * 8e-8) and "acceptable" not in answer["running"].lower()
    assert len(page.errors) == 1 and page.errors[0].startswith("Hazards, row 1: ") and words in page.errors[0]
    assert {name: page.value(name) for name in answers} == answers
    assert hazard(track, "s1-1")["annual_probability"] == 0.1


def test_an_unfinished_row_is_saved_and_withholds_the_verdicts(owner, track):
    page = grid(owner, track).save(row(1, section="Section 10", kind="rock", size_m="200 mm"), "Save and continue")
    assert "Still to fill in: 1 marked cell" in page.text and "Unacceptable" not in page.text
    assert exposure(track, "section-10-0-2-m-rocks") == {
        "hazard": "section-10-0-2-m-rocks",
        "impact": "rockfall",
        "length_m": 0.2,
    }
    assert len(preview(page, {})["risks"]) == 27


def test_a_new_size_carries_the_name_and_the_length_with_it(owner):
    track = start(owner, fault("cliff-track"))
    save(grid(owner, track), {f"{SMALL}size_m": "0.4", f"{MIDDLING}length_m": "1.5"})
    assert (hazard(track, "s1-0-2")["name"], exposure(track, "s1-0-2")["length_m"]) == ("Section 1, 0.4 m rocks", 0.4)
    assert (hazard(track, "s1-1")["size_m"], exposure(track, "s1-1")["length_m"]) == (1, 1.5)
    save(grid(owner, track), {f"{MIDDLING}size_m": "1.2"})
    assert exposure(track, "s1-1")["length_m"] == 1.5


def test_what_a_rockfall_implied_is_asked_of_another_kind(owner, track):
    save(grid(owner, track), {f"{SMALL}kind": "Debris flow"})
    edit(owner, track, "hazards.s1-1").save({"kind": "landslide"})
    assert [p.address.partition("exposures.")[2] for p in draft(track).problems] == [
        f"{key}.{field}" for key in ("s1-0-2", "s1-1") for field in ("impact", "length_m")
    ]


def test_the_wizard_does_not_ask_how_a_rockfall_harms(owner, track):
    edit(owner, track, "hazards").save({"kind": "rockfall", "annual_probability": "1", "size_m": "2"})
    assert exposure(track, "2-m-rocks") == {"hazard": "2-m-rocks", "impact": "rockfall", "length_m": 2}
    page = edit(owner, track, "elements.track.exposures.2-m-rocks")
    assert page.tree.xpath("//details[not(@open)]//*[@name='impact'][@checked]/@value") == ["rockfall"]


def test_a_typed_value_keeps_its_range_and_says_when_it_replaces_evidence(owner):
    document = sectioned()
    ranged = {"value": 2, "low": 1, "high": 4, "basis": "Counted."}
    recorded = {"record": {"events": 1, "years": 3}, "distribution": "evidence"}
    document["hazards"][0]["annual_probability"], document["hazards"][1]["annual_probability"] = ranged, recorded
    page = grid(owner, track := start(owner, document))
    assert "outside its own range" in page.submit({f"{SMALL}annual_probability": "5"}, "Save").errors[0]
    assert (
        "replaces" in preview(page, {f"{MIDDLING}annual_probability": "1"})["notes"][f"{MIDDLING}annual_probability"][1]
    )
    save(page, {f"{SMALL}annual_probability": "3", f"{MIDDLING}annual_probability": "0.3333"})  # its hint, pasted back
    assert [each["annual_probability"] for each in draft(track).data["hazards"][:2]] == [
        ranged | {"value": 3},
        recorded,
    ]


def test_two_people_can_change_different_cells_but_not_overwrite_each_other(owner, colleague, track):
    mine = grid(owner, track)
    save(grid(colleague, track), {f"{SMALL}annual_probability": "5", f"{MIDDLING}presence_factor": "0.5"})
    page = mine.submit({f"{SMALL}annual_probability": "7", f"{MIDDLING}annual_probability": "0.2"}, "Save")
    assert page.status == 409 and "Someone changed this to “5”" in page.errors[0]
    assert hazard(track, "s1-1")["annual_probability"] == 0.1 and page.value(f"{MIDDLING}presence_factor") == "0.5"
    save(page)
    assert [each["annual_probability"] for each in draft(track).data["hazards"][:2]] == [7, 0.2]
    assert exposure(track, "s1-1")["presence_factor"] == 0.5
    assert (
        "Section 1, 0.2 m rocks: Annual probability 5 a year 7 a year"
        in owner.get(f"/assessments/{track.pk}/history/").text
    )


def test_a_row_that_a_colleague_removed_comes_back_only_when_saved_again(owner, colleague, track):
    mine = grid(owner, track)
    save(grid(colleague, track), {f"{SMALL}removed_token": "1", f"{MIDDLING}removed_token": "1"})
    page = mine.submit({f"{SMALL}annual_probability": "7"}, "Save")
    assert page.status == 409 and len(draft(track).data["hazards"]) == 25
    save(page)
    assert len(draft(track).data["hazards"]) == 26 and not draft(track).problems


def test_sending_new_rows_twice_adds_them_once(owner, track):
    page, new = grid(owner, track), row(1, section="Gully", kind="rockfall", size_m="1", annual_probability="1")
    save(page, new)
    assert "already called" in page.submit(new, "Save").errors[0] and len(draft(track).data["hazards"]) == 28


def test_a_hazard_is_brought_to_another_element_by_name_and_deleted_from_one_alone(owner, track):
    page, new = (
        grid(owner, track, "picnic-spot"),
        row(1, name="Section 8, 3 m rocks", spatial_probability="0.1", vulnerability="1"),
    )
    assert "already has 0.015" in page.submit(new | row(1, annual_probability="0.5"), "Save").errors[0]
    save(page, new | {"hazards:s9-1:removed_token": "1"})
    data = draft(track).data
    assert [each["hazard"] for each in data["elements"][1]["exposures"]] == ["s9-3", "s8-3"]
    assert len(data["hazards"]) == len(data["elements"][0]["exposures"]) == 27


def test_the_buttons_work_without_a_script(owner, track):
    def press(page, command, answers=None):
        values, action, _ = page.form("Save")
        return owner.post(action, values | (answers or {}) | {"do": command})

    def visible(page):
        return page.tree.xpath("//*[@data-table='hazards']//tbody/tr[not(@hidden)]/@data-id")

    assert press(grid(owner, track), "hazards:delete").errors == ["Tick the rows first"]
    page = press(grid(owner, track), "hazards:duplicate", {f"{SMALL}ticked": "on"})
    page = press(page, "hazards:delete", {f"{MIDDLING}ticked": "on", "hazards:new.4:size_m": "0.3"})
    page = press(page, "hazards:basis", {"hazards:s2-1:ticked": "on", "shared_basis": "Mapped.\r\nTwice."})
    page = press(page, "hazards:sort:risk", {"filter": "section 6"})
    assert [id for id in visible(page) if not id.startswith("new.")] == ["s6-0-2", "s6-1", "s6-3"]
    assert draft(track).data["hazards"] == sectioned()["hazards"]
    save(page)
    names = [each["name"] for each in draft(track).data["hazards"]]
    assert names[:3] == ["Section 1, 0.2 m rocks", "Section 1, 0.3 m rocks", "Section 1, 3 m rocks"]
    assert hazard(track, "s2-1")["basis"] == exposure(track, "s2-1")["basis"] == "Mapped.\nTwice."


def test_one_basis_covers_a_column(owner):
    document = sectioned()
    for part in (*document["hazards"], *document["elements"][0]["exposures"]):
        del part["basis"]
    document["hazards"][1]["annual_probability"] = {"value": 0.1, "basis": "Its own."}
    track = start(owner, document)
    assert len(draft(track).missing) == 53
    page = save(grid(owner, track), {"basis:annual_probability": "The log.", "basis:length_m": "Measured."})
    assert not draft(track).missing and hazard(track, "s1-1")["annual_probability"]["basis"] == "Its own."
    save(page, row(1, name="Slip", kind="rockfall", size_m="1", annual_probability="1"))
    assert hazard(track, "slip")["annual_probability"] == {"value": 1, "basis": "The log."}
    save(grid(owner, track), row(1, name="Slab", kind="rockfall", size_m="1", annual_probability="1", basis="Joints."))
    assert (hazard(track, "slab")["annual_probability"], hazard(track, "slab")["basis"]) == (1, "Joints.")


def test_people_are_rows_too(owner, track):
    page = grid(owner, track, "picnic-spot")
    both = {"people:picnickers:hours_per_day": "4", "people:picnickers:temporal_probability": "0.2"}
    assert "not both" in page.submit(both, "Save").errors[0]
    save(
        page,
        {"people:picnickers:hours_per_day": "4"} | row(1, "people", name="Crew", people="2", temporal_probability="1%"),
    )
    picnickers, crew = draft(track).data["elements"][1]["subgroups"]
    assert picnickers["temporal_probability"] == {"hours_per_day": 4, "days_per_year": 250}
    assert crew == {"key": "crew", "name": "Crew", "people": 2, "temporal_probability": 0.01}


def test_a_row_opens_its_page_and_comes_back(owner, track):
    page = grid(owner, track).submit({f"{SMALL}annual_probability": "3"}, "Hazard")
    assert page.value("annual_probability") == "3"
    assert page.save({"annual_probability__low": "1", "annual_probability__high": "5"}).url == grid(owner, track).url


def test_the_limits_and_the_lock_hold(owner, track):
    page = grid(owner, track)
    values, action, _ = page.form("Save")
    many = {name: text for i in range(480) for name, text in row(i, name=f"H{i}").items()}
    refused = owner.post(action, values | many | {"hazards:rows": [f"new.{i}" for i in range(480)]})
    assert "has 507 entries; the limit is 500" in refused.errors[0]
    assert owner.post(action, values | {"hazards:rows": [f"new.{i}" for i in range(1501)]}).status == 413
    workflow.submit(owner.account, track)
    page = page.submit({f"{SMALL}annual_probability": "3"}, "Save")
    assert "with the reviewer" in page.errors[0] and page.value(f"{SMALL}annual_probability") == "3"


def test_inputs_shows_the_values(owner, track):
    page = owner.get(track.get_absolute_url())
    rows = [[cell.text_content().strip() for cell in each][:6] for each in page.tree.xpath("//tbody/tr")]
    assert len(rows) == 29 and rows[15] == ["Section 6, 0.2 m rocks", "Section 6", "1,300", "1,620", "0.2", "10"]
    assert "n 36,000 a year" in page.text
    assert "P(H) 0.005 a year (1 in 200)" in owner.get(start(owner).get_absolute_url()).text


def test_saving_puts_a_waiting_basis_in_the_ticked_rows(owner, track):
    answers = {"shared_basis": "Mapped.", f"{MIDDLING}annual_probability": "0.3", "hazards:new.1:ticked": "on"}
    page = grid(owner, track).submit(answers, "Save")
    assert "No row is ticked" in page.errors[0] and page.value("shared_basis") == "Mapped."
    page = save(page, {f"{SMALL}ticked": "on"})
    assert exposure(track, "s1-0-2")["basis"] == "Mapped." != exposure(track, "s1-1")["basis"]
    assert hazard(track, "s1-1")["annual_probability"] == 0.3 and len(draft(track).data["hazards"]) == 27
    assert not page.value("shared_basis")


@pytest.mark.parametrize(
    ("wanted", "found"),
    [
        ("Section 1, Section 2", []),
        ("Section 1 and 3 m", ["s1-3"]),
        ("Section 1 or section 2, 3 m", ["s1-3", "s2-3"]),
    ],
)
def test_the_filter_takes_and_and_or(owner, track, wanted, found):
    page = grid(owner, track).submit({"filter": wanted}, "Filter")
    shown = page.tree.xpath("//*[@data-table='hazards']//tbody/tr[not(@hidden)]/@data-id")
    assert [id for id in shown if not id.startswith("new.")] == found


def test_a_chainage_in_kilometres_and_metres(owner, track):
    save(grid(owner, track), {f"{SMALL}chainage_from_m": "1+050", f"{SMALL}chainage_to_m": "CH 12+100.25"})
    assert [hazard(track, "s1-0-2")[f"chainage_{end}_m"] for end in ("from", "to")] == [1050, 12_100.25]
    assert number_in("1+050", "m", None) == 1050  # in an imported table


def test_inputs_shows_four_figures_but_a_whole_chainage(owner, track):
    save(grid(owner, track), {f"{SMALL}annual_probability": "1.037317", f"{SMALL}chainage_to_m": "1250.25"})
    text = owner.get(track.get_absolute_url()).text
    assert "1.037" in text and "1.0373" not in text and "1,250.25" in text


def test_the_history_keeps_the_grid_tab(owner, track):
    save(grid(owner, track), {f"{SMALL}annual_probability": "3"})
    history = owner.get(f"/assessments/{track.pk}/history/")
    for page in (history, owner.get(history.tree.xpath("//a[contains(@href, 'restore')]/@href")[0])):
        assert "Grid" in page.tree.xpath("//nav[@class='tabs']/a/text()")


def test_every_table_that_scrolls_can_take_the_focus():
    tags = (re.findall(r'<[^<]*class="[^"]*\bscroll\b[^>]*>', t.read_text()) for t in ROOT.glob("templates/**/*.html"))
    assert not [tag for found in tags for tag in found if 'tabindex="0"' not in tag]


def test_a_rows_own_risk_comes_first(owner, track):
    def alone(text):
        values, action, _ = grid(owner, track).form("Save")
        own = {name: value for name, value in values.items() if name.startswith(SMALL) or ":" not in name}
        typed = {"hazards:rows": "s1-0-2", f"{SMALL}annual_probability": text, "alone": "s1-0-2", "preview": 1}
        return json.loads(owner.post(action, own | typed).content)["risk"]

    # Equation 2: 50 falls of 0.2 m, and 104 traverses at 2 km/h.
    assert close(1.664e-5) == 50 * 104 * 0.2 * 0.2 * 1.6e-7 / 2
    assert (alone("50"), alone("fifty")) == ("1.7 × 10⁻⁵", "")
