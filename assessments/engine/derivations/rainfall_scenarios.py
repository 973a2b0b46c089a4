"""A frequency from landslide densities under rainfall scenarios (the Hong Kong paper, Table 6)."""

from typing import Annotated

from pydantic import Field

from assessments.engine.cells import Cell, Uncertain
from assessments.engine.questions import Number, Part, Table, Text
from assessments.engine.working import exhibits
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term, total

from .base import Derivation


class Scenario(Part):
    name: Annotated[str, Text("Scenario", required=True)]
    landslides_per_km2: Annotated[Cell, Uncertain("Landslide density", unit="a km²", maximum=1e6)]
    annual_frequency: Annotated[Cell, Uncertain("Frequency", unit="a year", maximum=365)]


class RainfallScenarios(Derivation):
    LABEL = "Rainfall scenarios"
    GUIDANCE = "You know how densely landslides occur in storms of several sizes, and how often each size comes."

    area_km2: Annotated[float, Number("Area of the source slope", unit="km²", minimum=1e-8, maximum=1e4)]
    scenarios: Annotated[list[Scenario], Table("Scenarios"), Field(min_length=1, max_length=20)]

    def derive(self, sheet: Sheet, address: str) -> Term:
        rates = [
            sheet.figure(
                f"rate_{i}",
                f"Landslides for each km² and year ({row.name})",
                Named("density", row.landslides_per_km2.value, [address])
                * Named("frequency", row.annual_frequency.value),
            )
            for i, row in enumerate(self.scenarios, 1)
        ]
        if sheet.shown:
            bars = exhibits.series("Contribution", "bars", range(1, len(rates) + 1), (rate.value for rate in rates))
            sheet.exhibit(exhibits.chart("Each scenario's contribution", "Scenario", "Landslides a km² and year", bars))
        return Named("area", self.area_km2) * total(rates)
