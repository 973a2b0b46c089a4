"""The dates of a record's rows, whole or partial, in whichever order the file has them."""

import re
from calendar import month_name
from contextlib import suppress
from datetime import date, datetime, timedelta

from assessments.engine.questions import quoted

from .headings import TEXT, Column
from .meanings import Found, in_words
from .sheets import Cell, Unreadable
from .tables import Table

# A day; a year or a month, as “1968” or “1968-07”; nothing; or why it is no date.
When = date | str | Unreadable

_ALIASES = """day_of_event event_date date_of_event datetime date_time timestamp time_stamp yyyy_mm_dd yyyymmdd
    observation_time observation_time_utc observation_date local_date date_local"""
DATE_COLUMNS = {
    "date": Column(tuple(_ALIASES.split()), numeric=False, rivals=("year",)),
    "year": Column(("yr", "yyyy"), numeric=False),
    "month": Column(("mo",), numeric=False),
    "day": TEXT,
    "time": Column(("hour", "time_of_day"), numeric=False, label="time of day"),
}
_MONTHS = {name[:length].lower(): n for n, name in enumerate(month_name) if n for length in (3, 4, 9)}
_COMPACT = re.compile(r"(1[5-9]\d\d|20\d\d)([01]\d)([0-3]\d)(?:\D.*|\d{2,6})?")
_THREE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-./, ]+(\d\d?|[a-z]{3,9})[-./, ]+(\d{1,4})(?:[\s,:t].*)?")
_TWO = re.compile(r"(\d{4})[-./ ](\d\d?|[a-z]{3,9})|(\d\d?|[a-z]{3,9})[-./, ]+(\d{4})")
_NOISE = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+|(?<=\d)(st|nd|rd|th)\b|^'")
_ORDERS = {"day-first": "Day first: 2/3/2015 is 2 March", "month-first": "Month first: 2/3/2015 is 3 February"}


def guess_dates(column: Found) -> str:
    """For a column whose heading is not known, or is “Month” or “Time” over whole dates."""
    texts = [_NOISE.sub("", in_words(cell).lower()) for cell in column.first[:10]]
    return "date" if texts and all(map(_looks_like_a_date, texts)) else ""


def _looks_like_a_date(text: str) -> object:
    return _THREE.fullmatch(text) or _COMPACT.fullmatch(text) or ("." not in text and _TWO.fullmatch(text))


def read_dates(table: Table) -> list[When]:
    if "date" in table.cells:
        reader = _Reader(table, different := set(table.cells["date"]))
        return list(map({cell: reader.when(cell) for cell in different}.__getitem__, table.cells["date"]))
    blank: list[Cell] = [""] * len(table.numbers)
    parts = [table.cells.get(name, blank) for name in ("year", "month", "day")]
    years, months, days = (list(map({cell: _part(cell) for cell in set(part)}.__getitem__, part)) for part in parts)
    with suppress(ValueError, TypeError, OverflowError):  # the usual case, quickly
        if min(years) >= 1000:
            return list(map(date, years, months, days))
    return list(map(_from_parts, years, months, days))


def stamps(table: Table, days: list[When]) -> list[tuple[object, ...]]:
    """Two rows have the same stamp only if they are of the same day and time."""
    return list(zip(days, *(table.cells[name] for name in ("date", "time") if name in table.cells), strict=True))


def complain(table: Table, row: int, when: When) -> None:
    """Of a row that needs a whole date."""
    column = next((name for name in ("date", "day", "year") if name in table.headings), "date")
    needed = f"is only {quoted(when)}: each reading needs its day" if when else "is required"
    table.complain(row, column, when if isinstance(when, Unreadable) else needed)


def _part(cell: Cell) -> int:
    """0 if it is not known, and -1 if it makes no sense."""
    text = in_words(cell).lower()
    return int(text) if text.isdecimal() and len(text) < 5 else _MONTHS.get(text, -any(map(str.isdigit, text)))


def _from_parts(year: int, month: int, day: int) -> When:
    if not year:
        return ""
    with suppress(ValueError):
        found = date(year, month or 1, day or 1)
        if year >= 1000:
            return found if month and day else found.isoformat()[: 7 if month else 4]
    if min(year, month, day) < 0:
        return Unreadable("has a year, month or day that is not a whole number")
    return Unreadable(f"is no date: day {day}, month {month}, year {year}")


