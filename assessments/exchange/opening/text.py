"""CSV and its like."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from assessments.engine import DocumentError
from assessments.engine.document.json_files import decode
from assessments.exchange.interpretation import Interpretation
from assessments.exchange.sheets import Sheet, tidy

SPACES = " "
DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", SPACES: "spaces"}
_ENCODINGS = {
    "cp1252": "Windows, Western",
    "mac-roman": "Mac, Western",
    "cp850": "DOS, Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}


def sheets(content: bytes, understood: Interpretation) -> list[Sheet]:
    if not (text := tidy(_decoded(content, understood))).strip():
        raise DocumentError("The file is empty.")
    if re.match(r"(?i)\s*<(!doctype|html|table|\?xml)", text):
        raise DocumentError("The file is a web page or XML. Open it in a spreadsheet, and save it as CSV or XLSX.")
    return [Sheet("", partial(_split, text, delimiter), delimiter) for delimiter in DELIMITERS]


def _decoded(content: bytes, understood: Interpretation) -> str:
    """Nothing in a file says which code page it is in, so the person can say."""
    if b"\x00" in content or "\ufffd" not in content.decode(errors="replace"):
        return decode(content)
    readable = {}
    for encoding, label in _ENCODINGS.items():
        try:
            text = decode(content) if encoding == "cp1252" else content.decode(encoding)
        except ValueError:
            continue
        sample = re.search(r"\w{0,12}[^\x00-\x7f][^\x00-\x2f;]{0,12}", text[:200_000])
        readable[encoding] = f"{label}: “{sample[0]}”" if sample else label
    usual = "cp1252" if "cp1252" in readable else None
    encoding = understood.settle("encoding", "How are its accents and symbols stored?", readable, usual) or ""
    understood.insist("encoding")
    return decode(content) if encoding == "cp1252" else content.decode(encoding)


def _split(text: str, delimiter: str, count: int) -> Iterator[list[Any]]:
    lines = (line[0] for line in re.finditer(".*\n|.+", text)) if count < 1000 else io.StringIO(text, newline="")
    if delimiter == SPACES:
        yield from map(str.split, islice(lines, count))
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        yield from islice(reader, count)
    except csv.Error:
        raise DocumentError(
            f"Line {reader.line_num} cannot be read: look for a quotation mark that is never closed."
        ) from None
