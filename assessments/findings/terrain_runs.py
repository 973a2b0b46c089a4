"""Each run in a project's terrain study, in words and figures."""

from dataclasses import dataclass
from functools import cached_property

from assessments.engine import JsonObject
from assessments.engine.document.terrain import Reached
from assessments.engine.questions import Number, questions
from assessments.engine.working.notation import plain
from assessments.terrain.study import KINDS, Rain, Rockfall, Simulation, Soil

from .terrain_used import Used
from .terrain_words import about, exceedance, for_a_page, grid_in_words, sources_in_words
from .wording import counted


@dataclass
class Ran:
    """One run in the `record` of a `TerrainRun`."""

    record: JsonObject
    kind: str
    key: str

    @staticmethod
    def all_in(record: JsonObject) -> list["Ran"]:
        classes = {"rain": RanRain, "floods": RanFlood}
        return [
            classes.get(kind, RanPaths)(record, kind, part["key"])
            for kind in KINDS
            for part in record["study"].get(kind, ())
        ]

    @cached_property
    def part(self) -> JsonObject:
        return next(each for each in self.record["study"][self.kind] if each["key"] == self.key)

    @property
    def found(self) -> JsonObject:
        return self.record["result"][self.kind][self.key]

    @property
    def name(self) -> str:
        return self.part.get("name") or self.key

    @property
    def settings(self) -> str:
        raise NotImplementedError

    @property
    def particulars(self) -> JsonObject:
        """The fields of a `RunUsed` that only this kind has."""
        return {}

    @property
    def downloads(self) -> dict[str, str]:
        """By file, what it shows."""
        raise NotImplementedError

    def at(self, target: JsonObject) -> JsonObject:
        return target[self.kind][self.key]

    @property
    def warnings(self) -> list[str]:
        """Its own, and those of the grid and the places."""
        own, found = ("rain." if self.kind == "rain" else f"{self.kind}.{self.key}."), []
        for each in self.record["result"]["warnings"]:
            is_anothers = each["code"] == "within_shadow" and f"“{self.name}”" not in each["message"]
            if f"{each['address']}.".startswith(own):
                found.append(for_a_page(each["message"]))
            elif not (each["address"].startswith(KINDS) or is_anothers):
                found.append(about(self.record["study"], each["address"], each["message"]))
        return found

    @cached_property
    def places(self) -> dict[str, JsonObject]:
        """Each with its `parts`, which are the sections of a line or the whole of an area."""
        found = {}
        for key, place in self.record["result"]["places"].items():
            parts = [
                {end: each[end] for end in ("from_m", "to_m") if end in each} | self.at(each)
                for each in place.get("sections", [place])
            ]
            found[key] = {
                "name": place["name"],
                "covered": self.at(place).get("covered", place["on_grid"]),
                "parts": parts,
            }
            found[key] |= {"whole": self.at(place)} if "sections" in place else {}
        return found

    @cached_property
    def as_used(self) -> JsonObject:
        """What a document records of it, less what is chosen in using it."""

        def kept(found: JsonObject) -> JsonObject:
            return {name: found[name] for name in Reached.model_fields if found.get(name) is not None}

        result, files = self.record["result"], self.record["files"]
        origin = {"run": self.key, "name": self.name, "settings": self.settings[:20_000]}
        origin |= {"calibrated": self.found["calibrated"]} if self.kind == "rockfall" else {}
        return {
            "kind": self.kind,
            "origin": origin | {"grid_sha256": result["grid"]["sha256"], "engine_version": result["engine_version"]},
            "grid": grid_in_words(self.record["names"][self.record["study"]["elevation"]], result["grid"]),
            "places": {
                key: place
                | {"parts": [*map(kept, place["parts"])]}
                | ({"whole": kept(place["whole"])} if "whole" in place else {})
                for key, place in self.places.items()
            },
            "warnings": self.warnings,
            "map_sha256": files[f"{self.kind}-{self.key}-map.jpg"].partition(".")[0],
            **self.particulars,
        }

    @property
    def shown(self) -> Used:
        return Used(self.as_used)


