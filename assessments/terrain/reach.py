"""What the tallies say of one place or section. The first tally is the run's own, and any others give its range."""

from collections.abc import Sequence

from assessments.engine import JsonObject

from . import runs
from .paths import Tally
from .places import Target

ENOUGH = 100
DIAMETERS_M, PERSON_M = (0.1, 0.2, 0.5, 1, 2, 3, 5, 10), 0.25


def _telling(tallies: Sequence[Tally], target: Target) -> Tally:
    """The one to learn how paths arrive from, which is not the run's own if few of those did."""
    own = tallies[0]
    return own if own.reached[target.number] >= ENOUGH else max(tallies, key=lambda each: each.reached[target.number])


def shares(tallies: Sequence[Tally], target: Target) -> JsonObject:
    counts = [(int(each.reached[target.number]), int(each.endings.sum())) for each in tallies]
    lows, highs = zip(*(runs.interval(*each) for each in counts), strict=True)
    found = {"reach": counts[0][0] / counts[0][1], "low": min(lows), "high": max(highs)}
    if not target.probes:
        telling = _telling(tallies, target)
        found["crossings"] = max(int(telling.crossed[target.number]), 1) / max(int(telling.reached[target.number]), 1)
    return found


def at_a_point(tallies: Sequence[Tally], area: Target) -> list[list[float]]:
    """By diameter: the rocks that would strike someone standing anywhere in an area, for each one that enters it."""
    telling = _telling(tallies, area)
    if (entered := int(telling.reached[area.number])) < ENOUGH / 10:
        return [[diameter, 1.0] for diameter in DIAMETERS_M]
    nearest = telling.heights[area.probes]
    return [[each, runs.within(nearest, each / 2 + PERSON_M) / len(nearest) / entered] for each in DIAMETERS_M]
