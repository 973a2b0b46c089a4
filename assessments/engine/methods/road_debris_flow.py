"""Debris flow on a road: the two scenarios of Winter and Wong (2020)."""

from typing import Annotated, ClassVar

from pydantic import Field

from assessments.engine.derivations.presence import HOURS_PER_YEAR
from assessments.engine.inputs import Input, Quantity, default
from assessments.engine.questions import Number, Part, Table, Text
from assessments.engine.working import exhibits
from assessments.engine.working.notation import plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Constant, Named, Term, at_most, choose, total

from . import base
from .base import Outcome, Pair
from .hazard import Hazard
from .road_rockfall import Driver

REGULARS = {"commuter": 470, "truck driver": 940}  # trips a year, as in the paper's Table 2
SPEEDING = (
    "Speeding is no remedy: it raises the much larger risk of an ordinary crash, and leaves a driver less control."
)

STOPPING_DISTANCE = Quantity(
    "Stopping distance",
    "D_s",
    "m",
    minimum=0.1,
    maximum=2000,
    help="Thinking and braking together, at that speed.",
    suggestions="stopping_distance",
    usual=(2, 500),
    measured=True,
)
CLASS_NAME = Text("Class of vehicle", required=True, help="Such as cars, trucks or coaches.")
ROAD_LENGTH = Quantity(
    "Length of road exposed", "L", "m", maximum=1e5, help="The stretch that the channels cross.", measured=True
)
CHANNELS = Quantity("Channels that could carry a flow", "N_H", minimum=1, maximum=1e4, measured=True)
OTHER_SPEEDS = Table(
    "Other speeds",
    help="To plot risk against speed. Fatality depends on speed, so give it for each.",
    advanced=True,
)


class VehicleClass(base.Subgroup):
    name: Annotated[str, CLASS_NAME]
    people: Annotated[Input, Quantity("Occupants", "N", "people a vehicle", maximum=1000)]
    vehicles_per_day: Annotated[Input, Quantity("Traffic", "Q", "vehicles a day", maximum=1e6, help="Both ways.")]
    length_m: Annotated[Input, Quantity("Vehicle length", "L_c", "m", minimum=0.1, maximum=100, measured=True)]


class Speed(Part):
    speed_kmh: Annotated[float, Number("Speed", unit="km/h", minimum=0.01, maximum=400)]
    stopping_distance_m: Annotated[float, Number("Stopping distance", unit="m", minimum=0.1, maximum=2000)]
    fatal_given_hit: Annotated[float, Number("Death if hit")]
    fatal_given_collision: Annotated[float, Number("Death in a collision")]


class RoadDebrisFlowExposure(base.Exposure):
    length_m: Annotated[Input, ROAD_LENGTH]
    channels: Annotated[Input, CHANNELS]
    channel_width_m: Annotated[Input, Quantity("Average channel width", "L_s", "m", maximum=1e4, measured=True)]
    carriageway_width_m: Annotated[Input, Quantity("Carriageway width", "W_c", "m", maximum=100, measured=True)]
    fatal_given_hit: Annotated[
        Input, Quantity("Chance of death when a flow hits a vehicle", "P_fA", help="Scenario A.")
    ]
    fatal_given_collision: Annotated[
        Input, Quantity("Chance of death when a vehicle hits debris", "P_fB", help="Scenario B.")
    ]
    other_speeds: Annotated[list[Speed], OTHER_SPEEDS, Field(max_length=12)] = []
    presence_factor: Annotated[Input, base.ADDED_PRESENCE_FACTOR] = default(1)


