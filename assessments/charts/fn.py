"""The F-N chart: criteria zones, with curves, pairs and bands laid over them."""

from collections.abc import Callable, Iterable, Sequence

from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS, Limits
from assessments.engine.result import CurvePoint, Result, SocietalRisk
from assessments.engine.working.notation import digits_needed, plain, scientific

from .description import ACCENT, DASHES, INK, PALETTE, VERDICT_COLOURS, VERDICT_TINTS, Axis, Chart, Label, Series

MOST_PAIRS = 400
APART = 1.05  # as a factor: about a pixel
Point = tuple[float, float]


def point_text(point: CurvePoint, limits: Limits) -> tuple[str, str, str]:
    """N, F and the limit at that N, with the digits that the verdict needs."""
    digits = digits_needed(point["f"], [point["limit"], limits.acceptable_below(point["n"])], 3)
    n = plain(point["n"], digits_needed(point["n"], [limits.max_n and limits.max_n * (1 + 3e-9)], digits))
    return n, scientific(point["f"], digits), scientific(point["limit"], digits)


def zones(limits: Limits, points: Iterable[Point] = (), title: str = "F-N chart") -> Chart:
    """The empty chart, large enough for these points."""
    ns, fs = zip(
        *[(1.1, limits.unacceptable_f * 5), (limits.max_n or 500, limits.unacceptable_f / 5000), *points],
        strict=True,
    )
    x = Axis.decades("Number of deaths, N", ns, as_powers=False)
    y = Axis.decades("Annual probability of N or more deaths, F", [*fs, (limits.unacceptable_floor or fs[0]) / 5])
    right = min(limits.max_n or x.high, x.high)

    def edge(line: Callable[[float], float], at_one: float) -> list[Point]:
        bends = (at_one / f for f in (y.high, y.low, limits.unacceptable_floor) if f)
        along = sorted({x.low, right, *(n for n in bends if x.low < n < right)})
        return [*((n, y.within(float(line(n)))) for n in along), (right, y.low)]

    upper = edge(limits.unacceptable_from, limits.unacceptable_f)
    lower = edge(limits.acceptable_below, limits.acceptable_f) if limits.acceptable_f else []
    areas = {
        "unacceptable": [(x.low, y.low), (x.low, y.high), (x.high, y.high), (x.high, y.low)],
        "tolerable": [(x.low, y.low), *upper],
        "acceptable": lower and [(x.low, y.low), *lower],
    }
    chart = Chart(
        title,
        x,
        y,
        [Series(VERDICT_LABELS[v], "area", a, VERDICT_TINTS[v], in_legend=False) for v, a in areas.items() if a],
    )
    if limits.scrutiny_n and (zone := [p for p in upper if p[0] > limits.scrutiny_n]):
        start = (limits.scrutiny_n, y.within(float(limits.unacceptable_from(limits.scrutiny_n))))
        chart.series.append(Series("Intense scrutiny", "area", [(start[0], y.low), start, *zone], "#e9c46a"))
    for verdict, line in (("unacceptable", upper[: None if limits.max_n else -1]), ("acceptable", lower[:-1])):
        if line:
            chart.series.append(
                Series(f"{VERDICT_LABELS[verdict]} limit", "line", line, VERDICT_COLOURS[verdict], in_legend=False)
            )

    def place(verdict: str, across: float, up: float, anchor: str = "start") -> Label:
        at = (axis.low * (axis.high / axis.low) ** share for axis, share in ((x, across), (y, up)))
        return Label(VERDICT_LABELS[verdict], next(at), next(at), VERDICT_COLOURS[verdict], anchor)

    # Under the level part of the line, where there is one, the label is clear of most curves.
    corner = (
        place("tolerable", 0.98, 0.05, "end")
        if limits.unacceptable_floor and not limits.max_n
        else place("tolerable", 0.02, 0.05)
    )
    chart.labels = [place("unacceptable", 0.98, 0.94, "end"), place("acceptable", 0.02, 0.05) if lower else corner]
    if lower:
        middle = (limits.unacceptable_f * (limits.acceptable_f or 1)) ** 0.5
        chart.labels.append(Label(VERDICT_LABELS["tolerable"], 10, middle / 10, VERDICT_COLOURS["tolerable"], "middle"))
    return chart


