"""The size of each hazard, by which results are subtotalled and measures are chosen."""

from collections.abc import Mapping
from typing import Any


def sizes_of(document: Mapping[str, Any]) -> dict[str, float]:
    """In metres, by key: as the hazard states it, or else the diameter of its rock where that first meets a track.

    The document may be unfinished. A hazard whose size is not known is left out.
    """
    sizes = {hazard["key"]: hazard["size_m"] for hazard in document["hazards"] if hazard.get("size_m") is not None}
    for element in document["elements"]:
        for exposure in element["exposures"]:
            if exposure["hazard"] not in sizes and (diameter := diameter_of(exposure)) is not None:
                sizes[exposure["hazard"]] = diameter
    return sizes


def diameter_of(exposure: Mapping[str, Any]) -> float | None:
    length = exposure.get("length_m") if exposure.get("impact") == "rockfall" else None
    return length.get("value") if isinstance(length, dict) else length
