"""An assessment document from whatever file it came in."""

import sys
from pathlib import Path

from assessments.engine import DocumentError, JsonObject, read_document
from assessments.engine.document.json_files import MAX_BYTES, check_size, decode

from .hazard_table import read_hazard_table
from .sheets import is_workbook


def is_table(content: bytes, name: str = "") -> bool:
    check_size(len(content))
    return is_workbook(content) or not (name.lower().endswith(".json") or decode(content).lstrip()[:1] in ("{", "["))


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
    imported = read_hazard_table(content, title_from(path.name))
    if imported.problems:
        raise DocumentError(imported.problems)
    for note in imported.notes:
        print(f"Note: {note}", file=sys.stderr)
    return dict(imported.document)
