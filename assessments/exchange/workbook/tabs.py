"""Worksheets held as rows of values and formulas, and writing them as a file."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from string import ascii_uppercase
from typing import Any, NamedTuple

import numpy as np
from xlsxwriter import Workbook

from .expressions import Formula, Operand

Style = dict[str, Any]

SCIENTIFIC = "0.000E+00"
HEADING: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#0B5C66"}
ALERT: Style = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
_CELL: Style = {"text_wrap": True, "valign": "top", "align": "left", "bottom": 1, "bottom_color": "#D9D9D9"}
_A4, _LINE_POINTS, _MOST_POINTS, _SPARE_ROWS = 9, 15, 409, 1000


class Column(NamedTuple):
    heading: str
    width: int
    number_format: str = "General"


def figures(heading: str, width: int = 13) -> Column:
    return Column(heading, width, SCIENTIFIC)


@dataclass(slots=True)
class Row:
    tab: "Tab"
    number: int
    cells: dict[str, Operand]
    styles: dict[str, Style] = field(default_factory=dict)
    lines: int = 1  # at least: no program refits a row when a figure gives way to a message

    def __getitem__(self, letter: str) -> Formula:
        """A reference to the cell."""
        return Formula(f"{self.tab.title}!{letter}{self.number}", self.value(letter))

    def value(self, letter: str) -> Any:
        held = self.cells.get(letter, "")
        return held.value if isinstance(held, Formula) else held

    def put(self, letter: str, content: Operand) -> Formula:
        self.cells[letter] = content
        return self[letter]


class Tab:
    """A worksheet with a heading row."""

    def __init__(self, title: str, *columns: Column) -> None:
        self.title, self.columns = title, dict(zip(ascii_uppercase, columns, strict=False))
        self.rows: list[Row] = []
        # Cells, the test of the first of them, and their style while it holds.
        self.highlights: list[tuple[str, str, Style]] = []
        self.choices: dict[str, Sequence[str]] = {}  # the drop-down list of a column
        self.protected, self.hidden, self.frozen_columns = True, False, 0
        self.printed_columns = len(columns)

    def add(self, *contents: Operand) -> Row:
        self.rows.append(row := Row(self, len(self.rows) + 2, dict(zip(self.columns, contents, strict=False))))
        return row

    def column(self, letter: str, rows: list[Row] | None = None) -> Formula:
        """A reference to the whole column, or to a run of its rows."""
        rows = rows or self.rows
        values = [row.value(letter) for row in rows]
        cells = np.array(values, dtype=object if any(isinstance(value, str) for value in values) else float)
        return Formula(f"{self.title}!${letter}${rows[0].number}:${letter}${rows[-1].number}", cells)


def as_xlsx(tabs: Iterable[Tab]) -> bytes:
    add_sheets(book := Workbook(file := io.BytesIO(), {"in_memory": True}), tabs)
    book.close()
    return file.getvalue()


def add_sheets(book: Workbook, tabs: Iterable[Tab]) -> None:
    @cache
    def styled(number_format: str, *style: tuple[str, Any]) -> Any:
        return book.add_format(_CELL | {"num_format": number_format} | dict(style))

    for tab in tabs:
        sheet = book.add_worksheet(tab.title)
        _lay_out(sheet, tab)
        for index, (letter, column) in enumerate(tab.columns.items()):
            sheet.set_column(index, index, column.width)
            if letter in tab.choices:
                drop_down(sheet, index, len(tab.rows) + (0 if tab.protected else _SPARE_ROWS), tab.choices[letter])
            sheet.write_string(0, index, column.heading, styled("General", *HEADING.items()))
            for row in tab.rows:
                style = styled(column.number_format, *row.styles.get(letter, {}).items())
                _write(sheet, row.number - 1, index, row.cells.get(letter, ""), style)
        sheet.set_row(0, _height((column.heading, column.width - 1) for column in tab.columns.values()))
        for row in () if tab.hidden else tab.rows:
            texts = ((row.value(letter), column.width) for letter, column in tab.columns.items())
            sheet.set_row(row.number - 1, _height(texts, row.lines))
        for cells, test, shown in tab.highlights:
            sheet.conditional_format(cells, {"type": "formula", "criteria": test, "format": book.add_format(shown)})


def drop_down(sheet: Any, column: int, rows: int, choices: Sequence[str]) -> None:
    rule = {"validate": "list", "source": list(choices), "error_message": f"Choose one of: {', '.join(choices)}."}
    sheet.data_validation(1, column, rows, column, rule)


def _height(cells: Iterable[tuple[Any, int]], least: int = 1) -> float:
    """Previews do not fit a row to its wrapped text."""
    lines = (_lines(text, width) for text, width in cells if isinstance(text, str) and text)
    return min(max([least, *lines]) * _LINE_POINTS + 2, _MOST_POINTS)


@lru_cache(maxsize=4096)
def _lines(text: str, width: int) -> int:
    if len(text) < width and "\n" not in text:
        return 1
    return sum(len(textwrap.wrap(paragraph, width - 1)) or 1 for paragraph in text.splitlines())


def _lay_out(sheet: Any, tab: Tab) -> None:
    if tab.hidden:
        sheet.very_hidden()
    sheet.freeze_panes(1, tab.frozen_columns)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    if tab.printed_columns < len(tab.columns):
        sheet.print_area(0, 0, len(tab.rows), tab.printed_columns - 1)
    sheet.set_footer("&L&A&RPage &P of &N")
    if tab.protected:  # with no password: it only stops a stray key or a sort from breaking a formula unseen
        sheet.protect(options={"format_cells": True, "format_columns": True, "format_rows": True})
    else:
        sheet.autofilter(0, 0, len(tab.rows), len(tab.columns) - 1)


def _write(sheet: Any, row: int, column: int, content: Operand, style: Any) -> None:
    """By type, since XlsxWriter's own `write` takes text for a formula or a link if it looks like one."""
    if isinstance(content, Formula):
        value = content.value + 0 if isinstance(content.value, float) else content.value  # never −0
        sheet.write_formula(row, column, content.text.replace(f"{sheet.name}!", ""), style, value)
    elif content == "":
        sheet.write_blank(row, column, None, style)
    elif isinstance(content, str):
        sheet.write_string(row, column, content, style)
    else:
        sheet.write_number(row, column, content, style)
