"""The cells of a CSV or XLSX file, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from assessments.engine import DocumentError
from assessments.engine.document.json_files import check_size, decode

MAX_UNPACKED = 40 * 1024 * 1024
MAX_COLUMNS = 100
DELIMITERS = ",;\t|"


class Unreadable(str):
    """A cell with no usable value. The text says why."""


UNSAVED = Unreadable("is a formula with no saved value: open the file in Excel and save it")
Cell = str | float | date | time | timedelta | Unreadable
Rows = Iterator[list[Cell]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def readings(content: bytes, max_rows: int) -> Iterator[tuple[str, Rows]]:
    """The ways to read a file: a workbook's visible sheets by name, or text split at each likely delimiter."""
    check_size(len(content))
    if is_workbook(content):
        yield from _worksheets(content, max_rows)
        return
    if not (text := decode(content)).strip():
        raise DocumentError("The file is empty.")
    for delimiter in DELIMITERS:
        yield delimiter, _split(text, delimiter)


def _tidy(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").replace("\u200b", "")


def _split(text: str, delimiter: str) -> Rows:
    reader = csv.reader(io.StringIO(_tidy(text), newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        for row in reader:
            yield [cell.strip() for cell in row]
    except csv.Error:
        raise DocumentError(
            f"Line {reader.line_num} cannot be read: look for a quotation mark that is never closed."
        ) from None


@contextmanager
def archive_of(content: bytes) -> Iterator[zipfile.ZipFile]:
    """A workbook that is within the limits. Whatever goes wrong in the block is put down to damage."""
    check_size(len(content))
    if not content.startswith(b"PK"):
        raise DocumentError("This is an old-style or password-protected Excel file. Save it as XLSX or CSV.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED or len(archive.infolist()) > 1000:
                raise DocumentError("The workbook unpacks to more than the limit of 40 MB or 1,000 parts.")
            yield archive
    except DocumentError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged file provokes
        raise DocumentError("The file is not a whole XLSX workbook. Save it again as XLSX or CSV.") from None


def values_and_formulas(content: bytes) -> tuple[Any, ...]:
    """openpyxl gives a cell's saved value or its formula, never both."""
    import openpyxl

    return tuple(
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved) for saved in (True, False)
    )


def sheet_titles(content: bytes) -> set[str]:
    """Without opening the sheets. Any other file has none."""
    if not is_workbook(content):
        return set()
    with archive_of(content) as archive:
        index = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        return set(re.findall(r'sheet\s[^<>]{0,500}?\bname="([^"]*)"', index.decode(errors="replace")))


def _worksheets(content: bytes, max_rows: int) -> list[tuple[str, Rows]]:
    with archive_of(content) as archive:
        values, formulas = values_and_formulas(content)
        return [
            (sheet.title, iter(_cells(sheet, formulas[sheet.title], archive.read(sheet._worksheet_path), max_rows)))
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        ]


def _cells(sheet: Any, formulas: Any, xml: bytes, max_rows: int) -> list[list[Cell]]:
    from openpyxl.utils import range_boundaries

    last_value = max(xml.rfind(b"<v>"), xml.rfind(b":v>"), xml.rfind(b"<is>"), 0)
    if (last := re.findall(rb'row r="(\d{1,9})"', xml[max(last_value - 100_000, 0) : last_value])) and int(
        last[-1]
    ) > max_rows:
        raise DocumentError(
            f"The sheet “{sheet.title}” has values as far down as row {int(last[-1]):,}, past the limit."
        )

    def grid(source: Any) -> Iterator[Any]:
        source.reset_dimensions()  # some writers misstate them
        return islice(source.iter_rows(), max_rows + 1)

    cells = [row[: MAX_COLUMNS + 1] for row in grid(sheet)]
    rows = [[value_of(cell) for cell in row] for row in cells]
    if re.search(rb"<(\w+:)?f[ >]", xml):
        for row, read, written in zip(rows, cells, grid(formulas), strict=False):
            for index, (cell, source) in enumerate(zip(read, written, strict=False)):
                if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                    row[index] = UNSAVED
    for merged in islice(re.finditer(rb'mergeCell ref="(\w+:\w+)"', xml), 20_000):
        left, top, _, bottom = range_boundaries(merged[1].decode())
        if top <= len(rows) and left <= len(rows[top - 1]):
            for row in rows[top:bottom]:  # a cell merged down the rows speaks for each of them
                row.extend([""] * (left - len(row)))
                row[left - 1] = rows[top - 1][left - 1]
    return rows


def value_of(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"shows the error {value}")
    if isinstance(value, str | bool) or value is None:
        return _tidy(str("" if value is None else value)).strip()
    if isinstance(value, int | float):
        percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        return f"{value * 100:.15f}%" if percent else float(value)
    return value
