"""A list of sites: where they are, how they are screened, and what old reports said of them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from assessments.engine import JsonObject, Problem
from assessments.engine.analysis.screening import Tables
from assessments.engine.questions import printable, quoted
from assessments.engine.working.notation import listed

from .headings import Column, slug
from .interpretation import IGNORED, Interpretation, rows_in_words
from .meanings import in_words
from .places.degrees import read_degrees
from .places.position import PositionError
from .sheets import Cell
from .tables import Table, read_table

MOST_TO_IMPORT, MOST_TO_SCREEN, MOST_ASKED, LONGEST = 10_000, 100_000, 20, 200


def _text(aliases: str, label: str = "") -> Column:
    return Column(tuple(aliases.split()), numeric=False, label=label)


_SCREENING = {
    "site": _text("name site_name slope slope_name feature feature_name asset_name"),
    "class": _text("slope_class slope_type class_of_slope type feature_type", "class of slope"),
    "facility_group": _text("group facility facility_grp facility_group_no"),
    "reach": Column(("reach_probability", "probability_of_reach"), ("%",)),
}
COLUMNS = _SCREENING | {
    "park": _text("park_name reserve reserve_name national_park"),
    "riskportal_id": _text("", "identifier in this portal"),
    "reference": _text("site_id site_no asset asset_id asset_no asset_number asset_ref ref id", "asset reference"),
    "latitude": _text("lat"),
    "longitude": _text("lon long lng"),
    "owner": _text("responsible responsible_officer"),
    "status": _text("access current_status site_status access_status"),
    "legacy_pll": Column(("pll", "annual_pll", "potential_loss_of_life"), ("per_year",), label="legacy loss of life"),
    "legacy_individual_risk": Column(("individual_risk", "annual_individual_risk", "r_lol"), ("per_year",)),
    "legacy_verdict": _text("verdict risk_rating rating risk_level tolerability"),
    "legacy_source": _text("source assessed_by consultant author"),
    "legacy_year": _text("year report_year year_assessed report_date date_assessed assessment_date"),
    "report": _text("report_file file file_name filename pdf", "old report's file"),
}
STATUSES = {"open": "open", "restricted": "restricted", "closed": "closed"}
_VERDICTS = {name: name for name in ("acceptable", "tolerable", "unacceptable")}
_VERDICTS |= {"tolerable_if_alarp": "tolerable", "alarp": "tolerable", "intolerable": "unacceptable"}
_DECIMAL_COMMA = re.compile(r"^(-?\d+),(\d+)$")
_DERIVED = ("best_figure", "screening_index")  # in our own export
_NOT_GIVEN = ("", "-", "–", "—", "?", "n/a", "na", "none", "unknown", "tbc", "tba", "not assessed")
_MOST = {"reach": 1, "legacy_individual_risk": 1, "legacy_pll": 1000}


@dataclass
class Listed:
    place: str  # its row, in words
    given: JsonObject  # by column, without the blanks


def _choices(tables: Tables) -> dict[str, Mapping[str, str]]:
    classes = {slug(name) + ending: name for name in tables.classes for ending in ("_slope", "")}
    groups = {start + slug(name): name for name in tables.groups for start in ("group_", "")}
    classes = ({"retaining_wall": "wall"} if "wall" in tables.classes else {}) | classes
    return {"class": classes, "facility_group": groups, "status": STATUSES, "legacy_verdict": _VERDICTS}


def _meant(table: Table, row: int, column: str, text: str, known: list[str]) -> str | None:
    """A word of the agency's own is asked about once."""
    about, understood = slug(f"{column} {text}"), table.understood
    if ask := understood.asks.get(f"value:{about}"):
        meant = ask.value
    elif sum(name.startswith("value:") for name in understood.asks) < MOST_ASKED:
        options = {name: name.capitalize() for name in known} | (
            {} if column in _SCREENING else {IGNORED: "Leave it blank"}
        )
        meant = understood.settle(
            f"value:{about}", f"In {table.place(row, column)}, what is {quoted(text)}?", options, about=about
        )
    else:
        meant = None
        table.complain(row, column, f"is {quoted(text)}, which is not among {listed(known, 12)}")
    return None if meant == IGNORED else meant


