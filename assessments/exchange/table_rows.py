"""The rows of a table of hazards, and what several of them together say about one part."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from assessments.drafts.data import DraftData
from assessments.engine import JsonObject, Problem
from assessments.engine.questions import quoted
from assessments.engine.working.notation import plain

from .columns import ASPECTS, input_of
from .tables import Table

Row = tuple[int, dict[str, Any]]


def same(name: str) -> str:
    return " ".join(name.casefold().split())


def giving(rows: Iterable[Row], *columns: str) -> list[Row]:
    """Those with anything in these columns, or in their ranges."""
    return [row for row in rows if any(input_of(column) in columns for column in row[1])]


@dataclass
class Imported:
    """What was understood of a table. The document is usable only if there are no problems."""

    table: Table
    rows: list[Row]
    document: DraftData
    notes: list[str] = field(default_factory=list)
    unnamed: list[JsonObject] = field(default_factory=list)  # the elements whose individual the table does not name
    # By element's key and name, the people whose speed has a row of its own, and so is meant for every hazard.
    own_speeds: set[tuple[str, str]] = field(default_factory=set)
    hazards: dict[int, JsonObject] = field(default_factory=dict)  # by row
    # Where each part of the document came from: its row, and the prefix of its columns.
    origins: dict[str, tuple[int, str]] = field(default_factory=dict)
    cells: dict[str, tuple[int, str]] = field(default_factory=dict)  # and each value: its row and column

    @property
    def problems(self) -> list[Problem]:
        def row(problem: Problem) -> int:
            return int(problem.address.split(",")[0].split()[1]) if problem.address.startswith("row ") else 0

        return sorted(dict.fromkeys(self.table.problems), key=row)

    def agreed(self, rows: Sequence[Row], column: str, about: str, address: str = "") -> Any:
        """The one value that these rows give, for the answer at `address`. A blank cell agrees with anything."""
        if column not in self.table.headings and column not in self.table.supplied:
            return None
        given = [(number, cells[column]) for number, cells in rows if cells.get(column) is not None]
        for number, value in given[1:]:
            if value != given[0][1] and not (column == "section" and same(value) == same(given[0][1])):
                show: Callable[[Any], str] = quoted if isinstance(value, str) else plain
                self.table.complain(
                    number,
                    column,
                    f"is {show(value)}, but {self.table.row_name(given[0][0])} gives {show(given[0][1])} for {about}",
                )
        if given and address:
            self.cells[address] = given[0][0], column
        return given[0][1] if given else None

    def stated(self, rows: Sequence[Row], column: str, about: str, address: str) -> Any:
        """An answer as a document states it: alone, or with its range and basis."""
        found = {aspect: self.agreed(rows, f"{column}_{aspect}", about, f"{address}.{aspect}") for aspect in ASPECTS}
        found = {"value": self.agreed(rows, column, about, address), **found}
        given = {aspect: value for aspect, value in found.items() if value is not None}
        return given if given.keys() - {"value"} else found["value"]

    def gather(self, rows: Sequence[Row], fields: Sequence[str], about: str, at: str, prefix: str = "") -> JsonObject:
        """The fields of the part whose address is `at`."""
        found = {name: self.stated(rows, prefix + name, about, f"{at}.{name}") for name in fields}
        return {name: value for name, value in found.items() if value is not None}


def basis_of(rows: Sequence[Row], *columns: str) -> JsonObject:
    """A row's basis covers all that the row gives. A value that is repeated takes that of the first row with one."""
    based = [cells for _, cells in rows if cells.get("basis")]
    firsts = (next((cells["basis"] for cells in based if column in cells), None) for column in columns)
    text = "\n\n".join(dict.fromkeys(filter(None, firsts)))
    return {"basis": text} if text else {}


def add_notes(part: JsonObject, rows: Sequence[Row]) -> None:
    """Notes follow the description."""
    if notes := [cells["notes"] for _, cells in rows if cells.get("notes")]:
        part["description"] = "\n\n".join(dict.fromkeys(filter(None, (part.get("description"), *notes))))
