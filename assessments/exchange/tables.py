"""A table with known columns, found in a file and read cell by cell. What is ambiguous is named, never guessed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property, lru_cache
from itertools import islice

from assessments.engine import DocumentError, Problem
from assessments.engine.questions import quoted, suggestion
from assessments.engine.working.notation import DecimalMark, parse_amount

from .sheets import DELIMITERS, MAX_COLUMNS, Cell, Rows, Unreadable, readings

HEADER_WITHIN = 30
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE_LIKE = re.compile(
    rf"(?i)\d+[-/.]\d+[-/.]\d{{2,4}}(?<!\.\d{{3}})\b|(\d+[- ])?({_MONTHS})\w*([- ]\d+)?$|\d+:\d\d:\d\d"
)
_UNIT = re.compile(r"\s[(\[]([^)\]]*)[)\]]\W*$|[(\[](m|%|km/h)[)\]]$")
_END_OF_RANGE = re.compile(r"(?i)[(\[](low|high)[)\]]")  # in brackets, but no unit
_DAY_FORMATS = ("%d/%m/%Y", "%Y/%m/%d", "%d/%b/%Y", "%d/%B/%Y", "%b/%d/%Y", "%B/%d/%Y", "%Y%m%d")

_parsed = lru_cache(4096)(parse_amount)  # a long record repeats its readings


def slug(text: str) -> str:
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_")


def number_in(cell: Cell, unit: str, decimal_mark: DecimalMark | None) -> float:
    if isinstance(cell, Unreadable):
        raise ValueError(cell)
    if not isinstance(cell, str | float) or (isinstance(cell, str) and _DATE_LIKE.match(cell)):
        shown = f"{cell:%d %b %Y}" if isinstance(cell, date) else cell
        raise ValueError(f"is a date or time ({shown}). Excel does that to 1/20 or 1:20: type 1 in 20, or 0.05")
    return _parsed(cell.lstrip("'"), unit, decimal_mark) if isinstance(cell, str) else cell


@dataclass(frozen=True)
class Column:
    aliases: tuple[str, ...] = ()
    units: tuple[str, ...] = ()  # as slugs; "%" lets a heading say that its numbers are percentages
    numeric: bool = True

    @property
    def unit(self) -> str:
        """The first of its units; none for a probability or a frequency."""
        return "" if not self.units or self.units[0] in ("%", "per_year") else self.units[0].replace("_", "/")


TEXT = Column(numeric=False)


@dataclass
class Table:
    columns: Mapping[str, Column]
    headings: dict[str, str]  # each column's heading as the file spells it
    rows: list[tuple[int, dict[str, Cell]]]  # by row number, without the blank cells
    delimiter: str
    percentages: set[str]
    problems: list[Problem] = field(default_factory=list)

    def place(self, row: int, column: str) -> str:
        return f"row {row}, column {quoted(self.headings.get(column, column))}"

    def complain(self, row: int, column: str, message: str) -> None:
        self.problems.append(Problem(self.place(row, column), message))

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        """What the file's plainer numbers show; failing that, a comma between cells means a point in numbers."""
        marks: set[DecimalMark] = set()
        for cell in {cell for _, cells in self.rows for name, cell in cells.items() if self.columns[name].numeric}:
            if (
                isinstance(cell, str)
                and (found := re.search(r"(\d*)([.,])(\d+)(?![\d.,])", cell[:60]))
                and cell.count(found[2]) == 1
            ):
                whole, mark, rest = found.groups()
                if len(rest) != 3 or not whole.strip("0") or len(whole) > 3:
                    marks.add("." if mark == "." else ",")
        return marks.pop() if len(marks) == 1 else "." if not marks and self.delimiter == "," else None

    def number(self, row: int, column: str, cell: Cell) -> float | None:
        try:
            number = number_in(cell, self.columns[column].unit, self.decimal_mark)
        except ValueError as error:
            self.complain(row, column, str(error))
            return None
        return number / 100 if column in self.percentages and not re.search("[%/:]|in", str(cell)) else number

    def text(self, row: int, column: str, cell: Cell) -> str | None:
        if isinstance(cell, Unreadable):
            self.complain(row, column, cell)
            return None
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell)

    def day(self, row: int, column: str, cell: Cell) -> date | None:
        """Day first, as in Australia, or year first."""
        if isinstance(cell, date):
            return cell.date() if isinstance(cell, datetime) else cell
        text = re.sub(r"[-.,\s/]+", "/", re.sub(r"[ T]\d{1,2}:\d\d.*", "", self.text(row, column, cell) or ""))
        if plain := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d{4})|(\d{4})/(\d\d?)/(\d\d?)", text):  # strptime is slow
            parts = [int(part) for part in plain.groups() if part]
            try:
                return date(*(parts[::-1] if plain[1] else parts))
            except ValueError:
                pass
        for pattern in _DAY_FORMATS:
            try:
                return datetime.strptime(text, pattern).date()
            except ValueError:
                continue
        self.complain(
            row, column, f"{quoted(cell)} is not a date with the day first and a four-digit year, like 31/03/2021"
        )
        return None