class RanPaths(Ran):
    @property
    def settings(self) -> str:
        sources, found = sources_in_words(self.part["sources"], self.record["names"]), self.found
        low, median, high = (plain(found["runout_m"][each], 3) for each in ("p05", "p50", "p95"))
        ran = f"The median runout is {median} m, with 90% from {low} to {high} m. Seed {self.record['result']['seed']}."
        if self.kind == "debris":
            worst = f"a worst credible runout of {plain(self.part['worst_runout_m'])} m"
            return f"{found['paths']:,} paths of debris from {sources}, with {worst}. {ran}"
        rock = Rockfall.model_validate(self.part)
        ground = "Rn {normal:.2f}, Rt {tangential:.2f}, μ {rolling:.2f}".format(**found["ground"])
        fitted = f"fitted to {found['fit']['boulders']:,} boulders" if found["calibrated"] else "not calibrated"
        rocks = f"{found['rocks']:,} rocks of {plain(rock.diameter_m)} m and {plain(rock.density_kg_m3)} kg/m³"
        return f"{rocks} from {sources}. The ground ({ground}) is {fitted}. {ran}"

    @property
    def particulars(self) -> JsonObject:
        return {"fit": self.found["fit"]["ranked_m"]} if "fit" in self.found else {}

    @property
    def downloads(self) -> dict[str, str]:
        return {
            f"{self.kind}-{self.key}-{n}.tif": words
            for n, words in (("passes", "Where they go"), ("stops", "Where they stop"))
        }


def _soil_in_words(soil: JsonObject) -> str:
    said = {
        "base": f"{soil.get('base')} base",
        "suction": "suction " + ("counted" if soil.get("suction") else "left out"),
    }
    return ", ".join(
        f"{each.label.lower()} {plain(soil[name])} {each.unit}" if isinstance(each, Number) else said[name]
        for name, each in questions(Soil).items()
        if name in soil
    )


class RanRain(Ran):
    chosen = ""  # the key of the storm to show

    @property
    def found(self) -> JsonObject:
        return self.record["result"]["rain"]

    def at(self, target: JsonObject) -> JsonObject:
        return target["rain"]

    @property
    def mapped(self) -> dict[str, JsonObject]:
        """The worst of the storms that share each probability."""
        return {key: storm for key, storm in self.found.items() if f"rain-{key}-0.png" in self.record["files"]}

    @property
    def storm(self) -> str:
        return self.chosen if self.chosen in self.mapped else [*self.mapped][-1]

    @property
    def soils(self) -> dict[str, JsonObject]:
        """The storm on each."""
        found = self.found[self.storm]
        return {"Unburnt": found} | ({"Burnt": found["burnt"]} if "burnt" in found else {})

    @property
    def settings(self) -> str:
        part, names = self.part, self.record["names"]
        soils = [("Soil", part["soil"]), ("Once burnt", part.get("burnt"))]
        for zone in self.record["study"].get("zones", ()):
            soils += [(f"In “{zone['name']}”", zone.get("soil")), ("There, once burnt", zone.get("burnt"))]
        said = [f"{whose}: {_soil_in_words(soil)}." for whose, soil in soils if soil]
        said += [f"Its depth is from {names[part['soil_depth']]}, where that has one."] if "soil_depth" in part else []
        rock, runout = (
            plain(part.get("rock_from_deg", Rain.model_fields["rock_from_deg"].default)),
            plain(part["worst_runout_m"]),
        )
        storms = f"{counted(len(self.found), 'storm')} on ground under {rock}°, whose debris runs at most {runout} m."
        return " ".join([storms, *said])

    @property
    def particulars(self) -> JsonObject:
        storm, rows = self.found[self.storm], []
        for each in self.part["storms"]:
            found, steps = (
                self.found[each["key"]],
                "; ".join(f"{plain(s['mm'])} mm in {plain(s['hours'])} h" for s in each["steps"]),
            )
            areas = (plain(soil["unstable_area_m2"], 3) for soil in (found, found.get("burnt")) if soil)
            rows.append([found["name"], exceedance(each["annual_exceedance"]), steps, *areas])
        curves = [
            {"name": name, "points": [*map(list, zip(storm["hours"], soil["area_m2"], strict=True))]}
            for name, soil in self.soils.items()
        ]
        columns = ["Storm", "Annual exceedance", "Rain", "Fails (m²)", "Once burnt (m²)"][: len(rows[0])]
        return {
            "plot": {
                "title": f"The area that fails through “{storm['name']}”",
                "x": "Hours since the rain began",
                "y": "m²",
                "curves": curves,
            },
            "listing": {"title": "What each storm fails", "columns": columns, "rows": rows},
        }

    @property
    def downloads(self) -> dict[str, str]:
        return {
            f"rain-{self.storm}{'-burnt' * (name == 'Burnt')}-lowest.tif": "Lowest factor of safety"
            + ", burnt" * (name == "Burnt")
            for name in self.soils
        }