def _value(table: Table, row: int, column: str, cell: Cell, choices: Mapping[str, str] | None) -> Any:
    if column in _MOST:
        if (number := table.number(row, column, cell)) is None or 0 <= number <= _MOST[column]:
            return number
        return table.complain(row, column, f"must be from 0 to {_MOST[column]:,}")
    if (text := table.text(row, column, cell)) is None:
        return None
    text = re.sub("^'(?=[=+@-])", "", " ".join(printable(text).split()))  # as our own CSV guards a formula
    text = re.sub(r"^(\d+)\.0+$", r"\1", text) if choices else text
    if choices and slug(text) not in choices:
        return _meant(table, row, column, text, list(dict.fromkeys(choices.values())))
    if column == "legacy_year":
        year = re.search(r"\b(19|20)\d\d\b", text)
        return int(year[0]) if year else table.complain(row, column, "must be a year, such as 2014")
    if len(text) > LONGEST:
        return table.complain(row, column, f"is longer than the limit of {LONGEST} characters")
    return choices[slug(text)] if choices else text


def _locate(table: Table, row: int, given: JsonObject) -> None:
    north, east = (_DECIMAL_COMMA.sub(r"\1.\2", given.pop(name, "")) for name in ("latitude", "longitude"))
    try:
        position = read_degrees(north, east)
    except PositionError as error:
        table.complain(row, error.field, f"is not a position. {error}")
    else:
        given |= position._asdict() if position else {}


def _read(table: Table, tables: Tables, *needs: str) -> dict[int, JsonObject]:
    """By row."""
    choices, found = _choices(tables), {}
    for row, held in table.rows:
        cells = {name: cell for name, cell in held.items() if in_words(cell).strip().lower() not in _NOT_GIVEN}
        values = {name: _value(table, row, name, cell, choices.get(name)) for name, cell in cells.items()}
        found[row] = {name: value for name, value in values.items() if value not in (None, "")}
        screened = ("class", "facility_group") if cells.keys() & {"class", "facility_group", "reach"} else ()
        for name in (name for name in (*needs, *screened) if name not in cells):
            if name in table.cells:
                table.complain(row, name, "is required" + " to screen a slope" * (name in screened))
            else:  # asked once, and not for each row
                _lacks(table, name)
        _locate(table, row, found[row])
    table.finish()
    return found


def _lacks(table: Table, column: str) -> None:
    problem = Problem("", f"To screen a slope, say which column gives the {column.replace('_', ' ')}.")
    if problem not in table.problems:
        table.problems.append(problem)


def read_sites(content: bytes, understood: Interpretation, tables: Tables) -> list[Listed]:
    needs = ("site", "park")
    table = read_table(content, COLUMNS, MOST_TO_IMPORT, others_ignored=True, understood=understood, needs=needs)
    found = _read(table, tables, *needs)
    if abroad := [row for row, given in found.items() if given.get("latitude", 0) > 0]:
        understood.cautions.append(f"The latitude is north of the equator in {rows_in_words(abroad)}. Is a minus lost?")
    if unread := [quoted(heading) for heading, cells in table.unread.items() if any(cells) and heading not in _DERIVED]:
        understood.cautions.append(f"Not read: {listed(unread, 12)}. If one is wanted, say what it holds below.")
    return [Listed(table.row_name(row), given) for row, given in found.items()]


def screen(content: bytes, understood: Interpretation, tables: Tables) -> Sequence[JsonObject]:
    """Highest first."""
    needs = ("site", "class", "facility_group")
    table = read_table(content, _SCREENING, MOST_TO_SCREEN, others_ignored=True, understood=understood, needs=needs)
    found = _read(table, tables, "site")
    if unclassed := [row for row, given in found.items() if "class" not in given]:
        understood.left_out.append(f"{rows_in_words(unclassed)}, with no class or facility group.")
    rows = (given for given in found.values() if "class" in given)
    ranked = (row | {"index": tables.index(row["class"], row["facility_group"], row.get("reach"))} for row in rows)
    return sorted(ranked, key=lambda row: -row["index"])
