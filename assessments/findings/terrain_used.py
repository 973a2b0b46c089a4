"""A terrain run as a document records it, for pages and the report."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from assessments.charts import terrain as charts
from assessments.charts.description import Chart
from assessments.engine import JsonObject
from assessments.engine.working.notation import plain

from .terrain_words import exceedance, percent

_REACH = (
    "Reach is the share of the releases that cross a section or enter an area, at any height. "
    "The travel angle is the steepest straight line from any source."
)


class Kind(NamedTuple):
    headings: tuple[str, ...]
    shows: str  # its map
    note: str
    leaves_out: str


_KINDS = {
    "rockfall": Kind(
        ("Reach", "Its range", "Travel angle", "Energy (kJ)", "Height (m)"),
        "where the paths go",
        f"{_REACH} Energy and height are the 95th percentiles of the rocks that arrive. At 0 m, they are rolling.",
        "A rock is taken as a point. The model leaves out its shape, its breaking up, and trees.",
    ),
    "debris": Kind(
        ("Reach", "Its range", "Travel angle"),
        "where the paths go",
        _REACH,
        "A path of debris has no width, and its length does not depend on the slope.",
    ),
    "rain": Kind(
        ("Mildest storm that reaches it", "Once burnt"),
        "what fails, and what that reaches",
        "Storms are by annual exceedance. One reaches a place if any debris does from the soil that it fails.",
        "Storms rarer than those tried are left out.",
    ),
    "floods": Kind(
        ("Hazard class", "Depth (m)", "Velocity (m/s)", "Suggested V"),
        "hazard classes",
        "Each is the worst within the place. H1 is the mildest class, and H6 the most severe. The vulnerability "
        "is for people in buildings who have had no warning: judge for yourself that of walkers and campers.",
        "",
    ),
}


class Line(NamedTuple):
    """A row of a run's table."""

    name: str
    is_section: bool
    cells: tuple[str, ...]


def cells_of(kind: str, found: JsonObject) -> tuple[str, ...]:
    if kind == "rain":
        return exceedance(found.get("mildest")), exceedance(found.get("burnt_mildest"))
    if kind == "floods":
        water = (plain(found.get(name) or 0, 2) for name in ("depth_m", "velocity_m_s", "vulnerability"))
        return (
            (found["hazard_class"], *water)
            if found.get("hazard_class")
            else ("Not covered" if found.get("depth_m") is None else "Dry",)
        )
    if found.get("reach") is None:
        return ("Off the grid",)
    blow = ("–" if found.get(each) is None else plain(found[each], 2) for each in ("energy_kj_p95", "height_m_p95"))
    span = f"{percent(found.get('low'))} to {percent(found.get('high'))}"
    return percent(found["reach"]), span, f"{found.get('travel_angle_deg') or 0:.0f}°", *blow


@dataclass
class Used:
    """`held` is a `RunUsed` of a document."""

    held: JsonObject

    @property
    def name(self) -> str:
        return self.held["origin"]["name"]

    @property
    def kind(self) -> Kind:
        return _KINDS[self.held["kind"]]

    @property
    def headings(self) -> tuple[str, ...]:
        burnt = any("burnt_mildest" in part for place in self.held["places"].values() for part in place["parts"])
        return self.kind.headings[: 1 if self.held["kind"] == "rain" and not burnt else None]

    @property
    def lines(self) -> Iterator[Line]:
        columns = len(self.headings)
        for place in self.held["places"].values():
            for found in (*([place["whole"]] if "whole" in place else []), *place["parts"]):
                ends = [plain(round(found[end], end == "from_m"), 7) for end in ("from_m", "to_m") if end in found]
                cells = (*cells_of(self.held["kind"], found), *[""] * columns)[:columns]
                yield Line(f"{' to '.join(ends)} m" if ends else place["name"], bool(ends), cells)

    @property
    def profiles(self) -> list[tuple[str, list[Chart]]]:
        return [
            (place["name"], [*charts.profile(parts)])
            for place in self.held["places"].values()
            if len(parts := [part for part in place["parts"] if part.keys() >= {"from_m", "to_m"}]) > 1
            and any(part.get("high") for part in parts)
        ]

    @property
    def charts(self) -> list[Chart]:
        drawn = ((charts.fit, self.held.get("fit")), (charts.plot, self.held.get("plot")))
        return [draw(held) for draw, held in drawn if held]
