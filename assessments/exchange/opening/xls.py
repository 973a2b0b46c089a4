"""Excel's workbooks from before 2007, through xlrd."""

import io
from itertools import pairwise
from typing import Any

from assessments.engine import DocumentError
from assessments.engine.document.json_files import check_size
from assessments.exchange.sheets import (
    MAX_COLUMNS,
    Cell,
    Sheet,
    Unreadable,
    as_shown,
    raised,
    tidy,
    too_far_down,
)

_SUPERSCRIPT = 1  # a font's escapement


def sheets(content: bytes, max_rows: int) -> list[Sheet]:
    import xlrd

    check_size(len(content))
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise DocumentError("The workbook has a password. Save a copy without one.")
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        return [_sheet(book, source, max_rows) for source in book.sheets()]
    except DocumentError:
        raise
    except Exception:  # xlrd lets through whatever a damaged file provokes
        raise DocumentError("The file is not a whole XLS workbook, or it has a password. Save it as XLSX.") from None


def _sheet(book: Any, source: Any, max_rows: int) -> Sheet:
    rows = [
        [_value(book, source, row, column) for column in range(min(source.row_len(row), MAX_COLUMNS + 1))]
        for row in range(source.nrows)
    ]
    if beyond := [number for number, row in enumerate(rows[max_rows:], max_rows + 1) if any(row)]:
        raise too_far_down(source.name, beyond[-1])
    sheet = Sheet.of(source.name, rows, is_hidden=bool(source.visibility))
    sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden or not info.height}
    sheet.hidden_columns = {column for column, info in source.colinfo_map.items() if info.hidden}
    sheet.struck_rows = {
        number + 1
        for number, row in enumerate(rows)
        for column, value in enumerate(row)
        if value != "" and book.font_list[book.xf_list[source.cell_xf_index(number, column)].font_index].struck_out
    }
    for top, bottom, left, _ in source.merged_cells:
        sheet.merge_down(rows, top + 1, bottom, left)
    return sheet


def _value(book: Any, source: Any, row: int, column: int) -> Cell:
    import xlrd

    cell = source.cell(row, column)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(f"shows the error {xlrd.error_text_from_code.get(cell.value, '')}")
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return as_shown(cell.value, shown)
    text = str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
    runs = [*source.rich_text_runlist_map.get((row, column), ()), (len(text), 0)]
    for (start, font), (end, _) in pairwise(runs):
        if book.font_list[font].escapement == _SUPERSCRIPT:
            text = text[:start] + raised(text[start:end]) + text[end:]
    return tidy(text).strip()
