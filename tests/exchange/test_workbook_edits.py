"""The workbook, edited and then recalculated by LibreOffice: it gives the engine's results, or says why it cannot."""

import random

import pytest

from assessments.engine import DocumentError
from tests.exchange.sites import P_H, answered, borrowed, hut, site, slope, track
from tests.exchange.spreadsheets import (
    edited,
    engines,
    exported,
    headlines,
    inputs,
    opened,
    recalculated,
    shaded,
    summary,
)
from tests.support.documents import ALL_METHODS, case, close, generated

pytestmark = pytest.mark.xdist_group("libreoffice")

A, T, U, NONE = "Acceptable", "Tolerable if ALARP", "Unacceptable", "Not assessed"
POPULATION, PEOPLE = "elements.hut.exposed_population", "elements.hut.subgroups.g.people"
SPATIAL = "elements.{}.exposures.slide.spatial_probability".format
ROCK = "elements.track.exposures.slide"
HUTS = hut("a", people=1, spatial=1), hut("b", spatial=0.5), hut("c", people=4, spatial=0.1)
TOGETHER = site(*HUTS, p_h=2e-4, strikes="together")
ROAD = borrowed("road-rockfall", counting="paper", exposed_population=3)
HILLSIDE = borrowed("hillside-house")
CROWDLESS = HILLSIDE | {"subgroups": [group | {"people": 5e-4} for group in HILLSIDE["subgroups"]]}

# A site, the edits, and the verdicts that they are meant to bring about.
FOLLOWED = {
    "population falls below the threshold": (site(hut()), {POPULATION: 9}, (T, NONE)),
    "population reaches the threshold": (site(hut(population=9)), {POPULATION: 10 - 1e-10}, (T, T)),
    "population reaches it with a road": (site(hut(population=2), ROAD), {POPULATION: 7}, (T, T)),
    "population changes an upper estimate": (site(hut(population=2, people=0)), {POPULATION: 9}, (T, NONE)),
    "risk on the limit": (site(hut()), {P_H: 0.01 * (1 - 1e-10)}, (U, U)),
    "risk just under the limit": (site(hut(people=1)), {P_H: 0.01 * (1 - 1e-8)}, (T, T)),
    "curve on its level part": (site(hut(people=500)), {P_H: 1e-4}, (A, U)),
    "N on its limit": (site(hut(), p_h=1e-7, criteria="hong_kong"), {PEOPLE: 5000 + 1e-7}, (T, T)),
    "N over its limit": (site(hut(), p_h=1e-7, criteria="hong_kong"), {PEOPLE: 5001}, (T, U)),
    "P(H) rises past 1": (site(hut(), track()), {P_H: 3}, (U, U)),
    "P(H) falls below 1": (site(hut(), track(), p_h=3), {P_H: 1e-4}, (A, T)),
    "P(H) is 0": (site(hut(), track()), {P_H: 0}, (A, A)),
    "rock grows past 0.5 m": (site(track(), p_h=0.5), {f"{ROCK}.length_m": 2}, (A, U)),
    "more are struck than a party has": (
        site(track(overrides={"g": {"people": 1}}), p_h=3),
        {f"{ROCK}.overrides.g.people": 30},
        (A, U),
    ),
    "one person at two places": (
        site(hut("a", person="ranger"), hut("b", person="ranger"), strikes="separately"),
        {P_H: 0.006},
        (U, U),
    ),
    "staircase reordered, with a tie": (TOGETHER, {SPATIAL("c"): 1}, (T, U)),
    "staircase of certainties": (TOGETHER, {P_H: 4, SPATIAL("b"): 1, SPATIAL("c"): 0}, (U, U)),
    "limits moved": (site(hut()), {"criteria.individual_acceptable": 2e-5, "criteria.unacceptable_f": 1e-4}, (A, U)),
    "a frequency above 1": (site(CROWDLESS, p_h=3000), {"criteria.societal_from": 1}, (U, U)),
}
ALL = 0, 1, 2, 3
# A site, the edits, the places of the results that are withheld, and words of the remedy.
WITHHELD = {
    "P(H) shared with a road": (site(hut(), ROAD), {P_H: 0.5}, ALL, "make it in riskportal"),
    "a fixed element's input": (site(ROAD), {"elements.other.speed_kmh": None}, ALL, "make it in riskportal"),
    "a limit that does not apply": (site(hut()), {"criteria.max_n": 1}, ALL, "is not live"),
    "blank": (site(hut()), {P_H: None}, ALL, "row 2 needs a number"),
    "text": (site(hut()), {P_H: "1 in 200"}, ALL, "row 2 needs a number"),
    "an error": (site(hut()), {P_H: "=1/0"}, ALL, "row 2 needs a number"),
    "too high": (site(hut()), {SPATIAL("hut"): 1.01}, ALL, "needs a number between"),
    "too low": (site(track()), {"elements.track.individual.speed_kmh": 0.001}, ALL, "needs a number between"),
    "limits crossed": (site(hut()), {"criteria.individual_acceptable": 1e-4}, ALL, "out of order"),
    "no subgroups at the threshold": (site(hut(population=2, people=0)), {POPULATION: 10}, (2, 3), "subgroups"),
    "open strikes": (site(*HUTS, p_h=2e-4), {SPATIAL("c"): 1}, (2,), "several places"),
    "open counting": (site(hut(), ROAD | {"counting": None}), {PEOPLE: 3}, (2, 3), "rocks are counted"),
    "open slope": (site(hut(), p_h=slope()), {PEOPLE: 3}, ALL, "suction"),
}
UNEDITED = [
    case("guideline-3-office-per-subgroup"),
    site(hut(population=2, people=0), borrowed("road-debris-flow", exposed_population=2)),
    TOGETHER,
    answered(3, elements=5, population=50),
    generated(1, ALL_METHODS, elements=4, population=50),
]
GENERATED = [answered(seed, ("static", "static", "mobile"), elements=3, population=50) for seed in range(4)]
GENERATED += [answered(seed, elements=4, population=50) for seed in range(4, 10)]


