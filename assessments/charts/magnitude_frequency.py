"""A fitted magnitude-frequency law beside the falls that it was fitted to."""

from collections.abc import Sequence

from assessments.engine import JsonObject
from assessments.engine.derivations.magnitude_frequency import share_at_least

from .description import PALETTE, Axis, Chart, Series


def fit_chart(diameters: Sequence[float], law: JsonObject, largest: float) -> Chart:
    """`diameters` are in rising order."""
    counts = {size: rank for rank, size in enumerate(reversed(diameters), 1)}
    seen = [(size, count / law["fit"]["years"]) for size, count in counts.items()]
    seen = seen[:100] + seen[100 :: len(seen) // 100 or 1]
    ends = (law["smallest_m"], max(largest, diameters[-1]))
    line = [(size, law["rate"] * share_at_least(size, law["smallest_m"], law["exponent"])) for size in ends]
    return Chart(
        "The law and the inventory",
        Axis.decades("Diameter (m)", ends, as_powers=False),
        Axis.decades("Falls a year of at least this size", [rate for _, rate in (*seen, *line)], as_powers=False),
        [Series("Fitted law", "line", line), Series("Inventory", "points", seen, PALETTE[1])],
    )
