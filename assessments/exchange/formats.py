"""An assessment document from whatever file it came in."""

import hashlib
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from assessments.drafts.comparison import Change, WholePart, changes
from assessments.engine import DocumentError, JsonObject, read_document
from assessments.engine.document.json_files import MAX_BYTES, check_size, decode
from assessments.engine.questions import LONGEST_TEXT, printable

from .flags import interpretation_from, refuse_unused
from .hazard_table import read_hazard_table
from .interpretation import Interpretation
from .sheets import is_workbook, sheet_titles


def is_table(content: bytes, name: str = "") -> bool:
    check_size(len(content))
    if is_workbook(content) or name.lower().endswith(".json"):
        return is_workbook(content)
    try:
        return decode(content).lstrip()[:1] not in ("{", "[")
    except DocumentError:  # the reader of tables can say what it is
        return True


def is_export(content: bytes) -> bool:
    """Whether it is a workbook that riskportal wrote, with its assessment inside."""
    return "riskportal" in sheet_titles(content)


def title_from(name: str) -> str:
    stem = "".join(filter(str.isprintable, Path(name).stem))
    return stem.replace("_", " ").strip()[:200] or "Imported table"


def content_of(path: Path, most: int = MAX_BYTES) -> bytes:
    """With one byte past the limit, so that a reader can refuse it."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise DocumentError(f"Cannot read {path}: {error.strerror}.") from None


def document_in_file(path: Path, options: Mapping[str, Any] | None = None) -> JsonObject:
    """For the command line, whose `options` may say how to read a table."""
    if not is_table(content := content_of(path), path.name):
        return read_document(content)
    understood = interpretation_from(options or {})
    document, notes = _in_workbook(content) if is_export(content) else _in_table(content, path.name, understood)
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    return document


def import_notes(name: str, content: bytes, understood: Interpretation) -> str:
    """What the reviewer is told of a table that was imported."""
    lines = [f"{name[:200]}, SHA-256 {hashlib.sha256(content).hexdigest()}.", understood.found]
    said = (f"- {' '.join(line.split())}" for line in (*understood.account, *understood.cautions))
    return printable("\n".join((" ".join(lines), *said)))[:LONGEST_TEXT]


def _in_table(content: bytes, name: str, understood: Interpretation) -> tuple[JsonObject, list[str]]:
    if (imported := read_hazard_table(content, title_from(name), understood=understood)).problems:
        raise DocumentError(imported.problems)
    refuse_unused(understood)
    document = dict(imported.document) | {"import_notes": import_notes(name, content, understood)}
    return document, [*understood.account, *understood.cautions, *imported.notes]


def _in_workbook(content: bytes) -> tuple[JsonObject, list[str]]:
    from .returned import read_workbook  # late, since the spreadsheet libraries are slow to load
    from .returned.applying import document_in

    reading = read_workbook(content)
    document = document_in(reading)
    return document, reading.notes + [in_a_line(change) for change in changes(reading.document, document)]


def in_a_line(change: Change) -> str:
    if isinstance(change, WholePart):
        return f"{change.label} is {'added' if change.added else 'removed'}."
    was, now = (answer.in_full if answer else "blank" for answer in (change.old, change.new))
    return f"{change.label} was “{was}”, and is now “{now}”."
