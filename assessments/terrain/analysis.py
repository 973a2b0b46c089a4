"""From a study to its result."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from assessments.engine import VERSION, DocumentError, JsonObject
from assessments.engine.derivations.terrain import SHADOW_DEG
from assessments.engine.document.validation import parse
from assessments.engine.result import Caution
from assessments.engine.working.notation import plain

from . import calibration, flooding, floods, paths, places, reach, runs, shallow_water, sources, storms
from .elevation import read_grid
from .features import on_grid
from .grid import Grid
from .paths import Rock, Tally
from .places import Target
from .problems import about
from .runs import Run
from .study import Debris, Rain, Rockfall, Study

FOR_A_RANGE = 50_000  # rocks, at most, on each of the softer and the harder ground
LEFT_OF_NOTE = 0.01
FEW_REACHED = 10


class Mapped(NamedTuple):
    kind: str
    part: Rockfall | Debris
    tally: Tally
    sources: paths.Releases
    fit: calibration.Fit | None = None

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.part.key}"


OnMap = Callable[["Analysis", Mapped | storms.Weathered | floods.Flooded | flooding.Simulated], None]


@dataclass
class Analysis:
    """`on_map` is given each run's maps as it ends, so that only one run's are held at a time."""

    study: Study
    folder: Path
    on_map: OnMap | None = None
    threads: int = 0
    progress: Callable[[float, str], None] = lambda share, stage: None
    warnings: list[Caution] = field(default_factory=list)

    def __post_init__(self) -> None:
        study = self.study
        self.done, self._whole = 0.0, 1.0
        self._weathered: storms.Weathered | None = None
        self.progress(0, "Reading the grid")
        with about("elevation"):
            self.grid: Grid = read_grid(
                self.folder / study.elevation,
                partial(self.warn_at, "elevation"),
                study.crs,
                study.elevation_unit,
            )
        self.places: dict[str, Target] = {}
        for place in study.places:
            with about(f"places.{place.key}"):
                self.places[place.key] = places.target_of(place, self.grid, self.folder)
        self.lines = places.index(list(self.places.values()), self.grid)
        self.targets = [each for place in self.places.values() for each in (place, *place.sections)]
        self.found: dict[int, JsonObject] = {
            each.number: {"on_grid": each.covered(self.grid), "rockfall": {}, "debris": {}, "floods": {}}
            for each in self.targets
        }
        for key, target in self.places.items():
            if (share := self.found[target.number]["on_grid"]) < 1:
                message = f"Only {math.floor(share * 100)}% of it is on the grid. Nothing is known of the rest."
                self.warn("partly_off_grid", f"places.{key}", message)

    def warn(self, code: str, address: str, message: str) -> None:
        if (warning := Caution(code=code, address=address, message=message)) not in self.warnings:
            self.warnings.append(warning)

    def advance(self, more: float, stage: str) -> None:
        """By as much work as so many paths."""
        self.done += more
        self.progress(min(self.done / self._whole, 1) * 0.95, stage)

    def run_from(self, releases: paths.Releases, stage: str) -> Run:
        return Run(
            self.grid, releases, self.lines, self.study.seed, self.threads, lambda more: self.advance(more, stage)
        )

    def run_of(self, kind: str, part: Rockfall | Debris) -> Run:
        with about(address := f"{kind}.{part.key}.sources"):
            if storm := part.sources.unstable_in:
                assert self.study.rain
                found = self._weathered or storms.weather(self, self.study.rain)[0]
                if not (cells := found.fails[storm][found.slopes.classes]).any():
                    raise DocumentError("Nothing fails in that storm that stood before it.")
                releases = sources.from_cells(cells, self.grid)
            else:
                warn = partial(self.warn_at, address)
                releases = sources.releases(part.sources, self.grid, self.folder, warn)
        return self.run_from(releases, f"Running “{(part.name or part.key)[:100]}”")

    def warn_at(self, address: str, code: str, message: str) -> None:
        self.warn(code, address, message)

    def tally(self, kind: str, part: Rockfall | Debris, run: Run, motion: Rock | float, count: int) -> Tally:
        """A run's own paths, which a subclass may share out."""
        return run.tally(motion, count, mapped=bool(self.on_map))

    def _each_target(self, kind: str, key: str, run: Run, figures: Callable[[Target], JsonObject]) -> None:
        """One that is wholly off the grid has no figures, where a reach of 0 would look safe."""
        for target in self.targets:
            found = figures(target) | {"travel_angle_deg": run.travel_angle(target.points(self.grid))}
            held = self.found[target.number]
            held[kind][key] = found if held["on_grid"] else dict.fromkeys(found)

    def _overall(self, address: str, tally: Tally, count: int) -> JsonObject:
        if (left := int(tally.endings[paths.LEFT_GRID]) / count) > 0:
            message = f"{plain(left * 100, 2)}% of the paths left the grid or met a hole, and end there."
            self.warn("left_grid", address, message + " Runouts are understated." * (left > LEFT_OF_NOTE))
        if unfinished := tally.endings[paths.UNFINISHED]:
            self.warn(
                "unfinished", address, f"{unfinished:,} rocks were still moving after {paths.MOST_STEPS:,} steps."
            )
        runouts = {f"p{rank:02}": runs.percentile(tally.runouts, rank / 100) for rank in (5, 50, 95)}
        return {"runout_m": runouts, "left_grid": left}

    def _fit(self, address: str, part: Rockfall, run: Run, rock: Rock) -> calibration.Fit | None:
        if not part.observed:
            message = "No boulders were given to fit the ground to. Each reach could be anywhere in its range."
            self.warn("uncalibrated", address, message)
            return None
        with about(f"{address}.observed"):
            boulders = on_grid(shapely.MultiPoint([point[:2] for point in part.observed]), self.grid)
            fit = calibration.fit(run, rock, self.grid.local(shapely.get_coordinates(boulders)))
        if fit.is_poor:
            message = f"No ground fits the boulders: their runouts are missed by {fit.misfit:.0%}. Check the sources."
            self.warn("poor_fit", f"{address}.observed", message)
            self.warn("uncalibrated", address, "The fit is not used. Each reach could be anywhere in its range.")
        return fit

    def rockfall(self, part: Rockfall, run: Run) -> JsonObject:
        address, given = f"rockfall.{part.key}", Rock(**part.ground.model_dump())
        fit = self._fit(address, part, run, given)
        fitted = (fit.rock, fit.softer, fit.harder) if fit and not fit.is_poor else ()
        rock, *ends = fitted or (given._replace(harder=each) for each in (0, -1, 1))
        tally, fewer = self.tally("rockfall", part, run, rock, part.rocks), min(part.rocks, FOR_A_RANGE)
        tallies = [tally, *(run.tally(each, fewer) for each in ends)]
        mass = part.density_kg_m3 * math.pi * part.diameter_m**3 / 6

        def figures(target: Target) -> JsonObject:
            number = target.number
            speed = runs.percentile(tally.speeds[number], 0.95)
            found = reach.shares(tallies, target) | {
                "energy_kj_p95": None if speed is None else mass * speed**2 / 2000,
                "height_m_p95": runs.percentile(tally.heights[number], 0.95),
            }
            return found | ({"at_a_point": reach.at_a_point(tallies, target)} if target.probes else {})

        self._each_target("rockfall", part.key, run, figures)
        for key, target in self.places.items():
            found = self.found[target.number]["rockfall"][part.key]
            if tally.reached[target.number] < FEW_REACHED and found["travel_angle_deg"] >= SHADOW_DEG:
                name, angle = part.name or part.key, found["travel_angle_deg"]
                message = f"Few or no rocks of “{name}” reached it, yet real ones often pass its travel angle"
                self.warn("within_shadow", f"places.{key}", f"{message} of {angle:.0f}°.")
        if self.on_map:
            self.on_map(self, Mapped("rockfall", part, tally, run.sources, fit))
        normal, tangential, rolling = paths.hardened(rock, float(rock.harder))
        ground = {
            "normal": normal,
            "tangential": tangential,
            "rolling": rolling,
            "scatter": rock.scatter,
            "spread": rock.spread,
        }
        found = self._overall(address, tally, part.rocks) | {
            "rocks": part.rocks,
            "ground": ground,
            "calibrated": bool(fitted),
        }
        return found | ({"fit": _in_figures(fit)} if fit else {})

    def debris(self, part: Debris, run: Run) -> JsonObject:
        tally = self.tally("debris", part, run, part.worst_runout_m, part.paths)

        def figures(target: Target) -> JsonObject:
            overrun = [runs.percentile(tally.heights[target.number], (rank + 0.5) / 20) for rank in range(20)]
            return reach.shares([tally], target) | (
                {"overrun_m": None if None in overrun else overrun} if target.probes else {}
            )

        self._each_target("debris", part.key, run, figures)
        if self.on_map:
            self.on_map(self, Mapped("debris", part, tally, run.sources))
        return self._overall(f"debris.{part.key}", tally, part.paths) | {"paths": part.paths}

    def rain(self, rain: Rain) -> JsonObject:
        self._weathered, found = storms.weather(self, rain)
        if rain.worst_runout_m:
            for number, figures in storms.reaching(self, self._weathered, rain.worst_runout_m).items():
                self.found[number]["rain"] = figures if self.found[number]["on_grid"] else dict.fromkeys(figures)
        if self.on_map:
            self.on_map(self, self._weathered)
        return found

    @cached_property
    def sha256(self) -> str:
        with (self.folder / self.study.elevation).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def result(self) -> JsonObject:
        study, grid, models = self.study, self.grid, dict[str, shallow_water.Model]()
        if not (study.rockfall or study.debris or study.rain or study.floods):
            self.warn("no_runs", "rockfall", "The study has no rockfall, debris, rain or flood to run.")
        for kind, parts in (("rockfall", study.rockfall), ("debris", study.debris)):
            for part in parts:  # so that a fault in the last run's sources does not wait for the first
                if not part.sources.unstable_in:
                    self.run_of(kind, part)
        for each in study.floods:
            with about(f"floods.{each.key}"):
                models |= {each.key: shallow_water.Model(each.simulation, grid)} if each.simulation else {}
        steps = len(study.floods) + (3 * len(study.rain.storms) if study.rain else 0)
        self._whole += sum(map(_effort, study.rockfall)) + sum(map(_effort, study.debris))
        self._whole += steps * storms.EFFORT + sum(map(flooding.effort_of, models.values()))
        rain = self.rain(study.rain) if study.rain else {}
        rockfall = {part.key: self.rockfall(part, self.run_of("rockfall", part)) for part in study.rockfall}
        debris = {part.key: self.debris(part, self.run_of("debris", part)) for part in study.debris}
        flooded = {part.key: flooding.flood(self, part, models.get(part.key)) for part in study.floods}
        return {
            "title": study.title,
            "engine_version": VERSION,
            "seed": study.seed,
            "grid": {
                "sha256": self.sha256,
                "crs": grid.crs and grid.crs.name,
                "cells": grid.z.shape[::-1],
                "cell_m": grid.cell,
            },
            "places": {place.key: {"name": place.name} | self._place(self.places[place.key]) for place in study.places},
            "rockfall": rockfall,
            "debris": debris,
            "rain": rain,
            "floods": flooded,
            "warnings": self.warnings,
        }

    def _place(self, target: Target) -> JsonObject:
        sections = [{"from_m": each.from_m, "to_m": each.to_m} | self.found[each.number] for each in target.sections]
        return self.found[target.number] | ({"sections": sections} if sections else {})


def _effort(part: Rockfall | Debris) -> int:
    if isinstance(part, Debris):
        return part.paths
    return part.rocks + 2 * min(part.rocks, FOR_A_RANGE) + 65 * calibration.ROCKS * bool(part.observed)


def _in_figures(fit: calibration.Fit) -> JsonObject:
    def spread(distances: np.ndarray) -> JsonObject:
        return {f"p{rank:02}": float(np.percentile(distances, rank)) for rank in calibration.PERCENTILES}

    return {
        "boulders": len(fit.observed),
        "observed_m": spread(fit.observed),
        "simulated_m": spread(fit.simulated),
        "misfit": fit.misfit,
        "ranked_m": {  # from the nearest to the furthest, evenly by rank
            name: np.quantile(distances, (np.arange(count) + 0.5) / count, method="inverted_cdf").round(1).tolist()
            for name, distances, count in (
                ("observed", fit.observed, min(len(fit.observed), 100)),
                ("simulated", fit.simulated, 100),
            )
        },
    }


def analyse(document: JsonObject, folder: Path, on_map: OnMap | None = None, threads: int = 0) -> JsonObject:
    """Files are named relative to `folder`."""
    return Analysis(parse(Study, document), folder, on_map, threads).result()
