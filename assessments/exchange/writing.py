"""Writing tables in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from html import escape
from itertools import islice, zip_longest
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

_SHEET, _EPOCH = "xl/worksheets/sheet1.xml", date(1899, 12, 30)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def csv_lines(rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    """In pieces, so that it can stream. The byte-order mark makes Excel read it as UTF-8."""
    yield "\ufeff"
    remaining = iter(rows)
    while batch := list(islice(remaining, 1000)):
        csv.writer(text := io.StringIO()).writerows([_inert(cell) for cell in row] for row in batch)
        yield text.getvalue()


def _inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def write_xlsx(title: str, rows: Iterable[Sequence[Any]], file: IO[bytes]) -> None:
    """One sheet, whose first row is its headings.

    openpyxl makes the workbook around the sheet. It would take five times as long to write the cells too.
    """
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    remaining = iter(rows)
    headings, book = next(remaining), Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    sheet["A1"].number_format, sheet["A1"] = "yyyy-mm-dd", 1  # so that there is a style for dates
    for column, heading in enumerate(headings, 1):
        sheet.column_dimensions[get_column_letter(column)].width = max(len(heading) + 3, 16)
    book.save(empty := io.BytesIO())
    with ZipFile(empty) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name in parts.namelist():
            if name != _SHEET:
                archive.writestr(name, parts.read(name))
        start, end = re.split("<sheetData>.*</sheetData>", re.sub("<dimension[^>]*>", "", parts.read(_SHEET).decode()))
        with archive.open(_SHEET, "w") as part, ThreadPoolExecutor(1) as packer:
            packing = packer.submit(part.write, f"{start}<sheetData>{_rows([headings])}".encode())
            while batch := list(islice(remaining, 2000)):  # while the last is compressed
                cells = _rows(batch).encode()
                packing.result()
                packing = packer.submit(part.write, cells)
            packing.result()
            part.write(f"</sheetData>{end}".encode())


def _rows(batch: Sequence[Sequence[Any]]) -> str:
    """By columns, since most repeat a few values."""
    columns = []
    for values in zip_longest(*batch):
        if (distinct := set(values)) & {0, 1} and {bool} < set(map(type, values)):  # a key cannot tell 1 from True
            columns.append(map(_cell, values))
        else:
            columns.append(map({value: _cell(value) for value in distinct}.__getitem__, values))
    return f"<row>{'</row><row>'.join(map(''.join, zip(*columns, strict=True)))}</row>"


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, int | float):
        return f"<c><v>{value}</v></c>"
    if isinstance(value, date):
        return f'<c s="1"><v>{(value - _EPOCH).days}</v></c>'
    if not value:
        return "<c/>"
    spaced = ' xml:space="preserve"' * (value != value.strip())
    return f'<c t="inlineStr"><is><t{spaced}>{escape(_NOT_XML.sub("", value))}</t></is></c>'
