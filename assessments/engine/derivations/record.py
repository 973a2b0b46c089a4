"""A frequency from a record of events, with an optional regional prior."""

from collections import Counter
from typing import Annotated, Self

import numpy as np
from pydantic import Field, StringConstraints, model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import Number, Part, Text
from assessments.engine.working import exhibits
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation

Day = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}-[0-9]{2}-[0-9]{2}$")]
Sha256 = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]

YEARS = Number("Length of the record", unit="years", minimum=0.01, maximum=1e6, help="The years actually observed.")
PRIOR_RATE = Number(
    "Regional rate",
    unit="a year",
    minimum=1e-12,
    maximum=1e6,
    help="What similar slopes suggest, before this record.",
    advanced=True,
)
PRIOR_YEARS = Number(
    "Weight of the regional rate",
    unit="years",
    minimum=0.01,
    maximum=1e6,
    help="How many years of this site's own record it is worth.",
    advanced=True,
)


Line = Annotated[str, Text("Line", long=True)]
MOST_DATES, UNDATED = 10_000, "undated"


class SourceFile(Part):
    name: Annotated[str, Text("File")]
    sha256: Sha256
    how_read: Annotated[list[Line], Field(max_length=200)] = []  # what was asked, and what was left out
    cautions: Annotated[list[Line], Field(max_length=200)] = []

    def __str__(self) -> str:
        return " ".join((f"From {self.name}, SHA-256 {self.sha256}.", *self.how_read))

    def warn(self, sheet: Sheet, address: str) -> None:
        if self.cautions:
            sheet.warn("file_queried", address, f"{self.name}: {' '.join(self.cautions)}")


class Inventory(Part):
    """The events of one volume class, taken from an inventory."""

    file: SourceFile
    volume_from_m3: Annotated[float, Number("Volumes from", unit="m³", maximum=1e12)] = 0
    volume_below_m3: Annotated[float | None, Number("Volumes below", unit="m³", maximum=1e12)] = None
    dates: Annotated[list[Day], Field(max_length=MOST_DATES)]
    # The events that `dates` does not list.
    by_year: dict[Annotated[str, StringConstraints(pattern=r"^([0-9]{4}|undated)$")], Annotated[int, Field(ge=0)]] = {}

    @property
    def count(self) -> int:
        return len(self.dates) + sum(self.by_year.values())

    @property
    def each_year(self) -> Counter[int]:
        known = {int(year): count for year, count in self.by_year.items() if year != UNDATED}
        return Counter(int(day[:4]) for day in self.dates) + Counter(known)

    @property
    def years_spanned(self) -> float:
        months = [int(day[:4]) * 12 + int(day[5:7]) for day in self.dates] or [0]
        return (max(months) - min(months)) / 12

    def warn(self, sheet: Sheet, address: str, years: float) -> None:
        self.file.warn(sheet, address)
        if (seen := self.each_year) and max(seen) - min(seen) > years + 1:
            message = f"The events run from {min(seen)} to {max(seen)}, longer than the {years:g} years of the record."
            sheet.warn("record_shorter_than_events", address, message)


def count_of(sheet: Sheet, address: str, events: float, what: str) -> Named:
    """Having seen none is not a rate of zero."""
    if not events:
        sheet.warn("none_observed", address, f"The record has no {what}. That is not a rate of 0, so one is counted.")
    return Named(what, events or 1, [address])


def poisson_interval(events: float, years: float) -> tuple[float, float]:
    """The exact 90% interval of a rate."""
    from scipy.special import gammaincinv

    return float(gammaincinv(events, 0.05) if events else 0) / years, float(gammaincinv(events + 1, 0.95)) / years


def show_interval(sheet: Sheet, low: float, high: float) -> None:
    sheet.figure("P_low", "Low end of the exact Poisson 90% interval", Named("P_low", low))
    sheet.figure("P_high", "High end of that interval", Named("P_high", high))


class Record(Derivation):
    LABEL = "A record of events"
    GUIDANCE = "You know how many events there were over some years, from counts or an inventory."

    events: Annotated[float, Number("Events recorded", maximum=1e7, whole=True)]
    years: Annotated[float, YEARS]
    prior_rate: Annotated[float | None, PRIOR_RATE] = None
    prior_years: Annotated[float | None, PRIOR_YEARS] = None
    inventory: Inventory | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.prior_rate is None) != (self.prior_years is None):
            missing = "prior_rate" if self.prior_rate is None else "prior_years"
            raise FieldError((missing, "is required: a regional prior has both a rate and a weight in years"))
        if self.inventory and self.inventory.count != self.events:
            raise FieldError(("events", f"must be {self.inventory.count}, the number in the inventory"))
        if self.inventory and (span := self.inventory.years_spanned) > self.years + 0.1:
            raise FieldError(("years", f"must be at least {span:.1f} years, which the inventory's events span"))
        return self

    def derive(self, sheet: Sheet, address: str) -> Term:
        if self.inventory:
            self.inventory.warn(sheet, address, self.years)
        if sheet.shown:
            show_interval(sheet, *self.interval())
            self._plot(sheet)
        years = Named("years", self.years)
        if self.prior_rate is None or self.prior_years is None:
            return count_of(sheet, address, self.events, "events") / years
        weight = Named("years_prior", self.prior_years)
        return (Named("rate_prior", self.prior_rate) * weight + Named("events", self.events, [address])) / (
            weight + years
        )

    @property
    def _pooled(self) -> tuple[float, float]:
        return self.events + (self.prior_rate or 0) * (self.prior_years or 0), self.years + (self.prior_years or 0)

    def interval(self) -> tuple[float, float]:
        return poisson_interval(*self._pooled)

    def gamma(self) -> tuple[float, float]:
        events, years = self._pooled
        return events or 1, 1 / years

    def _plot(self, sheet: Sheet) -> None:
        (events, years), (low, high) = self._pooled, self.interval()
        rates = np.linspace(low / 2 or high / 200, high * 1.5, 60)
        support = events * np.log(rates) - rates * years
        curve = exhibits.series("Relative likelihood", "line", rates, np.exp(support - support.max()))
        ends = exhibits.series("90% interval", "limit", (low, high), (0, 0))
        sheet.exhibit(exhibits.chart("Rates that the record supports", "Events a year", "Likelihood", curve, ends))
        if found := self.inventory:
            by_year, undated = found.each_year, found.by_year.get(UNDATED)
            upper = f" and below {found.volume_below_m3:g} m³" if found.volume_below_m3 else ""
            note = f"Volumes from {found.volume_from_m3:g} m³{upper}. {f'{undated:,} are undated. ' if undated else ''}"
            title, note = "Events in the inventory", f"{note}{found.file}"
            if by_year:
                bars = exhibits.series("Events", "bars", by_year, by_year.values())
                sheet.exhibit(exhibits.chart(title, "Year", "Events", bars, note=note))
            else:
                sheet.exhibit(exhibits.table(title, ["Events"], [[found.count]], note))
