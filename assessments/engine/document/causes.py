"""What starts each hazard, in a document that may be unfinished."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from assessments.engine.inputs import Input, Stated
from assessments.engine.problems import Problem
from assessments.engine.questions import quoted, suggestion
from assessments.engine.result import JsonObject

LONGEST_CHAIN = 12


def triggered_in(hazard: Any) -> JsonObject:
    """Empty unless it has a cause."""
    stated = hazard.get("annual_probability") if isinstance(hazard, dict) else None
    found = stated.get("triggered") if isinstance(stated, dict) else None
    return found if isinstance(found, dict) and isinstance(found.get("by"), str) else {}


def causes_in(document: Mapping[str, Any]) -> dict[str, JsonObject]:
    """Every trigger and hazard, by address."""
    lists = ((name, held) for name in ("triggers", "hazards") if isinstance(held := document.get(name), list))
    return {f"{name}.{part.get('key')}": part for name, held in lists for part in held if isinstance(part, dict)}


def chain(parts: dict[str, JsonObject], address: str) -> list[str]:
    """From a part back through its causes, stopping at one that is missing or comes round again."""
    found = [address]
    while len(found) <= LONGEST_CHAIN and found[-1] not in found[:-1] and (held := triggered_in(parts.get(found[-1]))):
        found.append(held["by"])
    return found


def problems_in(document: Mapping[str, Any]) -> Iterator[Problem]:
    parts = causes_in(document)
    for address in (address for address, part in parts.items() if triggered_in(part)):
        steps, at = chain(parts, address), f"{address}.annual_probability"
        if steps[1] not in parts:
            yield Problem(at, f"follows {quoted(steps[1])}, which is no trigger or hazard{suggestion(steps[1], parts)}")
        elif address in steps[1:]:
            yield Problem(
                at, "goes round in a circle: " + ", which follows ".join(quoted(parts[s].get("name")) for s in steps)
            )
        elif len(steps) > LONGEST_CHAIN:
            yield Problem(at, f"is at the end of a chain of more than {LONGEST_CHAIN} causes")


def probability_of(part: JsonObject) -> Input | None:
    """Of a hazard or a trigger, unless it is missing or wrong."""
    stated = part.get("annual_probability")
    try:
        return Input(Stated.model_validate(stated if isinstance(stated, dict) else {"value": stated}))
    except ValidationError:
        return None  # its own problem is reported


def with_causes(document: JsonObject) -> JsonObject:
    """With each cause's name and probability beside whatever it starts. It is the same object if nothing has one."""
    if not (isinstance(hazards := document.get("hazards"), list) and any(map(triggered_in, hazards))):
        return document
    parts, filled, bests = causes_in(document), dict[int, JsonObject](), dict[str, float]()
    for address in sorted(parts, key=lambda address: len(chain(parts, address))):
        if (held := triggered_in(part := parts[address])) and (cause := parts.get(held["by"])):
            if held["by"] not in bests:
                probability = probability_of(filled.get(id(cause), cause))
                bests[held["by"]] = 0 if probability is None else max(probability.best, 0)
            repeated = {"cause_name": str(cause.get("name", ""))[:200], "cause_probability": bests[held["by"]]}
            filled[id(part)] = part | {
                "annual_probability": part["annual_probability"] | {"triggered": held | repeated}
            }
    return document | {"hazards": [filled.get(id(hazard), hazard) for hazard in hazards]}
