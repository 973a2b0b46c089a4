"""A table with one row for each hazard at an element, as an assessment document."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.document.validation import MOST_COMBINATIONS, validate
from assessments.engine.questions import quoted, suggestion
from assessments.engine.working.notation import plain

from .tables import TEXT, Column, Table, read_table, slug

_YEARLY = ("per_year", "year", "yr", "1_yr", "1_year", "a_year", "per_annum", "pa", "p_a", "annual")
_SHARE = ("%", "0_1", "0_to_1", "fraction")
_SPEED = ("km_h", "kmh", "kph", "km_hr")

COLUMNS = {
    "element": Column(("element_at_risk", "element_name"), numeric=False),
    "method": TEXT,
    "development": TEXT,
    "exposed_population": Column(("population",), ("people", "e", "people_a_year", *_YEARLY)),
    "hazard": Column(("hazard_name",), numeric=False),
    "kind": Column(("kind_of_hazard", "hazard_kind"), numeric=False),
    "annual_probability": Column(("p_h", "annual_probability_p_h"), ("%", "p_h", *_YEARLY)),
    "description": TEXT,
    "impact": TEXT,
    "length_m": Column(("length",), ("m", "metres", "meters")),
    "width_fraction": Column((), (*_SHARE, "w")),
    "spatial_probability": Column(("p_s_h",), _SHARE),
    "societal_spatial_probability": Column((), _SHARE),
    "presence_factor": Column(("reduction_factor",), (*_SHARE, "f")),
    "vulnerability": Column((), (*_SHARE, "v")),
    "individual": TEXT,
    "individual_traverses_per_year": Column(("individual_traverses",), _YEARLY),
    "individual_speed_kmh": Column(("individual_speed", "individual_speed_km_h"), _SPEED),
    "individual_temporal_probability": Column((), _SHARE),
    "individual_hours_per_day": Column(("individual_hours_a_day",), ("hours", "h")),
    "individual_days_per_year": Column(("individual_days_a_year",), ("days", "d")),
    "people": Column((), ("people", "n")),
    "traverses_per_year": Column(("traverses",), _YEARLY),
    "speed_kmh": Column(("speed", "speed_km_h"), _SPEED),
    "temporal_probability": Column(("p_t_s",), _SHARE),
    "hours_per_day": Column(("hours_a_day",), ("hours", "h")),
    "days_per_year": Column(("days_a_year",), ("days", "d")),
    "basis": TEXT,
}
_WORDS = ("method", "development", "kind", "impact")  # chosen from a list, so case and spaces do not matter
_SPELLINGS = {"rock_fall": "rockfall", "land_slide": "landslide", "debrisflow": "debris_flow"}
_EXPOSURE = {
    "static": ("spatial_probability", "societal_spatial_probability", "presence_factor", "vulnerability"),
    "mobile": ("impact", "length_m", "width_fraction", "presence_factor", "vulnerability"),
}
_PERSON = {
    "static": ("temporal_probability", "hours_per_day", "days_per_year"),
    "mobile": ("traverses_per_year", "speed_kmh"),
}

Row = tuple[int, dict[str, Any]]


def columns_for(method: str) -> list[str]:
    """Without those that only the other method uses."""
    own, other = (
        {*_EXPOSURE[name], *_PERSON[name], *(f"individual_{column}" for column in _PERSON[name])}
        for name in (method, "static" if method == "mobile" else "mobile")
    )
    return [column for column in COLUMNS if column in own or column not in other]


@dataclass
class Imported:
    """What was understood of a table. The document is usable only if there are no problems."""

    table: Table
    rows: list[Row]
    document: DraftData
    notes: list[str] = field(default_factory=list)
    unnamed: list[JsonObject] = field(default_factory=list)  # the elements whose individual the table does not name
    # Where each part of the document came from: its row, and the prefix of its columns.
    origins: dict[str, tuple[int, str]] = field(default_factory=dict)

    @property
    def problems(self) -> list[Problem]:
        def row(problem: Problem) -> int:
            return int(problem.address.split(",")[0].split()[1]) if problem.address.startswith("row ") else 0

        return sorted(dict.fromkeys(self.table.problems), key=row)

    def agreed(self, rows: Sequence[Row], column: str, about: str) -> Any:
        """The one value that these rows give. A blank cell agrees with anything."""
        given = [(number, cells[column]) for number, cells in rows if cells.get(column) is not None]
        for number, value in given[1:]:
            if value != given[0][1]:
                show: Callable[[Any], str] = quoted if isinstance(value, str) else plain
                self.table.complain(
                    number, column, f"is {show(value)}, but row {given[0][0]} gives {show(given[0][1])} for {about}"
                )
        return given[0][1] if given else None

    def gather(self, rows: Sequence[Row], columns: Sequence[str], about: str, prefix: str = "") -> JsonObject:
        return {name: value for name in columns if (value := self.agreed(rows, prefix + name, about)) is not None}


def read_hazard_table(
    content: bytes, title: str, development: str | None = None, *, one_person: bool = False
) -> Imported:
    """`development` is used if the table does not say. If `one_person`, individuals without a name are the same one."""
    table = read_table(content, COLUMNS, MOST_COMBINATIONS, least=3)
    rows = [
        (number, {name: _value(table, number, name, cell) for name, cell in cells.items()})
        for number, cells in table.rows
    ]
    imported = Imported(table, rows, edits.blank(title, ""))
    imported.document["development"] = imported.agreed(rows, "development", "the assessment") or development or ""
    imported.origins[""] = rows[0][0], ""
    hazards = {name: _add_hazard(imported, group) for name, group in _grouped(imported, "hazard").items()}
    for group in _grouped(imported, "element").values():
        _add_element(imported, [row for row in group if row[1].get("hazard")], hazards, group[0])
    _check(imported)
    if one_person and not imported.problems:
        for element in imported.unnamed[1:]:
            edits.identify_individual(imported.document, element, imported.unnamed[0]["individual"]["key"])
    elif len(imported.unnamed) > 1:
        imported.notes.append(
            "Each element is taken to have a different individual most at risk. If one person is exposed at several, "
            "add a column “individual” with the same name in each, so that their risks combine."
        )
    return imported


def _value(table: Table, row: int, column: str, cell: Any) -> Any:
    if COLUMNS[column].numeric:
        return table.number(row, column, cell)
    text = table.text(row, column, cell)
    return _SPELLINGS.get(slug(text), slug(text)) if text and column in _WORDS else text


def _same(name: str) -> str:
    return " ".join(name.casefold().split())


def _grouped(imported: Imported, column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in imported.rows:
        if name := row[1].get(column):
            groups[_same(name)].append(row)
        elif column not in row[1]:
            imported.table.complain(row[0], column, "is required")
    return groups


def _add_hazard(imported: Imported, rows: list[Row]) -> str:
    number, first = rows[0]
    fields = imported.gather(
        rows, ("kind", "annual_probability", "description"), f"the hazard {quoted(first['hazard'])}"
    )
    basis = {"basis": first["basis"]} if first.get("basis") else {}
    key = edits.add(imported.document, "hazards", {"name": first["hazard"], **fields, **basis})["key"]
    imported.origins[f"hazards.{key}"] = number, "hazard"
    return key


def _add_element(imported: Imported, rows: list[Row], hazards: dict[str, str], first: Row) -> None:
    number, name = first[0], first[1]["element"]
    about = f"the element {quoted(name)}"
    if (method := imported.agreed(rows, "method", about)) not in _EXPOSURE:
        said = f", not {quoted(method)}{suggestion(method, _EXPOSURE)}" if method else ""
        imported.table.complain(number, "method", f"must be static or mobile{said}")
        return
    usable = columns_for(method)
    for row, cells in rows:
        for column in cells.keys() - usable:
            imported.table.complain(row, column, f"does not apply to a {method} element: leave it blank")
    element = edits.add(imported.document, "elements", {"name": name, "method": method, "exposures": []})
    element |= imported.gather(rows, ["exposed_population"], about)
    imported.origins[address := f"elements.{element['key']}"] = number, "element"
    seen: dict[str, int] = {}
    for row, cells in rows:
        if (first_row := seen.setdefault(hazard := hazards[_same(cells["hazard"])], row)) != row:
            imported.table.complain(row, "hazard", f"repeats row {first_row}: each hazard needs a name of its own")
        given = {column: cells[column] for column in (*_EXPOSURE[method], "basis") if cells.get(column) is not None}
        element["exposures"].append({"hazard": hazard, **given})
        imported.origins[f"{address}.exposures.{hazard}"] = row, ""

    named = imported.agreed(rows, "individual", about)
    others = [each["individual"] for each in imported.document["elements"][:-1]]
    twin = next((other["key"] for other in others if named and _same(other["name"]) == _same(named)), None)
    key = twin or edits.new_key(named or "individual", {"people", *edits.keys(others)})
    element["individual"] = {"key": key, "name": named or "Individual most at risk"}
    imported.unnamed += [] if named else [element]
    _describe_person(imported, element, element["individual"], rows, about, "individual_")
    if any(cells.get(column) is not None for _, cells in rows for column in ("people", *_PERSON[method])):
        element["subgroups"] = [{"key": "people", "name": "People exposed", **imported.gather(rows, ["people"], about)}]
        _describe_person(imported, element, element["subgroups"][0], rows, about, "")


def _describe_person(
    imported: Imported, element: JsonObject, person: JsonObject, rows: list[Row], about: str, prefix: str
) -> None:
    address = f"elements.{element['key']}"
    imported.origins[f"{address}.individual" if prefix else f"{address}.subgroups.people"] = rows[0][0], prefix
    if element["method"] == "static":
        time = imported.gather(rows, _PERSON["static"], about, prefix)
        share = time.pop("temporal_probability", None)
        if time or share is not None:
            person["temporal_probability"] = time | {"value": share} if time and share is not None else time or share
        return
    person |= imported.gather(rows, ["traverses_per_year"], about, prefix)
    # Speed may differ from hazard to hazard, as in the guideline's Example 5.
    speeds = [cells.get(f"{prefix}speed_kmh") for _, cells in rows]
    if not (given := [speed for speed in speeds if speed is not None]):
        return
    person["speed_kmh"] = given[0]
    for (row, cells), exposure, speed in zip(rows, element["exposures"], speeds, strict=True):
        if speed is None and len(set(given)) > 1 and f"{prefix}speed_kmh" not in cells:
            imported.table.complain(row, f"{prefix}speed_kmh", f"is required, since the other rows of {about} differ")
        elif speed not in (None, given[0]):
            exposure.setdefault("overrides", {})[person["key"]] = {"speed_kmh": speed}
            imported.origins[f"{address}.exposures.{exposure['hazard']}.overrides.{person['key']}"] = row, prefix


def _check(imported: Imported) -> None:
    """The engine's problems, moved from addresses to rows and columns."""
    table, document = imported.table, imported.document
    try:
        validate({name: value for name, value in document.items() if value != ""})
    except DocumentError as error:
        already = {problem.address for problem in table.problems}
        for problem in error.problems:
            head = problem.address
            while head not in imported.origins:
                head = head.rpartition(".")[0]
            (row, prefix), name = imported.origins[head], problem.address.rpartition(".")[2]
            column = {"name": prefix.rstrip("_"), "subgroups": "people"}.get(
                name, prefix + name if prefix.endswith("_") else name
            )
            if column not in COLUMNS:
                table.problems += [] if already else [problem]
            elif f"row {row}, column {quoted(table.headings.get(column, column))}" not in already:
                table.complain(
                    row,
                    column,
                    "is required, since societal risk is assessed" if name == "subgroups" else problem.message,
                )
