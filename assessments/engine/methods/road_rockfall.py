"""Rockfall on a road: the twelve-path event tree of Peila and Guardini (2008)."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np

from assessments.engine.derivations.presence import HOURS_PER_YEAR
from assessments.engine.inputs import Input, Quantity, default
from assessments.engine.questions import Reading
from assessments.engine.result import JsonObject
from assessments.engine.working import exhibits
from assessments.engine.working.notation import below, plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Constant, Named, Term, at_most, choose, once, total

from . import base
from .base import Outcome, Pair
from .hazard import Hazard

SPEED = base.speed("Vehicle speed", "V_v", "The average speed, or the speed limit.")
VEHICLE_LENGTH = Quantity(
    "Average vehicle length", "L_v", "m", minimum=0.1, maximum=100, usual=(1.5, 60), measured=True
)
TRAFFIC = Quantity("Traffic", "N_v", "vehicles a day", maximum=1e6, help="Both directions together.")
SIGHT_DISTANCE = Quantity(
    "Decision sight distance",
    "L_dsd",
    "m",
    maximum=5000,
    help="How far a vehicle travels while its driver decides to stop or swerve.",
    suggestions="sight_distance",
    usual=(20, 1000),
    measured=True,
)
DEATHS = Quantity("Deaths in a fatal accident", "N", "people", maximum=1000, advanced=True)
SLOPE_LENGTH = Quantity("Length of the slope along the road", "L_p", "m", minimum=0.1, maximum=1e5, measured=True)
COUNTING = Reading(
    "How are rocks counted?",
    {
        "every_rock": (
            "Every rock and every trip",
            "The risk is in proportion to rocks and traffic, however long the slope. If unsure, choose this.",
        ),
        "paper": (
            "By the paper's event tree",
            "To reproduce the paper. It understates a short slope, many rocks or heavy traffic.",
        ),
    },
)
# Vehicles a year in the paper's example, at which its P7 is taken to hold.
PAPERS_TRAFFIC = 91_250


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
    presence_factor: Annotated[Input, base.ADDED_PRESENCE_FACTOR] = default(1)


class RoadRockfall(base.Element):
    LABEL: ClassVar[str] = "Rockfall on a road"
    GUIDANCE: ClassVar[str] = "Vehicles can be hit, run into fallen rocks, or crash on a damaged surface."
    DETAILS: ClassVar[str] = "Road and traffic"
    REFERENCE: ClassVar[str] = (
        "Peila and Guardini (2008), Use of the event tree to assess the risk reduction obtained from rockfall "
        "protection devices, Natural Hazards and Earth System Sciences 8"
    )

    speed_kmh: Annotated[Input, SPEED]
    vehicle_length_m: Annotated[Input, VEHICLE_LENGTH]
    vehicles_per_day: Annotated[Input, TRAFFIC]
    decision_sight_distance_m: Annotated[Input, SIGHT_DISTANCE]
    counting: Annotated[str | None, COUNTING] = None
    deaths_per_fatal_accident: Annotated[Input, DEATHS] = default(1)
    individual: Driver
    exposures: list[RoadRockfallExposure]

    @property
    def counts_every_rock(self) -> bool:
        return self.counting == "every_rock"

    @property
    def traffic(self) -> list[Input]:
        return [self.vehicles_per_day]

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: RoadRockfallExposure) -> Outcome:
        rocks = hazard.annual_probability.called("N_r")
        vehicles = sheet.figure("N_va", "Vehicles a year", self.vehicles_per_day * 365)
        trip = sheet.figure("R_trip", "Risk of one trip, counting every rock", self._trip(rocks, exposure))
        risk = at_most(self.individual.traverses_per_year * trip, 1)
        individual = sheet.figure("R(LOL)", f"Risk to the individual ({self.individual.name})", risk)
        if self.counts_every_rock:
            fatal = counted = sheet.figure("F", "Fatal accidents a year", trip * vehicles)
            details = self._by_tree(Sheet(shown=False), rocks, vehicles, exposure)[1] if sheet.shown else {}
        else:
            fatal, details = self._by_tree(sheet, rocks, vehicles, exposure)
            label = "Fatal accidents with every rock and trip counted, for comparison"
            counted = sheet.figure("F_counted", label, trip * vehicles)
        n = sheet.figure("N", DEATHS.label, exposure.deaths_per_fatal_accident or self.deaths_per_fatal_accident)
        details |= {"fatal": fatal.value, "counted_deaths": counted.value * n.value}
        return Outcome(individual, [Pair(fatal, n)], details | {"counting": self.counting or "paper"})

    def _trip(self, rocks: Term, exposure: RoadRockfallExposure) -> Term:
        p4 = exposure.rock_stays
        hit = self.vehicle_length_m * exposure.fatal_given_hit
        collision = p4 * exposure.fatal_given_collision * self.decision_sight_distance_m / 2
        accident = exposure.surface_damage * (1 - p4) * exposure.accident_given_damage
        surface = accident * exposure.fatal_given_damage_accident / PAPERS_TRAFFIC
        return (
            rocks * exposure.presence_factor * ((hit + collision) / (1000 * self.speed_kmh * HOURS_PER_YEAR) + surface)
        )

    def _by_tree(
        self, sheet: Sheet, rocks: Term, vehicles: Term, exposure: RoadRockfallExposure
    ) -> tuple[Named, JsonObject]:
        """The chance of a fatal accident by the paper's twelve paths, and their details."""
        slope, f = exposure.length_m, exposure.presence_factor
        p2, p3, p4 = exposure.fatal_given_hit, exposure.surface_damage, exposure.rock_stays
        p6, p8 = exposure.fatal_given_collision, exposure.fatal_given_damage_accident
        in_use = (rocks.value > 0) & (vehicles.value > 0)  # P7 scales with neither, but needs both
        p7 = choose(in_use, lambda: exposure.accident_given_damage, lambda: Constant(0.0))
        time = sheet.figure("T", "Share of a year for one trip", slope / 1000 / self.speed_kmh / HOURS_PER_YEAR)

        def capped(term: Term, ceiling: Term | float) -> Term:
            if (held := at_most(term, ceiling)) is not term:
                message = (
                    "Part of the event tree is held at its upper limit, as happens on a short slope or a busy road."
                )
                sheet.warn("road_cap", slope.address, message, once_for=self.key)
            return held

        def encounter(symbol: str, annual: str, event: str, length_ratio: Term) -> Named:
            place = capped(once(capped(length_ratio, 1), rocks), rocks)
            trip = sheet.figure(symbol, f"{event}, on one trip", at_most(place * time, 1))
            return sheet.figure(annual, f"{event}, in a year", capped(trip * vehicles, 1))

        hit = encounter("hit", "P1", "A rock hits a vehicle", self.vehicle_length_m / slope)
        collide = encounter("collide", "P5", "A vehicle hits a rock", self.decision_sight_distance_m / (2 * slope))
        branches = _tree(hit, p2, p3, p4, collide, p6, p7, p8)
        paths = [
            sheet.figure(f"path_{number}", f"Path {number}: {outcome.lower()}", product)
            for number, (outcome, product) in enumerate(_paths(branches), 1)
        ]
        deadly = total(paths[i - 1] for i in (1, 3, 6, 9))
        fatal = sheet.figure("F", "Fatal accident", deadly * f if np.any(f.value != 1) else deadly, equation="23")
        non_fatal = sheet.figure("P_nf", "Non-fatal accident", total(paths[i - 1] for i in (2, 4, 7, 10)))
        no_accident = sheet.figure("P_none", "No accident", total(paths[i - 1] for i in (5, 8, 11, 12)))
        if sheet.shown:
            sheet.exhibit(exhibits.tree("The twelve paths", _drawn(branches), counted="fatal"))
        return fatal, {
            "paths": [p.value for p in paths],
            "non_fatal": non_fatal.value,
            "no_accident": no_accident.value,
        }

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: RoadRockfallExposure, outcome: Outcome) -> None:
        if (trips := self.individual.traverses_per_year).best > self.vehicles_per_day.best * 365:
            sheet.warn(
                "trips_exceed_traffic", trips.address, "The individual makes more trips than the road has vehicles."
            )
        deaths, (pair,) = exposure.deaths_per_fatal_accident or self.deaths_per_fatal_accident, outcome.pairs
        if below(population := self.exposed_population.best, deaths.best):
            message = f"{plain(deaths.best)} deaths is more than the exposed population of {plain(population)}."
            sheet.warn("deaths_exceed_people", deaths.address, message)
        why = "One rock would then cause several fatal accidents."
        base.warn_of_more_impacts_than_events(sheet, hazard, outcome, hazard.annual_probability.address, why)
        if self.counts_every_rock:
            return
        if (counted := outcome.details["counted_deaths"]) > 2 * pair.f.value * pair.n.value:
            message = (
                f"The event tree saturates here. Counting every rock and trip gives {plain(counted / pair.n.value, 3)} "
                f"fatal accidents a year, over twice the tree's {plain(pair.f.value, 3)}."
            )
            sheet.warn("road_saturation", hazard.annual_probability.address, message, once_for=self.key)
        if len(self.exposures) > 1:
            message = "The floor from P7 and P8 is counted once for each hazard. Enter one slope as one hazard."
            sheet.warn("road_floor_repeated", f"elements.{self.key}", message)
        if exposure.accident_given_damage.best > 0:
            sheet.warn(
                "road_floor",
                exposure.accident_given_damage.address,
                "In the paper's tree, P7 and P8 (Italian national statistics) do not depend on the number of rocks, "
                "which leaves a floor that no barrier lowers.",
                once_for=self.key,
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


def _drawn(fork: Fork) -> list[JsonObject]:
    return [
        {"name": name, "probability": chance.value, "counts": name == "Fatal", "branches": _drawn(onward)}
        for name, chance, onward in fork
    ]
