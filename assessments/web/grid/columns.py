"""A declared question as a column: its answer as the text of a cell, and back."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from assessments.drafts.answers import best_of, derivation_of, range_of
from assessments.engine import JsonObject
from assessments.engine.derivations import FROM_TERRAIN
from assessments.engine.derivations.presence import DAYS, HOURS
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.questions import Choice, Number, Part, Question, Table, Text, questions, quoted
from assessments.engine.working.notation import listed, typed
from assessments.web.forms.typed import AnswerError, number_in, sentence, text_in

NEW_LINE = " ↵ "  # a cell has one line, and must not flatten a text that has more
_TIME = {"hours_per_day": HOURS, "days_per_year": DAYS}
_BESIDE_THE_VALUE = ("basis", "low", "high", "distribution")
_HEADINGS = {
    "name": "Name",
    "kind": "Kind",
    "chainage_from_m": "From",
    "chainage_to_m": "To",
    "impact": "Harm",
    "traverses_per_year": "Traverses",
    "societal_spatial_probability": "Spatial impact on the population",
    "spatial_probability": "Spatial impact",
    "length_m": "Length",
    "width_fraction": "Share of width",
}


@dataclass(frozen=True)
class Column:
    holder: str  # which of a row's parts has the answer
    field: str
    question: Question
    default: Any = None
    within: str = ""  # for hours a day and days a year: the input that they make up

    @property
    def heading(self) -> str:
        return _HEADINGS.get(self.field, self.question.label)

    @property
    def symbol(self) -> str:
        return self.question.symbol if isinstance(self.question, Number) else ""

    @property
    def unit(self) -> str:
        unit = self.question.unit if isinstance(self.question, Number) else ""
        return "" if unit in self.heading.lower().split() else unit

    @property
    def is_input(self) -> bool:
        return isinstance(self.question, Quantity)

    @property
    def style(self) -> str:
        question = self.question
        if isinstance(question, Number):
            return "rate" if question.unit == "a year" else "amount"
        return "long" if isinstance(question, Text) and question.long else f"{self.field}-cell"

    @property
    def choices(self) -> list[str]:
        question = self.question
        return [question.label_of(value) for value in question.options] if isinstance(question, Choice) else []

    def shown(self, part: JsonObject) -> tuple[str, str]:
        """The text of the cell; or else, as a hint, the value that applies though nobody typed it."""
        raw = part.get(self.within or self.field)
        if self.within:
            raw = raw.get(self.field) if isinstance(raw, dict) else None
        elif isinstance(raw, dict):
            if "value" not in raw:
                return "", "" if (best := best_of(raw)) is None else typed(float(f"{best:.4g}"))
            raw = raw["value"]
        if raw is None:
            return "", typed(self.default) if self.is_input and self.default is not None else ""
        if isinstance(self.question, Choice):
            return self.question.label_of(raw), ""
        return (NEW_LINE.join(raw.strip().splitlines()) if isinstance(raw, str) else typed(raw)), ""

    def more(self, part: JsonObject) -> str:
        """What the input has that a cell cannot show."""
        stated = part.get(self.field)
        return ". ".join(filter(None, (derivation_of(stated), range_of(stated)))) if isinstance(stated, dict) else ""

    def read(self, text: str) -> Any:
        """Raises AnswerError."""
        question, given = self.question, {self.field: text}
        if isinstance(question, Number):
            return number_in(given, self.field, question.label, question)
        if isinstance(question, Choice):
            return self._chosen(question, text) if text else None
        assert isinstance(question, Text)
        lines = (line.strip() for line in text.split(NEW_LINE.strip()))
        return text_in({self.field: ("\n" if question.long else " ").join(lines)}, self.field, question) or None

    def _chosen(self, question: Choice, text: str) -> str:
        """By its label or its name in the document, or by as much of either as tells it from the others."""
        wanted = "".join(filter(str.isalnum, text.casefold()))
        found = [
            value
            for value in question.options
            for name in (value, question.label_of(value))
            if wanted and "".join(filter(str.isalnum, name.casefold())).startswith(wanted)
        ]
        if len(set(found)) != 1:
            options = listed([f"“{label}”" for label in self.choices], 20).replace("” and “", "” or “")
            raise AnswerError(self.field, sentence(self.heading, f"must be {options}, not {quoted(text)}"))
        return found[0]

    def write(self, part: JsonObject, answer: Any) -> None:
        if self.within or self.is_input:
            answer = self._restated(part.get(self.within or self.field), answer)
        if answer is None:
            part.pop(self.within or self.field, None)
        else:
            part[self.within or self.field] = answer

    def _restated(self, raw: Any, number: float | None) -> Any:
        """The input with a new number. That replaces any evidence, and keeps the range and basis."""
        stated = raw if isinstance(raw, dict) else {} if raw is None else {"value": raw}
        own = self.field if self.within else "value"
        if number is None:
            stated = {name: held for name, held in stated.items() if name != own}
            return stated if stated.keys() - _BESIDE_THE_VALUE else None
        kept: tuple[str, ...] = (*_BESIDE_THE_VALUE, *(_TIME if self.within else ()))
        kept = () if stated.keys() & FROM_TERRAIN else kept  # the range and basis were the study's
        stated = {name: held for name, held in stated.items() if name in kept} | {own: number}
        if stated.get("distribution") == "evidence":
            del stated["distribution"]
        return number if stated.keys() == {"value"} else stated


def columns_of(holder: str, part: type[Part], names: Iterable[str] | None = None) -> list[Column]:
    """The named questions; or all that fit in a cell and are not tucked away, less the basis."""
    declared, columns = questions(part), []
    if names is None:
        names = [n for n, asked in declared.items() if not (n == "basis" or asked.advanced or isinstance(asked, Table))]
    for name in names:
        if isinstance(question := declared[name], Quantity) and "hours_per_day" in question.forms:
            columns += [Column(holder, piece, asked, within=name) for piece, asked in _TIME.items()]
        columns.append(Column(holder, name, question, default_of(part, name)))
    return columns
