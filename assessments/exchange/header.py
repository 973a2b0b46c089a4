"""Finding a table in a file: its sheet, which way it runs, and its header."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import zip_longest

from assessments.engine import DocumentError
from assessments.engine.questions import quoted
from assessments.engine.working.notation import listed

from .headings import Vocabulary
from .interpretation import Interpretation
from .opening.text import DELIMITERS, SPACES
from .sheets import MAX_COLUMNS, Cell, Rows, Sheet, Unreadable

HEADER_WITHIN = 100
_A_VALUE = re.compile(r"[-+.]?\d(?!.*[A-Za-z]{4})")
_A_UNIT = re.compile(
    r"[(\[].*[)\]]|%|[-–]|[dmy/ -]{6,}|[cmk]?m[23³]?|km/h|m/s|inches|(per |1?/)(yr|year)|days|h(ou)?rs"
)


@dataclass
class Header:
    sheet: Sheet
    headings: list[str]
    rows: range  # their numbers. It is empty where the values start with no header
    score: int  # how many columns it names
    is_turned: bool = False  # whether each of the sheet's columns is a row of the table

    @property
    def noun(self) -> str:
        return "column" if self.is_turned else "row"

    @property
    def place(self) -> str:
        sheet, numbers = self.sheet, " and ".join(map(str, self.rows))
        header = f"its headings in {self.noun}{'s' * (len(self.rows) > 1)} {numbers}" if self.rows else "no headings"
        split = f" split by {DELIMITERS[sheet.delimiter]}" if sheet.delimiter else ""
        source = quoted(sheet.title) if sheet.title else "Text"
        return f"{'Sheet ' * (not sheet.delimiter)}{source}{split}, with {header}"


def is_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or isinstance(cell, Unreadable) or bool(_A_VALUE.match(cell.strip()))


def _texts(row: list[Cell]) -> list[str]:
    texts = [f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split()) for cell in row]
    return texts[: max((index + 1 for index, text in enumerate(texts) if text), default=0)]


def _score(headings: list[str], words: Vocabulary) -> int:
    return len({words.recognise(each).names for each in headings[:MAX_COLUMNS] if not each[:1].isdigit()} - {()})


def _joined(upper: list[str], lower: list[str], words: Vocabulary) -> list[str]:
    """Two rows as one. A heading above may stand for several below it, and one below may be a unit or a symbol."""
    headings, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        if above == below or not below:
            headings.append(above)
        elif _A_UNIT.fullmatch(below):
            unit = "" if above.endswith((")", "]")) and words.recognise(above).unit else below.strip("()[]-– ")
            headings.append(f"{above or group} ({unit})" if unit else above)
        else:
            tried = (f"{group} {below}", above, below)
            headings.append(next((each for each in tried if words.recognise(each).names), f"{above} {below}".strip()))
    return headings


def _named(sheet: Sheet, rows: Rows, words: Vocabulary) -> Header:
    texts, plain = [_texts(row) for row in rows], [not any(map(is_value, row[:MAX_COLUMNS])) for row in rows]
    scores = [_score(row, words) if row else 0 for row in texts]
    best = max(range(len(rows)), key=lambda i: (scores[i], plain[i], min(len(texts[i]), 3), -i))
    header = Header(sheet, texts[best], range(best + 1, best + 2), scores[best])
    if best + 1 < len(rows) and plain[best + 1] and (below := list(filter(None, texts[best + 1]))):
        heads = [
            cell for cell in below if _A_UNIT.fullmatch(cell) or words.recognise(cell).names or cell in texts[best]
        ]
        if len(heads) * 2 >= len(below):
            joined = _joined(texts[best], texts[best + 1], words)
            return Header(sheet, joined, range(best + 1, best + 3), max(_score(joined, words), header.score))
    if best and plain[best - 1] and len(texts[best - 1]) > 1:
        joined = _joined(texts[best - 1], texts[best], words)
        if (score := _score(joined, words)) > header.score:
            return Header(sheet, joined, range(best, best + 2), score)
    return header


def turned(rows: Rows) -> Rows:
    return [list(column) for column in zip_longest(*rows, fillvalue="")]


def _in(sheet: Sheet, words: Vocabulary, *, may_turn: bool) -> Header:
    rows = list(sheet.first(HEADER_WITHIN)) or [[]]
    header = _named(sheet, rows, words)
    if may_turn and (columns := turned([row[:4] for row in rows])):
        other = replace(_named(sheet, columns, words), is_turned=True)
        return other if other.score > header.score else header
    return header


def _unnamed(sheet: Sheet) -> Header | None:
    """Where no heading is known, the table begins with the first full row that has a number or a date."""
    rows = list(sheet.first(HEADER_WITHIN))
    widths = [len(_texts(row)) if any(map(is_value, row)) else 0 for row in rows]
    if not any(widths):
        return None
    width = Counter(filter(None, widths)).most_common(1)[0][0]
    start = next(index for index, each in enumerate(widths) if each >= width)
    above = _texts(rows[start - 1]) if start and not widths[start - 1] else []
    if len(above) * 2 > width:
        return Header(sheet, above, range(start, start + 1), 0)
    return Header(sheet, [""] * max(widths), range(start + 1, start + 1), 0)


def _best_of(sheets: list[Sheet], words: Vocabulary, least: int, *, may_turn: bool) -> Header | None:
    """Of the ways to split one text, or of one sheet. Spaces are tried last, since titles are full of them."""
    found, readable, failure = list[Header](), [], None
    for sheet in sheets:
        try:
            if sheet.delimiter != SPACES or all(each.score < least for each in found):
                found.append(_in(sheet, words, may_turn=may_turn))
                readable.append(sheet)
        except DocumentError as error:  # perhaps only because this is the wrong delimiter
            failure = error
    named = [each for each in found if each.sheet.delimiter != SPACES or not any(map(is_value, each.headings))]
    if named and (best := max(named, key=lambda each: each.score)).score >= least:
        return best
    if failure:
        raise failure
    unnamed = [each for each in map(_unnamed, readable) if each and len(each.headings) >= least]
    return max(unnamed, key=lambda each: (each.sheet.delimiter != SPACES, len(each.headings)), default=None)


def find_header(
    sheets: list[Sheet], words: Vocabulary, least: int, understood: Interpretation, *, may_turn: bool
) -> Header:
    """`least` is how many known headings make a table."""
    by_title: dict[str, list[Sheet]] = {}
    for sheet in sheets:
        by_title.setdefault(sheet.title, []).append(sheet)
    every = [found for each in by_title.values() if (found := _best_of(each, words, least, may_turn=may_turn))]
    if hidden := [quoted(each.sheet.title) for each in every if each.sheet.is_hidden and each.score]:
        understood.left_out.append(f"the hidden sheet{'s' * (len(hidden) > 1)} {listed(hidden)}.")
    headers = {each.sheet.title: each for each in every if not each.sheet.is_hidden}
    if not headers:
        expected = ", ".join(map(words.label, list(words.columns)[:6]))
        advice = "Unhide the sheet that holds it." if hidden else f"It should name columns such as {expected}."
        raise DocumentError(f"No header row was found. {advice}")
    if len(headers) == 1:
        return next(iter(headers.values()))
    # A list of the columns, such as a template's guidance, looks like a table on its side.
    scores = {title: each.score for title, each in headers.items() if each.score and not each.is_turned}
    scores = scores or {title: each.score for title, each in headers.items()}
    rivals = [title for title, score in scores.items() if score * 2 > max(scores.values()) or not any(scores.values())]
    said = f"{listed([quoted(title) for title in rivals])} each hold a table. " * (len(rivals) > 1)
    options = {title: title for title in headers}
    title = understood.settle("sheet", f"{said}Which is to be read?", options, None if said else rivals[0])
    understood.insist("sheet")
    return headers[title or ""]
