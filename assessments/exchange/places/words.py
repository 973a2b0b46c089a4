"""A position said back in words."""

from collections.abc import Sequence

from .position import Landmark, Position
from .towns import TOWNS


def nearest(position: Position, landmarks: Sequence[Landmark]) -> Landmark:
    return min(landmarks, key=lambda each: position.km_to(each.at))


def distance(km: float) -> str:
    if km < 0.995:
        return f"{round(km * 1000, -1):.0f}\xa0m"
    return f"{km:.1f}\xa0km" if km < 9.95 else f"{km:,.0f}\xa0km"


def relative_to(position: Position, landmark: Landmark) -> str:
    if (km := position.km_to(landmark.at)) < 0.01:
        return f"at {landmark.name}"
    return f"{distance(km)} {landmark.at.direction_to(position)} of {landmark.name}"


def whereabouts(position: Position, sites: Sequence[Landmark]) -> str:
    """From the nearest town, and from the nearest of the park's other `sites`."""
    return ", and ".join(relative_to(position, nearest(position, each)) for each in (TOWNS, sites) if each)
