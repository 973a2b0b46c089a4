"""A draft's photographs and drawings: the order that they print in, and changes to them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from assessments.engine import JsonObject

from .data import DraftData
from .edits import keys, names_of, new_key

DRAWING = "drawing"
MOVES = ("first", "earlier", "later")


@dataclass
class Placed:
    photo: JsonObject
    label: str  # as the report numbers it: “Photograph 3”
    hazard: str  # its name
    is_first: bool  # of those that it is printed among
    is_last: bool


def _group(photo: JsonObject) -> tuple[bool, str]:
    """What it is printed among: the drawings, or the photographs of one hazard or of none."""
    return (True, "") if photo.get("kind") == DRAWING else (False, photo.get("hazard") or "")


def as_printed(document: Mapping[str, Any]) -> list[Placed]:
    """The site's photographs, then each hazard's, then the drawings."""
    names = names_of(document["hazards"])
    places = {key: place for place, key in enumerate(names, 1)}
    photos = sorted(document.get("photographs") or (), key=lambda p: (_group(p)[0], places.get(_group(p)[1], 0)))
    groups, counts, placed = [None, *map(_group, photos), None], Counter[str](), []
    for photo, before, own, after in zip(photos, groups, groups[1:], groups[2:], strict=False):
        counts[noun := "Drawing" if photo.get("kind") == DRAWING else "Photograph"] += 1
        hazard = names.get(photo.get("hazard", ""), "")
        placed.append(Placed(photo, f"{noun} {counts[noun]}", hazard, before != own, after != own))
    return placed


def name_of(photo: JsonObject) -> str:
    return f"the photograph “{photo['caption']}”" if photo.get("caption") else "a photograph with no caption"


def uncaptioned(draft: DraftData) -> int:
    return sum(not photo.get("caption") for photo in draft.get("photographs", ()))


def _find(draft: DraftData, key: str) -> JsonObject | None:
    """A colleague may have removed it, and then there is nothing to change."""
    return next((photo for photo in draft.get("photographs", ()) if photo["key"] == key), None)


def twin(draft: DraftData, sha256: str, hazard: str) -> JsonObject | None:
    """The entry that adding this picture would only repeat. One picture may show the site and several hazards."""
    same = (photo for photo in draft.get("photographs", ()) if photo["sha256"] == sha256)
    return next((photo for photo in same if not hazard or photo.get("hazard") == hazard), None)


def add(draft: DraftData, sha256: str) -> JsonObject:
    held = draft.setdefault("photographs", [])
    held.append(photo := {"key": new_key(f"photo-{sha256[:8]}", keys(held)), "caption": "", "sha256": sha256})
    return photo


def describe(draft: DraftData, key: str, answers: Mapping[str, str]) -> None:
    """Set any of `caption`, `kind` and `hazard`. A hazard that is no longer there leaves it with the site."""
    if photo := _find(draft, key):
        photo |= answers
        if "kind" in answers and photo["kind"] != DRAWING:
            del photo["kind"]
        if photo.get("hazard") not in keys(draft["hazards"]):
            photo.pop("hazard", None)


def move(draft: DraftData, key: str, where: str) -> None:
    """Among those that it is printed with. `where` is one of `MOVES`."""
    if not (photo := _find(draft, key)):
        return
    held = draft["photographs"]
    places = [place for place, each in enumerate(held) if _group(each) == _group(photo)]
    group = [held[place] for place in places]
    was = group.index(photo)
    group.insert({"first": 0, "earlier": max(was - 1, 0), "later": was + 1}[where], group.pop(was))
    for place, each in zip(places, group, strict=True):
        held[place] = each


def remove(draft: DraftData, key: str) -> None:
    if photo := _find(draft, key):
        draft["photographs"].remove(photo)
