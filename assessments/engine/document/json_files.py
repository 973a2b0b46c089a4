"""Reading a document from a file, however it was saved."""

import codecs
import hashlib
import json
from collections import Counter
from contextlib import suppress
from typing import Any

from assessments.engine.problems import DocumentError
from assessments.engine.questions import quoted
from assessments.engine.result import JsonObject

MAX_BYTES = 5 * 1024 * 1024
MAX_DEPTH = 40
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise DocumentError("The file is larger than the limit of 5 MB.")


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("windows", _as_windows)


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252. One stray byte of the last does not spoil a file in the first."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    start = content[:200]
    if encoding == "utf-8" and start.count(0) > len(start) // 4:  # UTF-16 saved without its mark
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        text = content.decode(encoding, "windows" if encoding == "utf-8" else "strict")
        if "\x00" not in (text := text.lstrip("\ufeff").rstrip("\x1a\x00")):
            return text
    raise DocumentError("The file is not text in UTF-8, UTF-16 or Windows-1252.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> JsonObject:
    if len(found := dict(pairs)) < len(pairs):
        repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise DocumentError(f"The field {quoted(repeated)} is given twice in one object: keep one.")
    return found


def too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH):
        holders = (item.values() if isinstance(item, dict) else item for item in level)
        if not (level := [inner for holder in holders for inner in holder if isinstance(inner, dict | list)]):
            return False
    return True


TOO_DEEP = f"The document is nested more than {MAX_DEPTH} levels deep; an event tree may be 12 deep."


def read_document(content: bytes) -> JsonObject:
    """The JSON object in a file. It is not validated yet."""
    check_size(len(content))
    if not (text := decode(content)).strip():
        raise DocumentError("The file is empty.")
    try:
        document = json.loads(
            text,
            object_pairs_hook=_without_repeats,
            parse_int=lambda digits: int(digits) if len(digits) < 18 else float(digits),
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise DocumentError(
            f"The file is not valid JSON: {error.msg.removesuffix(' at').lower()} at {place}."
        ) from None
    except RecursionError:
        raise DocumentError(TOO_DEEP) from None
    if not isinstance(document, dict):
        raise DocumentError("The file must hold one JSON object: the assessment document.")
    return document


def canonical(value: Any) -> str:
    """One spelling for each JSON value, whatever the order of its fields."""
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def fingerprint(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()
