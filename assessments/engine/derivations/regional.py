"""A frequency from a regional inventory, shared out by area (Lee's thesis, Table 7)."""

from typing import Annotated

import numpy as np

from assessments.engine.questions import Number
from assessments.engine.working import exhibits
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation
from .record import count_of

STORM_INTERVAL = Number(
    "Time between triggering storms",
    unit="years",
    minimum=0.01,
    maximum=1e5,
    help="The return period of the storm that the inventory followed.",
)


class RegionalInventory(Derivation):
    LABEL = "A regional inventory"
    GUIDANCE = "The site has no record of its own, but landslides were mapped over similar ground after a storm."

    landslides: Annotated[float, Number("Landslides mapped", maximum=1e7, whole=True)]
    region_area_km2: Annotated[float, Number("Area mapped", unit="km²", minimum=1e-4, maximum=1e7)]
    years_between_storms: Annotated[float, STORM_INTERVAL]
    site_area_m2: Annotated[float, Number("Area of the site's source slope", unit="m²", minimum=0.01, maximum=1e9)]

    def derive(self, sheet: Sheet, address: str) -> Term:
        observed = Named("A_region", self.region_area_km2) * Named("years_between", self.years_between_storms)
        landslides = count_of(sheet, address, self.landslides, "landslides")
        density = sheet.figure("rate", "Landslides for each km² and year", landslides / observed)
        rate = density * Named("A_site", self.site_area_m2) / 1_000_000
        years = np.linspace(0, 100, 41)
        line = exhibits.series("1 − exp(−rate × years)", "line", years, -np.expm1(-rate.value * years))
        sheet.exhibit(exhibits.chart("Chance of a landslide at the site", "Within this many years", "Chance", line))
        return rate
