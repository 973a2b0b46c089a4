"""A hazard that happens by itself and is also started by a trigger has a twin for that: each has only one cause.

A twin is an ordinary hazard. Its key ties it to its original, since keys never change.
"""

import hashlib
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.document.causes import triggered_in
from assessments.engine.working.notation import listed

_PLACE = ("kind", "size_m", "section", "chainage_from_m", "chainage_to_m")


def key_for(hazard: JsonObject, trigger: JsonObject) -> str:
    digest = hashlib.sha256(f"{hazard['key']} {trigger['key']}".encode()).hexdigest()
    return f"{hazard['key'][:40]}--{digest[:8]}"


def name_for(hazard: JsonObject, trigger: JsonObject) -> str:
    return f"{hazard['name'][:140]} ({trigger['name'][:57]})"


def of_trigger(draft: Any, trigger: JsonObject) -> dict[str, JsonObject]:
    """By the key of the original. One that has been given another cause is a twin no more."""
    address = f"triggers.{trigger['key']}"
    started = {each["key"]: each for each in draft["hazards"] if triggered_in(each).get("by") == address}
    return {each["key"]: started[key] for each in draft["hazards"] if (key := key_for(each, trigger)) in started}


def of_hazards(draft: Any) -> dict[str, list[JsonObject]]:
    found: dict[str, list[JsonObject]] = {}
    for trigger in draft.get("triggers", ()):
        for key, twin in of_trigger(draft, trigger).items():
            found.setdefault(key, []).append(twin)
    return found


def follow_names(before: Any, draft: Any) -> None:
    """A twin's usual name follows its original's and its trigger's."""
    was = {field: {each["key"]: each for each in before.get(field, ())} for field in ("triggers", "hazards")}
    hazards = {hazard["key"]: hazard for hazard in draft["hazards"]}
    for trigger in (each for each in draft.get("triggers", ()) if each["key"] in was["triggers"]):
        for key, twin in of_trigger(draft, trigger).items():
            if key in was["hazards"] and twin["name"] == name_for(was["hazards"][key], was["triggers"][trigger["key"]]):
                twin["name"] = name_for(hazards[key], trigger)


def _differing(draft: Any) -> dict[str, bool]:
    """By the key of each twin: whether its place, size or impacts differ from its original's."""
    if not (found := of_hazards(draft)):
        return {}
    facts: dict[str, list[object]] = {each["key"]: [*map(each.get, _PLACE)] for each in draft["hazards"]}
    for element in draft["elements"]:
        for exposure in element["exposures"]:
            facts[exposure["hazard"]].append((element["key"], exposure | {"hazard": "", "basis": ""}))
    return {twin["key"]: facts[twin["key"]] != facts[key] for key, own in found.items() for twin in own}


def left_behind(before: Any, draft: Any) -> str:
    """A reminder of the twins that have just come to differ from their originals, or to have none."""
    was, now = _differing(before), _differing(draft)
    started = [each for each in draft["hazards"] if triggered_in(each)] if was or now else []
    unlike = [f"“{each['name']}”" for each in started if now.get(each["key"]) and not was.get(each["key"])]
    alone = [f"“{each['name']}”" for each in started if each["key"] in was and each["key"] not in now]
    said = (
        unlike and f"A trigger's copy keeps its own size, place and impacts, which now differ: check {listed(unlike)}.",
        alone and f"A trigger's copy stays when its original is removed: check {listed(alone)}.",
    )
    return " ".join(each for each in said if each)
