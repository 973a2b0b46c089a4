"""The hazards that a terrain run calls for."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from assessments.drafts import implied
from assessments.engine import JsonObject
from assessments.engine.derivations.terrain import FEW, SHADOW_DEG, TerrainStorm
from assessments.engine.working.notation import plain

_KINDS = {"rockfall": "rockfall", "debris": "debris_flow", "rain": "landslide", "floods": "flood"}


@dataclass
class Row:
    cell: str  # what it stands for, from one run to the next
    hazard: JsonObject
    values: dict[str, JsonObject]  # by each place that it reaches, the inputs that the run gives there
    usual: JsonObject = field(default_factory=dict)  # for those impacts to start with


def is_a_line(place: JsonObject) -> bool:
    return "whole" in place


def cell_of(evidence: JsonObject) -> str:
    """Of the row that has this derivation."""
    if "striking" in evidence:
        return f"areas, {evidence['size_m']:g}"
    return ", ".join([evidence["place"], *(f"{evidence.get(name) or 0:g}" for name in ("from_m", "to_m", "size_m"))])


def _ends(cell: float | JsonObject) -> tuple[float, float, float]:
    if not isinstance(cell, dict):
        return cell, cell, cell
    return (cell["low"], cell["value"], cell["high"]) if "low" in cell else (cell["value"],) * 3


def _rounded(end: float, way: Callable[[float], int]) -> float:
    unit = 10.0 ** (math.floor(math.log10(end or 1)) - 2)
    return float(f"{way(end / unit) * unit:.3g}")


def _range(low: float, high: float, most: float = math.inf) -> JsonObject:
    """Outwards, to three figures."""
    return {"low": min(_rounded(low, math.floor), most), "high": min(_rounded(high, math.ceil), most)}


def _striking(at_a_point: list[list[float]], size: float) -> float:
    """Straight between the sizes that were counted, and past the largest in proportion to the width that it sweeps."""
    sizes, shares = zip(*at_a_point, strict=True)
    return float(f"{np.interp(size, sizes, shares) * max(size / sizes[-1], 1):.4g}")


@dataclass
class Plan:
    """`used` is the document's record of the run, with what was chosen. `places` has all that the run found."""

    used: JsonObject
    places: dict[str, JsonObject]

    @property
    def name(self) -> str:
        return self.used["origin"]["name"]

    def rows(self) -> list[Row]:
        kinds = {"rain": self._of_rain, "floods": self._of_a_flood}
        return [*kinds.get(self.used["kind"], self._of_paths)()]

    def _parts(self) -> Iterator[tuple[str, JsonObject, JsonObject]]:
        """Of the places chosen, each with the section and chainage that a hazard there has."""
        several = sum(map(is_a_line, self.places.values())) > 1
        for key, place in self.places.items():
            for part in place["parts"] if self.used["places"][key].get("element") else ():
                if not is_a_line(place):
                    yield key, part, {}
                    continue
                start, end = part["from_m"], round(part["to_m"], 1)
                section = f"{place['name'][:100]} " * several + f"{plain(start, 7)} to {plain(round(end), 7)} m"
                yield key, part, {"section": section, "chainage_from_m": start, "chainage_to_m": end}

    def _hazard(self, where: str, size: float | None, probability: JsonObject | float) -> JsonObject:
        kind = _KINDS[self.used["kind"]]
        return {
            "name": implied.name_for(where, kind, size),
            "kind": kind,
            **({"size_m": size} if size else {}),
            "annual_probability": probability,
            "description": f"Found by the terrain run “{self.name}”.",
            "basis": self.used["basis"],
        }

    def _evidence(self, key: str, section: JsonObject) -> JsonObject:
        ends = {end: section[f"chainage_{end}"] for end in ("from_m", "to_m") if section}
        return {"origin": dict(self.used["origin"]), "place": key, **ends}

    def _reach(self, key: str, part: JsonObject, section: JsonObject, size: float) -> JsonObject:
        reach = {"reach": part["reach"], "reach_low": part["low"], "reach_high": part["high"]}
        return (
            self._evidence(key, section)
            | reach
            | {"size_m": size, "travel_angle_deg": round(part["travel_angle_deg"], 1)}
        )

    def _matters(self, part: JsonObject) -> bool:
        if part["reach"] is None:
            return False
        in_shadow = self.used["kind"] == "rockfall" and part["travel_angle_deg"] >= SHADOW_DEG
        return bool(part["reach"] or part["high"] >= FEW or in_shadow)

    def _buried(self, width: float) -> JsonObject:
        return {"impact": "burial", "length_m": width, "basis": self.used["basis"]}

    def _of_paths(self) -> Iterator[Row]:
        reached = [each for each in self._parts() if self._matters(each[1])]
        for key, part, section in (each for each in reached if each[2]):
            for each in self.used["classes"]:
                (low, events, high), size, crossings = (
                    _ends(each["events"]),
                    each["size_m"],
                    round(part["crossings"], 3),
                )
                evidence = self._reach(key, part, section, size) | {"events": events, "crossings": crossings}
                stated = {"terrain_frequency": evidence} | _range(
                    low * part["low"] * crossings, high * part["high"] * crossings
                )
                usual = self._buried(size) if self.used["kind"] == "debris" else {}
                yield Row(cell_of(evidence), self._hazard(section["section"], size, stated) | section, {key: {}}, usual)
        for each in self.used["classes"] if (areas := [each for each in reached if not each[2]]) else ():
            values = {key: self._in_an_area(key, part, each["size_m"]) for key, part, _ in areas}
            yield Row(f"areas, {each['size_m']:g}", self._hazard(self.name, each["size_m"], each["events"]), values)

    def _in_an_area(self, key: str, part: JsonObject, size: float) -> JsonObject:
        def chance(striking: float) -> JsonObject:
            evidence = self._reach(key, part, {}, size) | {"striking": striking}
            ends = _range(part["low"] * striking, part["high"] * striking, 1)
            return {"terrain_impact": evidence, **ends, "basis": f"The terrain run “{self.name}”."}

        if self.used["kind"] == "debris":
            return {"spatial_probability": chance(1), **self._by_overrun(part)}
        striking = _striking(part["at_a_point"], size)
        # A rock can pass outside a small area, and still strike someone in it.
        return {"spatial_probability": chance(striking), "societal_spatial_probability": chance(max(striking, 1))}

    def _by_overrun(self, part: JsonObject) -> JsonObject:
        if not (self.used.get("vulnerability_curve") and part["overrun_m"]):
            return {}
        curve = sorted((row["beyond_m"], _ends(row["vulnerability"])) for row in self.used["vulnerability_curve"])
        distances, values = zip(*curve, strict=True)
        low, best, high = (
            float(np.interp(part["overrun_m"], distances, end).mean()) for end in zip(*values, strict=True)
        )
        points = "; ".join(f"{plain(value[1])} at {plain(distance)} m" for distance, value in curve)
        basis = (
            f"The mean over the paths that arrive, by how far they run on: {points}. "
            f"Half run on more than {plain(float(np.median(part['overrun_m'])), 2)} m."
        )
        return {
            "vulnerability": {"value": float(f"{best:.4g}"), "basis": basis}
            | (_range(low * 0.999, high * 1.001, 1) if low < high else {})
        }

    def _of_rain(self) -> Iterator[Row]:
        fire = {name: self.used[name] for name in ("years_between_fires", "recovery_years") if self.used.get(name)}
        for key, part, section in self._parts():
            if not (part["mildest"] or part.get("burnt_mildest")):
                continue
            storms = {name: value for name, value in part.items() if name.endswith(("mildest", "survived"))}
            evidence = self._evidence(key, section) | storms | fire
            rarest = {name.replace("mildest", "survived"): value for name, value in storms.items() if "mildest" in name}
            low, high = (TerrainStorm(**evidence | each).value() for each in (rarest, {}))
            stated = {"terrain_storm": evidence} | _range(low, high, 1)
            hazard = self._hazard(section.get("section") or self.places[key]["name"], None, stated) | section
            yield Row(cell_of(evidence), hazard, {key: {}}, self._buried(self.used["width_m"]) if section else {})

    def _of_a_flood(self) -> Iterator[Row]:
        values = {}
        for key, place in self.places.items():
            found = place.get("whole") or place["parts"][0]
            if self.used["places"][key].get("element") and found["hazard_class"]:
                water = f"at most {plain(found['depth_m'], 3)} m deep and {plain(found['velocity_m_s'], 3)} m/s"
                basis = f"“{self.name}” is {found['hazard_class']} here, {water}."
                suggested = (
                    f"{basis} With no warning given, Graham (1999) suggests {found['vulnerability']:g} for that."
                )
                extent = "length_m" if is_a_line(place) else "spatial_probability"
                values[key] = {
                    extent: {"value": found.get("wet_m", 1), "basis": basis},
                    "vulnerability": {"value": found["vulnerability"], "basis": suggested},
                }
        if values:
            hazard = self._hazard("", None, self.used["annual_probability"]) | {
                "name": self.name,
                "strikes": "together",
            }
            yield Row("flood", hazard, values, {"impact": "general"})
