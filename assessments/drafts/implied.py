"""Answers that follow from others, so that nobody is asked twice. They are stored like any other."""

from assessments.engine import JsonObject
from assessments.engine.document.sections import implied_sections
from assessments.engine.document.sizes import diameter_of, sizes_of
from assessments.engine.methods.hazard import KIND
from assessments.engine.working.notation import plain

from . import twins
from .data import DraftData


def name_for(section: str, kind: str | None, size: float | None) -> str:
    """Such as “Section 3, 0.2 m rocks”, “North bend, debris flow” or “Rockfall”."""
    what = KIND.label_of(kind) if kind else "Hazard"
    if size:
        what = f"{plain(size)} m {'rocks' if kind == 'rockfall' else what.lower()}"
    return f"{section[:160]}, {what.lower()}" if section else what


def follow_names(before: DraftData, draft: DraftData) -> list[JsonObject]:
    """A usual name follows its hazard's section, kind and size. Returns the hazards that are renamed."""
    was, renamed = {hazard["key"]: hazard for hazard in before["hazards"]}, []
    sections, old_sizes, sizes = implied_sections(before), sizes_of(before), sizes_of(draft)
    for hazard in (each for each in draft["hazards"] if each["key"] in was):
        key = hazard["key"]
        old, new = (
            name_for(each.get("section") or sections.get(key, ""), each.get("kind"), size)
            for each, size in ((was[key], old_sizes.get(key)), (hazard, sizes.get(key)))
        )
        if hazard["name"] == was[key]["name"] == old != new:
            hazard["name"] = new
            renamed.append(hazard)
    twins.follow_names(before, draft)
    return renamed


def fill(hazard: JsonObject, element: JsonObject, exposure: JsonObject) -> JsonObject:
    """On a track, a rockfall strikes people with a rock, over a length that is the rock's size."""
    if element["method"] == "mobile" and hazard.get("kind") == "rockfall":
        exposure.setdefault("impact", "rockfall")
    if exposure.get("impact") == "rockfall" and "length_m" not in exposure and "size_m" in hazard:
        exposure["length_m"] = hazard["size_m"]
        if hazard.get("basis"):
            exposure.setdefault("basis", hazard["basis"])
    return exposure


def follow(draft: DraftData, hazard: JsonObject, was_kind: str | None, was_size: float | None) -> None:
    """Keep what a hazard's kind and size implied in step with them."""
    for element in draft["elements"]:
        for exposure in (each for each in element["exposures"] if each["hazard"] == hazard["key"]):
            sized = was_size is not None and diameter_of(exposure) == was_size
            if was_kind == "rockfall" != hazard.get("kind") and exposure.get("impact") == "rockfall":
                del exposure["impact"]  # to be asked
                if sized:
                    del exposure["length_m"]
            elif sized and "size_m" in hazard:
                length, size = exposure["length_m"], hazard["size_m"]
                exposure["length_m"] = length | {"value": size} if isinstance(length, dict) else size
            fill(hazard, element, exposure)
