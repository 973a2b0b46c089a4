"""Keeping each hazard of a draft in step with whatever starts it."""

import math
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.document.causes import causes_in, chain, probability_of, triggered_in, with_causes


def _tidy(product: float) -> float:
    """It is about to be shown in a box, where 0.0018000000000000002 would look like a fault."""
    return float(f"{product:.14g}")


def standing_alone(hazard: JsonObject) -> JsonObject:
    """A copy with no links to others, and with the P(H) that any cause gave it."""
    copy = {name: value for name, value in hazard.items() if name not in ("shares_trigger_with", "follows")}
    if held := triggered_in(hazard):
        value = _tidy(held.get("cause_probability", 0) * best_in(held["chance"]))
        copy["annual_probability"] = {"value": value} | {
            n: v for n, v in hazard["annual_probability"].items() if n == "basis"
        }
    return copy


def _fire_in(cause: JsonObject, chance: float) -> JsonObject | None:
    """The `after_fire` of a hazard that follows it with this chance."""
    evidence = (probability := probability_of(cause)) and probability.derivation
    fire = {name: getattr(evidence, name, None) for name in ("years_between_fires", "recovery_years")}
    if not (evidence and all(fire.values())) or (burnt := evidence.when_burnt()) is None:
        return None
    return {"unburnt": _tidy(evidence.when_unburnt() * chance), "burnt": _tidy(burnt * chance), **fire}


def alone(draft: Any, hazard: JsonObject) -> JsonObject:
    """The P(H) that its causes give it, in a burnt year too."""
    parts, stated = causes_in(draft), standing_alone(hazard)["annual_probability"]
    *steps, first = (parts.get(address, {}) for address in chain(parts, f"hazards.{hazard['key']}"))
    if fire := _fire_in(first, math.prod(best_in(triggered_in(each)["chance"]) for each in steps)):
        return {"after_fire": fire} | {name: held for name, held in stated.items() if name == "basis"}
    return stated


def part_from_cause(draft: Any, hazard: JsonObject) -> None:
    hazard["annual_probability"] = alone(draft, hazard)


def follow(draft: Any) -> None:
    """A hazard whose cause has gone keeps the P(H) that it had."""
    if not (started := [hazard for hazard in draft["hazards"] if triggered_in(hazard)]):
        return
    present = causes_in(draft)
    for hazard in (each for each in started if triggered_in(each)["by"] not in present):
        part_from_cause(draft, hazard)
    for hazard, filled in zip(draft["hazards"], with_causes(draft)["hazards"], strict=True):
        hazard |= filled


def started_by(draft: Any, address: str) -> list[JsonObject]:
    return [hazard for hazard in draft["hazards"] if triggered_in(hazard).get("by") == address]
