"""Which of a table's rows count. None is left out without a word."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from itertools import compress

from assessments.engine import DocumentError
from assessments.engine.questions import quoted
from assessments.engine.working.notation import listed

from .header import Header, is_value
from .interpretation import Interpretation, rows_in_words
from .meanings import Found, in_words
from .sheets import Cell

_TOTAL = re.compile(
    r"(?i)(sum|(sub-? ?|grand |overall |annual )?totals?( risk| r\(lol\)| \(.*\)| for .*)?|.+ (sub-?)?total) ?:?"
)
_FOOTNOTE = re.compile(r"(?i)(notes?|sources?|prepared by|checked by|key)\s*\d*\s*:|[#*]")
_HIDDEN = {"ignored": "Leave them out, as the sheet shows it", "counted": "Count them too"}


class Selection:
    def __init__(self, header: Header, numbers: Sequence[int], columns: list[Found], said: Interpretation) -> None:
        self.header, self.numbers, self.columns, self.understood = header, numbers, columns, said
        self.kept = [True] * len(numbers)

    def _leave_out(self, places: Collection[int], why: str) -> None:
        if places := [place for place in sorted(places) if self.kept[place]]:
            for place in places:
                self.kept[place] = False
            if why:
                named = rows_in_words([self.numbers[place] for place in places], self.header.noun)
                self.understood.left_out.append(f"{named}, {why}.")

    def _where(self, test: Callable[[str], object], columns: list[Found]) -> set[int]:
        found: set[int] = set()
        for column in columns:
            if meant := set(filter(test, column.phrases)):
                found.update(place for place, cell in enumerate(column.cells) if cell in meant)
        return found

    def _row(self, place: int) -> list[Cell]:
        return [column.cells[place] for column in self.columns if column.cells[place] != ""]

    def without_remarks(self) -> None:
        """Totals, footnotes, and the header where it is repeated on each printed page."""

        def is_total(text: str) -> object:
            return len(text) < 80 and _TOTAL.fullmatch(text)

        leading, headings = self.columns[:8], {column.heading for column in self.columns}
        totals = self._where(is_total, leading)
        self._leave_out([p for p in totals if any(is_total(str(c)) for c in self._row(p)[:2])], "as a total")
        notes = self._where(_FOOTNOTE.match, leading[:1]) | self._closing_words()
        self._leave_out([p for p in notes if not any(map(is_value, self._row(p)))], "as a remark")
        repeats = self._where(headings.__contains__, leading[:1])
        self._leave_out([p for p in repeats if headings.issuperset(self._row(p))], "")

    def _closing_words(self) -> set[int]:
        """Lone cells at the foot, parted from the table by a blank row."""
        start = len(self.numbers)
        while start > 1 and len(self.columns) > 1 and len(self._row(start - 1)) == 1:
            start -= 1
        parted = (p for p in range(start, len(self.numbers)) if self.numbers[p] > self.numbers[p - 1] + 1)
        return set(range(next(parted, len(self.numbers)), len(self.numbers)))

    def without_hidden(self) -> None:
        sheet, noun = self.header.sheet, self.header.noun
        hidden = {index + 1 for index in sheet.hidden_columns} if self.header.is_turned else sheet.hidden_rows
        struck = set() if self.header.is_turned else sheet.struck_rows
        how, hidden = "hides or strikes through" if struck else "hides or filters out", hidden | struck
        if (
            places := [p for p, number in enumerate(self.numbers) if number in hidden and self.kept[p]]
            if hidden
            else []
        ):
            named = rows_in_words([self.numbers[place] for place in places], noun)
            sample = ", ".join(in_words(cell)[:30] for cell in self._row(places[0])[:6])
            question = f"The sheet {how} {named}. Do such {noun}s count?"
            answer = self.understood.settle("hidden", question, _HIDDEN, help=f"The first has {sample}.")
            self._leave_out(places if answer != "counted" else (), f"which the sheet {how}" if answer else "")

    def filtered(self) -> None:
        for column, seen in zip(self.columns, self.understood.columns, strict=True):
            question = f"Which rows of {quoted(column.heading)} are kept?"
            seen.only = self.understood.ask(f"where:{column.key}", question, {}, "", about=column.heading)
            if not column.meaning and not any(map(is_value, column.first[:20])):
                common = Counter(compress(column.cells, self.kept)).most_common(200)
                seen.common = [in_words(cell)[:80] for cell, _ in common if cell != ""]
        for column, seen in zip(self.columns, self.understood.columns, strict=True):
            if wanted := seen.only and seen.only.value:
                meant = set(filter(_matching(wanted), set(column.cells)))
                others = [place for place, cell in enumerate(column.cells) if cell not in meant]
                self._leave_out(others, f"where {quoted(column.heading)} is not {quoted(wanted)}")
                if not any(self.kept):
                    has = f" It has {listed([quoted(each) for each in seen.common], 6)}." * bool(seen.common)
                    raise DocumentError(
                        f"No row is left with {quoted(wanted)} in {quoted(column.heading)}.{has} "
                        "A star stands for any text, as in *creek*."
                    )


def _matching(wanted: str) -> Callable[[Cell], bool]:
    """Any of several parted by semicolons, each a whole value, a pattern with stars, or “10 to 20”."""
    patterns = [" ".join(each.casefold().split()) for each in wanted[:400].split(";")]

    def matches(text: str, pattern: str) -> bool:
        if ends := re.fullmatch(r"(-?\d[-\d.]*) to (-?\d[-\d.]*)", pattern):
            with suppress(ValueError):
                low, high = sorted(map(float, ends.groups()))
                return low <= float(text) <= high
            return text[:4].isdigit() and ends[1] <= text and text[: len(ends[2])] <= ends[2]  # dates, year first
        return text == pattern or ("*" in pattern and fnmatchcase(text, pattern.replace("[", "[[]")))

    return lambda cell: any(matches(" ".join(in_words(cell).casefold().split()), each) for each in patterns)
