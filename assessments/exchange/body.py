"""The cells below a table's header, by column."""

from collections.abc import Iterable, Iterator
from itertools import compress, islice, zip_longest
from sys import intern
from typing import cast

from assessments.engine import DocumentError, Problem
from assessments.engine.questions import quoted

from .header import HEADER_WITHIN, Header, turned
from .sheets import MAX_COLUMNS, Cell, Rows

MOST_PROBLEMS = 20
_AT_A_TIME = 500  # rows. A long record repeats its texts, and only one copy of each outlives its batch
_TOO_WIDE = f"The table has more than the limit of {MAX_COLUMNS} columns."


def cells_below(header: Header, max_rows: int, reach: int) -> tuple[list[int], Rows]:
    """The numbers of the rows that are not blank, and their cells. `reach` is how far down the last may be."""
    if len(header.headings) > MAX_COLUMNS:
        raise DocumentError(_TOO_WIDE)
    is_text, passed = bool(header.sheet.delimiter), header.rows.stop - 1
    rows = _on_its_side(header, reach) if header.is_turned else iter(header.sheet.first(reach + 1))
    above = list(islice(rows, passed))
    numbers, columns = list[int](), [list[Cell]() for _ in header.headings]
    while batch := list(islice(rows, _AT_A_TIME)):
        filled = list(map(any, batch)) if is_text else [row.count("") < len(row) for row in batch]
        kept, before = list(compress(batch, filled)), len(numbers)
        numbers += compress(range(passed + 1, passed + 1 + len(batch)), filled)
        passed += len(batch)
        if len(numbers) > max_rows or numbers[-1:] > [reach] or (is_text and passed > reach):
            raise DocumentError(f"The table has more than the limit of {max_rows:,} rows.")
        if is_text and header.rows and not header.is_turned and max(map(len, batch)) > len(above[-1]):
            _refuse_strays(zip(numbers[before:], kept, strict=True), len(above[-1]), header.sheet.delimiter)
        for index, cells in enumerate(islice(zip_longest(*kept, fillvalue=""), MAX_COLUMNS)):
            if index == len(columns):
                columns.append([""] * before)
            columns[index] += map(intern, map(str.strip, cast(tuple[str], cells))) if is_text else cells
        for column in columns:
            column += [""] * (len(numbers) - len(column))
    if not numbers:
        raise DocumentError("The table has a header but no rows.")
    return numbers, columns


def _on_its_side(header: Header, reach: int) -> Iterator[list[Cell]]:
    rows = list(header.sheet.first(reach + 1))
    if any(any(row[MAX_COLUMNS:]) for row in rows):
        raise DocumentError(f"{_TOO_WIDE} Put its hazards in rows.")
    if any(map(any, rows[HEADER_WITHIN:])):
        raise DocumentError(f"A table with its headings down the side can have {HEADER_WITHIN} rows at most.")
    return iter(turned([row[:MAX_COLUMNS] for row in rows[:HEADER_WITHIN]]))


def _refuse_strays(rows: Iterable[tuple[int, list[Cell]]], width: int, delimiter: str) -> None:
    """A row that is longer than the header has had its cells pushed along."""
    advice = "If a number or a name holds a comma, put it in quotes" if delimiter == "," else "Add one, or remove it"
    strays = ((number, [cell for cell in row[width:] if str(cell).strip()]) for number, row in rows)
    if found := [(number, cells[0]) for number, cells in strays if cells][:MOST_PROBLEMS]:
        raise DocumentError(Problem(f"row {n}", f"has {quoted(cell)} under no heading. {advice}") for n, cell in found)
