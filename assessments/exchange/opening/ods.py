"""OpenDocument spreadsheets. No kept library gives their hidden rows, and the XML is plain."""

import re
import zipfile
from datetime import datetime
from xml.etree.ElementTree import Element

from assessments.engine import DocumentError
from assessments.exchange.sheets import (
    MAX_COLUMNS,
    UNSAVED,
    Cell,
    Rows,
    Sheet,
    Unreadable,
    percentage,
    raised,
    tidy,
    too_far_down,
)

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
MOST_CELLS = 3_000_000  # a few bytes can repeat a row a million times


def sheets(archive: zipfile.ZipFile, max_rows: int) -> list[Sheet]:
    from defusedxml.ElementTree import fromstring

    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise DocumentError("The spreadsheet has a password. Save a copy without one.")
    reader = _Reader(root := fromstring(archive.read("content.xml")), max_rows)
    return [reader.sheet(table) for table in root.iter(f"{_TABLE}table")]


def _times(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", "1"))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


class _Reader:
    def __init__(self, root: Element, max_rows: int) -> None:
        self.max_rows, self.cells = max_rows, 0
        said = [(style.get(f"{_STYLE}name"), part) for style in root.iter(f"{_STYLE}style") for part in style]
        self.raising = {name for name, part in said if re.match("super|[1-9]", part.get(f"{_STYLE}text-position", ""))}
        line = f"{_STYLE}text-line-through-style"
        self.striking = {name for name, part in said if part.get(line, "none") != "none"}
        self.hiding = {name for name, part in said if part.get(f"{_TABLE}display") == "false"}

    def sheet(self, table: Element) -> Sheet:
        rows: Rows = []
        sheet = Sheet.of(
            table.get(f"{_TABLE}name", ""), rows, is_hidden=table.get(f"{_TABLE}style-name") in self.hiding
        )
        spans, passed = list[tuple[int, int, int]](), 0
        for element in table.iter(f"{_TABLE}table-row"):
            top, passed = passed + 1, passed + _times(element, "rows-repeated")
            row: list[Cell] = []
            for cell in element:
                if (height := _times(cell, "rows-spanned")) > 1:
                    spans.append((top, top + height - 1, len(row)))
                row += [self._value(cell)] * min(_times(cell, "columns-repeated"), MAX_COLUMNS + 1 - len(row))
            while row and row[-1] == "":
                row.pop()
            if row:
                self._add(sheet, rows, row, range(top, passed + 1))
                sheet.hidden_rows.update(range(top, passed + 1) if _is_hidden(element) else ())
                if any(len(cell) and cell.get(f"{_TABLE}style-name") in self.striking for cell in element):
                    sheet.struck_rows.update(range(top, passed + 1))
        passed = 0
        for element in table.iter(f"{_TABLE}table-column"):
            left, passed = passed, passed + _times(element, "columns-repeated")
            sheet.hidden_columns.update(range(left, min(passed, MAX_COLUMNS)) if _is_hidden(element) else ())
        for span in spans:
            sheet.merge_down(rows, *span)
        return sheet

    def _add(self, sheet: Sheet, rows: Rows, row: list[Cell], numbers: range) -> None:
        if numbers.stop > self.max_rows + 1:
            raise too_far_down(sheet.title, numbers.stop - 1)
        self.cells += len(row) * len(numbers) + numbers.start - len(rows)
        if self.cells > MOST_CELLS:
            raise DocumentError(f"The spreadsheet has more than the limit of {MOST_CELLS:,} cells.")
        rows += [[] for _ in range(numbers.start - 1 - len(rows))] + [list(row) for _ in numbers]

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get(f"{_OFFICE}value-type"), "\n".join(map(self._text, cell.findall(f"{_TEXT}p")))
        if cell.get(f"{_TABLE}formula") and re.match("#|Err:", text):
            return Unreadable(f"shows the error {text}")
        if cell.get(f"{_TABLE}formula") and not kind and cell.find(f"{_TEXT}p") is None:
            return UNSAVED
        if kind in ("float", "currency") and re.match(r"1 ?(in|:)", text):  # a format that shows odds
            return text
        if kind in ("float", "currency", "percentage"):
            number = float(cell.get(f"{_OFFICE}value", ""))
            return percentage(number) if kind == "percentage" else number
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")) if kind == "date" else tidy(text).strip()

    def _text(self, element: Element) -> str:
        text = (element.text or "") + "".join(self._text(part) + (part.tail or "") for part in element)
        text = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}.get(element.tag, text)
        return raised(text) if element.get(f"{_TEXT}style-name") in self.raising else text
