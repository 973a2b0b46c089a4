"""A terrain run as hazards of a draft: a row for each section of a line and each size, and P(S:H) for each area."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from assessments.engine import JsonObject
from assessments.engine.derivations.terrain import FEW, SHADOW_DEG
from assessments.engine.document.outline import Outline
from assessments.engine.working.notation import plain
from assessments.errors import Refused

from . import edits, implied
from .data import DraftData

NEW = "+"  # in place of an element's key
_OUTWARDS = {"low": math.floor, "high": math.ceil}
_KINDS = {"rockfall": "rockfall", "debris": "debris_flow"}


def method_for(place: JsonObject) -> str:
    return "mobile" if "whole" in place else "static"


def _derived(holder: JsonObject, name: str, form: str) -> JsonObject:
    return (holder[name].get(form) if isinstance(holder.get(name), dict) else None) or {}


def _ends(cell: float | JsonObject) -> tuple[float, float, float]:
    if not isinstance(cell, dict):
        return cell, cell, cell
    return (cell["low"], cell["value"], cell["high"]) if "low" in cell else (cell["value"],) * 3


def _rounded(end: float, way: Callable[[float], int]) -> float:
    """The end of a range, to three figures."""
    unit = 10.0 ** (math.floor(math.log10(end or 1)) - 2)
    return float(f"{way(end / unit) * unit:.3g}")


def _striking(at_a_point: list[list[float]], size: float) -> float:
    """Straight between the sizes that were counted, and past the largest in proportion to the width that it sweeps."""
    sizes, shares = zip(*at_a_point, strict=True)
    return float(np.interp(size, sizes, shares)) * max(size / sizes[-1], 1)


@dataclass
class Use:
    """`used` is the document's record of the run, with its classes and elements. `places` has all that the run found.

    A row that is there already is brought up to date, so doing this twice counts nothing twice.
    """

    used: JsonObject
    places: dict[str, JsonObject]
    tally: Counter[str] = field(default_factory=Counter)  # of the rows added, updated, kept as typed and removed

    def _matters(self, part: JsonObject) -> bool:
        if part["reach"] is None:
            return False
        in_shadow = self.used["kind"] == "rockfall" and part["travel_angle_deg"] >= SHADOW_DEG
        return bool(part["reach"] or part["high"] >= FEW or in_shadow)

    def _evidence(self, place: str, part: JsonObject, size: float) -> JsonObject:
        reach = {"reach": part["reach"], "reach_low": part["low"], "reach_high": part["high"]}
        angle = round(part["travel_angle_deg"], 1)
        return {"origin": dict(self.used["origin"]), "place": place, "size_m": size, **reach, "travel_angle_deg": angle}

    def _hazard(self, section: str, size: float) -> JsonObject:
        name, kind = self.used["origin"]["name"], _KINDS[self.used["kind"]]
        return {
            "name": implied.name_for(section, kind, size),
            "kind": kind,
            "size_m": size,
            "description": f"From the sources of the terrain run “{name}”.",
            "basis": self.used["basis"],
        }

    def _rows(self, key: str, place: JsonObject) -> Iterator[JsonObject]:
        whose = f"{place['name'][:100]} " * (sum(method_for(each) == "mobile" for each in self.places.values()) > 1)
        for part in filter(self._matters, place["parts"]):
            start, end, crossings = part["from_m"], round(part["to_m"], 1), round(part["crossings"], 3)
            section = f"{whose}{plain(start, 7)} to {plain(round(end), 7)} m"
            for each in self.used["classes"]:
                low, events, high = _ends(each["events"])
                own = {"from_m": start, "to_m": end, "events": events, "crossings": crossings}
                yield self._hazard(section, each["size_m"]) | {
                    "section": section,
                    "chainage_from_m": start,
                    "chainage_to_m": end,
                    "annual_probability": {
                        "terrain_frequency": self._evidence(key, part, each["size_m"]) | own,
                        "low": _rounded(low * part["low"] * crossings, math.floor),
                        "high": _rounded(high * part["high"] * crossings, math.ceil),
                    },
                }

    def _exposure(self, key: str, part: JsonObject, size: float) -> JsonObject:
        def chance(striking: float) -> JsonObject:
            ends = {end: min(_rounded(part[end] * striking, way), 1) for end, way in _OUTWARDS.items()}
            evidence = self._evidence(key, part, size) | {"striking": striking}
            return {"terrain_impact": evidence, **ends, "basis": f"The terrain run “{self.used['origin']['name']}”."}

        if self.used["kind"] == "debris":
            return {"spatial_probability": chance(1), **self._vulnerability(part)}
        striking = float(f"{_striking(part['at_a_point'], size):.4g}")
        # A rock can pass outside a small area, and still strike someone in it.
        return {"spatial_probability": chance(striking), "societal_spatial_probability": chance(max(striking, 1))}

    def _vulnerability(self, part: JsonObject) -> JsonObject:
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
        return {"vulnerability": {"value": best, "basis": basis} | ({"low": low, "high": high} if low < high else {})}

    def _element(self, draft: DraftData, key: str) -> JsonObject:
        place, method = self.used["places"][key], method_for(self.places[key])
        if place["element"] == NEW:
            blank = {"name": place["name"], "method": method, "individual": {}, "exposures": []}
            place["element"] = edits.add(draft, "elements", blank, edits.reserved(draft, "elements"))["key"]
        for element in draft["elements"]:
            if (element["key"], element["method"]) == (place["element"], method):
                return element
        raise Refused(f"The element for “{place['name']}” has been removed or changed. Choose it again.")

    def _put(self, draft: DraftData, planned: JsonObject, present: JsonObject | None) -> JsonObject:
        if present:
            self.tally["updated"] += 1
            present |= {name: held for name, held in planned.items() if name not in ("name", "description", "section")}
            return present
        if planned["name"] in (each["name"] for each in draft["hazards"]):
            planned["name"] = f"{planned['name']} ({self.used['origin']['name']})"[:200]
        self.tally["added"] += 1
        return edits.add(draft, "hazards", planned, edits.reserved(draft, "hazards"))

    def _sections(self, draft: DraftData, key: str, earlier: dict[tuple[object, ...], JsonObject]) -> None:
        rows, place = list(self._rows(key, self.places[key])), ("kind", "size_m", "section", "description")
        typed = [h for h in draft["hazards"] if not _derived(h, "annual_probability", "terrain_frequency")]
        for planned in rows:
            element = self._element(draft, key)
            present = earlier.pop((key, planned["chainage_from_m"], planned["chainage_to_m"], planned["size_m"]), None)
            alike = (h for h in typed if h["name"] == planned["name"] or all(h.get(n) == planned[n] for n in place))
            if not present and next(alike, None):
                self.tally["kept as typed"] += 1
                continue
            exposure = edits.reach(element, hazard := self._put(draft, planned, present))
            if self.used["kind"] == "debris":
                for name, value in (("impact", "burial"), ("length_m", hazard["size_m"]), ("basis", hazard["basis"])):
                    exposure.setdefault(name, value)

    def _areas(self, draft: DraftData, areas: list[str], earlier: dict[tuple[object, ...], JsonObject]) -> None:
        for each in self.used["classes"] if areas else ():
            planned = self._hazard(self.used["origin"]["name"], size := each["size_m"])
            planned["annual_probability"] = dict(each["events"]) if isinstance(each["events"], dict) else each["events"]
            alike = (
                h
                for h in draft["hazards"]
                if not h.get("section") and all(h.get(n) == planned[n] for n in ("kind", "size_m", "description"))
            )
            hazard = self._put(draft, planned, earlier.pop((size,), None) or next(alike, None))
            for key in areas:
                exposure = edits.reach(self._element(draft, key), hazard)
                exposure |= self._exposure(key, self.places[key]["parts"][0], size)

    def carry_out(self, draft: DraftData) -> None:
        run, chosen = (
            self.used["origin"]["run"],
            {k: p["element"] for k, p in self.used["places"].items() if p.get("element")},
        )
        earlier = _made_by(draft, run)
        for key, was in draft.get("terrain", {}).get(run, {}).get("places", {}).items():
            if was.get("element") and (
                was["element"] != chosen.get(key) or not any(map(self._matters, self.places[key]["parts"]))
            ):
                _part_from(draft, was["element"], run, key)
        for key in (key for key in chosen if method_for(self.places[key]) == "mobile"):
            self._sections(draft, key, earlier)
        areas = [
            key
            for key in chosen
            if method_for(self.places[key]) == "static" and self._matters(self.places[key]["parts"][0])
        ]
        self._areas(draft, areas, earlier)
        if not (self.tally.total() or earlier):
            raise Refused("Nothing of this run reaches the places chosen, so there is no hazard to add.")
        for hazard in earlier.values():
            self.tally["removed"] += 1
            edits.remove(draft, Outline(draft).nodes[f"hazards.{hazard['key']}"])
        for place in self.used["places"].values():
            if place.get("element") == NEW:
                del place["element"]
        draft.setdefault("terrain", {})[run] = self.used


def _made_by(draft: DraftData, run: str) -> dict[tuple[object, ...], JsonObject]:
    """A section's row by its place, chainage and size; the hazard of the areas by its size."""
    hazards, found = {hazard["key"]: hazard for hazard in draft["hazards"]}, dict[tuple[object, ...], JsonObject]()
    for hazard in reversed(hazards.values()):
        if (held := _derived(hazard, "annual_probability", "terrain_frequency")) and held["origin"]["run"] == run:
            found[held["place"], held["from_m"], held["to_m"], held["size_m"]] = hazard
    for exposure in (each for element in draft["elements"] for each in element["exposures"]):
        if (held := _derived(exposure, "spatial_probability", "terrain_impact")) and held["origin"]["run"] == run:
            found.setdefault((held["size_m"],), hazards[exposure["hazard"]])
    return found


def _part_from(draft: DraftData, key: str, run: str, place: str) -> None:
    """An element that no longer stands for a place is no longer reached by what reaches that."""
    hazards = {hazard["key"]: hazard for hazard in draft["hazards"]}
    for element in (each for each in draft["elements"] if each["key"] == key):
        for exposure in list(element["exposures"]):
            held = _derived(exposure, "spatial_probability", "terrain_impact")
            held = held or _derived(hazards[exposure["hazard"]], "annual_probability", "terrain_frequency")
            if held and (held["origin"]["run"], held["place"]) == (run, place):
                edits.set_reach(element, exposure["hazard"], False)


def runs_in_use(document: JsonObject) -> dict[str, JsonObject]:
    """The recorded runs that an input still comes from."""
    if not (recorded := document.get("terrain")):
        return {}
    found = [_derived(each, "annual_probability", "terrain_frequency") for each in document["hazards"]]
    for exposure in (each for element in document["elements"] for each in element["exposures"]):
        found += (_derived(exposure, f"{whose}spatial_probability", "terrain_impact") for whose in ("", "societal_"))
    keys = {each["origin"]["run"] for each in found if each}
    return {key: run for key, run in recorded.items() if key in keys}
