"""Risk along the chainage; or, where too little of that is known, a bar for each section."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from assessments.engine.result import SectionResult, Stretch
from assessments.engine.working.notation import plain, power_of_ten

from .description import ACCENT, INK, PALETTE, Axis, Chart, Label, Series

Measure = Literal["individual_risk", "pll"]
TITLES: dict[Measure, str] = {"individual_risk": "Individual risk", "pll": "Potential loss of life"}
PALE = "#8fc1c7"
LETTER = 0.0101  # of a label, as a share of the chart's width
LONGEST_LABEL = 18
HEADROOM = 1.3  # for a label of two lines above the tallest bar


class Bar(NamedTuple):
    start: float
    end: float
    height: float
    worst: bool = False


class Caption(NamedTuple):
    """What is written above a section."""

    middle: float
    name: str
    share: str


def along_the_chainage(
    measure: Measure, stretches: Sequence[Stretch], ranked: Sequence[tuple[SectionResult, str]], worst: int
) -> Chart:
    """`ranked` has the sections, each with its share in words. The first `worst` of them tie for the worst."""
    marked = [ends for section, _ in ranked[:worst] for ends in section["stretches"]]
    bars = [
        Bar(s["from_m"], s["to_m"], s[measure], any(a <= s["from_m"] and s["to_m"] <= b for a, b in marked))
        for s in stretches
    ]
    x = Axis.linear("Chainage (m)", [end for bar in bars for end in (bar.start, bar.end)])
    captions = [
        Caption(sum(max(section["stretches"], key=lambda ends: ends[1] - ends[0])) / 2, section["name"], share)
        for section, share in ranked
        if section["stretches"]
    ]
    return _chart(f"{TITLES[measure]} along the chainage", x, "A year, in each 100 m", bars, captions)


def by_section(
    measure: Measure, sections: Sequence[SectionResult], ranked: Sequence[tuple[SectionResult, str]], worst: int
) -> Chart:
    places = {section["name"]: place for place, section in enumerate(sections)}
    placed = [(places[section["name"]], section, share) for section, share in ranked]
    bars = [Bar(at + 0.1, at + 0.9, section[measure], rank < worst) for rank, (at, section, _) in enumerate(placed)]
    captions = [Caption(at + 0.5, section["name"], share) for at, section, share in placed]
    x = Axis("Sections, in order and not to scale", 0, len(sections), [])
    return _chart(f"{TITLES[measure]} by section", x, "A year", bars, captions)


def _chart(title: str, x: Axis, unit: str, bars: Sequence[Bar], captions: Sequence[Caption]) -> Chart:
    y = _risk_axis(unit, max(bar.height for bar in bars) * HEADROOM)
    series = [
        Series("", "area", _outline(bar, x), ACCENT if bar.worst else PALE, in_legend=False)
        for bar in bars
        if bar.start < bar.end
    ]
    if points := [(bar.start, bar.height) for bar in bars if bar.start == bar.end]:
        series.append(Series("At one point: its whole risk", "points", points, PALETTE[1], marker="diamond"))
    return Chart(title, x, y, series, list(_labels(captions, bars, x, y)))


def _risk_axis(unit: str, top: float) -> Axis:
    """The power of ten is in the label, which leaves the width to the sections' names."""
    axis = Axis.linear(unit, [0, top])
    if power := math.floor(math.log10(axis.high * 0.99)):
        axis.label = f"{unit} (× {power_of_ten(power)})"
        axis.ticks = [(value, plain(value / 10.0**power)) for value, _ in axis.ticks]
    return axis


def _outline(bar: Bar, x: Axis) -> list[tuple[float, float]]:
    """With a hairline between neighbours, but never too thin to see."""
    middle, hair = (bar.start + bar.end) / 2, (x.high - x.low) / 700
    half = max((bar.end - bar.start) / 2 - hair / 2, hair)
    return [(middle - half, 0), (middle - half, bar.height), (middle + half, bar.height), (middle + half, 0)]


def _labels(captions: Sequence[Caption], bars: Sequence[Bar], x: Axis, y: Axis) -> Iterator[Label]:
    """Worst first, leaving out any that would run into another or stand over a taller neighbour."""
    taken: list[tuple[float, float]] = []
    worst_there = {caption[0]: caption for caption in reversed(captions)}  # a lesser one must not name its bar
    for middle, name, share in (each for each in captions if worst_there[each[0]] is each):
        name = name if len(name) <= LONGEST_LABEL else f"{name[:8]}…{name[9 - LONGEST_LABEL :]}"
        half = max(len(name), len(share)) * LETTER * (x.high - x.low) / 2
        centre = min(max(middle, x.low + half), x.high - half)
        left, right = centre - half, centre + half
        own = max((bar.height for bar in bars if bar.start <= middle <= bar.end), default=0)
        top = max((bar.height for bar in bars if bar.start < right and left < bar.end), default=0)
        hidden = taken and top - own > y.high / 10
        if not (hidden or any(start < right and left < end for start, end in taken)):
            taken.append((left, right))
            yield Label(name, centre, top + y.high * 0.15, INK, "middle")
            yield Label(share, centre, top + y.high * 0.065, INK, "middle")
