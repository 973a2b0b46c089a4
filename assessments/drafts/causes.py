"""Keeping each hazard of a draft in step with whatever starts it."""

from typing import Any

from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.document.causes import causes_in, triggered_in, with_causes


def standing_alone(hazard: JsonObject) -> JsonObject:
    """A copy with no links to others, and with the P(H) that any cause gave it."""
    alone = {name: value for name, value in hazard.items() if name not in ("shares_trigger_with", "follows")}
    if held := triggered_in(hazard):
        value = held.get("cause_probability", 0) * best_in(held["chance"])
        alone["annual_probability"] = {"value": value} | {
            n: v for n, v in hazard["annual_probability"].items() if n == "basis"
        }
    return alone


def part_from_cause(hazard: JsonObject) -> None:
    hazard["annual_probability"] = standing_alone(hazard)["annual_probability"]


def follow(draft: Any) -> None:
    """A hazard whose cause has gone keeps the P(H) that it had."""
    if not (started := [hazard for hazard in draft["hazards"] if triggered_in(hazard)]):
        return
    present = causes_in(draft)
    for hazard in (each for each in started if triggered_in(each)["by"] not in present):
        part_from_cause(hazard)
    for hazard, filled in zip(draft["hazards"], with_causes(draft)["hazards"], strict=True):
        hazard |= filled


def started_by(draft: Any, address: str) -> list[JsonObject]:
    return [hazard for hazard in draft["hazards"] if triggered_in(hazard).get("by") == address]