class _Reader:
    def __init__(self, table: Table, cells: set[Cell]) -> None:
        self.understood, self.heading = table.understood, quoted(table.headings["date"])
        slashed = (cell for cell in cells if isinstance(cell, str) and not cell[:4].isdigit())
        threes = [found.groups() for cell in slashed if (found := _THREE.fullmatch(_NOISE.sub("", cell.lower())))]
        numeric = sorted((int(a), int(b), year) for a, b, year in threes if a.isdigit() and b.isdigit())
        self.month_first = self._is_month_first(numeric)
        self.century = self._century([year for _, _, year in threes if len(year) <= 2])
        # Opened where the day comes first, a month-first file has its dates up to the 12th turned round.
        taken = [cell for cell in cells if isinstance(cell, date)]
        self.turns_back = bool(self.month_first and taken and all(cell.day <= 12 for cell in taken))
        self.turns_back &= all(second > 12 for _, second, _ in numeric)
        if self.turns_back:
            said = "A spreadsheet had swapped the day and month of some dates. They are swapped back."
            self.understood.cautions.append(said)

    def _is_month_first(self, numeric: list[tuple[int, int, str]]) -> bool:
        if all(first == second for first, second, _ in numeric):
            return False
        proofs = {
            "day-first": next((each for each in numeric if each[0] > 12), None),
            "month-first": next((each for each in numeric if each[1] > 12), None),
        }
        proven = [order for order, proof in proofs.items() if proof]
        shown = " and ".join("/".join(map(str, proof)) for proof in proofs.values() if proof)
        usual = None if len(proven) > 1 else (proven or ["day-first"])[0]
        question, help = f"In which order are the dates of {self.heading}?", f"It has {shown}." * bool(shown)
        ask = self.understood.ask("dates", question, _ORDERS, usual, help=help)
        if not proven and not ask.answer:
            self.understood.cautions.append(
                "The dates are read with the day first, but that order is unproven: none has a day past the 12th."
            )
        return ask.value == "month-first"

    def _century(self, short: list[str]) -> str | None:
        now = date.today().year
        options = {"recent": f"The last hundred years, {now - 99} to {now}", "1900s": "1900 to 1999"}
        question = f"{self.heading} has years of two figures. Which are they?"
        return self.understood.settle("century", question, options) if short else None

    def _year(self, text: str) -> int:
        if len(text) > 2:
            return int(text)
        return int(text) + (2000 if self.century != "1900s" and int(text) <= date.today().year % 100 else 1900)

    def when(self, cell: Cell) -> When:
        if isinstance(cell, date):
            day = cell.date() if isinstance(cell, datetime) else cell
            return date(day.year, day.day, day.month) if self.turns_back else day
        if isinstance(cell, Unreadable):
            return cell
        text = in_words(cell)
        if text[4:5] == "-" == text[7:8] and not text[10:11].isdigit():
            with suppress(ValueError):  # the usual case, quickly
                return date.fromisoformat(text[:10])
        found = self._in_text(_NOISE.sub("", text.lower()[:80]))
        return Unreadable(f"{quoted(text)} is not a date: write it like 31/03/2021") if found is None else found

    def _in_text(self, text: str) -> When | None:
        if parts := _COMPACT.fullmatch(text) or _THREE.fullmatch(text):
            first, second, third = parts.groups()
            if len(first) == 4 and first.isdigit():
                year, month, day = first, second, third
            else:
                swapped = not first.isdigit() or (self.month_first and second.isdigit())
                year, month, day = (third, first, second) if swapped else (third, second, first)
            whole = _from_parts(self._year(year), _part(month), _part(day))
            return None if isinstance(whole, Unreadable) else whole
        if re.fullmatch(r"[1-6]\d{4}(\.\d+)?", text):  # a spreadsheet's count of days, its format lost
            return date(1899, 12, 30) + timedelta(int(float(text)))
        if (two := _TWO.fullmatch(text)) and 0 <= (number := _part(two[2] or two[3])) <= 12:
            return _from_parts(int(two[1] or two[4]), number, 0)
        if about := re.fullmatch(r"\D*(1[5-9]\d\d|20\d\d)(?:[-/]\d{2,4})?\D*", text):  # “c. 1930”, “1974-75”
            return about[1]
        return None if any(map(str.isdigit, text)) else ""
