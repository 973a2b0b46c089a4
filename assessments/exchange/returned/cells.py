"""The cells of a returned workbook, each beside what was exported there."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter

from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.questions import Choice, Number, Question
from assessments.exchange import sheets
from assessments.exchange.columns import chosen
from assessments.exchange.tables import number_in
from assessments.exchange.workbook.record import TITLE, Kept, read_record, shape

MOST_ROWS = 300_000
_HIDDEN_ROW = re.compile(rb'row\s(?=[^<>]{0,300}hidden="(?:1|true)")[^<>]{0,300}?\br="(\d{1,9})"')
_ESCAPE = re.compile("_x[0-9A-F]{4}_")  # how a workbook spells a carriage return


class Cell(NamedTuple):
    value: sheets.Cell = ""
    formula: str = ""

    @property
    def is_blank(self) -> bool:
        return self.value == "" and not self.formula

    @property
    def text(self) -> str:
        if isinstance(self.value, sheets.Unreadable):
            raise ValueError(self.value)
        if not isinstance(self.value, str | float):
            raise ValueError("is a date or time. Type an apostrophe before it, to keep it as text")
        return f"{self.value:.15g}" if isinstance(self.value, float) else self.value.replace("_x000D_", "")

    def answer(self, question: Question) -> Any:
        """None if it is blank; a ValueError says why it is no answer."""
        if self.value == "":
            return None
        if isinstance(question, Number):
            return number_in(self.value, question.unit, None)
        return question.check(chosen(self.text) if isinstance(question, Choice) else self.text)


@dataclass
class Sheet:
    title: str
    rows: dict[int, list[Cell]]  # by number, without the blank ones, and no shorter than the heading
    exported: list[list[Kept]]
    hidden: set[int]

    def problem(self, number: int, index: int, message: str) -> Problem:
        return Problem(place(self.title, number, index), message)

    @cached_property
    def flattened(self) -> bool:
        """Every formula has given way to its value, as some programs save a file. That is no edit."""
        had = any(isinstance(kept, list) for row in self.exported for kept in row)
        return had and not any(cell.formula for row in self.rows.values() for cell in row)

    @property
    def body(self) -> dict[int, list[Cell]]:
        return {number: row for number, row in self.rows.items() if number > 1}


def place(title: str, number: int, index: int) -> str:
    return f"sheet “{title}”, cell {get_column_letter(index + 1)}{number}"


def alike(one: Any, other: Any) -> bool:
    """As far as a spreadsheet keeps them: 15 digits of a number, and the words of a text."""
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=2e-14)
    return one == other or (isinstance(one, str) and isinstance(other, str) and _words(one) == _words(other))


def _words(text: str) -> list[str]:
    return _ESCAPE.sub("", text[:32_767].replace("\u200b", "")).split()


def is_as_exported(cell: Cell, kept: Kept) -> bool:
    if isinstance(kept, list):
        return bool(cell.formula) and [shape(cell.formula)] == kept
    return not cell.formula and alike(cell.value, kept)


def read_sheets(content: bytes, editable: tuple[str, ...]) -> tuple[JsonObject, dict[str, Sheet], list[str]]:
    """The document as exported, the sheets that were exported with it, and the titles of any others."""
    with sheets.archive_of(content) as archive:
        values, formulas = sheets.values_and_formulas(content)
        record = read_record(row[0].value for number, row in _rows(values[TITLE], None, 1).items() if number > 1)
        for title in (title for title in editable if title not in formulas):
            raise DocumentError(f"The sheet “{title}” has been deleted or renamed. Put it back, or export again.")
        found = {}
        for title in (title for title in record.sheets if title in formulas):
            saved, exported = values[title] if title in editable else None, record.sheets[title]
            hidden = _HIDDEN_ROW.findall(archive.read(saved._worksheet_path)) if saved else []
            found[title] = Sheet(
                title, _rows(formulas[title], saved, len(exported[0])), exported, set(map(int, hidden))
            )
        return record.document, found, [title for title in formulas.sheetnames if title not in (*found, TITLE)]


def _rows(written: Any, saved: Any, width: int) -> dict[int, list[Cell]]:
    """`saved` is the same sheet with the values of its formulas, if they are wanted."""
    for sheet in filter(None, (written, saved)):
        sheet.reset_dimensions()  # some writers misstate them
    found, values = {}, saved.iter_rows() if saved else iter(())
    for number, row in enumerate(written.iter_rows(), 1):
        results = next(values, ())
        if number > MOST_ROWS:
            raise DocumentError(f"The sheet “{written.title}” goes past the limit of {MOST_ROWS:,} rows.")
        cells = [_cell(cell, results[i] if results else None) for i, cell in enumerate(row[: sheets.MAX_COLUMNS])]
        if not all(cell.is_blank for cell in cells):
            found[number] = cells + [Cell()] * (width - len(cells))
    return found


def _cell(written: Any, saved: Any) -> Cell:
    if written.data_type != "f":
        return Cell(_value(written))
    unsaved = saved is None or (saved.value is None and saved.data_type != "str")
    return Cell(sheets.UNSAVED if unsaved else _value(saved), str(written.value))


def _value(cell: Any) -> sheets.Cell:
    """A number is taken as it is held, since showing it as a percentage is no edit."""
    return float(cell.value) if type(cell.value) in (int, float) else sheets.value_of(cell)