class RanFlood(Ran):
    @property
    def settings(self) -> str:
        part, names = self.part, self.record["names"]
        often = f"Its annual probability is {plain(part['annual_probability'])}."
        if "simulation" not in part:
            files = ", ".join(
                f"{name} from {names[part[name]]}" for name in ("depth", "velocity", "product") if name in part
            )
            return f"A flood from another model: {files}{', in feet' * (part.get('unit') == 'ft')}. {often}"
        given, volumes = Simulation.model_validate(part["simulation"]), self.found["volumes_m3"]
        rain = "; ".join(f"{plain(step.mm)} mm in {plain(step.hours)} h" for step in given.rain) or "none"
        cells = f"on cells of {plain(self.found['cell_m'], 2)} m with n = {plain(given.manning_n)}"
        said = f"{plain(given.hours)} h simulated by ANUGA, {cells}."
        if reservoir := given.reservoir:
            when, volume = reservoir.collapses_at_h, plain(volumes["released"], 3)
            fate = "holds" if when is None else f"collapses after {plain(when)} h, letting go {volume} m³"
            said += f" A reservoir at {plain(reservoir.level_m)} m {fate}."
        return f"{said} Rain: {rain}. {often}"

    @property
    def particulars(self) -> JsonObject:
        floods = [(part, self.record["result"]["floods"][part["key"]]) for part in self.record["study"]["floods"]]
        measures = ("wet_area_m2", "depth_m", "velocity_m_s", "peak_flow_m3_s")
        rows = [
            [part["name"], *(plain(found[name], 3) if name in found else "–" for name in measures)]
            for part, found in floods
        ]
        curves = [
            {"name": part["name"], "points": [*map(list, zip(*found["hydrograph"].values(), strict=True))]}
            for part, found in floods
            if "hydrograph" in found
        ]
        columns = ["Flood", "Wet (m²)", "Greatest depth (m)", "Greatest velocity (m/s)", "Peak flow (m³/s)"]
        found = {"annual_probability": self.part["annual_probability"]}
        found |= {
            "listing": {
                "title": "The floods compared" if rows[1:] else "Over the whole grid",
                "columns": columns,
                "rows": rows,
            }
        }
        plot = {"title": "Flow at the outlet", "x": "Hours", "y": "m³/s", "curves": curves}
        return found | ({"plot": plot} if "hydrograph" in self.found else {})

    @property
    def downloads(self) -> dict[str, str]:
        shown = {"class": "Hazard class", "depth": "Greatest depth", "velocity": "Greatest velocity"}
        return {f"floods-{self.key}-{name}.tif": words for name, words in shown.items()}
