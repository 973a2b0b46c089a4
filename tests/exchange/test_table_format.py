"""Subgroups, sections, ranges and values that differ by hazard, in one table; and the templates."""

import csv
import io

import openpyxl
import pytest

from assessments.drafts.draft import Draft
from assessments.engine import DocumentError, best_estimate
from assessments.exchange import templates
from assessments.exchange.columns import COLUMNS, input_of
from assessments.exchange.guidance import EXPLAINED
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.merge import merge
from tests.support.documents import CASES, case, close, headlines, sectioned

FAULTS = CASES.with_name("faults")
TRACK = {"method": "mobile", "development": "existing", "exposed_population": 1000, "individual": "Ranger"}
TRACK |= {"individual_traverses_per_year": 100, "individual_speed_kmh": 2}
WALKERS = {"subgroup": "Walkers", "people": 1, "traverses_per_year": 5000, "speed_kmh": 4}
SCHOOLS = {"subgroup": "Schools", "people": 20, "traverses_per_year": 50, "speed_kmh": 1}
ROCK = {"hazard": "Rock", "kind": "rockfall", "size_m": 1, "annual_probability": 0.1}
FLOW = {"hazard": "Flow", "kind": "debris_flow", "annual_probability": 0.01, "impact": "burial", "length_m": 10}


def table(*rows):
    rows = [{"element": "Track"} | row for row in rows]
    writer = csv.DictWriter(text := io.StringIO(), {column: None for row in rows for column in row})
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def read(content):
    if (imported := read_hazard_table(content, "Table")).problems:
        raise DocumentError(imported.problems)
    return imported


def document(*rows):
    return read(table(*rows)).document


def test_one_table_describes_the_whole_cliff_track():
    found, expected = read((FAULTS / "cliff-track.csv").read_bytes()).document, sectioned()
    assert headlines(best_estimate(found)) == close(headlines(best_estimate(expected)))
    for name in ("name", "section", "chainage_from_m", "chainage_to_m", "description", "basis"):
        assert [hazard[name] for hazard in found["hazards"]] == [hazard[name] for hazard in expected["hazards"]]
    assert [each["individual"] for each in found["elements"]] == [each["individual"] for each in expected["elements"]]
    assert [each["subgroups"] for each in found["elements"]] == [each["subgroups"] for each in expected["elements"]]


def test_a_rows_basis_covers_all_of_that_row_and_no_other():
    def demanded(found):
        return [problem.address for problem in Draft(found).missing if problem.message == "needs a basis"]

    header, *rows = (FAULTS / "track-by-section.csv").read_text().splitlines()
    assert not demanded(read("\n".join([f"{header},basis", *(f"{row},Seen" for row in rows)]).encode()).document)
    found = document(TRACK | ROCK | {"basis": "Scars"}, WALKERS | {"basis": "Counter"}, SCHOOLS)
    assert {address.rpartition(".")[0] for address in demanded(found)} == {"elements.track.subgroups.schools"}
    assert found["elements"][0]["subgroups"][0]["basis"] == "Counter"


def test_values_that_differ_by_hazard():
    slow = {"hazard": "Flow", "subgroup": "Walkers", "speed_kmh": 2, "subgroup_vulnerability": 0.5}
    result = best_estimate(
        document(TRACK, WALKERS, SCHOOLS, ROCK | {"people_struck": 2}, FLOW | {"individual_vulnerability": 0.1}, slow)
    )
    rock, flow = result["elements"]["track"]["hazards"].values()
    # Equations 1, 3, 4 and 8. Ten pairs of a school party are each a target.
    assert flow["individual_risk"] == close(100 * 0.01 * 10 * 0.1 * 1.1e-7 / 2)
    expected = [(5000 * 0.1 * 8e-8 / 4, 1), (50 * 10 * 0.1 * 8e-8, 2), (5000 * 0.1 * 0.5 * 1.1e-7 / 2, 1), (5.5e-7, 20)]
    assert [(pair["f"], pair["n"]) for pair in rock["pairs"] + flow["pairs"]] == close(expected, 1e-4)


def test_a_row_for_every_hazard_and_subgroup_says_the_same():
    long = document(*(TRACK | hazard | group for hazard in (ROCK, FLOW) for group in (WALKERS, SCHOOLS)))
    assert long == document(TRACK, WALKERS, SCHOOLS, ROCK, FLOW)


def test_ranges_notes_and_an_inputs_own_basis():
    rock = ROCK | {"P(H) (low)": "1 in 20", "P(H) high": 0.4, "annual_probability_distribution": "Log uniform"}
    rock |= {
        "Length low (m)": 0.5,
        "length_m_high": 2,
        "length_m_basis": "Taped",
        "description": "Blocks",
        "Notes": "Wet",
    }
    hut = {"element": "Hut", "method": "static", "exposed_population": 5, "hazard": "Rock", "vulnerability": 1}
    hut |= {"spatial_probability": 0.1, "individual_temporal_probability": 0.1, "people": 2, "Notes": "Seen twice"}
    hut |= {
        "hours_per_day": 12,
        "days_per_year": 73,
        "temporal_probability_low": 0.05,
        "temporal_probability_high": 0.2,
    }
    found = document(TRACK | WALKERS | {"Notes": "Narrow"}, rock, hut)
    (hazard,), (track, place) = found["hazards"], found["elements"]
    assert hazard["annual_probability"] == {"value": 0.1, "low": 0.05, "high": 0.4, "distribution": "log_uniform"}
    assert track["exposures"][0]["length_m"] == {"value": 1, "low": 0.5, "high": 2, "basis": "Taped"}
    time = {"hours_per_day": 12, "days_per_year": 73, "low": 0.05, "high": 0.2}
    assert place["subgroups"][0]["temporal_probability"] == time
    assert (hazard["description"], track["description"]) == ("Blocks\n\nWet\n\nSeen twice", "Narrow")


