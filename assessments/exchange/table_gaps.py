"""What a table of hazards lacks, asked for once and put into the rows that need it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from assessments.drafts.answers import best_of
from assessments.engine.document.schema import DEVELOPMENT, METHOD
from assessments.engine.methods.hazard import KIND
from assessments.engine.methods.mobile import IMPACT
from assessments.engine.questions import Choice, Number, printable, quoted

from .columns import COLUMNS, HAZARD, choices_for
from .guidance import question_of
from .headings import Vocabulary, slug
from .table_rows import Row, same
from .tables import Table, number_in

MOST_ASKED_APART = 12  # elements. Of more, one answer is for them all
BY_NAME = "by_name"
_OF_AN_IMPACT = ("spatial_probability", "length_m", "impact", "vulnerability")
_OF_A_ROW = (*_OF_AN_IMPACT, "element", "development", *HAZARD)
_NEVER_ASKED = ("hazard", "section", "subgroup", "annual_probability")
_CHOICES: dict[str, Choice] = {"development": DEVELOPMENT, "method": METHOD, "kind": KIND, "impact": IMPACT}
_KINDS = {
    "debris_flow": "debris",
    "flood": r"\bflood",
    "fill_failure": r"\bfill|embankment",
    "cut_failure": r"\bcut",
    "landslide": "slide|slip|slump",
    "rockfall": r"rock|boulder|block|toppl",
}


def _kind_named(name: str) -> str:
    return next((kind for kind, words in _KINDS.items() if re.search(words, name.lower())), "other")


class Gaps:
    def __init__(self, table: Table, rows: list[Row], known: Mapping[str, Any] | None) -> None:
        self.table, self.rows, self.understood = table, dict(rows), table.understood
        self.elements = {same(each["name"]): each for each in (known or {}).get("elements", ())}
        self.absent = COLUMNS.keys() - table.headings.keys() - set(_NEVER_ASKED)

    def fill(self, *, is_undeveloped: bool) -> bool:
        """Whether any row has gained an answer."""
        lacking = [*self.table.lacking, *[(next(iter(self.rows)), "development")] * is_undeveloped]
        wanted: dict[str, list[int]] = defaultdict(list)
        for row, column in dict.fromkeys(lacking):
            if column in self.absent and column not in self.rows[row]:
                wanted[column].append(row)
        filled = False
        for column, rows in wanted.items():
            if column in _OF_AN_IMPACT and len(rows) < sum("hazard" in cells for cells in self.rows.values()):
                continue  # the few rows that need it are named instead
            is_apart = column not in _OF_A_ROW and len(rows) <= MOST_ASKED_APART
            for row in rows:
                element = self.rows[row].get("element") or ""
                value = self._known(column, element) or self._asked(column, row, element if is_apart else "")
                if value is not None:
                    self.rows[row][column], filled = value, True
                    self.table.supplied.add(column)
        return filled

    def _known(self, column: str, name: str) -> Any:
        """An element that is already in the assessment need not be described again."""
        if not (element := self.elements.get(same(name))):
            return None
        if column == "method":
            return element["method"]
        if column.startswith("individual_"):
            return best_of(element["individual"].get(column.removeprefix("individual_")))
        return best_of(element.get(column)) if column == "exposed_population" else None

    def _asked(self, column: str, row: int, element: str) -> Any:
        question, label = question_of(column), Vocabulary(COLUMNS).label(column)
        options = {value: _CHOICES[column].label_of(value) for value in choices_for(column) if column in _CHOICES}
        usual = self._usual(column)
        options = {BY_NAME: "Whatever each hazard's name suggests", **options} if column == "kind" else options
        name, about = (f"set:{column}_{slug(element)}", f"{column}@{element}") if element else (f"set:{column}", column)
        if element and f"set:{column}" in self.understood.given:
            name, about = f"set:{column}", column
        unit = f", in {question.unit}" if isinstance(question, Number) and question.unit not in ("", "a year") else ""
        where = f"at {quoted(element)}" if element else "for every row"
        words = f"The table has no column for {label}. What is it {where}{unit}?"
        ask = self.understood.ask(name, words, options, usual, help=question.help if question else "", about=about)
        if ask.value == BY_NAME:
            return _kind_named(self.rows[row].get("hazard") or "")
        if ask.value is None or not COLUMNS[column].numeric:
            return ask.value and printable(ask.value)
        try:
            number = number_in(ask.value, COLUMNS[column].unit, ".")
            return question.within_bounds(number) if isinstance(question, Number) else number
        except ValueError as error:
            ask.answer, ask.help = (
                None,
                f"{quoted(ask.answer)} will not do: {str(error).removeprefix(quoted(ask.answer))}.",
            )
            return None

    def _usual(self, column: str) -> str | None:
        """Only what the other columns leave in no doubt, or what changes no risk."""
        is_static = "spatial_probability" in self.table.headings
        is_mobile = bool({"length_m", "speed_kmh", "individual_speed_kmh"} & self.table.headings.keys())
        if column == "method" and is_static != is_mobile:
            return "static" if is_static else "mobile"
        return BY_NAME if column == "kind" and is_static and not is_mobile else None
