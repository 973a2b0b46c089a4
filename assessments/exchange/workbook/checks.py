"""The Checks sheet: each reason why, after an edit, riskportal might not give the result that the formulas do."""

from collections.abc import Iterable
from typing import NamedTuple

from assessments.engine.evaluation.readings import Readings

from . import formulas
from .expressions import COUNTIF, IF, MATCH, OR, Formula, Operand, joined, literal
from .hazards import Hazards
from .inputs import CHANGED, INVALID, NOT_LIVE, OK, Inputs
from .tabs import Column, Tab

WITHHELD = "Not shown: "
NOT_ASSESSED = "Not assessed"
_MOVED = "rows on Inputs have been sorted, added or deleted. Undo that."
_NOT_LIVE = " is not live. Undo that change, or import this workbook to make it in riskportal."


class Topic(NamedTuple):
    """A kind of open question. riskportal settles it by the worse verdict, which an edit can change."""

    fields: tuple[str, ...]
    question: str
    withholds: str


SLOPE = Topic(("base", "suction"), "what each slope lies on and whether suction counts", "every result")
COUNTING = Topic(("counting",), "how each road's rocks are counted", "the societal verdict and the loss of life")
STRIKES = Topic(("strikes",), "whether one event can strike several places", "the societal verdict")


def open_topics(readings: Readings) -> list[Topic]:
    fields = {question.field for question in readings.open.values()}
    return [topic for topic in (SLOPE, COUNTING, STRIKES) if fields.intersection(topic.fields)]


class Checks:
    """`individual`, `societal` and `pll` are cells with what to show in place of that result, or else OK."""

    def __init__(
        self, inputs: Inputs, hazards: Hazards, readings: Readings, population: Formula, lacks_subgroups: bool
    ) -> None:
        self.inputs, self.tab = inputs, Tab("Checks", Column("Check", 52), Column("Finding", 105))
        states = inputs.tab.column("L")
        count = COUNTIF(states, CHANGED) + COUNTIF(states, INVALID) + COUNTIF(states, NOT_LIVE)
        self.edits = self.tab.add("Values that are not as exported", count)["B"]
        self.hazards = self._check(
            "The Hazards sheet is as exported",
            hazards.changed,
            f"{WITHHELD}the Hazards sheet has changed. Import this workbook into riskportal for its results.",
        )

        def of_first(state: str, label: str, remedy: str) -> Formula:
            message = joined(f"{WITHHELD}Inputs row ", MATCH(state, states, 0) + 1, remedy)
            return self._check(label, COUNTIF(states, state) > 0, message)

        topics = {topic: [self._unanswered(topic)] for topic in open_topics(readings)}
        slope, counting, strikes = (topics.get(topic, []) for topic in (SLOPE, COUNTING, STRIKES))
        faults = [
            self._check("The inputs are in order", inputs.out_of_order, f"{WITHHELD}{_MOVED}"),
            *slope,
            of_first(NOT_LIVE, "Only live values are changed", _NOT_LIVE),
            of_first(INVALID, "Live values are within bounds", " needs a number between its Least and Most."),
            self.hazards,
            *self._limits_in_order(readings.document.limits.scrutiny_n),
        ]
        below, subgroups = [], []
        if (threshold := inputs.optional_limit("societal_from")) is not None:
            assessed = formulas.reaches(population, threshold)
            below = [self.tab.add("Enough people for societal risk", IF(assessed, OK, NOT_ASSESSED))["B"]]
            if lacks_subgroups:
                message = f"{WITHHELD}societal risk is now assessed, which needs subgroups. Add them in riskportal."
                subgroups = [self._check("Subgroups are given if they are needed", assessed, message)]
        self.individual = self._first("So the individual risk and verdict are", faults)
        self.societal = self._first("So the societal verdict is", faults + below + subgroups + counting + strikes)
        self.pll = self._first("So the potential loss of life is", faults + subgroups + counting)

    def _check(self, label: str, fails: Formula, message: Operand) -> Formula:
        return self.tab.add(label, IF(fails, message, OK))["B"]

    def _unanswered(self, topic: Topic) -> Formula:
        message = f"{WITHHELD}say in riskportal {topic.question}, then export again."
        return self._check(f"Nothing is changed while this is open: {topic.question}", self.edits > 0, message)

    def _limits_in_order(self, scrutiny_n: float | None) -> list[Formula]:
        limit = self.inputs.optional_limit
        pairs = (
            (limit("individual_acceptable"), limit("individual_tolerable")),
            (limit("acceptable_f"), limit("unacceptable_f")),
            (limit("unacceptable_floor"), limit("unacceptable_f")),
            (literal(scrutiny_n) if scrutiny_n else None, limit("max_n")),
        )
        crossed = [low >= high for low, high in pairs if low is not None and high is not None]
        message = f"{WITHHELD}the criteria's limits are out of order. Restore them on Inputs."
        return [self._check("The limits are in order", OR(*crossed), message)] if crossed else []

    def _first(self, label: str, findings: Iterable[Formula]) -> Formula:
        *earlier, found = findings
        for finding in reversed(earlier):
            found = IF(finding.equals(OK), found, finding)
        row = self.tab.add(label, found)
        row.styles["A"] = {"bold": True}
        return row["B"]
