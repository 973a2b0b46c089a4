"""A draft as pieces by address, so that the trail can hold what a save replaced and an earlier state be rebuilt."""

import json
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.engine.document.outline import join

from .data import DraftData

# Each part without the parts that it lists, and each list as its keys in order.
State = dict[str, Any]
OF_THE_PROJECT = ("site", "worksheet")
# The lists of parts, and the field that names a part in each.
LISTS = dict.fromkeys(("hazards", "elements", "subgroups", "options", "photographs"), "key") | {"exposures": "hazard"}
_WITHIN = {"": ("hazards", "elements", "options", "photographs"), "elements": ("subgroups", "exposures")}
_ALWAYS = ("hazards", "elements", "exposures")


def state_of(draft: DraftData, criteria: str | JsonObject) -> State:
    """`criteria` are as they are stored: like the site, the version in force changes without a save."""
    state: State = {}

    def split(part: JsonObject, address: str, kind: str) -> None:
        lists = _WITHIN.get(kind, ())
        state[address] = {name: value for name, value in part.items() if name not in lists} if lists else part
        for field in filter(part.get, lists):
            state[at := join(address, field)] = keys = [each[LISTS[field]] for each in part[field]]
            for key, each in zip(keys, part[field], strict=True):
                split(each, f"{at}.{key}", field)

    split({name: value for name, value in draft.items() if name not in OF_THE_PROJECT} | {"criteria": criteria}, "", "")
    return state


def draft_from(state: State) -> DraftData:
    def joined(address: str, kind: str) -> Any:
        part = dict(state[address])
        for field in _WITHIN.get(kind, ()):
            if (at := join(address, field)) in state or field in _ALWAYS:
                part[field] = [joined(f"{at}.{key}", field) for key in state.get(at, ())]
        return part

    return joined("", "")


def digest(state: State) -> str:
    """The same for 1 and 1.0, which a save does not tell apart."""
    return fingerprint(json.loads(json.dumps(state), parse_int=float))


def undo_of(before: State, after: State) -> JsonObject:
    """The pieces that a save replaces, with null for those that it adds, and the hash of the state before it."""
    pieces = {address: before.get(address) for address in before | after if before.get(address) != after.get(address)}
    return {"pieces": pieces, "sha256": digest(before)}


def undo(state: State, recorded: JsonObject) -> None:
    for address, piece in recorded["pieces"].items():
        if piece is None:
            state.pop(address, None)
        else:
            state[address] = piece
