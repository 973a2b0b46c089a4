"""From a file of any kind that holds tables, to its sheets.

Each kind has the reader that tells what a person sees: hidden rows, errors, percentages and superscripts. A reader of
values alone, such as calamine, would give an error as a blank and count a filtered row.
"""

import zipfile
import zlib
from pathlib import PurePosixPath

from assessments.engine import DocumentError
from assessments.engine.document.json_files import check_size
from assessments.exchange.interpretation import Interpretation
from assessments.exchange.sheets import (
    GZIP,
    MAX_UNPACKED,
    OLD_EXCEL,
    TOO_MUCH_UNPACKED,
    ZIP,
    Sheet,
    archive_of,
    unpacked_size,
)

from . import ods, text, xls, xlsx

MOST_IN_A_ZIP = 20
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_NO_TABLES = {b"%PDF": "a PDF", b"\xff\xd8\xff": "a picture", b"\x89PNG": "a picture"}
_WAY_OUT = "Give the table as CSV, XLSX, XLS or ODS."


def sheets_of(content: bytes, max_rows: int, understood: Interpretation) -> list[Sheet]:
    """A text gives a sheet for each delimiter that it might have."""
    if not content.startswith((ZIP, GZIP)):
        return _unzipped(content, max_rows, understood)
    check_size(len(content))
    if content.startswith(GZIP):
        return _unzipped(_gunzipped(content), max_rows, understood)
    with archive_of(content) as archive:
        return _in_workbook(archive, content, max_rows) or _in_zip(archive, max_rows, understood)


def _gunzipped(content: bytes) -> bytes:
    try:
        found = (unpacker := zlib.decompressobj(31)).decompress(content, MAX_UNPACKED + 1)
    except zlib.error:
        found = b""
    if len(found) > MAX_UNPACKED:
        raise DocumentError(TOO_MUCH_UNPACKED)
    if not unpacker.eof or unpacker.unused_data:
        raise DocumentError("The file is not one whole gzip file. Download it again, or unpack it.")
    return found


def _unzipped(content: bytes, max_rows: int, understood: Interpretation) -> list[Sheet]:
    if content.startswith(OLD_EXCEL):
        return xls.sheets(content, max_rows)
    for start, kind in _NO_TABLES.items():
        if content.startswith(start):
            raise DocumentError(f"The file is {kind}. {_WAY_OUT}")
    return text.sheets(content, understood)


def _in_workbook(archive: zipfile.ZipFile, content: bytes, max_rows: int) -> list[Sheet]:
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return xlsx.sheets(archive, content, max_rows)
    if "content.xml" in names:
        return ods.sheets(archive, max_rows)
    if "[Content_Types].xml" in names:
        raise DocumentError(f"The file is a Word document, a presentation or an XLSB workbook. {_WAY_OUT}")
    return []


def _in_zip(archive: zipfile.ZipFile, max_rows: int, understood: Interpretation) -> list[Sheet]:
    paths = (PurePosixPath(name) for name in archive.namelist())
    tables = [path for path in paths if path.suffix.lower() in _TABLES and not path.name.startswith((".", "~$"))]
    if not tables:
        raise DocumentError(f"The zip holds no table. {_WAY_OUT}")
    if len(tables) > MOST_IN_A_ZIP:
        raise DocumentError(f"The zip holds more than {MOST_IN_A_ZIP} tables. Unpack it, and give the one to read.")
    found, unpacked = [], unpacked_size(archive)
    for path in tables:
        if (content := archive.read(str(path))).startswith(ZIP):
            with archive_of(content) as inner:
                if (unpacked := unpacked + unpacked_size(inner)) > MAX_UNPACKED:
                    raise DocumentError(TOO_MUCH_UNPACKED)
                sheets = _in_workbook(inner, content, max_rows)
        else:
            sheets = _unzipped(content, max_rows, understood) if content.strip() else []
        for sheet in sheets:
            sheet.title = ", ".join(filter(None, (str(path), sheet.title)))
        found += sheets
    return found
