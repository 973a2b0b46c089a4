"""The colours of the maps, for pictures and pages alike."""

from bisect import bisect_right
from typing import Any, NamedTuple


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
# Of 1 / FS, since a legend rises.
SAFETY = Legend(
    "Factor of safety",
    (
        (1 / 1.5, "1.5 or less", "#f7eb9a"),
        (1 / 1.25, "1.25", "#f6bb55"),
        (1 / 1.1, "1.1", "#ec7a2f"),
        (1, "1: it fails", "#a3121a"),
    ),
)
FLOOD = Legend(
    "Hazard class",
    tuple(
        (n, f"H{n}", colour)
        for n, colour in enumerate(("#b9dcf5", "#6fc0e8", "#63c99a", "#f2d951", "#ee8a33", "#b0161e"), 1)
    ),
)
_BLUES = ("#cfe6f7", "#8fc3ea", "#4d95d6", "#1f5cb0", "#0d2a70")
DEPTH = Legend(
    "Greatest depth, from", tuple((n, f"{n} m", c) for n, c in zip((0.05, 0.3, 1, 2, 4), _BLUES, strict=True))
)
VELOCITY = Legend(
    "Greatest velocity, from",
    tuple((n, f"{n} m/s", colour) for n, (_, _, colour) in zip((0.1, 0.5, 1, 2, 4), PATHS.classes, strict=True)),
)
_EXCEEDANCES = (1e-9, "Rarer"), (0.01, "From 1%"), (0.02, "From 2%"), (0.05, "From 5%"), (0.2, "From 20%")
STORMS = Legend(
    "Mildest storm that fails it",
    tuple((*each, colour) for each, (_, _, colour) in zip(_EXCEEDANCES, PATHS.classes, strict=True)),
)
STORM_REACH = Legend(
    "Mildest storm that reaches it",
    (
        REACH.classes[0],
        *(
            (*each, c)
            for each, c in zip(_EXCEEDANCES, ("#7fe0d0", "#35b8d8", "#1a80d8", "#1440b0", "#0a1560"), strict=True)
        ),
    ),
)
FLOOD_AT = Legend("Hazard class at a place", ((0, "Dry", REACH.classes[0][2]), *FLOOD.classes))


def of_a_place(kind: str, found: dict[str, Any], *, burnt: bool = False) -> tuple[Legend, str]:
    """The legend for what a run of this kind brings to a place, and that place's colour."""
    legend, name = {
        "rain": (STORM_REACH, "burnt_mildest" if burnt else "mildest"),
        "floods": (FLOOD_AT, "depth_m"),
    }.get(kind, (REACH, "reach"))
    if name not in found or found[name] is None:
        return legend, OFF_GRID if name in found else PLACE
    return legend, legend.colour_of(int((found["hazard_class"] or "H0")[1]) if kind == "floods" else found[name])
