"""An exported workbook, edited and read back: each edit takes effect or is refused by its cell."""

import copy
import subprocess
from datetime import datetime

import pytest

from assessments.drafts.edits import document_of
from assessments.engine import DocumentError
from assessments.examples.catalogue import EXAMPLES
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.returned import read_workbook
from assessments.exchange.returned.applying import apply, document_in
from tests.exchange.editing import FENCE, LENGTH, ROCK, SITE, TIME, Book, changed, original
from tests.exchange.sites import P_H, borrowed, hut, site, slope
from tests.exchange.spreadsheets import exported, opened, summary
from tests.support.documents import close, fault
from tests.support.processes import need


def awkward():
    text = " =1+1 _x0041_ \r\n\ttwo\u00a0lines\u200b <b>&"
    document = site(hut(societal_spatial_probability=None), borrowed("road-rockfall"), p_h=slope(), description=text)
    document["hazards"] += [ROCK | {"name": "007", "section": "1/2", "basis": text, "annual_probability": 1 / 3}]
    return document


def test_an_unedited_workbook_gives_the_identical_document():
    for document in [*(example.document for example in EXAMPLES.values()), fault("null-hours"), awkward()]:
        reading = read_workbook(exported(document))
        assert (document_in(reading), reading.notes) == (document, [])


