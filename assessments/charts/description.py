import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain, power_of_ten

INK, MUTED, ACCENT = "#17262b", "#52636a", "#0b5c66"
PALETTE = (ACCENT, "#b4530a", "#6b3fa0", "#1f6fd0", "#a3235f", "#4d6b12")
DASHES = ("solid", "dash", "dot", "dashdot")
VERDICT_COLOURS = {"acceptable": "#1d6b3a", "tolerable": "#8a5a00", "unacceptable": "#a8241c"}
VERDICT_TINTS = {"acceptable": "#e3f2e6", "tolerable": "#fdf4dc", "unacceptable": "#fbe6e3"}


@dataclass
class Axis:
    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]
    log: bool = False

    @classmethod
    def decades(cls, label: str, values: Iterable[float], *, as_powers: bool = True) -> "Axis":
        """A log axis that takes in every value, with room beyond any that lies on a power of ten."""
        logs = [math.log10(max(value, 1e-300)) for value in values]
        low, high = math.floor(min(logs) - 0.02), math.ceil(max(logs) + 0.02)
        powers = range(low, high + 1, math.ceil((high - low) / 11))
        ticks = [(10.0**p, power_of_ten(p) if as_powers or abs(p) > 4 or p < -3 else plain(10.0**p)) for p in powers]
        return cls(label, 10.0**low, 10.0**high, ticks, log=True)

    @classmethod
    def linear(cls, label: str, values: Sequence[float], *, whole: bool = False, years: bool = False) -> "Axis":
        low, high = min(values), max(values)
        span = max(high - low or abs(high) or 1, 1e-100)
        unit = 10.0 ** math.floor(math.log10(span / 5))
        step = max(next(unit * m for m in (1, 2, 5, 10) if span / (unit * m) <= 7), whole)
        first = math.floor(low / step + 1e-9)
        marks = [i * step for i in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]
        return cls(label, marks[0], marks[-1], [(mark, f"{mark:.0f}" if years else plain(mark)) for mark in marks])

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        scale = math.log10 if self.log else float
        return (scale(self.within(value)) - scale(self.low)) / (scale(self.high) - scale(self.low))

    def within(self, value: float) -> float:
        return min(max(value, self.low), self.high)


@dataclass
class Series:
    name: str
    style: str  # line, points, bars or area
    points: list[tuple[float, float]]
    colour: str = ACCENT
    dash: str = "solid"
    marker: str = "circle"  # or ring, diamond, square
    opacity: float = 1
    hover: list[str] = field(default_factory=list)
    in_legend: bool = True


@dataclass
class Label:
    text: str
    x: float
    y: float
    colour: str
    anchor: str = "start"


@dataclass
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    labels: list[Label] = field(default_factory=list)


def from_exhibit(exhibit: JsonObject) -> Chart:
    drawn = [each for each in exhibit["series"] if each["x"]]
    xs, ys = ([value for each in drawn for value in each[axis]] or [0] for axis in "xy")
    bars = any(each["style"] == "bars" for each in drawn)
    years = exhibit["x"] == "Year"
    x = Axis.linear(exhibit["x"], [min(xs) - bars, max(xs) + bars], whole=bars or years, years=years)
    if bars:
        x.ticks = [tick for tick in x.ticks if min(xs) <= tick[0] <= max(xs)] or x.ticks
    series = [
        Series(
            each["name"],
            "line",
            list(zip(each["x"], each["y"], strict=True)),
            VERDICT_COLOURS["unacceptable"],
            "dash",
        )
        if each["style"] == "limit"
        else Series(
            each["name"],
            each["style"],
            list(zip(each["x"], each["y"], strict=True)),
            PALETTE[i % 6],
            DASHES[i % 2 * 2],
        )
        for i, each in enumerate(drawn)
    ]
    return Chart(exhibit["title"], x, Axis.linear(exhibit["y"], [*ys, 0] if bars else ys), series)
