"""The chances that a trigger gives its hazards: which hazard holds each, and what changing them has done."""

from collections.abc import Collection, Iterator

from assessments.engine import JsonObject
from assessments.engine.document.causes import probability_of, triggered_in
from assessments.engine.working.notation import listed, plain

from . import causes, edits, twins
from .data import DraftData


def holders(data: DraftData, trigger: JsonObject) -> dict[str, JsonObject]:
    """By the key of each row that has a chance: the hazard that holds it."""
    if not trigger:
        return {}
    copies = twins.of_trigger(data, trigger)
    own = (each for each in causes.started_by(data, f"triggers.{trigger['key']}") if each not in copies.values())
    return {hazard["key"]: hazard for hazard in own} | copies


def consequences(before: DraftData, data: DraftData, trigger: str) -> Iterator[str]:
    """What the chances have done to the hazards."""
    was, now = ({hazard["key"]: hazard for hazard in each["hazards"]} for each in (before, data))
    old, new = (set(edits.keys(causes.started_by(each, trigger))) for each in (before, data))

    def named(keys: Collection[str]) -> str:
        return listed([f"“{each['name']}”" for key, each in (was | now).items() if key in keys])

    def replaced(key: str) -> str:
        first, then = (plain(found.best, 3) if (found := probability_of(each[key])) else "none" for each in (was, now))
        cause = f", when it followed “{held.get('cause_name')}”" if (held := triggered_in(was[key])) else ""
        return f"“{now[key]['name']}” is {then} (it was {first}{cause})"

    if taken := [key for key in was if key in new - old]:
        yield f"The P(H) of {listed([*map(replaced, taken[:4]), *taken[4:]], 4)}."
    if added := now.keys() - was.keys():
        yield f"Added: {named(added)}." + " Your options do not cover these yet." * bool(data.get("options"))
    if kept := (old - new) & now.keys():
        yield f"No longer started by this, and left with the P(H) that it gave: {named(kept)}."
    if gone := was.keys() - now.keys():
        yield f"Removed, since this no longer starts them: {named(gone)}."
        for option in edits.options_spoiled_between(before, data):
            yield f"Mend “{option}” under Options, since it covered that."
