"""Positions that can be read, but look like slips."""

from collections.abc import Sequence
from typing import NamedTuple

from .mga import in_other_zones
from .position import Landmark, Position
from .words import distance, nearest

FAR_KM = 100  # from the nearest other site; few parks are longer


class Doubt(NamedTuple):
    question: str
    suggestion: Position | None = None


def doubt_about(position: Position, sites: Sequence[Landmark], *, from_mga: bool = False) -> Doubt | None:
    """`sites` are the park's others."""

    def gap(place: Position) -> float:
        return place.km_to(nearest(place, sites).at)

    signed = Position(-abs(position.latitude), abs(position.longitude))
    if signed != position and signed.in_australia:
        if position.latitude > 0:
            return Doubt("This is north of the equator. Is the latitude missing its minus sign?", signed)
        return Doubt("This is west of Greenwich. Should the longitude be east, with no minus sign?", signed)
    if not sites:
        return None if position.in_australia else Doubt("This is outside Australia. Are the coordinates right?")
    if gap(position) <= FAR_KM:
        return None
    far = f"This is {distance(gap(position))} from the nearest of the park's other sites."
    if from_mga and gap(rezoned := min(in_other_zones(position), key=gap)) <= FAR_KM:
        return Doubt(f"{far} Should it be in the next zone to the {'west' if rezoned < position else 'east'}?", rezoned)
    return Doubt(f"{far} Are the coordinates and the park right?")
