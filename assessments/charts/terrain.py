"""What a terrain run brings to each section of a line, and how well its ground fits the boulders."""

from collections.abc import Iterator, Sequence

from assessments.engine import JsonObject

from .description import ACCENT, DASHES, PALETTE, Axis, Chart, Series
from .sections import PALE

_BLOWS = (
    ("energy_kj_p95", "Energy", "kJ, 95th percentile"),
    ("height_m_p95", "Bounce height", "m, 95th percentile"),
)


def _steps(sections: Sequence[JsonObject], name: str, scale: float = 1) -> list[tuple[float, float]]:
    return [(each[end], (each.get(name) or 0) * scale) for each in sections for end in ("from_m", "to_m")]


def profile(sections: Sequence[JsonObject]) -> Iterator[Chart]:
    x = Axis.linear("Chainage (m)", [0, sections[-1]["to_m"]])
    low, best, high = (_steps(sections, name, 100) for name in ("low", "reach", "high"))
    series = [Series("Its range", "area", [*high, *low[::-1]], PALE), Series("Reach", "line", best)]
    yield Chart("Reach along the chainage", x, Axis.linear("% of the releases", [0, *(y for _, y in high)]), series)
    for name, title, unit in _BLOWS:
        if any(each.get(name) for each in sections):
            steps = _steps(sections, name)
            series = [Series("", "area", [(0, 0), *steps, (steps[-1][0], 0)], ACCENT, opacity=0.75, in_legend=False)]
            yield Chart(f"{title} along the chainage", x, Axis.linear(unit, [0, *(y for _, y in steps)]), series)


def fit(ranked: JsonObject) -> Chart:
    observed, simulated = (
        [(distance, 100 - 100 * (rank + 0.5) / len(ranked[name])) for rank, distance in enumerate(ranked[name])]
        for name in ("observed", "simulated")
    )
    x = Axis.linear("Distance from the nearest source (m)", [0, observed[-1][0], simulated[-1][0]])
    series = [Series("Fitted ground", "line", simulated), Series("Mapped boulders", "points", observed, PALETTE[1])]
    return Chart("The fit to the boulders", x, Axis.linear("% that went further", [0, 100]), series)


def plot(held: JsonObject) -> Chart:
    series = [
        Series(each["name"], "line", [(x, y) for x, y in each["points"]], PALETTE[index % 6], DASHES[index % 4])
        for index, each in enumerate(held["curves"])
    ]
    xs, ys = zip(*(point for each in series for point in each.points), strict=True)
    return Chart(held["title"], Axis.linear(held["x"], [0, *xs]), Axis.linear(held["y"], [0, *ys]), series)