def test_what_a_table_states_wins_over_what_a_rockfall_implies():
    exposure = document(TRACK | WALKERS | ROCK | {"length_m": 3})["elements"][0]["exposures"][0]
    assert exposure == {"hazard": "rock", "impact": "rockfall", "length_m": 3}


REFUSED = {
    r"row 5, column “length_m”: is required": [ROCK | {"impact": "burial"}, ROCK | {"hazard": "Other"}],
    r"no column for impact. What is it for every row": [ROCK | {"kind": "landslide", "length_m": 1}],
    r"row 5, column “annual_probability”: needs both a low and a high": [ROCK | {"annual_probability_low": 0.01}],
    r"row 5, column “size_m”: must be between": [ROCK | {"size_m": -1}],
    r"row 5, column “chainage_to_m”: must be at least 90": [ROCK | {"chainage_from_m": 90, "chainage_to_m": 10}],
    r"row 5, column “people_struck”: must be between 1": [ROCK | {"people_struck": 0}],
    r"row 5, column “subgroup”: is required": [ROCK | {"speed_kmh": 3}],
    r"row 5, column “people”: is 2, but row 3 gives 1 for the subgroup “Walkers”": [ROCK | WALKERS | {"people": 2}],
    r"row 6, column “hazard”: is required": [ROCK, {"annual_probability": 0.5}],
    r"row 6, column “traverses_per_year”: is required": [ROCK, {"subgroup": "Walker", "people": 1, "speed_kmh": 2}],
    r"row 6, column “size_m”: is 2, but row 5 gives 1": [ROCK | WALKERS, ROCK | SCHOOLS | {"size_m": 2}],
    r"row 7, column “section”: is required, since “Rock” is in": [ROCK | {"section": s} for s in ("A", "B", "")],
    r"row 2, column “hazard”: needs at least one": [],
    r"501 hazards; the limit is 500": [ROCK | {"section": str(number)} for number in range(501)],
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_wrong_is_named_by_row_and_column(message):
    with pytest.raises(DocumentError, match=message):
        document(TRACK, WALKERS, SCHOOLS, *REFUSED[message])


@pytest.mark.parametrize("bad", [{"size_m": "big"}, {"size_m": -1}, {"kind": "rocks"}])
def test_a_bad_cell_is_not_reported_again_in_those_that_it_implies(bad):
    assert len(read_hazard_table(table(TRACK | WALKERS | ROCK | bad), "Table").problems) == 1


def test_a_table_finds_its_subgroups_sections_and_ranger_in_an_assessment():
    draft = sectioned()
    rock = ROCK | {"hazard": "1 m rocks", "section": "Section 2", "annual_probability": 0.07}
    spur = TRACK | WALKERS | {"element": "Spur", "hazard": "1 m rocks"}
    merge(draft, read(table(TRACK | rock, SCHOOLS, spur)), known_people=True)
    track, _, added = draft["elements"]
    assert len(draft["hazards"]) == 27 and draft["hazards"][4]["annual_probability"] == 0.07
    assert [(group["people"], group["speed_kmh"]) for group in track["subgroups"]] == [(1, 2.5), (4, 2), (20, 1)]
    assert added["individual"]["key"] == "ranger"


def test_a_new_size_reaches_a_track_that_the_table_does_not_list():
    draft = document(TRACK | WALKERS | ROCK)
    merge(draft, read(table(TRACK | WALKERS | ROCK | {"element": "Spur", "size_m": 2})))
    assert [element["exposures"][0]["length_m"] for element in draft["elements"]] == [2, 2]


def test_a_namesake_in_another_section_is_not_overwritten():
    draft = document(TRACK | WALKERS | ROCK | {"section": "A"})
    with pytest.raises(DocumentError, match="is in “A” here, but in “B” in the table"):
        merge(draft, read(table(TRACK | WALKERS | ROCK | {"section": "B"})))


def test_the_templates_have_lists_and_guidance_and_read_back():
    assert {input_of(column) for column in COLUMNS} <= set(EXPLAINED)
    for name, example in (("static", "guideline-1-cabin"), ("mobile", "guideline-5-track")):
        found = read(templates.as_workbook(name)).document
        assert headlines(best_estimate(found)) == close(headlines(best_estimate(case(example))))
    content = templates.as_workbook("sections")
    book, risk = (
        openpyxl.load_workbook(io.BytesIO(content)),
        best_estimate(read(content).document)["individual"]["risk"],
    )
    assert risk == close(104 * (8 * 0.2 * 0.2 * 1.6e-7 + 0.4 * 8e-8) / 2, 1e-5)
    lists = [rule.formula1 for rule in book["Hazards"].data_validations.dataValidation if rule.type == "list"]
    assert book.sheetnames == ["Hazards", "Guidance"] and {'"static,mobile"', '"existing,new"'} < set(lists)