def _steps(points: Sequence[Point], chart: Chart) -> list[Point]:
    """F holds up to each N, then drops to the next."""
    line, left = [], chart.x.low
    for n, f in points:
        line += [(left, chart.y.within(f)), (n, chart.y.within(f))]
        left = n
    return [*line, (left, chart.y.low)]


def _drawn(societal: SocietalRisk) -> list[CurvePoint]:
    """Of a long curve, only the points that the eye can tell apart, and the one that decides the verdict."""
    curve, kept = societal["curve"], societal["curve"][:1]
    if len(curve) <= MOST_PAIRS:
        return curve
    for point in curve[1:]:
        apart = point["n"] > kept[-1]["n"] * APART or point["f"] * APART < kept[-1]["f"]
        kept += [point] if apart or point in (societal["governing"], curve[-1]) else []
    return kept


def _points(societal: SocietalRisk) -> list[Point]:
    return [(point["n"], point["f"]) for point in _drawn(societal)]


def _add_curve(
    chart: Chart, name: str, societal: SocietalRisk, limits: Limits, colour: str, dash: str = "solid"
) -> None:
    if points := _points(societal):
        hover = [
            "{}: N {}, F {}, limit {}. {}".format(name, *point_text(point, limits), VERDICT_LABELS[point["verdict"]])
            for point in _drawn(societal)
        ]
        chart.series.append(Series(name, "line", _steps(points, chart), colour, dash))
        chart.series.append(Series(name, "points", points, colour, hover=hover, in_legend=False))


def pairs_of(result: Result) -> list[JsonObject]:
    return [
        {**pair, "hazard": result["hazards"][key]["name"], "element": element["name"]}
        for element in result["elements"].values()
        for key, outcome in element["hazards"].items()
        for pair in outcome["pairs"]
    ]


def _whose(pair: JsonObject) -> str:
    return f"{pair['hazard']} at {pair['element']}" + (pair["subgroup"] and f", {pair['subgroup']}")


def of_result(result: Result) -> Chart:
    limits, societal = Limits(**result["criteria"]["limits"]), result["societal"]
    assert societal
    pairs = sorted((p for p in pairs_of(result) if p["n"] and p["f"]), key=lambda p: -p["f"] * p["n"])[:MOST_PAIRS]
    band = ((result.get("uncertainty") or {}).get("societal") or {}).get("band", [])
    band = [point for point in band if point["p95"] > 0]
    spread = [(point["n"], point[end]) for point in band for end in ("p05", "p95") if point[end] > 0]
    chart = zones(limits, [*_points(societal), *((pair["n"], pair["f"]) for pair in pairs), *spread])
    if band:
        top, bottom = (_steps([(point["n"], point[end]) for point in band], chart)[:-1] for end in ("p95", "p05"))
        chart.series.append(Series("5th to 95th percentile", "area", top + bottom[::-1], ACCENT, opacity=0.2))
    if len(pairs) > 1:
        hover = [f"{_whose(pair)}: N {plain(pair['n'], 3)}, F {scientific(pair['f'], 3)}" for pair in pairs]
        name = "F-N pairs" if len(pairs) < MOST_PAIRS else f"The {MOST_PAIRS} largest F-N pairs"
        chart.series.append(Series(name, "points", [(p["n"], p["f"]) for p in pairs], INK, marker="ring", hover=hover))
    _add_curve(chart, "Cumulative F", societal, limits, ACCENT)
    return chart


def of_options(result: Result) -> Chart:
    limits = Limits(**result["criteria"]["limits"])
    after = [(option["name"], found) for option in result["options"].values() if (found := option["societal"])]
    now = result["societal"]
    assert now
    chart = zones(
        limits,
        [p for each in (now, *(societal for _, societal in after)) for p in _points(each)],
        "F-N chart before and after each option",
    )
    for index, (name, societal) in enumerate(after):
        _add_curve(chart, name, societal, limits, PALETTE[index % 6], DASHES[1 + (index + index // 3) % 3])
    _add_curve(chart, "As it is now", now, limits, INK)
    return chart
