"""What was understood of a file, and what the person has settled where it could be read more than one way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from assessments.engine import DocumentError, Problem
from assessments.engine.questions import quoted
from assessments.engine.working.notation import listed

IGNORED = "ignore"


@dataclass
class Ask:
    """`name` is its flag, such as `unit`; or a flag and what it is about, such as `column:volume`."""

    name: str
    question: str
    options: Mapping[str, str]  # none if the answer is typed
    usual: str | None = None  # what stands without an answer. None if there must be one
    answer: str | None = None  # the person's, if it is not the usual
    help: str = ""
    about: str = ""  # as the flag takes it

    @property
    def value(self) -> str | None:
        return self.usual if self.answer is None else self.answer

    @property
    def listed(self) -> list[tuple[str, str]]:
        return list(self.options.items())

    @property
    def is_short(self) -> bool:
        return 0 < len(self.options) < 7

    @property
    def in_words(self) -> str:
        return f"{self.question} {self.options.get(self.value or '', self.value)}."

    @property
    def way_out(self) -> str:
        flag, values = self.name.partition(":")[0], list(self.options)
        if flag == "find":
            return (
                f'Give --column "HEADING={self.about}", where the headings are {listed([*self.options.values()], 12)}.'
            )
        choice = "|".join(values if len(values) < 9 else [*values[:3], "…"]) or "VALUE"
        return f'Give --{flag} "{self.about}={choice}".' if self.about else f"Give --{flag} {choice}."


class Unsettled(DocumentError):
    """A page shows the questions instead of this."""


@dataclass
class SeenColumn:
    heading: str
    first: list[str]
    meaning: Ask
    unit: str = ""
    units: Ask | None = None
    only: Ask | None = None  # the filter on it
    common: Sequence[str] = ()  # values to filter by


@dataclass
class Interpretation:
    """Readers fill it in as they go, so it says how far they came even if they then refuse the file."""

    given: Mapping[str, str] = field(default_factory=dict)
    asks: dict[str, Ask] = field(default_factory=dict)
    found: str = ""  # where the table is
    columns: list[SeenColumn] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # which stay with the value as warnings

    def ask(self, name: str, question: str, options: Mapping[str, str], usual: str | None = None, **more: str) -> Ask:
        answer = self.given.get(name, "").strip() or None
        if answer and options and answer not in options:
            answer, usual, question = None, None, f"{quoted(answer)} is not a choice here. {question}"
        self.asks[name] = Ask(name, question, options, usual, None if answer == usual else answer, **more)
        return self.asks[name]

    def settle(
        self, name: str, question: str, options: Mapping[str, str], usual: str | None = None, **more: str
    ) -> str | None:
        return self.ask(name, question, options, usual, **more).value

    @property
    def open(self) -> list[Ask]:
        return [ask for ask in self.asks.values() if ask.value is None]

    def insist(self, *needed: str) -> None:
        """Stop if any of these questions is open; or, with none named, any at all."""
        if any(not needed or ask.name in needed for ask in self.open):
            raise Unsettled(
                Problem("", " ".join(filter(None, (ask.question, ask.help, ask.way_out)))) for ask in self.open
            )

    @property
    def choices(self) -> list[str]:
        return [ask.in_words for ask in self.asks.values() if ask.answer is not None]

    @property
    def account(self) -> list[str]:
        """For the reviewer."""
        return [
            *(f"Asked: {choice}" for choice in self.choices),
            *(f"Left out: {x}" for x in self.left_out),
            *self.notes,
        ]


def rows_in_words(numbers: Sequence[int], noun: str = "row") -> str:
    """Row 4; rows 4 and 9; or 300 rows, from row 4."""
    if len(numbers) > 5:
        return f"{len(numbers):,} {noun}s, from {noun} {numbers[0]}"
    return f"{noun}{'s' * (len(numbers) > 1)} {listed(list(map(str, numbers)), 5)}"
