"""A run of a terrain study in words and figures: as a project has it, and as a document has recorded it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from assessments.charts import terrain as charts
from assessments.charts.description import Chart
from assessments.engine import JsonObject
from assessments.engine.document.terrain import Reached
from assessments.engine.working.notation import plain
from assessments.terrain.study import KINDS, Debris, Rockfall

from .wording import counted

_FIELDS = (
    (r"\bits true crs|\b(the|its) crs", "its coordinate system"),
    ("elevation_unit", "the unit of its heights"),
    ("section_m", "its sections"),
    ("slope_from_deg", "slope"),
    (r" Coordinates in the study are those of the grid's file, east first\.", ""),
)


def for_a_page(message: str) -> str:
    """Without the names that a study's file gives its fields."""
    for field, words in _FIELDS:
        message = re.sub(field, words, message)
    return message


def about(study: JsonObject, address: str, message: str) -> str:
    kind, key, rest, *_ = *address.split("."), "", ""
    named = next((part.get("name") or key for part in study.get(kind) or () if key and part["key"] == key), "")
    within = {"sources": ", its sources", "observed": ", its boulders"}.get(rest, "")
    return f"{named}{within}: " * bool(named) + for_a_page(message)


def grid_in_words(name: str, grid: JsonObject) -> str:
    cells = "{:,} by {:,} cells".format(*grid["cells"])
    return f"{name}: {cells} of {plain(grid['cell_m'][0], 3)} m, in {grid['crs'] or 'local metres'}"


def sources_in_words(sources: JsonObject, names: dict[str, str]) -> str:
    if sources.get("points"):
        return counted(len(sources["points"]), "point")
    within = names.get(sources["file"], "a file") if sources.get("file") else "a drawn area" * bool(sources.get("area"))
    if (slope := sources.get("slope_from_deg")) is None:
        return within
    return f"ground of {plain(slope)}° or steeper" + f" within {within}" * bool(within)


def part_in_words(kind: str, part: JsonObject, names: dict[str, str]) -> str:
    if kind == "places":
        return names.get(part["file"], "") if "file" in part else "A drawn line" if "line" in part else "A drawn area"
    boulders = f", with {counted(len(part['observed']), 'boulder')}" if part.get("observed") else ""
    return f"{kind.capitalize()} from {sources_in_words(part['sources'], names)}{boulders}"


def percent(share: float | None) -> str:
    return "" if share is None else f"{plain(share * 100, 2 if share < 0.1 else 3)}%"


class Line(NamedTuple):
    """A row of a run's table."""

    name: str
    is_section: bool
    cells: tuple[str, ...]


HEADINGS = ("Reach", "Its range", "Travel angle", "Energy (kJ)", "Height (m)")


def _line(name: str, found: JsonObject, columns: int) -> Line:
    if is_section := found.get("to_m") is not None:
        name = f"{plain(found['from_m'], 7)} to {plain(round(found['to_m']), 7)} m"
    if found.get("reach") is None:
        return Line(name, is_section, ("Off the grid", "", "", "", "")[:columns])
    blow = ("–" if found.get(each) is None else plain(found[each], 2) for each in ("energy_kj_p95", "height_m_p95"))
    span = f"{percent(found.get('low'))} to {percent(found.get('high'))}"
    return Line(
        name, is_section, (percent(found["reach"]), span, f"{found.get('travel_angle_deg') or 0:.0f}°", *blow)[:columns]
    )


@dataclass
class Used:
    """`held` is a `RunUsed` of a document."""

    held: JsonObject

    @property
    def name(self) -> str:
        return self.held["origin"]["name"]

    @property
    def is_rockfall(self) -> bool:
        return self.held["kind"] == "rockfall"

    @property
    def headings(self) -> tuple[str, ...]:
        return HEADINGS if self.is_rockfall else HEADINGS[:3]

    @property
    def lines(self) -> Iterator[Line]:
        for place in self.held["places"].values():
            if place["parts"][0].get("to_m") is not None:
                yield (
                    _line(place["name"], place["whole"], len(self.headings))
                    if place.get("whole")
                    else Line(place["name"], False, ("",) * len(self.headings))
                )
            yield from (_line(place["name"], each, len(self.headings)) for each in place["parts"])

    @property
    def profiles(self) -> list[tuple[str, list[Chart]]]:
        lines = (place for place in self.held["places"].values() if len(place["parts"]) > 1)
        return [
            (each["name"], [*charts.profile(each["parts"])])
            for each in lines
            if all(p.get("to_m") is not None and "from_m" in p for p in each["parts"])
        ]

    @property
    def fit(self) -> Chart | None:
        return charts.fit(self.held["fit"]) if self.held.get("fit") else None

    @property
    def note(self) -> str:
        said = "Reach is the share of the releases that cross a section or enter an area, at any height. "
        said += "The travel angle is the steepest straight line from any source."
        blows = " Energy and height are the 95th percentiles of the rocks that arrive."
        return said + blows * self.is_rockfall

    @property
    def leaves_out(self) -> str:
        if self.is_rockfall:
            return "A rock is taken as a point. The model leaves out its shape, its breaking up, and trees."
        return "A path of debris has no width, and its length does not depend on the slope."


