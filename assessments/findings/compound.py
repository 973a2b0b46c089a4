"""What leads to what, and the risk after a fire."""

from assessments.drafts.answers import best_of
from assessments.drafts.selections import Hazards
from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.document.causes import causes_in, triggered_in
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.lazy import cached_property
from assessments.engine.result import BurntYear
from assessments.engine.working import exhibits
from assessments.engine.working.notation import listed, plain, scientific

from .assessed import Assessed

DRAWN_APART = 4  # the most hazards with one chance that are always named in the diagram
LONGEST_NAME = 56  # of several together


def _in_a_sentence(verdict: str) -> str:
    label = VERDICT_LABELS[verdict]
    return label[0].lower() + label[1:]


class Compound(Assessed):
    @cached_property
    def causes(self) -> JsonObject | None:
        """As a tree."""
        parts, started = causes_in(self._as_read), dict[str, list[str]]()
        for address, part in parts.items():
            if held := triggered_in(part):
                started.setdefault(held["by"], []).append(address)

        def branch(address: str) -> JsonObject:
            part, held = parts[address], triggered_in(parts[address])
            chance = held["chance"] if held else best_of(part["annual_probability"])
            ends = [chance.get("low"), chance.get("high")] if isinstance(chance, dict) else [None]
            return {
                "name": part["name"],
                "probability": best_in(chance),
                "range": None if None in ends else ends,
                "counts": True,
                "key": part["key"],
                "branches": self._gathered([*map(branch, started.get(address, ()))]),
            }

        firsts = [branch(address) for address, part in parts.items() if address in started and not triggered_in(part)]
        note = "A first cause shows how often it happens, and each hazard after it the chance that it follows."
        return (
            exhibits.tree("What leads to what", firsts, "a year") | {"note": note, "every_step": True}
            if firsts
            else None
        )

    def _gathered(self, branches: list[JsonObject]) -> list[JsonObject]:
        """Many with one chance, and nothing after them, are one branch if their sections and sizes name them."""
        alike: dict[object, list[JsonObject]] = {}
        for each in branches:
            chance = (each["probability"], *(each["range"] or ()))
            alike.setdefault(each["key"] if each["branches"] else chance, []).append(each)
        gathered: list[JsonObject] = []
        for group in alike.values():
            name = len(group) > DRAWN_APART and self._in_common([each["key"] for each in group])
            gathered += [group[0] | {"name": f"{name}, each"}] if name and len(name) <= LONGEST_NAME else group
        return gathered

    def _in_common(self, keys: list[str]) -> str:
        """A hazard of the same section and size as one of these is taken for its twin, with another cause."""
        every = Hazards(self._as_read)
        places = {(every.sections[key], every.sizes[key]) for key in keys if key in every.sizes}
        others = (key for key in every.names if (every.sections[key], every.sizes.get(key)) not in places)
        hazards, count = Hazards(self._as_read, {*keys, *others}), f"{len(keys)} hazards"
        if len(keys) == len(hazards.names):
            return f"All {count}" if len(keys) == len(every.names) else f"Every section and size ({count})"
        which = hazards.in_words(keys, selection) if (selection := hazards.selection_of(keys)) else ""
        return which and f"{which[0].upper()}{which[1:]} ({count})"

    def in_a_burnt_year(self, found: BurntYear | None) -> str:
        if not found:
            return ""
        individual, societal = found["individual"], found["societal"]
        said = (
            f"individual risk is {self._risk(individual['risk'])['figure']} ({_in_a_sentence(individual['verdict'])})"
        )
        if societal:
            worst = societal["governing"]
            point = f", with F = {scientific(worst['f'])} at N = {plain(worst['n'], 3)}" if worst else ""
            said += f" and societal risk is {_in_a_sentence(societal['verdict'])}{point}"
        return f"In a year after fire, {said}."

    @property
    def burnt_year(self) -> str:
        if not (found := self.result.get("burnt_year")):
            return ""
        same = [f"“{each['name']}”" for key, each in self.result["hazards"].items() if key not in found["hazards"]]
        return self.in_a_burnt_year(found) + (f" Fire is not taken to affect {listed(same, 4)}." if same else "")
