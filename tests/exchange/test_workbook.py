"""The workbook as exported: what it stores, shades and says."""

import io
import re
import zipfile

import pytest

from assessments.engine import best_estimate
from assessments.examples.catalogue import EXAMPLES
from assessments.exchange import writing
from assessments.exchange.workbook import workbook
from tests.exchange.sites import P_H, answered, borrowed, hut, site, slope, track
from tests.exchange.spreadsheets import engines, exported, headlines, inputs, opened, shaded, summary
from tests.support.documents import ALL_METHODS, case, close, generated

AT_HUT = "elements.hut.exposures.slide"


def stored(document):
    return opened(exported(document), values=True)


def test_a_preview_shows_the_engines_results():
    documents = [example.document for example in EXAMPLES.values()]
    documents += [answered(seed, elements=4) for seed in range(12)]
    documents += [generated(seed, ALL_METHODS, elements=3) for seed in range(12, 20)]
    for document in documents:
        result = best_estimate(document)
        book = opened(workbook(document, result), values=True)
        assert summary(book) == close(headlines(result)), document["title"]
        assert [book["Summary"][f"C{row}"].value for row in range(2, 6)] == close(headlines(result))


@pytest.mark.parametrize(
    ("document", "live", "not_live"),
    [
        (site(hut()), P_H, "criteria.max_n"),
        (site(hut()), "criteria.unacceptable_floor", "criteria.acceptable_f"),
        (site(hut(), criteria="hong_kong"), "criteria.max_n", "elements.hut.exposed_population"),
        (site(hut(population=2, people=0)), "criteria.individual_tolerable", "criteria.unacceptable_f"),
        (site(hut(), borrowed("hillside-house")), f"{AT_HUT}.vulnerability", P_H),
        (site(hut(), borrowed("road-rockfall")), "elements.other.exposed_population", "elements.other.speed_kmh"),
        (
            site(hut(overrides={"g": {"vulnerability": 0.5}, "hut-guest": {"vulnerability": 0.5}})),
            f"{AT_HUT}.overrides.g.vulnerability",
            f"{AT_HUT}.vulnerability",
        ),
        (
            site(track(overrides={"g": {"speed_kmh": 1}})),
            "elements.track.individual.speed_kmh",
            "elements.track.subgroups.g.speed_kmh",
        ),
    ],
)
def test_only_what_is_live_is_shaded(document, live, not_live):
    book = stored(document)
    assert live in shaded(book) and not_live in inputs(book).keys() - shaded(book)
    assert not inputs(book)[live].protection.locked and inputs(book)[not_live].protection.locked


def test_an_open_slope_gives_its_settled_probability_and_leaves_nothing_live():
    building = hut(spatial=0.01)
    cautious = site(building, p_h=slope(base="impermeable", suction=False))
    earlier = site(building, p_h=slope(base="permeable", suction=True))
    assert headlines(engines(cautious))[1] != headlines(engines(earlier))[1]
    book = stored(site(building, p_h=slope()))
    assert summary(book) == close(headlines(engines(cautious)))
    assert not shaded(book) and P_H in shaded(stored(cautious))


def test_a_result_from_an_earlier_engine_is_shown_as_stored_beside_todays():
    huts = [hut(key, people=people, spatial=1) for key, people in (("a", 1), ("b", 2), ("c", 4))]
    document = site(*huts, p_h=2e-4)
    old = best_estimate(site(*huts, p_h=2e-4, strikes="separately")) | {"engine_version": "1.0.0"}
    del old["unanswered"], old["depends_on"]
    sheet = opened(workbook(document, old), values=True)["Summary"]
    assert (sheet["B4"].value, sheet["C4"].value) == ("Unacceptable", "Tolerable if ALARP")
    assert {"Earlier engine", "Open question"} <= {cell.value for cell in sheet["A"]}


def test_what_verdicts_depend_on_and_numbered_figures_are_shown():
    document = site(hut("a", time=0.5), hut("b", people=3), strikes="together")
    result = best_estimate(document)
    book = opened(workbook(document, result))
    assert {each["risk"] for each in result["depends_on"]} == {"individual", "societal"}
    for each in result["depends_on"]:
        assert each["message"] in book["Summary"]["D3" if each["risk"] == "individual" else "D4"].value
    numbered = [figure.get("numbered") for section in result["working"] for figure in section["figures"]]
    assert "F_2" in numbered and [cell.value for cell in book["Working"]["F"][1:]] == numbered


def test_optional_fields_may_be_null():
    nulls = dict.fromkeys(("hours_per_day", "days_per_year", "visits_per_year", "passes_per_visit", "low", "high"))
    building = hut(time={"value": 0.01} | nulls, societal_spatial_probability=None)
    path = track(vulnerability=None, overrides={"g": {"people": None, "speed_kmh": None}})
    document = site(building, path, strikes=None, worksheet_row=None) | {"toe_length_m": None}
    assert summary(stored(document)) == close(headlines(engines(document)))


def test_no_formula_is_too_long_for_excel_at_the_limits():
    """Each limit is reached by a different element, since together they would pass the limit on combinations."""
    document = site(*(hut(f"hut{i}", person="ranger") for i in range(198)), strikes="together")
    document["elements"] += [hut("wide"), hut("crowded")]
    document["hazards"] += [document["hazards"][0] | {"key": f"h{i}"} for i in range(499)]
    wide, crowded = document["elements"][-2:]
    wide["exposures"] = [wide["exposures"][0] | {"hazard": hazard["key"]} for hazard in document["hazards"]]
    crowded["subgroups"] = [crowded["subgroups"][0] | {"key": f"g{i}"} for i in range(50)]
    result = best_estimate(document, working=False)
    with zipfile.ZipFile(io.BytesIO(workbook(document, result))) as file:
        sheets = "".join(file.read(name).decode() for name in file.namelist() if "worksheets/sheet" in name)
    # As long as they would be if every row had a number of seven digits, the most that a sheet has.
    lengths = [len(re.sub(r"(?<=[A-Z$])\d+", "1048576", text)) for text in re.findall("<f>(.*?)</f>", sheets)]
    assert len(lengths) > 5000 and max(lengths) <= 8192


@pytest.mark.parametrize("text", ['=HYPERLINK("x","y")', "{=1+1}", "https://example.org/", "<r><t>x</t></r>", "1e5"])
def test_users_text_stays_text(text):
    document = case("guideline-5-track")
    document["title"] = document["hazards"][0]["name"] = document["elements"][0]["subgroups"][0]["name"] = text
    document["hazards"][0]["basis"] = text
    cells = [cell for sheet in opened(exported(document)) for row in sheet.iter_rows() for cell in row]
    found = [cell for cell in cells if text in str(cell.value)]
    assert sum(cell.value == text for cell in found) > 5
    assert {(cell.data_type, cell.hyperlink) for cell in found} == {("s", None)}


def test_users_text_is_inert_in_a_csv_file():
    assert "".join(writing.csv_lines([["=1", "+1", " @a", -33.5]])) == "\ufeff'=1,'+1,' @a,-33.5\r\n"
