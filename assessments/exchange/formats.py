"""An assessment document from whatever file it came in."""

import sys
from pathlib import Path

from assessments.drafts.comparison import Change, WholePart, changes
from assessments.engine import DocumentError, JsonObject, read_document
from assessments.engine.document.json_files import MAX_BYTES, check_size, decode

from .hazard_table import read_hazard_table
from .sheets import is_workbook, sheet_titles


def is_table(content: bytes, name: str = "") -> bool:
    check_size(len(content))
    return is_workbook(content) or not (name.lower().endswith(".json") or decode(content).lstrip()[:1] in ("{", "["))


def is_export(content: bytes) -> bool:
    """Whether it is a workbook that riskportal wrote, with its assessment inside."""
    return "riskportal" in sheet_titles(content)


def title_from(name: str) -> str:
    stem = "".join(filter(str.isprintable, Path(name).stem))
    return stem.replace("_", " ").strip()[:200] or "Imported table"


def document_in_file(path: Path) -> JsonObject:
    """For the command line."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DocumentError(f"Cannot read {path}: {error.strerror}.") from None
    if not is_table(content, path.name):
        return read_document(content)
    document, notes = _in_workbook(content) if is_export(content) else _in_table(content, title_from(path.name))
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    return document


def _in_table(content: bytes, title: str) -> tuple[JsonObject, list[str]]:
    if (imported := read_hazard_table(content, title)).problems:
        raise DocumentError(imported.problems)
    return dict(imported.document), imported.notes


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
