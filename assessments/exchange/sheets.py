"""A sheet's cells, whatever kind of file held them, and the limits on unpacking one."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any

from assessments.engine import DocumentError
from assessments.engine.document.json_files import check_size

MAX_UNPACKED = 40 * 1024 * 1024
MAX_COLUMNS = 100
ZIP, OLD_EXCEL, GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
TOO_MUCH_UNPACKED = "The file unpacks to more than the limit of 40 MB or 1,000 parts."
_RAISED = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")


class Unreadable(str):
    """A cell with no usable value. The text says why."""


UNSAVED = Unreadable("is a formula with no saved value: open the file in Excel and save it")
Cell = str | float | date | time | timedelta | Unreadable
Rows = list[list[Cell]]


@dataclass
class Sheet:
    """Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    title: str
    first: Callable[
        [int], Iterable[list[Cell]]
    ]  # so many rows, since a long text is split in full only at its right delimiter
    delimiter: str = ""
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: set[tuple[int, int]] = field(default_factory=set)  # the cells that only carry on the one above

    @classmethod
    def of(cls, title: str, rows: Rows, **particulars: Any) -> "Sheet":
        return cls(title, lambda count: rows[:count], **particulars)

    def merge_down(self, rows: Rows, top: int, bottom: int, column: int) -> None:
        """A cell merged down the rows speaks for each of them."""
        if top <= len(rows) and column < len(rows[top - 1]) and len(self.merged) < 400_000:
            for number, row in enumerate(rows[top:bottom], top + 1):
                row.extend([""] * (column + 1 - len(row)))
                row[column] = rows[top - 1][column]
                self.merged.add((number, column))


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def tidy(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").replace("\u200b", "")


def raised(text: str) -> str:
    """Or 10 with a superscript 2 would be read as 102."""
    return text.translate(_RAISED)


def percentage(share: float) -> str:
    """With its sign, so that a heading's “(%)” does not divide it a second time."""
    return f"{share * 100:.15f}%"


def as_shown(number: float, number_format: str | None) -> Cell:
    """A format can make a number a percentage, or odds."""
    shown = number_format or ""
    if re.match(r"1 ?(in|:|/) ?[0#?]", re.sub(r'["\\]', "", shown)):
        return f"1 in {number:.15g}"
    return percentage(number) if "%" in shown and "%" in re.sub(r'"[^"]*"|\\.', "", shown) else float(number)


def too_far_down(title: str, row: int) -> DocumentError:
    return DocumentError(f"The sheet “{title}” has values as far down as row {row:,}, past the limit.")


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLD_EXCEL))


@contextmanager
def archive_of(content: bytes) -> Iterator[zipfile.ZipFile]:
    """A workbook or zip that is within the limits. Whatever goes wrong in the block is put down to damage."""
    check_size(len(content))
    if not content.startswith(b"PK"):
        raise DocumentError("This is an old-style or password-protected Excel file. Save it as XLSX or CSV.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            if unpacked_size(archive) > MAX_UNPACKED or len(archive.infolist()) > 1000:
                raise DocumentError(TOO_MUCH_UNPACKED)
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise DocumentError("The zip has a password. Unpack it, and give the table itself.")
            yield archive
    except DocumentError:
        raise
    except Exception:  # the libraries let through whatever a damaged file provokes
        raise DocumentError("The file is not a whole XLSX, ODS or zip file. Download or save it again.") from None


def unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in archive.infolist())


def values_and_formulas(content: bytes) -> tuple[Any, ...]:
    """openpyxl gives a cell's saved value or its formula, never both."""
    import openpyxl

    return tuple(
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved) for saved in (True, False)
    )


def sheet_titles(content: bytes) -> set[str]:
    """Of an XLSX file, without opening the sheets. Any other file has none."""
    if not content.startswith(ZIP):
        return set()
    with archive_of(content) as archive:
        index = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        return set(re.findall(r'sheet\s[^<>]{0,500}?\bname="([^"]*)"', index.decode(errors="replace")))


def value_of(cell: Any) -> Cell:
    """Of one of openpyxl's cells."""
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"shows the error {value}")
    if isinstance(value, str | bool) or value is None:
        return tidy(str("" if value is None else value)).strip()
    if isinstance(value, int | float):
        return as_shown(value, cell.number_format)
    return value
