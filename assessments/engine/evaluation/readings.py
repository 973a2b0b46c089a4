"""Questions that a document leaves open, and the answers that stand in for the practitioner's.

The earlier reading stands unless the cautious one gives a worse verdict. Best estimates settle that, for the site and
for each option, and everything else follows.
"""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations

from assessments.engine.derivations.rain_on_slope import RainOnSlope
from assessments.engine.document.causes import with_causes
from assessments.engine.document.schema import Document
from assessments.engine.inputs import Input
from assessments.engine.methods import Static
from assessments.engine.methods.road_rockfall import RoadRockfall
from assessments.engine.questions import Part, Reading, questions
from assessments.engine.result import JsonObject, Result, Unanswered
from assessments.engine.working.sheet import Sheet

from .curves import pools
from .grading import grade_curve, highest_risk
from .impacts import Impact, Shared, impacts_by_element

# The addresses of the open questions that are given their cautious answer.
Answers = frozenset[str]
# Up to this many are tried in every combination. More are tried a kind at a time.
FEW = 4

# By the field that is open: the code of the warning, and what is taken in its place.
_ASSUMED = {
    "strikes": ("hazard_reaches_several", "One event is taken to strike its places together"),
    "counting": ("road_saturation", "Every rock is counted, rather than by the paper's event tree"),
    "base": ("slope_assumed", "The soil is taken to lie on an impermeable base"),
    "suction": ("slope_assumed", "Suction is left out"),
}


@dataclass
class OpenQuestion:
    address: str
    part: Part
    field: str
    derived: Input | None = None  # the input whose value hangs on it

    @property
    def cautious(self) -> object:
        question = questions(type(self.part))[self.field]
        assert isinstance(question, Reading)
        return question.cautious

    def answer(self, cautiously: bool) -> None:
        setattr(self.part, self.field, self.cautious if cautiously else None)
        if self.derived:
            self.derived.derive_again()


def open_questions(document: Document) -> Iterator[OpenQuestion]:
    places: dict[str, int] = defaultdict(int)
    for element in document.elements:
        if isinstance(element, RoadRockfall) and element.counting is None:
            yield OpenQuestion(f"elements.{element.key}.counting", element, "counting")
        for exposure in element.exposures if isinstance(element, Static) and element.subgroups else ():
            places[exposure.hazard] += 1
    for hazard in document.hazards:
        if hazard.strikes is None and places[hazard.key] > 1:
            yield OpenQuestion(f"hazards.{hazard.key}.strikes", hazard, "strikes")
        p_h = hazard.annual_probability
        if isinstance(slope := (p_h.origin[0] if p_h.origin else p_h).derivation, RainOnSlope):
            for field in ("base", "suction"):
                if getattr(slope, field) is None:
                    yield OpenQuestion(f"{p_h.address}.rain_on_slope.{field}", slope, field, p_h)


class Readings:
    """A document with its open questions. Answering them changes the document in place."""

    def __init__(self, document: Document, shared: Shared | None = None) -> None:
        self.document, self.shared = document, shared or Shared()
        self.open = {question.address: question for question in open_questions(document)}
        self.cautious: Answers = frozenset()
        self._settled = not self.open
        self._impacts: dict[tuple[object, ...], list[Impact]] = {}

    def variant(self, document: Document, changed: Collection[str]) -> "Readings":
        """Of a document that differs from this one in the inputs at these addresses."""
        return Readings(document, self.shared.but_for(changed))

    def _answer(self, cautious: Answers) -> None:
        for address in cautious ^ self.cautious:
            self.open[address].answer(address in cautious)
        self.cautious = cautious

    @contextmanager
    def trying(self, cautious: Answers) -> Iterator[None]:
        before = self.cautious
        self._answer(cautious & frozenset(self.open))
        try:
            yield
        finally:
            self._answer(before)

    @property
    def extremes(self) -> list[Answers]:
        """The answers that stand, and those that could take over if the inputs were different."""
        return list(dict.fromkeys([self.cautious, frozenset(), frozenset(self.open)]))

    def _key(self, exact: bool = False, frequencies: float = 1) -> tuple[object, ...]:
        roads = tuple(getattr(element, "counting", None) for element in self.document.elements if element.REFERENCE)
        return exact, frequencies, roads, frozenset(each for each in self.cautious if self.open[each].derived)

    def impacts(self, *, exact: bool = False, frequencies: float = 1) -> list[Impact]:
        """As the document is answered now. They are kept, since most readings only combine them differently."""
        if (key := self._key(exact, frequencies)) not in self._impacts:
            found = impacts_by_element(self.document, Sheet(shown=False, exact=exact), frequencies, self.shared)
            self._impacts[key] = [impact for impacts in found for impact in impacts]
        return self._impacts[key]

    def remember(self, impacts: list[Impact]) -> None:
        """Those of the best estimate, worked elsewhere."""
        self._impacts[self._key()] = impacts

    def forget(self) -> None:
        """Free what was kept: a large site's impacts, several times over for each option, add up."""
        self._impacts.clear()

    def settle(self, start: Answers = frozenset()) -> None:
        """Depart from `start` as little as gives the worst verdicts."""
        if self._settled:
            return
        self._settled, start, limits = True, start & frozenset(self.open), self.document.limits
        societal = self.document.assesses_societal_risk

        def severity(cautious: Answers) -> int:
            with self.trying(cautious):
                impacts = self.impacts()
                curve = grade_curve(pools(impacts, Sheet(shown=False)), limits) if societal else 0
                return int(limits.grade_individual(highest_risk(impacts))) + curve

        kinds = defaultdict(list)
        for address, question in self.open.items():
            kind, place = ("slope", question.derived.address) if question.derived else (question.field, address)
            kinds[place if len(self.open) <= FEW else kind].append(address)  # a slope's two answers go together
        changes = (some for count in range(len(kinds) + 1) for some in combinations(kinds.values(), count))
        self._answer(max((start ^ {address for kind in some for address in kind} for some in changes), key=severity))

    def report(self, sheet: Sheet) -> list[Unanswered]:
        """The `unanswered` of a result, with a warning wherever the cautious answer was needed."""
        taken = defaultdict(list)
        for address, question in self.open.items():
            if address in self.cautious:
                code, words = _ASSUMED[question.field]
                taken[code, question.derived.address if question.derived else address].append(f"{words}.")
        for (code, place), sentences in taken.items():
            sheet.warn(
                code, place, " ".join([*sentences, "The assessment does not say, and this gives the worse verdict."])
            )
        return [
            {"address": address, "cautious": address in self.cautious, "cautious_answer": question.cautious}
            for address, question in self.open.items()
        ]


def as_read(source: JsonObject, result: Result | None) -> JsonObject:
    """A document with the cautious answers that its result took for its slopes, on which P(H) hangs."""
    hazards = {hazard["key"]: hazard for hazard in source["hazards"]}
    for question in result.get("unanswered", ()) if result else ():
        _, key, *path, field = question["address"].split(".")
        if question["cautious"] and path:
            hazards[key] = copy.deepcopy(hazards[key])
            hazards[key]["annual_probability"]["rain_on_slope"][field] = question["cautious_answer"]
    return with_causes(source | {"hazards": list(hazards.values())})