class RoadDebrisFlow(base.Element):
    LABEL: ClassVar[str] = "Debris flow on a road"
    GUIDANCE: ClassVar[str] = "Flows cross a road from channels, and can hit vehicles or be hit by them."
    DETAILS: ClassVar[str] = "Road and traffic"
    REFERENCE: ClassVar[str] = (
        "Winter and Wong (2020), The assessment of quantitative risk to road users from debris flow"
    )
    ADDITIVE: ClassVar[bool] = True

    speed_kmh: Annotated[Input, base.speed("Vehicle speed", "s")]
    stopping_distance_m: Annotated[Input, STOPPING_DISTANCE]
    individual: Driver
    subgroups: Annotated[list[VehicleClass], Field(min_length=1)]
    exposures: list[RoadDebrisFlowExposure]

    @property
    def traffic(self) -> list[Input]:
        return [group.vehicles_per_day for group in self.subgroups]

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: RoadDebrisFlowExposure) -> Outcome:
        vehicle = sheet.figure("L_v", "Vehicle length, weighted by traffic", self._vehicle_length())
        conditions = (
            self.speed_kmh,
            self.stopping_distance_m,
            exposure.fatal_given_hit,
            exposure.fatal_given_collision,
        )
        a, b = _scenarios(sheet, hazard, exposure, vehicle, *conditions)
        trip = sheet.figure("R_trip", "Risk of one trip", at_most((a + b) * exposure.presence_factor, 1), equation="2")
        risk = at_most(self.individual.traverses_per_year * trip, 1)
        individual = sheet.figure("R(LOL)", f"Risk to the individual ({self.individual.name})", risk)
        pairs = [
            Pair(
                sheet.figure("F", f"Fatal events a year ({group.name})", group.vehicles_per_day * 365.25 * trip),
                sheet.figure("N", f"Occupants ({group.name})", group.people),
                group.key,
            )
            for group in self.subgroups
        ]
        if not sheet.shown or sheet.prime:
            return Outcome(individual, pairs)
        for who, trips in REGULARS.items():
            sheet.figure(
                f"R_{who.split()[0]}",
                f"Risk to a {who} making {trips} trips a year, for comparison",
                at_most(trips * trip, 1),
            )
        if exposure.other_speeds:
            self._plot_speeds(sheet, hazard, exposure, vehicle, (a.value, b.value))
        return Outcome(individual, pairs, {"per_trip": trip.value, "scenario_a": a.value, "scenario_b": b.value})

    def _vehicle_length(self) -> Term:
        classes = [
            (group.vehicles_per_day.called(f"Q_{i}"), group.length_m.called(f"L_c{i}"))
            for i, group in enumerate(self.subgroups, 1)
        ]
        all_traffic = total(traffic for traffic, _ in classes)
        return choose(
            all_traffic.value > 1e-200,
            lambda: total(traffic * length for traffic, length in classes) / all_traffic,
            lambda: total(length for _, length in classes) / len(classes),  # a closed road has nothing to weight by
        )

    def _plot_speeds(
        self,
        sheet: Sheet,
        hazard: Hazard,
        exposure: RoadDebrisFlowExposure,
        vehicle: Term,
        own: tuple[float, float],
    ) -> None:
        risks = {}
        for row in exposure.other_speeds:
            given = row.speed_kmh, row.stopping_distance_m, row.fatal_given_hit, row.fatal_given_collision
            a, b = _scenarios(Sheet(shown=False), hazard, exposure, vehicle, *map(Constant, given))
            risks[row.speed_kmh] = a.value, b.value
        speeds = sorted(risks := risks | {self.speed_kmh.best: own})
        lines = (
            exhibits.series("A: flow hits vehicle", "line", speeds, (risks[speed][0] for speed in speeds)),
            exhibits.series("B: vehicle hits debris", "line", speeds, (risks[speed][1] for speed in speeds)),
            exhibits.series("Both", "points", speeds, (sum(risks[speed]) for speed in speeds)),
        )
        sheet.exhibit(exhibits.chart("Risk against speed", "Speed (km/h)", "Risk of one trip", *lines, note=SPEEDING))

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: RoadDebrisFlowExposure, outcome: Outcome) -> None:
        sheet.warn(
            "wrong_time_assumed",
            exposure.length_m.address,
            "The paper does not print P(wrong time). It is taken as the share of a year needed to drive this length.",
            once_for=self.key,
        )
        why = "One flow would then strike several vehicles, so N is understated."
        base.warn_of_more_impacts_than_events(sheet, hazard, outcome, exposure.length_m.address, why)
        needed = _danger_length(exposure, self._vehicle_length()).value
        if exposure.length_m.best < needed:
            message = (
                f"The road length is less than the {plain(needed, 3)} m that the channels' danger zones add up to "
                "(the denominator of equation 3), so the risk may be understated."
            )
            sheet.warn("road_too_short", exposure.length_m.address, message)


def _danger_length(exposure: RoadDebrisFlowExposure, vehicle: Term) -> Term:
    # The paper's 2 × (0.5 × W_c / tan 45°) is W_c.
    return exposure.channels * (exposure.channel_width_m + exposure.carriageway_width_m + 2 * vehicle)


def _scenarios(
    sheet: Sheet, hazard: Hazard, exposure: RoadDebrisFlowExposure, vehicle: Term, *conditions: Term
) -> tuple[Named, Named]:
    speed, stopping, fatal_a, fatal_b = conditions
    p_h = hazard.annual_probability
    time = sheet.figure("P_t", "Wrong time", exposure.length_m / 1000 / speed / HOURS_PER_YEAR)
    place_a = sheet.figure("P_A", "Wrong place, scenario A", vehicle / _danger_length(exposure, vehicle), "", "3")
    sighted = at_most(vehicle / (exposure.channels * stopping), 1)
    place_b = sheet.figure("P_B", "Wrong place, scenario B", sighted, "", "4")
    return (
        sheet.figure("R_A", "One trip: a flow hits the vehicle", p_h * place_a * time * fatal_a, "", "2"),
        sheet.figure("R_B", "One trip: the vehicle hits debris", p_h * place_b * time * fatal_b, "", "2"),
    )