@pytest.fixture(scope="module")
def saved_again(tmp_path_factory):
    """By LibreOffice, which also calculates those that were edited."""
    books = {
        "unedited": exported(awkward()),
        "formula": Book().input(P_H, "=1/250").hazard(3, hazard="Boulder", section="Top").content,
        "sorted": Book().reverse("Inputs").content,
        "typed": Book().hazard(3, vulnerability=0.1).content,
        "added": Book().hazard(40, element="Track", hazard="Boulder").content,
        "deleted": Book().delete(4).content,
    }
    folder = tmp_path_factory.mktemp("saved")
    for name, content in books.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    command = [need("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", "out", *(f"{name}.xlsx" for name in books)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: (folder / "out" / f"{name}.xlsx").read_bytes() for name in books}


@pytest.mark.xdist_group("libreoffice")
def test_a_workbook_saved_again_by_libreoffice_has_only_its_edits(saved_again):
    def edit(document):
        document["hazards"][0]["annual_probability"]["value"] = 0.004
        document["hazards"][1] |= {"name": "Boulder", "section": "Top"}

    first, second = read_workbook(saved_again["unedited"]), read_workbook(saved_again["formula"])
    assert (document_in(first), document_in(second), first.notes + second.notes) == (awkward(), changed(edit), [])


@pytest.mark.xdist_group("libreoffice")
def test_results_are_withheld_after_a_sort_of_inputs_or_a_change_to_hazards(saved_again):
    def shown(name):
        return summary(opened(saved_again[name], values=True))

    assert shown("formula")[0] == close(0.004 * 0.1 * 12 * 2 / 8760)
    assert all("have been sorted" in each for each in shown("sorted"))
    assert all("Hazards sheet has changed" in each for name in ("typed", "added", "deleted") for each in shown(name))


def add_boulder(document):
    boulder = {"name": "Boulder", "kind": "rockfall", "size_m": 2, "annual_probability": 0.1}
    document["hazards"].append(boulder | {"key": "boulder"})
    document["elements"][0]["exposures"].append({"hazard": "boulder", "impact": "rockfall", "length_m": 2})


def remove_rock(document):
    del document["hazards"][1], document["elements"][0]["exposures"][1]


TAKEN = {
    "a value keeps its range": (
        lambda b: b.input(P_H, "1 in 200"),
        lambda d: d["hazards"][0]["annual_probability"].update(value=0.005),
    ),
    "a range is cleared": (
        lambda b: b.input(P_H, None, "Low").input(P_H, None, "High"),
        lambda d: d["hazards"][0].update(annual_probability=0.001),
    ),
    "a range and basis are given": (
        lambda b: b.input(LENGTH, 0.1, "Low").input(LENGTH, "500 mm", "High").input(LENGTH, "Taped", "Basis"),
        lambda d: d["elements"][0]["exposures"][1].update(
            length_m={"value": 0.3, "low": 0.1, "high": 0.5, "basis": "Taped"}
        ),
    ),
    "hours are changed in their formula, and a basis is added to their description": (
        lambda b: b.input(TIME, "=8*5/8760").input(TIME, "12 hours a day, 2 days a year. Bookings", "Basis"),
        lambda d: d["elements"][1]["individual"].update(
            temporal_probability={"hours_per_day": 8, "days_per_year": 5, "basis": "Bookings"}
        ),
    ),
    "a formula is pasted as its value": (lambda b: b.input(TIME, 24 / 8760).hazard(3, p_h=0.1), lambda d: None),
    "a hazard is renamed and placed": (
        lambda b: b.hazard(3, hazard="Boulder", section="Top", chainage="1.2 km"),
        lambda d: d["hazards"][1].update(name="Boulder", section="Top", chainage_from_m=1200),
    ),
    "a number is typed on Hazards": (
        lambda b: b.hazard(3, vulnerability=0.2, reduction=0.5),
        lambda d: d["elements"][0]["exposures"][1].update(vulnerability=0.2, presence_factor=0.5),
    ),
    "both sheets are sorted": (
        lambda b: b.input(LENGTH, 0.4).reverse("Inputs").reverse("Hazards"),
        lambda d: d["elements"][0]["exposures"][1].update(length_m=0.4),
    ),
    "a row is typed": (
        lambda b: b.hazard(9, element="track", hazard="Boulder", kind="Rock fall", size=2, p_h=0.1),
        add_boulder,
    ),
    "a row is copied": (lambda b: b.copy_row(3).hazard(5, hazard="Boulder", size=2, length=None), add_boulder),
    "a hazard reaches another element": (
        lambda b: b.hazard(5, element="Hut", hazard="rock", vulnerability=1, **{"P(S:H)": 0.2}),
        lambda d: d["elements"][1]["exposures"].append(
            {"hazard": "rock", "spatial_probability": 0.2, "vulnerability": 1}
        ),
    ),
    "a hazard's only row is deleted": (lambda b: b.delete(3), remove_rock),
    "one of a hazard's rows is deleted": (lambda b: b.delete(2), lambda d: d["elements"][0]["exposures"].pop(0)),
}


@pytest.mark.parametrize("name", TAKEN)
def test_an_edit_takes_effect_and_nothing_else_changes(name):
    edit, expected = TAKEN[name]
    assert document_in(edit(Book()).read()) == changed(expected)


def test_a_workbook_saved_as_values_has_only_its_edits():
    (book := Book()).book = opened(original(), values=True)
    expected = changed(lambda d: d["elements"][0]["exposures"][1].update(length_m=0.4))
    assert document_in(book.input(LENGTH, 0.4).read()) == expected


def test_what_is_displaced_or_passed_over_is_noted():
    def scribble(book):
        book["Hazards"].row_dimensions[3].hidden = True
        book["Pairs"]["E2"] = "=2*2"
        book.create_sheet("Mine")["A1"] = 5

    reading = Book().input("hazards.rock.annual_probability", 0.2).do(scribble).read()
    assert document_in(reading) == changed(lambda d: d["hazards"][1].update(annual_probability=0.2))
    for words in ("cell D3 replaces that working", "such as row 3", "sheet “Pairs”, cell E2", "“Mine” was added"):
        assert words in " ".join(reading.notes)


def typed(title, cell, value):
    return lambda b: b.do(lambda book: book[title].__setitem__(cell, value))


REFUSED = {
    r"“Inputs”, cell D2: .*outside its own range": lambda b: b.input(P_H, 0.5),
    r"“Inputs”, cell D2: .*is required": lambda b: b.input(P_H, None),
    r"“Inputs”, cell D2: is a date": lambda b: b.input(P_H, datetime(2026, 1, 20)),
    r"“Inputs”, cell D2: is a formula with no saved value": lambda b: b.input(P_H, "=1/200"),
    r"“Inputs”, cell D\d+: is part of the criteria": lambda b: b.input("criteria.individual_tolerable", 1e-3),
    r"“Inputs”, cell A2: .*Rename a hazard on the Hazards sheet": typed("Inputs", "A2", "Hazard: Slump"),
    r"“Inputs”, cell H2: cannot be changed": typed("Inputs", "H2", 0.002),
    r"“Inputs”, cell A\d+: is in an added row": lambda b: b.copy_row(2, "Inputs"),
    r"“Inputs”, row 2 as exported: .*has been deleted": lambda b: b.delete(2, "Inputs"),
    r"“Inputs”, cell B1: was the heading": lambda b: b.do(lambda book: book["Inputs"].delete_cols(2)),
    r"“Hazards”, cell Z2: is in a column that is not read": typed("Hazards", "Z2", 1),
    r"“Hazards”, cell H4: disagrees with sheet “Hazards”, cell H2": lambda b: b.hazard(2, p_h=0.002).hazard(
        4, p_h=0.003
    ),
    r"“Hazards”, cell H2: disagrees with sheet “Inputs”": lambda b: b.input(P_H, 0.002).hazard(2, p_h=0.001),
    r"“Hazards”, cell B3: is another hazard's name": lambda b: b.hazard(3, hazard="Slide"),
    r"“Hazards”, cell A3: cannot be changed": lambda b: b.hazard(3, element="Hut"),
    r"“Hazards”, cell J4: does not apply": lambda b: b.hazard(4, length=3),
    r"“Hazards”, cell J3: is still 0.3 m, though the size is now 2 m": lambda b: b.hazard(3, size=2),
    r"“Hazards”, cell J5: is still 0.3 m": lambda b: b.copy_row(3).hazard(5, hazard="Big", size=2),
    r"“Hazards”, cell B5: is already at “Track”": lambda b: b.copy_row(3),
    r"“Hazards”, cell H5: refers to a row of Inputs that has moved": lambda b: (
        b.copy_row(3).hazard(5, hazard="Big").reverse("Inputs")
    ),
    r"“Hazards”, cell A5: .*did you mean “Track”": lambda b: b.hazard(5, element="Trak", hazard="New"),
    r"“Hazards”, cell H5: .*is required": lambda b: b.hazard(5, element="Track", hazard="N", kind="rockfall", size=1),
    r"“Hazards”, cell H5: differs from this hazard's": lambda b: b.hazard(5, element="Hut", hazard="Rock", p_h=0.5),
    r"“Hazards”, deleted row 4: .*needs at least one hazard": lambda b: b.delete(4),
    r"“Individual”, cell F2: is changed": typed("Individual", "F2", 1e-9),
    r"“Hazards” has been deleted or renamed": lambda b: b.do(lambda book: book.remove(book["Hazards"])),
    r"hidden sheet “riskportal” is damaged": typed("riskportal", "A2", "eJw"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_an_edit_that_cannot_be_taken_is_refused_by_its_cell(message):
    with pytest.raises(DocumentError, match=message):
        document_in(REFUSED[message](Book()).read())


def test_a_hazard_that_an_option_changes_is_not_deleted():
    with pytest.raises(DocumentError, match="deleted row 3: Fence"):
        document_in(Book(exported(SITE | {"options": [FENCE | {"design_life_years": 9}]})).delete(3).read())


def test_a_workbook_without_its_assessment_is_refused():
    with pytest.raises(DocumentError, match="an earlier release exported it"):
        read_hazard_table(Book().do(lambda book: book.remove(book["riskportal"])).content, "Table")


def test_a_stale_workbook_leaves_a_colleagues_edits_alone():
    def colleague(document):
        document["elements"][0]["exposed_population"], document["conclusions"] = 77, "Unsound."

    draft, reading = changed(colleague), Book().input(LENGTH, 0.4).read()
    expected = copy.deepcopy(draft)
    expected["elements"][0]["exposures"][1]["length_m"] = 0.4
    for _ in range(2):  # a second import of it is no conflict either
        assert (apply(reading, draft), draft) == ([], expected)


def longer(document):
    document["elements"][0]["exposures"][1]["length_m"] = 0.5


def boulder_at(p_h):
    return lambda d: (add_boulder(d), d["hazards"][2].update(annual_probability=p_h))


@pytest.mark.parametrize(
    ("colleague", "edit", "mine"),
    [
        (longer, TAKEN["both sheets are sorted"][0], TAKEN["both sheets are sorted"][1]),
        (longer, lambda b: b.delete(3), remove_rock),
        (boulder_at(0.7), TAKEN["a row is typed"][0], add_boulder),
        (remove_rock, lambda b: b.input(LENGTH, 0.4), remove_rock),
    ],
)
def test_a_conflict_is_reported_and_settled_as_asked(colleague, edit, mine):
    reading = edit(Book()).read()
    for prefer, expected in (("portal", colleague), ("workbook", mine)):
        assert len(apply(reading, draft := changed(colleague), prefer)) == 1
        assert document_of(draft) == changed(expected)


def test_a_workbook_of_another_assessment_is_refused():
    with pytest.raises(DocumentError, match="is of another assessment"):
        apply(read_workbook(original()), fault("cliff-track"))
