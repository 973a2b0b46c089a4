"""Warnings and flags as a reader should meet them: each matter once, with the places where it arises."""

import re
from collections import defaultdict
from dataclasses import dataclass

from assessments.engine import JsonObject
from assessments.engine.result import Result

MOST_PLACES, MOST_CASES = 4, 3
# A warning says nothing new once the verdict is shown to depend on this reading.
_SAID_BY = {
    "verdict_rests_on_simplification": {"rounded_constant", "road_counting"},
    "road_saturation": {"road_counting"},
    "hazards_dependent": {"linked_hazards"},
}


@dataclass
class Case:
    """The places where a matter arises with the same figures, and the words that are theirs alone."""

    places: list[JsonObject]
    words: str

    @property
    def named(self) -> list[JsonObject]:
        return self.places if len(self.places) <= MOST_PLACES else self.places[: MOST_PLACES - 1]

    @property
    def others(self) -> list[JsonObject]:
        return self.places[len(self.named) :]

    @property
    def stop(self) -> str:
        """What parts the places from the words."""
        return "." if self.places and self.words else ""


@dataclass
class Matter:
    cases: list[Case]
    words: str  # what all its cases share

    @property
    def first(self) -> list[Case]:
        return self.cases if len(self.cases) <= MOST_CASES + 1 else self.cases[:MOST_CASES]

    @property
    def rest(self) -> list[Case]:
        return self.cases[len(self.first) :]


def matters(flags: list[JsonObject], result: Result) -> list[Matter]:
    depends_on = {entry["code"] for entry in result.get("depends_on", ())}
    by_code: dict[str, dict[str, list[JsonObject]]] = defaultdict(lambda: defaultdict(list))
    for flag in flags:
        if not depends_on & _SAID_BY.get(flag["code"], set()):
            by_code[flag["code"]][flag["message"]].append(flag)
    return [_matter(by_message) for by_message in by_code.values()]


def _matter(by_message: dict[str, list[JsonObject]]) -> Matter:
    sentences = {message: re.split(r"(?<=\.) (?=[A-Z])", message) for message in by_message}
    first, *others = sentences.values()
    shared = [sentence for sentence in first if all(sentence in other for other in others)]
    cases = [
        Case([flag for flag in raised if flag["label"]], " ".join(s for s in sentences[message] if s not in shared))
        for message, raised in by_message.items()
    ]
    return Matter(cases, " ".join(shared))