def _names(columns: Mapping[str, Column]) -> dict[str, str]:
    return {alias: name for name, column in columns.items() for alias in (name, *column.aliases)}


def _recognise(heading: Cell, names: Mapping[str, str]) -> tuple[str | None, str]:
    """The column that a heading names, and the unit that it gives in brackets."""
    text = _END_OF_RANGE.sub(r" \1", str(heading)[:200])
    if (unit := _UNIT.search(text)) and (name := names.get(slug(text[: unit.start()]))):
        stated = unit[1] or unit[2] or ""
        return name, "%" if stated.strip().lower() in ("%", "percent") else slug(stated.replace("³", "3"))
    return names.get(slug(text)), "%" if text.endswith("%") else ""


def _find_header(
    rows: Rows, columns: Mapping[str, Column]
) -> tuple[int, int, list[Cell], Iterator[tuple[int, list[Cell]]]]:
    """How many columns the likeliest header names, its row number, its cells, and the rows below it."""
    numbered = ((number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row))
    top, names = list(islice(numbered, HEADER_WITHIN)), _names(columns)
    scores = [len({_recognise(cell, names)[0] for cell in row[:MAX_COLUMNS]} - {None}) for _, row in top]
    if not top:
        return 0, 0, [], numbered
    best = scores.index(max(scores))
    return scores[best], *top[best], (each for part in (top[best + 1 :], numbered) for each in part)


def read_table(
    content: bytes, columns: Mapping[str, Column], max_rows: int, *, others_ignored: bool = False, least: int = 2
) -> Table:
    found, failure = [], None
    for name, rows in readings(content, 2 * max_rows + HEADER_WITHIN):
        try:
            found.append((name, *_find_header(rows, columns)))
        except DocumentError as error:  # perhaps only because this is the wrong delimiter
            failure = error
    candidates = sorted((each for each in found if each[1] >= least), key=lambda each: -each[1])
    if not candidates:
        expected = ", ".join(list(columns)[:6])
        raise failure or DocumentError(f"No header row was found. It should name columns such as {expected}.")
    name, score, header_row, header, body = candidates[0]
    if name not in DELIMITERS and len(rivals := [each[0] for each in candidates if each[1] * 2 > score]) > 1:
        raise DocumentError(
            f"The sheets {' and '.join(map(quoted, rivals))} each hold a table. Keep one, or hide the others."
        )
    if len(data := list(islice(body, max_rows + 1))) > max_rows or (
        data and data[-1][0] > 2 * max_rows + HEADER_WITHIN
    ):
        raise DocumentError(f"The table has more than the limit of {max_rows:,} rows.")
    table = Table(columns, {}, [], name, set())
    places = _read_header(table, header_row, header, data, others_ignored)
    for number, row in data:
        if row != header:  # repeated at the top of each printed page
            table.rows.append(
                (number, {column: row[i] for i, column in places.items() if i < len(row) and row[i] != ""})
            )
    if table.problems or not table.rows:
        raise DocumentError(table.problems or "The table has a header but no rows.")
    return table


def _read_header(
    table: Table, row: int, header: list[Cell], data: Sequence[tuple[int, list[Cell]]], lenient: bool
) -> dict[int, str]:
    if any(cell != "" for cell in header[MAX_COLUMNS:]):
        raise DocumentError(f"The table has more than the limit of {MAX_COLUMNS} columns.")
    places, names = {}, _names(table.columns)
    for index, heading in enumerate(header):
        name, unit = _recognise(heading, names)
        if name is None:
            if heading != "" and not lenient:
                table.complain(
                    row, str(heading), "is not a known column" + suggestion(slug(str(heading)), table.columns)
                )
        elif name in table.headings:
            table.complain(row, str(heading), f"means the same as the column {quoted(table.headings[name])}: keep one")
        else:
            places[index], table.headings[name] = name, str(heading)
            units = table.columns[name].units
            if unit and table.columns[name].numeric and unit not in units:
                wanted = f"in {table.columns[name].unit}" if table.columns[name].unit else "as plain numbers"
                table.complain(row, name, f"has a unit that is not read. Give the values {wanted}")
            table.percentages |= {name} if unit == "%" else set()
    unnamed = [] if lenient else [index for index, heading in enumerate(header) if heading == ""]
    for number, cells in data:
        if stray := [
            cell for cell in (*(cells[i] for i in unnamed if i < len(cells)), *cells[len(header) :]) if cell != ""
        ]:
            message = f"has {quoted(stray[0])} under no heading. If a number or a name holds a comma, put it in quotes"
            table.problems.append(Problem(f"row {number}", message))
    return places
