"""Writing tables in which users' text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any


def csv_lines(rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    """In pieces, so that it can stream. The byte-order mark makes Excel read it as UTF-8."""
    yield "\ufeff"
    remaining = iter(rows)
    while batch := list(islice(remaining, 1000)):
        csv.writer(text := io.StringIO()).writerows([_inert(cell) for cell in row] for row in batch)
        yield text.getvalue()


def _inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _text_cell(sheet: Any, text: str) -> Any:
    """A cell to append to an openpyxl sheet, which would otherwise take any text that starts with = as a formula."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text))
    cell.data_type = "s"
    return cell


def write_xlsx(title: str, rows: Iterable[Sequence[Any]], file: Any) -> None:
    """One sheet, written a row at a time."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for index, row in enumerate(rows):
        for column, heading in enumerate(() if index else row, 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(len(heading) + 3, 16)
        sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in row])
    book.save(file)
