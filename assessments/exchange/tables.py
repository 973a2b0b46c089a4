"""The one way in for every table: open it, find its header, and settle its columns and rows.

What is ambiguous is asked or named, never guessed.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from itertools import compress

from assessments.engine import DocumentError, Problem
from assessments.engine.document.json_files import check_size
from assessments.engine.questions import quoted
from assessments.engine.working.notation import DecimalMark, listed, parse_amount

from .body import MOST_PROBLEMS, cells_below
from .header import HEADER_WITHIN, Header, find_header
from .headings import PERCENT, RETURN_PERIOD, TEXT, Column, Unit, Vocabulary, slug
from .interpretation import Interpretation
from .meanings import NOTE, Found, Meanings, columns_in, in_words
from .opening import sheets_of
from .selection import Selection
from .sheets import MAX_UNPACKED, Cell, Unreadable, letter

__all__ = ["TEXT", "Column", "Table", "number_in", "read_table", "slug"]

_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE_LIKE = re.compile(
    rf"(?i)\d+[-/.]\d+[-/.]\d{{2,4}}(?<!\.\d{{3}})\b|(\d+[- ])?({_MONTHS})\w*([- ]\d+)?$|\d+:\d\d:\d\d"
)
_FLATTENED = re.compile(r"(?<=[x×*·])\s*10\s*(?=[-−–]\d)")  # 2 x 10-3, whose superscript a CSV file has lost

_parsed = lru_cache(4096)(parse_amount)  # a long table repeats its values


def number_in(cell: Cell, unit: str, decimal_mark: DecimalMark | None) -> float:
    if isinstance(cell, Unreadable):
        raise ValueError(cell)
    if not isinstance(cell, str | float) or (isinstance(cell, str) and _DATE_LIKE.match(cell)):
        shown = f"{cell:%d %b %Y}" if isinstance(cell, date) else cell
        raise ValueError(f"is a date or time ({shown}). Excel does that to 1/20 or 1:20: type 1 in 20, or 0.05")
    return _parsed(_FLATTENED.sub("10^", cell.lstrip("'")), unit, decimal_mark) if isinstance(cell, str) else cell


@dataclass
class Table:
    columns: Mapping[str, Column]
    header: Header
    understood: Interpretation
    numbers: list[int]  # of the rows that count
    headings: dict[str, str] = field(default_factory=dict)  # each column's heading as the file spells it
    cells: dict[str, list[Cell]] = field(default_factory=dict)  # by column
    units: dict[str, Unit] = field(default_factory=dict)  # of the columns of numbers, once they are settled
    stated_units: dict[str, str] = field(default_factory=dict)
    continued: dict[str, set[int]] = field(default_factory=dict)  # by column, the rows merged with the one above
    remarks: dict[str, list[Cell]] = field(default_factory=dict)  # the columns kept as notes, by heading
    unread: dict[str, list[Cell]] = field(default_factory=dict)  # the other columns, likewise
    problems: list[Problem] = field(default_factory=list)
    supplied: set[str] = field(default_factory=set)  # the columns that it lacks, and that were asked for
    lacking: list[tuple[int, str]] = field(default_factory=list)  # the rows that need a column that is not there

    @property
    def rows(self) -> list[tuple[int, dict[str, Cell]]]:
        """By row number, without the blank cells."""
        return [
            (number, {name: cells[place] for name, cells in self.cells.items() if cells[place] != ""})
            for place, number in enumerate(self.numbers)
        ]

    def row_name(self, row: int) -> str:
        return f"column {letter(row - 1)}" if self.header.is_turned else f"row {row}"

    def place(self, row: int, column: str) -> str:
        heading = quoted(self.headings.get(column, column))
        return f"{self.row_name(row)}, {'row' if self.header.is_turned else 'column'} {heading}"

    def complain(self, row: int, column: str, message: str) -> None:
        self.problems.append(Problem(self.place(row, column), message))
        if column not in self.headings and message.startswith(("is required", "must be static")):
            self.lacking.append((row, column))

    def finish(self) -> None:
        """Questions come before problems, since an answer may mend them."""
        self.understood.insist()
        if self.problems:
            raise DocumentError(self.problems[:MOST_PROBLEMS])

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        """What the file's plainer numbers show; failing that, a comma between cells means a point in numbers."""
        marks: set[DecimalMark] = set()
        for cell in set().union(*(cells for name, cells in self.cells.items() if self.columns[name].numeric)):
            if (
                isinstance(cell, str)
                and (found := re.search(r"(\d*)([.,])(\d+)(?![\d.,])", cell[:60]))
                and cell.count(found[2]) == 1
            ):
                whole, mark, rest = found.groups()
                if len(rest) != 3 or not whole.strip("0") or len(whole) > 3:
                    marks.add("." if mark == "." else ",")
        return marks.pop() if len(marks) == 1 else "." if not marks and self.header.sheet.delimiter == "," else None

    def factor(self, column: str, cell: Cell) -> float:
        """From the column's unit to ours, unless the cell has a unit of its own."""
        unit = self.units.get(column)
        has_own = re.search("[%/:]|in", str(cell)) if unit is PERCENT else str(cell)[-1:].isalpha()
        return unit.factor if unit and not has_own else 1

    def as_written(self, row: int, column: str, cell: Cell) -> float | None:
        try:
            return number_in(cell, self.columns[column].unit, self.decimal_mark)
        except ValueError as error:
            self.complain(row, column, str(error))
            return None

    def number(self, row: int, column: str, cell: Cell) -> float | None:
        number, factor = self.as_written(row, column, cell), self.factor(column, cell)
        if number is not None and self.units.get(column) is RETURN_PERIOD and not re.search("[/:]|in", str(cell)):
            if number > 0:
                return 1 / number
            self.complain(row, column, "must be more than 0, since it is the years between events")
            return None
        return number if number is None or factor == 1 else float(f"{number * factor:.14g}")

    def by_value(self, column: str, read: Callable[[int, str, Cell], float | None]) -> dict[Cell, float | None]:
        """Each different cell of a column, read once, at its first row."""
        firsts = dict(zip(reversed(self.cells[column]), reversed(self.numbers), strict=True))
        return {cell: read(row, column, cell) for cell, row in sorted(firsts.items(), key=lambda each: each[1])}

    def text(self, row: int, column: str, cell: Cell) -> str | None:
        if isinstance(cell, Unreadable):
            self.complain(row, column, cell)
            return None
        return in_words(cell)