@dataclass
class Ran:
    """One run in the `record` of a `TerrainRun`."""

    record: JsonObject
    kind: str
    key: str

    @classmethod
    def all_in(cls, record: JsonObject) -> list["Ran"]:
        return [cls(record, kind, part["key"]) for kind in KINDS for part in record["study"].get(kind, ())]

    @cached_property
    def part(self) -> JsonObject:
        return next(each for each in self.record["study"][self.kind] if each["key"] == self.key)

    @property
    def found(self) -> JsonObject:
        return self.record["result"][self.kind][self.key]

    @property
    def name(self) -> str:
        return self.part.get("name") or self.key

    def file(self, ending: str) -> str:
        """As it is stored."""
        return self.record["files"][f"{self.kind}-{self.key}-{ending}"]

    @property
    def diameter(self) -> float | None:
        return (
            self.part.get("diameter_m", Rockfall.model_fields["diameter_m"].default)
            if self.kind == "rockfall"
            else None
        )

    @property
    def settings(self) -> str:
        sources, found = sources_in_words(self.part["sources"], self.record["names"]), self.found
        low, median, high = (plain(found["runout_m"][each], 3) for each in ("p05", "p50", "p95"))
        ran = f"The median runout is {median} m, with 90% from {low} to {high} m. Seed {self.record['result']['seed']}."
        if self.kind == "debris":
            worst = plain(Debris.model_validate(self.part).worst_runout_m)
            return (
                f"{found['paths']:,} paths of debris from {sources}, with a worst credible runout of {worst} m. {ran}"
            )
        rock = Rockfall.model_validate(self.part)
        ground = "Rn {normal:.2f}, Rt {tangential:.2f}, μ {rolling:.2f}".format(**found["ground"])
        fitted = f"fitted to {found['fit']['boulders']:,} boulders" if found["calibrated"] else "not calibrated"
        rocks = f"{found['rocks']:,} rocks of {plain(rock.diameter_m)} m and {plain(rock.density_kg_m3)} kg/m³"
        return f"{rocks} from {sources}. The ground ({ground}) is {fitted}. {ran}"

    @property
    def warnings(self) -> list[str]:
        """Its own, and those of the grid and the places."""
        own, found = f"{self.kind}.{self.key}.", []
        for each in self.record["result"]["warnings"]:
            if f"{each['address']}.".startswith(own):
                found.append(for_a_page(each["message"]))
            elif not each["address"].startswith(KINDS) and (
                each["code"] != "within_shadow" or f"“{self.name}”" in each["message"]
            ):
                found.append(about(self.record["study"], each["address"], each["message"]))
        return found

    @cached_property
    def places(self) -> dict[str, JsonObject]:
        """Each with its `parts`, which are the sections of a line or the whole of an area."""
        return {
            key: {
                "name": place["name"],
                "parts": [
                    {end: each[end] for end in ("from_m", "to_m") if end in each} | each[self.kind][self.key]
                    for each in place.get("sections", [place])
                ],
            }
            | ({"whole": place[self.kind][self.key]} if "sections" in place else {})
            for key, place in self.record["result"]["places"].items()
        }

    @cached_property
    def as_used(self) -> JsonObject:
        """What a document records of it, less what is chosen in using it."""

        def kept(found: JsonObject) -> JsonObject:
            return {name: found[name] for name in Reached.model_fields if found.get(name) is not None}

        result, study = self.record["result"], self.record["study"]
        origin = {"run": self.key, "name": self.name, "settings": self.settings}
        origin |= {"calibrated": self.found["calibrated"]} if "calibrated" in self.found else {}
        return {
            "kind": self.kind,
            "origin": origin | {"grid_sha256": result["grid"]["sha256"], "engine_version": result["engine_version"]},
            "grid": grid_in_words(self.record["names"][study["elevation"]], result["grid"]),
            "places": {
                key: {"name": place["name"], "parts": [*map(kept, place["parts"])]}
                | ({"whole": kept(place["whole"])} if "whole" in place else {})
                for key, place in self.places.items()
            },
            "warnings": self.warnings,
            "map_sha256": self.file("map.jpg").partition(".")[0],
            **({"fit": self.found["fit"]["ranked_m"]} if "fit" in self.found else {}),
        }

    @property
    def shown(self) -> Used:
        return Used(self.as_used)