def scrambled(content, seed):
    """A new value for every shaded input, within its bounds."""
    book, chance, edits = opened(content, values=True), random.Random(seed), {}
    live = shaded(book)
    for address, cell in inputs(book).items():
        if address in live and not address.startswith("criteria"):
            least, most = cell.offset(column=6).value, cell.offset(column=7).value
            edits[address] = min(max(cell.value * 10 ** chance.uniform(-1, 1), least), most)
    return edits


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """By name or number: the file as exported, its edits, and the recalculated book."""
    cases = {name: (exported(document), edits) for name, (document, edits, *_) in (FOLLOWED | WITHHELD).items()}
    cases |= {("unedited", index): (exported(document), {}) for index, document in enumerate(UNEDITED)}
    for index, content in enumerate(map(exported, GENERATED)):
        cases["generated", index] = content, scrambled(content, index)
    road = exported(site(ROAD))
    cases["fixed result"] = road, {f"Inputs!D{opened(road)['Inputs'].max_row}": 9}
    books = recalculated({name: edited(*each) for name, each in cases.items()}, tmp_path_factory.mktemp("books"))
    return {name: (*cases[name], book) for name, book in books.items()}


def assert_agrees(book, result):
    assert summary(book) == close(headlines(result))
    points = [(row[5], row[8]) for row in book["Pairs"].iter_rows(min_row=2, values_only=True) if row[8]]
    for point in result["societal"]["curve"] if result["societal"] else ():
        assert close((point["n"], point["f"]), 1e-8) in points


@pytest.mark.parametrize("index", range(len(UNEDITED)))
def test_every_formula_stores_the_value_that_libreoffice_calculates(calculated, index):
    content, _, book = calculated["unedited", index]
    assert_agrees(book, engines(UNEDITED[index]))
    stored = opened(content, values=True)
    cells = [cell for sheet in opened(content) for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert len(cells) > 30
    for cell in cells:
        title, place = cell.parent.title, cell.coordinate
        assert stored[title][place].value is not None, (title, place)
        assert stored[title][place].value == close(book[title][place].value), (title, place)


@pytest.mark.parametrize("index", range(len(GENERATED)))
def test_with_every_shaded_input_changed_the_results_are_the_engines(calculated, index):
    _, edits, book = calculated["generated", index]
    assert edits
    assert_agrees(book, engines(GENERATED[index], edits))


@pytest.mark.parametrize("name", FOLLOWED)
def test_an_edit_across_a_boundary_is_followed(calculated, name):
    document, edits, verdicts = FOLLOWED[name]
    result = engines(document, edits)
    assert tuple(headlines(result)[1:3]) == verdicts
    assert_agrees(calculated[name][2], result)


@pytest.mark.parametrize("name", WITHHELD)
def test_a_result_that_the_engine_might_contradict_is_withheld(calculated, name):
    document, edits, withheld, remedy = WITHHELD[name]
    book = calculated[name][2]
    for place, shown in enumerate(summary(book)):
        if place in withheld:
            assert shown.startswith("Not shown") and remedy in shown
        else:  # which the population has no part in
            kept = {address: value for address, value in edits.items() if address != POPULATION}
            assert shown == close(headlines(engines(document, kept))[place])
    assert not any(isinstance(cell.value, int | float) for cell in book["Pairs"]["K"])


@pytest.mark.parametrize("name", ["text", "too high", "too low", "limits crossed", "no subgroups at the threshold"])
def test_the_engine_refuses_those_edits_too(name):
    with pytest.raises(DocumentError):
        engines(*WITHHELD[name][:2])


def test_a_change_to_a_fixed_result_is_noticed(calculated):
    assert all("is not live" in shown for shown in summary(calculated["fixed result"][2]))
