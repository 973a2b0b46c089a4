"""Rain on the grid: what fails in each storm, and the mildest storm whose debris reaches each place."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from assessments.engine import JsonObject
from assessments.engine.derivations.rain_on_slope import LONG_STORM_H, SHORT_STORM_H
from assessments.engine.working.notation import plain

from . import sources
from .grid import Array
from .stability import SHOWN, Slopes
from .study import Rain, Storm

if TYPE_CHECKING:
    from .analysis import Analysis

PATHS_A_CELL, FEWEST_PATHS, MOST_PATHS = 20, 5000, 1_000_000
EFFORT = 30_000  # of a storm, in paths


class Course(NamedTuple):
    """One storm on one soil."""

    storm: Storm
    burnt: bool
    safety: Array  # by class and time

    @property
    def name(self) -> str:
        return f"rain-{self.storm.key}" + "-burnt" * self.burnt


@dataclass
class Weathered:
    """What a study's maps show of its rain."""

    slopes: Slopes
    worst: list[Course] = field(default_factory=list)  # of the storms that share each probability, on each soil
    # By whether it is burnt: for each class, the exceedance of the mildest storm that fails it, or 0.
    mildest: dict[bool, Array] = field(default_factory=dict)
    standing: np.ndarray = field(init=False)  # by class: whether it stands before any rain, unburnt
    fails: dict[str, np.ndarray] = field(default_factory=dict)  # by storm, unburnt

    @property
    def exceedances(self) -> list[float]:
        return sorted({storm.annual_exceedance for storm in self.slopes.rain.storms}, reverse=True)


def weather(analysis: "Analysis", rain: Rain) -> tuple[Weathered, JsonObject]:
    found, result = Weathered(slopes := Slopes(rain, analysis.grid, analysis.folder)), dict[str, JsonObject]()
    for exceedance in found.exceedances:
        worst: tuple[list[float], list[Course]] = [], []
        for storm in (each for each in rain.storms if each.annual_exceedance == exceedance):
            courses = [Course(storm, burnt, slopes.safety(storm.steps, burnt=burnt)) for burnt in slopes.soils]
            found.standing = courses[0].safety[:, 0] > 1
            areas = [(slopes.area_m2 @ (course.safety <= 1)).tolist() for course in courses]
            for course in courses:
                failing = (course.safety[:, -1] <= 1) & found.standing
                earlier = found.mildest.setdefault(course.burnt, np.zeros(len(failing)))
                np.maximum(earlier, failing * exceedance, out=earlier)
                found.fails.setdefault(storm.key, failing)
            unburnt, *burnt = (
                {"unstable_area_m2": each[-1], "unstable_before_rain_m2": each[0], "area_m2": each[:-1]}
                for each in areas
            )
            hours = np.multiply(SHOWN, sum(step.hours for step in storm.steps)).tolist()
            result[storm.key] = {"name": storm.name or storm.key, "annual_exceedance": exceedance, "hours": hours}
            result[storm.key] |= unburnt | ({"burnt": burnt[0]} if burnt else {})
            worst = max(worst, ([each[-1] for each in areas], courses), key=lambda each: each[0])
            analysis.advance(EFFORT, "Raining on the slopes")
        found.worst += worst[1]
    for code, message in _cautions(rain, result):
        analysis.warn(code, "rain", message)
    return found, result


def _cautions(rain: Rain, result: JsonObject) -> Iterator[tuple[str, str]]:
    yield (
        "screening_model",
        "This screens for shallow slides, cell by cell. It is no substitute for a stability analysis.",
    )
    first = next(iter(result.values()))
    if before := first["unstable_before_rain_m2"]:
        message = f"{plain(before, 3)} m² fails before any rain, so the soil values do not fit it."
        yield "unstable_before_rain", f"{message} It is kept out of every P(H), which may be understated."
    if (more := first.get("burnt", first)["unstable_before_rain_m2"] - before) > 0:
        yield (
            "unstable_when_burnt",
            f"{plain(more, 3)} m² more fails with no rain once burnt. It counts in every storm.",
        )
    if any(each.get("burnt", each)["unstable_area_m2"] < 0.99 * each["unstable_area_m2"] for each in result.values()):
        yield (
            "stronger_when_burnt",
            "Less fails once burnt than before. Check the burnt soil, or the risk is understated.",
        )
    hours = [sum(step.hours for step in storm.steps) for storm in rain.storms]
    briefest = min(step.hours for storm in rain.storms for step in storm.steps)
    if briefest > SHORT_STORM_H or max(hours) < LONG_STORM_H:
        message = f"A storm of another duration may fail more. Try some from {SHORT_STORM_H} to {LONG_STORM_H} hours."
        yield "few_durations", message


def reaching(analysis: "Analysis", found: Weathered, runout: float) -> dict[int, JsonObject]:
    """By target. A storm reaches it if any debris does from the cells that fail, in it or in a milder storm."""
    reached: dict[int, JsonObject] = {each.number: {} for each in analysis.targets}
    for burnt, mildest in found.mildest.items():
        first: dict[int, JsonObject] = {}
        for survived, exceedance in zip([1.0, *found.exceedances], found.exceedances, strict=False):
            if count := int((cells := (mildest == exceedance)[found.slopes.classes]).sum()):
                run = analysis.run_from(sources.from_cells(cells, analysis.grid), "Running the debris")
                tally = run.tally(runout, min(max(count * PATHS_A_CELL, FEWEST_PATHS), MOST_PATHS))
                for number in np.flatnonzero(tally.reached).tolist():
                    first.setdefault(number, {"mildest": exceedance, "survived": survived})
        for number, held in reached.items():
            own = first.get(number, {"mildest": 0, "survived": 0})
            held |= {f"burnt_{name}" if burnt else name: value for name, value in own.items()}
    return reached