def read_table(
    content: bytes,
    columns: Mapping[str, Column],
    max_rows: int,
    *,
    others_ignored: bool = False,
    least: int = 2,
    understood: Interpretation | None = None,
    needs: Sequence[str] = (),
    guess: Callable[[Found], str] = lambda column: "",
) -> Table:
    """A record has `others_ignored`: it may be larger, has only the columns that it `needs` read, and can be filtered.

    Some questions may still be open afterwards, so that the caller's can be asked with them.
    """
    understood, words, reach = understood or Interpretation(), Vocabulary(columns), 2 * max_rows + HEADER_WITHIN
    if not others_ignored:
        check_size(len(content))
    elif len(content) > MAX_UNPACKED:
        raise DocumentError("The file is larger than the limit of 40 MB. Delete the columns that are not needed.")
    header = find_header(sheets_of(content, reach, understood), words, least, understood, may_turn=not others_ignored)
    understood.found = header.place
    numbers, cells = cells_below(header, max_rows, reach)
    found = columns_in([*header.headings, *[""] * (len(cells) - len(header.headings))], cells, words)
    (meanings := Meanings(words, understood, others_ignored)).assign(found, needs, guess)
    understood.insist(*(f"find:{name}" for name in columns))
    (selection := Selection(header, numbers, found, understood)).without_remarks()
    selection.without_hidden()
    if others_ignored:
        selection.filtered()
    table = Table(columns, header, understood, list(compress(numbers, selection.kept)))
    _fill(table, found, selection.kept, meanings)
    understood.found += f", and {len(table.numbers):,} {header.noun}{'s' * (len(table.numbers) != 1)} read."
    if not table.numbers:
        understood.insist()
        raise DocumentError("The table has a header but no rows.")
    return table


def _fill(table: Table, found: list[Found], kept: list[bool], meanings: Meanings) -> None:
    sheet, understood = table.header.sheet, table.understood
    hidden = {row - 1 for row in sheet.hidden_rows} if table.header.is_turned else sheet.hidden_columns
    for column, seen in zip(found, understood.columns, strict=True):
        cells = list(compress(column.cells, kept))
        if not (name := column.meaning):
            table.unread[column.heading] = cells
            continue
        if column.index in hidden:
            understood.notes.append(f"{quoted(column.heading)} is hidden in the sheet, and is read all the same.")
        if name == NOTE:
            table.remarks[column.heading] = cells
            continue
        table.headings[name], table.cells[name] = column.heading, cells
        table.continued[name] = {row for row, index in sheet.merged if index == column.index}
        if table.columns[name].numeric:
            table.stated_units[name] = meanings.stated_unit(column, found)
            if unit := meanings.unit_of(column, seen, table.stated_units[name]):
                table.units[name] = unit
    unread = [quoted(each.heading) for each in found if not each.meaning and each.first]
    if unread and not meanings.lenient and not understood.open:
        understood.left_out.append(f"the column{'s' * (len(unread) > 1)} {listed(unread, 12)}, as not read.")
