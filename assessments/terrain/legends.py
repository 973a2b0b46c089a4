"""The colours of the maps, for pictures and pages alike."""

from bisect import bisect_right
from typing import NamedTuple


class Legend(NamedTuple):
    """Each class is its least value, its words and its colour."""

    title: str
    classes: tuple[tuple[float, str, str], ...]

    def colour_of(self, value: float) -> str:
        return self.classes[max(bisect_right([least for least, _, _ in self.classes], value) - 1, 0)][2]


INK, PLACE, SOURCE, OFF_GRID = "#17262b", "#1247b8", "#5b2a86", "#ffffff"
CLIFF_DEG = 55
PATHS = Legend(
    "Share of the paths",
    (
        (1e-5, "1 in 100,000", "#fde9a8"),
        (1e-4, "1 in 10,000", "#fbc15e"),
        (1e-3, "1 in 1,000", "#f28a30"),
        (1e-2, "1 in 100", "#d2491e"),
        (1e-1, "1 in 10", "#8c1515"),
    ),
)
REACH = Legend(
    "Reach of a place",
    (
        (0, "None", "#9aa7ab"),
        (1e-12, "Under 0.1%", "#7fe0d0"),
        (1e-3, "From 0.1%", "#22a7d8"),
        (1e-2, "From 1%", "#1458d0"),
        (1e-1, "From 10%", "#0a1560"),
    ),
)
SLOPE = Legend(
    "Slope",
    ((25, "25°", "#f5e97a"), (35, "35°", "#f2b04a"), (45, "45°", "#dd5a2c"), (CLIFF_DEG, f"{CLIFF_DEG}°", SOURCE)),
)
CLIFFS = Legend("Cliffs", ((CLIFF_DEG, f"{CLIFF_DEG}° or steeper", SOURCE),))
SOURCES = Legend("Sources", ((1, "Where paths start", SOURCE),))
