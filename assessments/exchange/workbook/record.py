"""The hidden sheet that lets a workbook come back: the whole document, and every cell as it was exported.

The cells are kept, not worked out again on import, so that a later release can still tell what was edited.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from assessments.engine import DocumentError, JsonObject
from assessments.exchange.sheets import MAX_UNPACKED

from .expressions import Formula, Operand
from .tabs import Column, Tab

TITLE = "riskportal"
_FORMAT = "riskportal.workbook/1"
_NEEDED = {"Inputs": {"Value", "Address", "Row as exported"}, "Hazards": {"Element", "Hazard", "Address"}}
_PIECE = 30_000  # a cell holds 32,767 characters
_REFERENCE = re.compile(r"(?:\w+!)?(?:\$?\b[A-Z]\$?\d+(?::\$?[A-Z]\$?\d+)?|\$[A-Z]:\$[A-Z])")
_NUMBER = re.compile(r"[\d.]*\d(?:E[-+]?\d+)?")

Kept = str | float | list[str]  # a formula is a list of its shape


class Record(NamedTuple):
    document: JsonObject
    sheets: dict[str, list[list[Kept]]]  # each from its heading row


def shape(formula: str) -> str:
    """A formula without its references, which move with rows, and however a program has spelt its numbers."""
    return _respelt(_REFERENCE.sub("", formula.removeprefix("=")))


@lru_cache(maxsize=1024)
def _respelt(text: str) -> str:
    def number(found: re.Match[str]) -> str:
        return found[0] if found[0].count(".") > 1 else f"{float(found[0]):.10g}"

    return _NUMBER.sub(number, text.replace(" ", "").upper())


def record(document: JsonObject, tabs: Iterable[Tab]) -> Tab:
    def kept(content: Operand) -> Kept:
        return [shape(content.text)] if isinstance(content, Formula) else content

    sheets = {
        tab.title: [
            [column.heading for column in tab.columns.values()],
            *([kept(row.cells.get(letter, "")) for letter in tab.columns] for row in tab.rows),
        ]
        for tab in tabs
    }
    packed = json.dumps({"format": _FORMAT, "document": document, "sheets": sheets}, separators=(",", ":"))
    text = base64.b64encode(zlib.compress(packed.encode())).decode()
    tab = Tab(TITLE, Column("The assessment as it was exported. Importing needs this sheet unchanged.", 255))
    tab.hidden = True
    for start in range(0, len(text), _PIECE):
        tab.add(text[start : start + _PIECE])
    return tab


def read_record(pieces: Iterable[object]) -> Record:
    try:
        unpacker = zlib.decompressobj()
        found = json.loads(unpacker.decompress(base64.b64decode("".join(map(str, pieces))), MAX_UNPACKED))
        if not unpacker.eof:
            raise ValueError
        if found["format"] != _FORMAT:
            raise DocumentError("This workbook was exported by a later release of riskportal, which it needs.")
        sheets = {title: [list(row) for row in rows] for title, rows in found["sheets"].items()}
        for title, rows in sheets.items():
            if len({len(row) for row in rows}) != 1 or not _NEEDED.get(title, set()) <= set(rows[0]):
                raise ValueError
        if not _NEEDED.keys() <= sheets.keys():
            raise ValueError
        return Record(dict(found["document"]), sheets)
    except DocumentError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, zlib.error):
        raise DocumentError(
            f"The workbook's hidden sheet “{TITLE}” is damaged. Export it again, and copy your edits into that."
        ) from None
