"""A list of sites: where they are, how they are screened, and what old reports said of them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.analysis.screening import Tables
from assessments.engine.questions import printable, quoted
from assessments.engine.working.notation import listed

from .headings import Column, slug
from .interpretation import Interpretation, rows_in_words
from .meanings import in_words
from .places.degrees import read_degrees
from .places.position import PositionError
from .sheets import Cell
from .tables import Table, read_table

MOST_TO_IMPORT, MOST_TO_SCREEN, LONGEST = 10_000, 100_000, 200


def _text(*aliases: str, label: str = "") -> Column:
    return Column(aliases, numeric=False, label=label)


_SCREENING = {
    "site": _text("name", "site_name", "slope", "slope_name", "feature"),
    "class": _text("slope_class", "slope_type", "class_of_slope", "type", label="class of slope"),
    "facility_group": _text("group", "facility", "facility_group_no"),
    "reach": Column(("reach_probability", "probability_of_reach"), ("%",)),
}
COLUMNS = _SCREENING | {
    "park": _text("park_name", "reserve", "national_park"),
    "riskportal_id": _text(label="identifier in this portal"),
    "reference": _text(
        "site_id", "site_no", "asset", "asset_id", "asset_no", "asset_number", "ref", "id", label="asset reference"
    ),
    "latitude": _text("lat"),
    "longitude": _text("lon", "long", "lng"),
    "owner": _text("responsible", "responsible_officer"),
    "status": _text("access"),
    "legacy_pll": Column(("pll", "potential_loss_of_life"), ("per_year",), label="legacy PLL"),
    "legacy_individual_risk": Column(("individual_risk", "r_lol"), ("per_year",)),
    "legacy_verdict": _text("verdict"),
    "legacy_source": _text("source", "assessed_by", "consultant"),
    "legacy_year": _text("year", "report_year", "year_assessed"),
    "report": _text("report_file", "file", "file_name", "filename", "pdf", label="old report's file"),
}
STATUSES = {"open": "open", "restricted": "restricted", "closed": "closed"}
_VERDICTS = {name: name for name in ("acceptable", "tolerable", "unacceptable")}
_VERDICTS |= {"tolerable_if_alarp": "tolerable", "alarp": "tolerable", "intolerable": "unacceptable"}
_DECIMAL_COMMA = re.compile(r"^(-?\d+),(\d+)$")
_NOT_GIVEN = ("-", "–", "—", "?", "n/a", "na", "none", "unknown", "tbc", "tba", "not assessed")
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


def _value(table: Table, row: int, column: str, cell: Cell, choices: Mapping[str, str] | None) -> Any:
    if column in _MOST:
        if (number := table.number(row, column, cell)) is None or 0 <= number <= _MOST[column]:
            return number
        return table.complain(row, column, f"must be from 0 to {_MOST[column]:,}")
    if (text := table.text(row, column, cell)) is None:
        return None
    text = " ".join(printable(text).split())
    text = re.sub(r"^(\d+)\.0+$", r"\1", text) if choices else text
    if choices and slug(text) not in choices:
        known = listed(list(dict.fromkeys(choices.values())), 12)
        return table.complain(row, column, f"is {quoted(text)}, which is not among {known}")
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
        table.complain(row, error.field, f"cannot be read. {error}")
    else:
        given |= position._asdict() if position else {}


def _read(
    content: bytes, columns: Mapping[str, Column], most: int, understood: Interpretation, tables: Tables, *needs: str
) -> tuple[Table, list[Listed]]:
    table = read_table(content, columns, most, others_ignored=True, understood=understood, needs=needs)
    choices, found = _choices(tables), []
    for row, held in table.rows:
        cells = {name: cell for name, cell in held.items() if str(cell).strip().lower() not in _NOT_GIVEN}
        values = {name: _value(table, row, name, cell, choices.get(name)) for name, cell in cells.items()}
        given = {name: value for name, value in values.items() if value not in (None, "")}
        screened = ("class", "facility_group") if cells.keys() & {"class", "facility_group", "reach"} else ()
        for name in dict.fromkeys((*needs, *screened)):
            if not in_words(cells.get(name, "")).strip():
                table.complain(row, name, "is required" + " to screen a slope" * (name in screened))
        _locate(table, row, given)
        found.append(Listed(table.row_name(row), given))
    return table, found


def read_sites(content: bytes, understood: Interpretation, tables: Tables) -> list[Listed]:
    table, found = _read(content, COLUMNS, MOST_TO_IMPORT, understood, tables, "site", "park")
    table.finish()
    if abroad := [row for row, each in zip(table.numbers, found, strict=True) if each.given.get("latitude", 0) > 0]:
        understood.cautions.append(f"The latitude is north of the equator in {rows_in_words(abroad)}. Is a minus lost?")
    return found


def screen(content: bytes, understood: Interpretation, tables: Tables) -> Sequence[JsonObject]:
    """Highest first."""
    table, found = _read(content, _SCREENING, MOST_TO_SCREEN, understood, tables, "site", "class", "facility_group")
    table.finish()
    rows = (each.given for each in found)
    ranked = (row | {"index": tables.index(row["class"], row["facility_group"], row.get("reach"))} for row in rows)
    return sorted(ranked, key=lambda row: -row["index"])
