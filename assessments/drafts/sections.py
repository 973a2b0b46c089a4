"""Hazards for a list of sections times a list of sizes."""

from dataclasses import dataclass, field
from itertools import pairwise

from assessments.engine import JsonObject
from assessments.engine.document.sections import implied_sections
from assessments.engine.document.sizes import sizes_of

from . import edits, implied
from .data import DraftData


def law_in(hazard: JsonObject) -> JsonObject:
    """Empty unless its frequency comes from a law."""
    stated = hazard.get("annual_probability")
    return (stated.get("magnitude_frequency") if isinstance(stated, dict) else None) or {}


@dataclass(frozen=True)
class Stretch:
    name: str
    start: float | None = None
    end: float | None = None
    activity: float = 1

    @property
    def length(self) -> float | None:
        return None if self.start is None or self.end is None else self.end - self.start

    @property
    def weight(self) -> float:
        return self.activity * (1 if self.length is None else self.length)


@dataclass
class Plan:
    stretches: list[Stretch]
    sizes: list[float]  # smallest first; there may be none
    shared: JsonObject  # the kind, and any description and basis
    law: JsonObject = field(default_factory=dict)  # what every row's `magnitude_frequency` has in common
    elements: list[str] = field(default_factory=list)
    open_ended: bool = True  # whether the last class takes all above

    def hazards(self) -> list[JsonObject]:
        """A class runs up to its size, so each rock is taken as the largest of its class. The last takes all above."""
        sizes: list[float | None] = [*self.sizes] or [None]
        bounds = [*pairwise([self.law.get("smallest_m"), *sizes[:-1], None if self.open_ended else sizes[-1]])]
        return [
            self._hazard(stretch, size, *ends)
            for stretch in self.stretches
            for size, ends in zip(sizes, bounds, strict=True)
        ]

    def _hazard(self, stretch: Stretch, size: float | None, low: float | None, high: float | None) -> JsonObject:
        hazard = {
            "name": implied.name_for(stretch.name, self.shared["kind"], size),
            "section": stretch.name,
            "chainage_from_m": stretch.start,
            "chainage_to_m": stretch.end,
            "size_m": size,
            **self.shared,
        }
        if self.law:
            own = {"size_from_m": low, "size_to_m": high, "length_m": stretch.length, "activity": stretch.activity}
            whole = sum(each.weight for each in self.stretches)
            law = {"magnitude_frequency": {"whole": whole, **self.law, **own}}
            hazard["annual_probability"] = law | {"basis": self.shared.get("basis")}
        return edits.without_nulls(hazard)

    def matches(self, draft: DraftData) -> tuple[dict[str, JsonObject], list[JsonObject]]:
        """The draft's hazards that the plan has too, by its name for them; and others of this kind in its sections."""
        sizes, sections = sizes_of(draft), implied_sections(draft)
        planned = {hazard["name"].casefold(): hazard["name"] for hazard in self.hazards()}
        places, same, others = {stretch.name.casefold() for stretch in self.stretches}, {}, []
        for hazard in draft["hazards"]:
            section = hazard.get("section") or sections.get(hazard["key"], "")
            names = (hazard["name"], implied.name_for(section, hazard.get("kind"), sizes.get(hazard["key"])))
            name = next((planned[each.casefold()] for each in names if each.casefold() in planned), None)
            if name and name not in same:
                same[name] = hazard
            elif section.casefold() in places and hazard.get("kind") == self.shared["kind"]:
                others.append(hazard)
        return same, others

    def carry_out(self, draft: DraftData) -> None:
        """A hazard that is already there is brought up to date, so doing this twice counts nothing twice."""
        (present, _), sizes = self.matches(draft), sizes_of(draft)
        for key, section in implied_sections(draft).items():  # so that they stand, whatever names are added
            next(hazard for hazard in draft["hazards"] if hazard["key"] == key)["section"] = section
        reserved = edits.reserved(draft, "hazards")
        for planned in self.hazards():
            if hazard := present.get(planned["name"]):
                kind = hazard.get("kind")
                hazard |= planned | {n: hazard[n] for n in ("name", "description", "basis") if hazard.get(n)}
                implied.follow(draft, hazard, kind, sizes.get(hazard["key"]))
            else:
                self.add(draft, planned, reserved)

    def add(self, draft: DraftData, planned: JsonObject, reserved: set[str]) -> None:
        hazard = edits.add(draft, "hazards", planned, reserved)
        for element in (each for each in draft["elements"] if each["key"] in self.elements):
            edits.reach(element, hazard)
