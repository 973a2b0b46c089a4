"""A frequency from the storms in a daily rainfall record that pass a daily and a 48-hour threshold."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from assessments.engine.questions import Choice, Number, Part
from assessments.engine.result import JsonObject
from assessments.engine.working import exhibits
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation
from .rainfall_record import Reading, Summary
from .record import YEARS, Day, SourceFile, count_of, poisson_interval, show_interval

RULE = Choice("A storm counts when it reaches", {"both": "Both thresholds", "either": "Either threshold"})
FAILURE = Number("Chance of a landslide in such a storm", help="If unsure, use 1.")
FIXED_DAYS = (
    "Daily readings are for fixed days, usually to 9 am. They under-read the wettest sliding 24 and 48 hours, "
    "so a threshold set from such totals can miss storms."
)


class Storm(Part):
    date: Day
    daily_mm: Annotated[float, Number("Wettest day", unit="mm", maximum=1e5)]
    two_day_mm: Annotated[float, Number("Wettest 48 hours", unit="mm", maximum=1e5)]
    accumulated: bool = False  # found from a total over several days, so it may not really have passed


def find_storms(readings: Iterable[Reading], daily_mm: float, two_day_mm: float, rule: str) -> JsonObject:
    """The separate storms and the years observed. Qualifying days with at most a day between them are one storm.

    A total accumulated over several days cannot be split. It is tested as though it fell in one day and never joins
    an earlier storm, which can only add storms, and each storm found that way is marked.
    """
    ending = {reading.day.toordinal(): reading for reading in readings}
    starting = {day - reading.days + 1: reading for day, reading in ending.items()}
    wet = min(daily_mm, two_day_mm / 2)
    storms: list[JsonObject] = []
    last = -3
    for day, reading in sorted(each for each in ending.items() if each[1].millimetres >= wet):
        rain = reading.millimetres
        # Only the wetter day of a pair qualifies by it, or drizzle would join the storms on either side.
        beside = (ending.get(day - reading.days), starting.get(day + 1))
        partners = [other for other in beside if other and (other.millimetres <= rain or other.days > 1)]
        partner = max(partners, key=lambda other: other.millimetres, default=None)
        two_day = round(rain + (partner.millimetres if partner else 0), 6)
        wet_day, wet_pair = rain >= daily_mm, two_day >= two_day_mm
        if not (wet_day and wet_pair if rule == "both" else wet_day or wet_pair):
            continue
        storm = {"date": reading.day.isoformat(), "daily_mm": rain, "two_day_mm": two_day}
        if reading.days > 1 or (partner and partner.days > 1 and rain < two_day_mm):
            storm["accumulated"] = True
        if reading.days > 1 or day - last > 2:
            storms.append(storm)
        elif rain > storms[-1]["daily_mm"]:
            storms[-1] = storm
        last = day
    return {"storms": storms, "years_observed": round(sum(r.days for r in ending.values()) / 365.25, 4)}


class RainfallThreshold(Derivation):
    LABEL = "A daily rainfall record"
    GUIDANCE = (
        "Rain triggers the hazard, and you have daily or finer rainfall, such as a Bureau of Meteorology download."
    )

    daily_mm: Annotated[float, Number("Daily threshold", unit="mm", minimum=1, maximum=5000)]
    two_day_mm: Annotated[float, Number("48-hour threshold", unit="mm", minimum=1, maximum=5000)]
    rule: Annotated[str, RULE] = "both"
    failure_given_storm: Annotated[float, FAILURE] = 1
    file: SourceFile
    years_observed: Annotated[float, replace(YEARS, minimum=0.002)]
    storms: Annotated[list[Storm], Field(max_length=5000)]
    summary: Summary | None = None

    def derive(self, sheet: Sheet, address: str) -> Term:
        self.file.warn(sheet, address)
        if doubtful := sum(storm.accumulated for storm in self.storms):
            message = (
                f"{doubtful} of the storms come from totals over several days, counted as though they fell in one."
            )
            sheet.warn("accumulated_rainfall", address, message)
        if sheet.shown:
            show_interval(sheet, *self.interval())
            self._show(sheet)
        storms = count_of(sheet, address, len(self.storms), "storms")
        return storms / Named("years", self.years_observed) * Named("P_fail", self.failure_given_storm)

    def interval(self) -> tuple[float, float]:
        low, high = poisson_interval(len(self.storms), self.years_observed)
        return low * self.failure_given_storm, high * self.failure_given_storm

    def gamma(self) -> tuple[float, float]:
        return len(self.storms) or 1, self.failure_given_storm / self.years_observed

    def _show(self, sheet: Sheet) -> None:
        for chart in self.summary.charts() if self.summary else ():
            sheet.exhibit(chart)
        rows = [(s.date, s.daily_mm, s.two_day_mm, "Accumulated" if s.accumulated else "") for s in self.storms]
        columns = ("Date", "Wettest day (mm)", "Wettest 48 hours (mm)", "Note")
        sheet.exhibit(exhibits.table("Storms found", columns, rows, note=f"{self.file} {FIXED_DAYS}"))
        if years := [int(storm.date[:4]) + (int(storm.date[5:7]) - 0.5) / 12 for storm in self.storms]:
            points = exhibits.series("Storms", "points", years, (storm.daily_mm for storm in self.storms))
            line = exhibits.series("Daily threshold", "limit", (min(years) - 1, max(years) + 1), [self.daily_mm] * 2)
            sheet.exhibit(exhibits.chart("Storms over the record", "Year", "Wettest day (mm)", points, line))
