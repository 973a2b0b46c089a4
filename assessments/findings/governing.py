"""Each hazard's part in the F of the point that decides the societal verdict."""

import math
from collections import defaultdict
from itertools import accumulate

from assessments.engine import JsonObject
from assessments.engine.result import CurvePoint, Result
from assessments.engine.working.notation import below


def shares_of_f(document: JsonObject, result: Result, point: CurvePoint) -> dict[str, float]:
    """By key, from the pairs that every stored result has. Empty if those do not give the point's F."""
    strikes = {f"hazards.{hazard['key']}.strikes": hazard.get("strikes") for hazard in document["hazards"]}
    strikes |= {each["address"]: each["cautious_answer"] for each in result.get("unanswered", ()) if each["cautious"]}
    events: dict[tuple[str, str], list[list[JsonObject]]] = defaultdict(list)
    for place, element in result["elements"].items():
        for key, outcome in element["hazards"].items():
            together = element["method"] == "static" and strikes.get(f"hazards.{key}.strikes") == "together"
            if outcome["pairs"]:
                events[key, "" if together else place].append(outcome["pairs"])
    chances: dict[str, list[float]] = defaultdict(list)
    for (key, _), places in events.items():
        chances[key] += _reaching(places, point["n"])
    every = [f for found in chances.values() for f in found]
    whole, least = sum(every), 1 - math.prod(1 - min(f, 1) for f in every)
    if not whole or not least * 0.999 - 1e-15 <= point["f"] <= whole * 1.001 + 1e-15:
        return {}
    return {key: sum(found) / whole for key, found in chances.items()}


def _reaching(places: list[list[JsonObject]], n: float) -> list[float]:
    """The chances of `n` or more deaths. An event that reaches a place reaches every likelier one too."""
    if len(places) == 1:
        return [pair["f"] for pair in places[0] if not below(pair["n"], n)]
    ranked = sorted(places, key=lambda pairs: -pairs[0]["f"])
    deaths = accumulate(sum(pair["n"] for pair in pairs) for pairs in ranked)
    return [pairs[0]["f"] for pairs, dead in zip(ranked, deaths, strict=True) if not below(dead, n)][:1]
