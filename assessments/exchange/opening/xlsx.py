"""Excel's workbooks, through openpyxl, with what it leaves out read from their XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from assessments.exchange.sheets import (
    MAX_COLUMNS,
    UNSAVED,
    Rows,
    Sheet,
    raised,
    too_far_down,
    value_of,
    values_and_formulas,
)

_SUPERSCRIPT = re.compile(r'(vertAlign val="superscript"\s*/>(?:<(?!(?:\w+:)?t[ >])[^<>]*>){1,20}<[^<>]*>)([^<>]*)')
_EMPTY_FILL = re.compile(r"<fill\s*/>|<fill></fill>")
_OUT_OF_SIGHT = r'\s(?=[^<>]{0,300}\b(?:hidden="(?:1|true)"|(?:ht|width)="0"))[^<>]*>'


def sheets(archive: zipfile.ZipFile, content: bytes, max_rows: int) -> list[Sheet]:
    values, formulas = values_and_formulas(_mended(archive) or content)
    return [
        _sheet(sheet, formulas[sheet.title], archive.read(sheet._worksheet_path), max_rows)
        for sheet in values.worksheets
    ]


def _mended(archive: zipfile.ZipFile) -> bytes | None:
    """openpyxl drops a superscript's raising, and refuses the empty fills that some programs write."""
    parts, mended = {name: archive.read(name) for name in archive.namelist()}, {}
    for name, xml in parts.items():
        if name == "xl/styles.xml":
            mended[name] = _EMPTY_FILL.sub("<fill><patternFill/></fill>", xml.decode()).encode()
        elif name.endswith(".xml") and b'"superscript"' in xml:
            mended[name] = _SUPERSCRIPT.sub(lambda run: run[1] + _raised(run[2]), xml.decode()).encode()
    if all(parts[name] == xml for name, xml in mended.items()):
        return None
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name, xml in (parts | mended).items():
            copy.writestr(name, xml)
    return file.getvalue()


def _raised(xml: str) -> str:
    return raised(re.sub(r"&#(?:8722|8211|x2212|x2013);", "-", xml)) if re.fullmatch(r"(&#\w+;)?[^&]*", xml) else xml


def _sheet(source: Any, formulas: Any, xml: bytes, max_rows: int) -> Sheet:
    from openpyxl.utils import range_boundaries

    is_hidden = source.sheet_state != "visible"
    rows = _cells(source, formulas, xml, 100 if is_hidden else max_rows, whole=not is_hidden)
    sheet = Sheet.of(source.title, rows, is_hidden=is_hidden)
    for tag in re.findall(rf"[<:]row{_OUT_OF_SIGHT}".encode(), xml):
        sheet.hidden_rows.update(map(int, re.findall(rb'\br="(\d{1,9})"', tag)))
    for tag in re.findall(rf"[<:]col{_OUT_OF_SIGHT}".encode(), xml):
        ends = [int(end) for end in re.findall(rb'\b(?:min|max)="(\d{1,9})"', tag)] or [0]
        sheet.hidden_columns.update(range(min(ends) - 1, min(max(ends), MAX_COLUMNS)))
    if any(font.strike for font in source.parent._fonts):
        for number, cells in enumerate(islice(source.iter_rows(), len(rows)), 1):
            if any(cell.value is not None and cell.font.strike for cell in cells[:MAX_COLUMNS]):
                sheet.struck_rows.add(number)
    for merged in islice(re.finditer(rb'mergeCell ref="(\w+:\w+)"', xml), 20_000):
        left, top, _, bottom = range_boundaries(merged[1].decode())
        sheet.merge_down(rows, top, bottom, left - 1)
    return sheet


def _cells(sheet: Any, formulas: Any, xml: bytes, max_rows: int, *, whole: bool) -> Rows:
    last_value = max(xml.rfind(b"<v>"), xml.rfind(b":v>"), xml.rfind(b"<is>"), 0)
    last = re.findall(rb'row r="(\d{1,9})"', xml[max(last_value - 100_000, 0) : last_value])
    if whole and last and int(last[-1]) > max_rows:
        raise too_far_down(sheet.title, int(last[-1]))

    def grid(source: Any) -> Iterator[Any]:
        source.reset_dimensions()  # some writers misstate them
        return (row[: MAX_COLUMNS + 1] for row in islice(source.iter_rows(), max_rows + 1))

    if not re.search(rb"<(\w+:)?f[ >]", xml):
        return [[value_of(cell) for cell in row] for row in grid(sheet)]
    return [
        [
            UNSAVED if source.data_type == "f" and cell.value is None and cell.data_type != "str" else value_of(cell)
            for cell, source in zip(read, written, strict=True)
        ]
        for read, written in zip(grid(sheet), grid(formulas), strict=True)
    ]
