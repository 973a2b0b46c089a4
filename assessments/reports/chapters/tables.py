"""Shapes of table that several chapters use."""

from collections.abc import Iterator, Sequence
from typing import Any

from assessments.engine.working.notation import plain
from assessments.reports.description import Cell, Column, Table, Words

MOST_COLUMNS = 7


def plain_table(caption: str, headings: list[str], rows: list[list[Any]], note: Words = "") -> Table:
    """Its columns are as wide as what is in them calls for."""
    texts = [[cell if isinstance(cell, str) else plain(cell, 4) for cell in row] for row in rows]
    longest = [max((len(row[index]) for row in texts), default=0) for index in range(len(headings))]
    columns = [Column(heading, min(max(size, 11), 40)) for heading, size in zip(headings, longest, strict=True)]
    return Table(caption, columns, texts, note)


def by_hazard(
    caption: str, names: Sequence[Words], columns: Sequence[tuple[Column, Sequence[Cell]]], note: Words
) -> Iterator[Table]:
    """A wide table is continued in another. A long and narrow one is set in two halves, side by side."""
    for start in range(0, len(columns) or 1, MOST_COLUMNS):
        shown = [(Column("Hazard", 3.2), names), *columns[start : start + MOST_COLUMNS]]
        if len(names) > 12 and sum(column.width for column, _ in shown) <= 6:
            half = -(-len(names) // 2)
            shown = [
                (column, [*cells[first : first + half], ""][:half]) for first in (0, half) for column, cells in shown
            ]
        rows = list(zip(*(cells for _, cells in shown), strict=True))
        yield Table(caption + ", continued" * bool(start), [column for column, _ in shown], rows, "" if start else note)
