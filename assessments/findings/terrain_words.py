"""A terrain study's parts and faults, in the words of its pages."""

import re

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain

from .wording import counted

_FIELDS = (
    (r"\bits true crs|\b(the|its) crs", "its coordinate system"),
    ("elevation_unit", "the unit of its heights"),
    ("section_m", "its sections"),
    ("slope_from_deg", "slope"),
    (r" Coordinates in the study are those of the grid's file, east first\.", ""),
)


def for_a_page(message: str) -> str:
    """Without the names that a study's file gives its fields."""
    for field, words in _FIELDS:
        message = re.sub(field, words, message)
    return message


def about(study: JsonObject, address: str, message: str) -> str:
    kind, key, rest, *_ = *address.removeprefix("rain.").split("."), "", ""
    if address.startswith("rain") and kind != "zones":
        return "The soil's depth: " * (kind == "soil_depth") + message
    named = next((part.get("name") or key for part in study.get(kind) or () if key and part["key"] == key), "")
    within = {
        "sources": ", its sources",
        "observed": ", its boulders",
        "depth": ", its depth",
        "velocity": ", its velocity",
    }.get(rest, "")
    return f"{named}{within}: " * bool(named) + for_a_page(message)


def grid_in_words(name: str, grid: JsonObject) -> str:
    cells = "{:,} by {:,} cells".format(*grid["cells"])
    return f"{name}: {cells} of {plain(grid['cell_m'][0], 3)} m, in {grid['crs'] or 'local metres'}"


def sources_in_words(sources: JsonObject, names: dict[str, str]) -> str:
    if sources.get("points"):
        return counted(len(sources["points"]), "point")
    within = names.get(sources["file"], "a file") if sources.get("file") else "a drawn area" * bool(sources.get("area"))
    if (slope := sources.get("slope_from_deg")) is None:
        return within
    return f"ground of {plain(slope)}° or steeper" + f" within {within}" * bool(within)


def part_in_words(kind: str, part: JsonObject, names: dict[str, str]) -> str:
    if kind == "rain":
        return counted(len(part["storms"]), "storm") + ", unburnt and burnt" * bool(part.get("burnt"))
    if kind == "floods":
        return f"A flood from {names.get(part['depth'])}" if "depth" in part else "A simulated flood"
    if kind == "zones":
        return "A zone of other soil"
    if kind == "places":
        return names.get(part["file"], "") if "file" in part else "A drawn line" if "line" in part else "A drawn area"
    boulders = f", with {counted(len(part['observed']), 'boulder')}" if part.get("observed") else ""
    return f"{kind.capitalize()} from {sources_in_words(part['sources'], names)}{boulders}"


def percent(share: float | None) -> str:
    return "" if share is None else f"{plain(share * 100, 2 if share < 0.1 else 3)}%"


def exceedance(share: float | None) -> str:
    return "Off the grid" if share is None else f"{plain(share * 100, 3)}%" if share else "None"


def duration(seconds: float) -> str:
    return f"{plain(seconds, 1)} seconds" if seconds < 55 else counted(round(seconds / 60), "minute")
