"""Rockfall on a road: the twelve-path event tree of Peila and Guardini (2008)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from .. import exhibits
from ..derivations.presence import HOURS_PER_YEAR
from ..hazard import Hazard
from ..inputs import Input, Quantity, default
from ..notation import plain
from ..terms import Constant, Named, Term, at_most, choose, once, total
from ..working import Json, Sheet
from . import base
from .base import Outcome, Pair

SPEED = base.speed("Vehicle speed", "V_v", "The average speed, or the speed limit.")
VEHICLE_LENGTH = Quantity("Average vehicle length", "L_v", "m", minimum=0.1, maximum=100)
TRAFFIC = Quantity("Traffic", "N_v", "vehicles a day", minimum=0.001, maximum=1e6, help="Both directions together.")
SIGHT_DISTANCE = Quantity(
    "Decision sight distance",
    "L_dsd",
    "m",
    maximum=5000,
    help="How far a vehicle travels while its driver decides to stop or swerve.",
    suggestions="sight_distance",
)
DEATHS = Quantity("Deaths in a fatal accident", "N", "people", maximum=1000, advanced=True)
SLOPE_LENGTH = Quantity("Length of the slope along the road", "L_p", "m", minimum=0.1, maximum=1e5)


def _chance(label: str, symbol: str, paper: float) -> Quantity:
    return Quantity(f"Chance that {label}", symbol, help=f"The paper's example uses {paper}.")


class Driver(base.Person):
    traverses_per_year: Annotated[Input, base.INDIVIDUAL_TRAVERSES]


class RoadRockfallExposure(base.Exposure):
    length_m: Annotated[Input, SLOPE_LENGTH]
    fatal_given_hit: Annotated[Input, _chance("a rock that hits a vehicle kills", "P2", 0.2)]
    surface_damage: Annotated[Input, _chance("a rock damages the road surface", "P3", 0.3)]
    rock_stays: Annotated[Input, _chance("a rock stays on the road", "P4", 0.5)]
    fatal_given_collision: Annotated[Input, _chance("running into a rock kills", "P6", 0.1)]
    accident_given_damage: Annotated[Input, _chance("a damaged surface causes an accident", "P7", 0.0111)]
    fatal_given_damage_accident: Annotated[Input, _chance("such an accident kills", "P8", 0.049)]
    deaths_per_fatal_accident: Annotated[Input | None, DEATHS] = None


@dataclass
class Encounter:
    """A vehicle meeting a rock, falling or fallen."""

    trip: Named  # on one trip
    year: Named  # for any vehicle in a year
    counted: Term  # on one trip, with every rock counted separately


class RoadRockfall(base.Element):
    LABEL: ClassVar[str] = "Rockfall on a road"
    GUIDANCE: ClassVar[str] = "Vehicles can be hit, run into fallen rocks, or crash on a damaged surface."
    DETAILS: ClassVar[str] = "Road and traffic"
    REFERENCE: ClassVar[str] = (
        "Peila and Guardini (2008), Use of the event tree to assess the risk reduction obtained from rockfall "
        "protection devices, Natural Hazards and Earth System Sciences 8"
    )
    STRICT_WARNING: ClassVar[str] = (
        "The event tree saturates when rocks or vehicles are many. With every rock and trip counted, "
        "a verdict would be worse."
    )

    speed_kmh: Annotated[Input, SPEED]
    vehicle_length_m: Annotated[Input, VEHICLE_LENGTH]
    vehicles_per_day: Annotated[Input, TRAFFIC]
    decision_sight_distance_m: Annotated[Input, SIGHT_DISTANCE]
    deaths_per_fatal_accident: Annotated[Input, DEATHS] = default(1)
    individual: Driver
    exposures: list[RoadRockfallExposure]

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: RoadRockfallExposure) -> Outcome:
        rocks, slope = hazard.annual_probability.called("N_r"), exposure.length_m
        p2, p3, p4 = exposure.fatal_given_hit, exposure.surface_damage, exposure.rock_stays
        p6, p8 = exposure.fatal_given_collision, exposure.fatal_given_damage_accident
        p7 = choose(rocks.value > 0, lambda: exposure.accident_given_damage, lambda: Constant(0.0))
        vehicles = sheet.figure("N_va", "Vehicles a year", self.vehicles_per_day * 365)
        time = sheet.figure("T", "Share of a year for one trip", slope / 1000 / self.speed_kmh / HOURS_PER_YEAR)

        def capped(term: Term, ceiling: Term | float, what: str) -> Term:
            held = at_most(term, ceiling)
            if held is not term:
                message = f"{what} is held at its upper limit, as happens on a short slope or a busy road."
                sheet.warn("road_cap", slope.address, message)
            return held

        def encounter(symbol: str, annual: str, event: str, length_ratio: Term) -> Encounter:
            ratio = capped(length_ratio, 1, f"The length ratio of {annual}")
            place = capped(once(ratio, rocks), rocks, f"The spatial probability of {annual}")
            trip = sheet.figure(symbol, f"{event}, on one trip", at_most(place * time, 1))
            year = sheet.figure(annual, f"{event}, in a year", capped(trip * vehicles, 1, annual))
            return Encounter(trip, year, rocks * ratio * time)

        hit = encounter("hit", "P1", "A rock hits a vehicle", self.vehicle_length_m / slope)
        collide = encounter("collide", "P5", "A vehicle hits a rock", self.decision_sight_distance_m / (2 * slope))
        branches = _tree(hit.year, p2, p3, p4, collide.year, p6, p7, p8)
        paths = [
            sheet.figure(f"path_{number}", f"Path {number}: {outcome.lower()}", product)
            for number, (outcome, product) in enumerate(_paths(branches), 1)
        ]
        fatal = sheet.figure("F", "Fatal accident", total(paths[i - 1] for i in (1, 3, 6, 9)), equation="23")
        non_fatal = sheet.figure("P_nf", "Non-fatal accident", total(paths[i - 1] for i in (2, 4, 7, 10)))
        no_accident = sheet.figure("P_0", "No accident", total(paths[i - 1] for i in (5, 8, 11, 12)))
        surface = p3 * (1 - p4) * p7 * p8
        n = sheet.figure("N", DEATHS.label, exposure.deaths_per_fatal_accident or self.deaths_per_fatal_accident)
        every = (hit.counted * p2 + p4 * collide.counted * p6) * vehicles + surface
        counted = sheet.figure("F_counted", "Fatal accidents with every rock and trip counted, for comparison", every)

        struck, collided = (hit.counted, collide.counted) if sheet.strict else (hit.trip, collide.trip)
        risk = self.individual.traverses_per_year * (struck * p2 + p4 * collided * p6 + surface / vehicles)
        individual = sheet.figure("R(LOL)", f"Risk to the individual ({self.individual.name})", at_most(risk, 1))
        outcome = Outcome(individual, [Pair(counted if sheet.strict else fatal, n)])
        if sheet.shown:
            sheet.exhibit(exhibits.tree("The twelve paths", _drawn(branches), counted="fatal"))
            outcome.details = {
                "paths": [path.value for path in paths],
                "fatal": fatal.value,
                "non_fatal": non_fatal.value,
                "no_accident": no_accident.value,
                "counted_deaths": counted.value * n.value,
            }
        if np.ndim(counted.value) == 0 and counted.value > 2 * fatal.value:
            message = (
                f"The event tree saturates here. Counting every rock and trip gives {plain(counted.value, 3)} "
                f"fatal accidents a year, over twice the tree's {plain(fatal.value, 3)}."
            )
            sheet.warn("road_saturation", hazard.annual_probability.address, message)
        return outcome

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: RoadRockfallExposure) -> None:
        if (trips := self.individual.traverses_per_year).best > self.vehicles_per_day.best * 365:
            message = (
                "The individual makes more trips than the road has vehicles in a year, which overstates their risk."
            )
            sheet.warn("trips_exceed_traffic", trips.address, message)
        if len(self.exposures) > 1:
            message = "The floor from P7 and P8 is counted once for each hazard. Enter one slope as one hazard."
            sheet.warn("road_floor_repeated", f"elements.{self.key}", message)
        if exposure.accident_given_damage.best > 0:
            sheet.warn(
                "road_floor",
                exposure.accident_given_damage.address,
                "P7 and P8 (Italian national statistics in the paper) do not depend on the number of rocks, "
                "which leaves a floor that no barrier lowers.",
            )


Fork = list[tuple[str, Term, "Fork"]]


def _tree(p1: Term, p2: Term, p3: Term, p4: Term, p5: Term, p6: Term, p7: Term, p8: Term) -> Fork:
    def accident(fatal: Term) -> Fork:
        return [("Fatal", fatal, []), ("Not fatal", 1 - fatal, [])]

    def may_happen(name: str, chance: Term, fatal: Term) -> Fork:
        return [(name, chance, accident(fatal)), ("No accident", 1 - chance, [])]

    stays = ("Rock stays", p4, may_happen("Collision", p5, p6))
    damaged = [stays, ("Rock leaves", 1 - p4, may_happen("Accident", p7, p8))]
    misses = [("Road damaged", p3, damaged), ("No damage", 1 - p3, [stays, ("No accident", 1 - p4, [])])]
    return [("Vehicle hit", p1, accident(p2)), ("Not hit", 1 - p1, misses)]


def _paths(fork: Fork, before: Term | None = None) -> Iterator[tuple[str, Term]]:
    for name, chance, onward in fork:
        product = chance if before is None else before * chance
        yield from _paths(onward, product) if onward else [(name, product)]


def _drawn(fork: Fork) -> list[Json]:
    return [
        {"name": name, "probability": chance.value, "counts": name == "Fatal", "branches": _drawn(onward)}
        for name, chance, onward in fork
    ]
