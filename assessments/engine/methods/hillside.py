"""A building below a hillside: Annex A of the Hong Kong Geotechnical Engineering Office's paper on QRA."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from assessments.engine.cells import Cell, Uncertain, make_siblings
from assessments.engine.inputs import Input, Quantity, default
from assessments.engine.problems import FieldError
from assessments.engine.questions import Number, Part, Table, Text
from assessments.engine.result import JsonObject
from assessments.engine.working import exhibits
from assessments.engine.working.notation import below, plain
from assessments.engine.working.probability import Values
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, at_most, total

from . import base
from .base import Outcome, Pair
from .hazard import Hazard

AREA = Quantity(
    "Area of the whole hillside",
    "A",
    "m²",
    minimum=1,
    maximum=1e9,
    help="The area that the hazard's frequency is for.",
    measured=True,
)
ZONES = Table("Zones above the building", help="Distances are in plan, from the middle of a zone to the building.")
RUNOUT = Table("Runout", help="How far debris travels in plan. The probabilities add up to 1.")
CURVE = Table(
    "Vulnerability by overrun",
    help="By how far debris travels past the building. Straight between the points, and level outside them.",
)


class Resident(base.Person):
    temporal_probability: Annotated[Input, base.TEMPORAL_PROBABILITY]


class TimeOfDay(base.Subgroup):
    name: Annotated[str, Text("Time of day", required=True, help="Such as morning or night. They must not overlap.")]
    temporal_probability: Annotated[Input, base.TEMPORAL_PROBABILITY]


class Zone(Part):
    key: Annotated[str, Text("Zone name", required=True)]
    area_m2: Annotated[Cell, Uncertain("Area", unit="m²", maximum=1e9)]
    distance_m: Annotated[Cell, Uncertain("Distance", unit="m", maximum=1e5)]


class Runout(Part):
    distance_m: Annotated[Cell, Uncertain("Distance", unit="m", maximum=1e5)]
    probability: Annotated[Cell, Uncertain("Probability")]


class Overrun(Part):
    beyond_m: Annotated[float, Number("Past the building", unit="m", maximum=1e5)]
    vulnerability: Annotated[Cell, Uncertain("Vulnerability")]


class HillsideExposure(base.Exposure):
    hillside_area_m2: Annotated[Input, AREA]
    zones: Annotated[list[Zone], ZONES, Field(min_length=1, max_length=50)]
    runout: Annotated[list[Runout], RUNOUT, Field(min_length=1, max_length=20)]
    vulnerability_curve: Annotated[list[Overrun], CURVE, Field(min_length=1, max_length=20)]
    presence_factor: Annotated[Input, base.ADDED_PRESENCE_FACTOR] = default(1)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        area, chance = sum(zone.area_m2.best for zone in self.zones), sum(row.probability.best for row in self.runout)
        curve = self.vulnerability_curve
        checks = (
            (
                "zones",
                below(self.hillside_area_m2.best, area),
                f"cover {plain(area)} m², more than the whole hillside",
            ),
            ("zones", len({zone.key for zone in self.zones}) < len(self.zones), "name the same zone twice"),
            ("runout", chance > 1 + 1e-6, f"has probabilities that add up to {plain(chance)}, more than 1"),
            ("vulnerability_curve", len({row.beyond_m for row in curve}) < len(curve), "has a distance twice"),
        )
        FieldError.raise_all((name, message) for name, failed, message in checks if failed)
        try:
            make_siblings([row.probability for row in self.runout])
        except ValueError as error:
            raise FieldError(("runout", str(error))) from None
        return self

    def vulnerability_at(self, beyond_m: Values) -> Values:
        points = sorted(self.vulnerability_curve, key=lambda row: row.beyond_m)
        distances, cells = [row.beyond_m for row in points], [row.vulnerability for row in points]
        found = np.interp(beyond_m, distances, [cell.best for cell in cells])
        for sampled in (cell for cell in cells if isinstance(cell.value, np.ndarray)):
            # Interpolation is linear in each point, so a sampled one adds its departure times its weight.
            weight = np.interp(beyond_m, distances, [cell is sampled for cell in cells])
            found = np.maximum(found + weight * (sampled.value - sampled.best), 0)
        found = found * (beyond_m > 0)
        return found if found.ndim else float(found)


class Hillside(base.Element):
    LABEL: ClassVar[str] = "Building below a hillside"
    GUIDANCE: ClassVar[str] = "Landslides can start anywhere on a slope, and harm depends on how far they run."
    REFERENCE: ClassVar[str] = (
        "Geotechnical Engineering Office, Hong Kong: sample calculations for QRA of natural hillsides (Annex A)"
    )
    ADDITIVE: ClassVar[bool] = True

    individual: Resident
    subgroups: list[TimeOfDay] = []
    exposures: list[HillsideExposure]

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: HillsideExposure) -> Outcome:
        zones = {}
        for number, zone in enumerate(exposure.zones, 1):
            frequency = hazard.annual_probability * Named(f"a_{number}", zone.area_m2.value) / exposure.hillside_area_m2
            consequence = total(
                Named(f"P_run{i}", row.probability.value)
                * Named(
                    f"V_zone{number}run{i}", exposure.vulnerability_at(row.distance_m.value - zone.distance_m.value)
                )
                for i, row in enumerate(exposure.runout, 1)
            )
            zones[zone.key] = sheet.figure(f"r_{number}", f"Zone {zone.key}", frequency * consequence)
        rate = sheet.figure("r", "Risk to someone always present", total(zones.values()))
        if np.any(exposure.presence_factor.value != 1):
            rate = sheet.figure("r_f", "That risk, with the reduction factor", rate * exposure.presence_factor)
        risk = at_most(rate * self.individual.temporal_probability, 1)
        individual = sheet.figure("R(LOL)", f"Risk to the individual ({self.individual.name})", risk)
        pairs = [
            Pair(
                sheet.figure("F", f"Fatal events a year ({group.name})", rate * group.temporal_probability),
                sheet.figure("N", f"People present ({group.name})", group.people),
                group.key,
            )
            for group in self.subgroups
        ]
        return Outcome(individual, pairs, {"zones": {key: figure.value for key, figure in zones.items()}})

    def summarise(self, sheet: Sheet, outcomes: Sequence[Outcome]) -> JsonObject:
        rates: dict[str, float] = defaultdict(float)
        for outcome in outcomes:
            for key, rate in outcome.details["zones"].items():
                rates[key] += float(rate)
        shares = {key: rate / (sum(rates.values()) or 1) for key, rate in rates.items()}
        rows = [(key, rates[key], f"{share:.1%}") for key, share in shares.items()]
        sheet.exhibit(exhibits.table("Each zone's share", ("Zone", "Risk to someone always present", "Share"), rows))
        return {"zone_shares": shares}

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: HillsideExposure, outcome: Outcome) -> None:
        if (covered := sum(row.probability.best for row in exposure.runout)) < 1 - 1e-6:
            message = (
                f"The runout probabilities add up to {plain(covered)}; the rest is taken not to reach the building."
            )
            sheet.warn("runout_incomplete", f"elements.{self.key}.exposures.{hazard.key}.runout", message)
        if (time := sum(group.temporal_probability.best for group in self.subgroups)) > 1 + 1e-6:
            message = f"The times of day add up to {plain(time, 3)} of a year, so some overlap and are counted twice."
            sheet.warn("times_overlap", self.subgroups[-1].temporal_probability.address, message)
