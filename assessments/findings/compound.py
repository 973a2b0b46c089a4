"""What leads to what, and the risk after a fire."""

from assessments.drafts.answers import best_of
from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.document.causes import causes_in, triggered_in
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.lazy import cached_property
from assessments.engine.result import BurntYear
from assessments.engine.working import exhibits
from assessments.engine.working.notation import listed, plain, scientific

from .assessed import Assessed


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
            chance = best_in(held["chance"]) if held else best_of(part["annual_probability"])
            return {
                "name": part["name"],
                "probability": chance,
                "counts": True,
                "branches": [*map(branch, started.get(address, ()))],
            }

        firsts = [branch(address) for address, part in parts.items() if address in started and not triggered_in(part)]
        note = "A first cause shows how often it happens, and each hazard after it the chance that it follows."
        return exhibits.tree("What leads to what", firsts, "a year") | {"note": note} if firsts else None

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
