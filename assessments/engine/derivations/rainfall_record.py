"""A rainfall record's readings, and its summary."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from operator import itemgetter
from typing import Annotated, NamedTuple

from pydantic import Field

from assessments.engine.questions import Number, Part
from assessments.engine.result import JsonObject
from assessments.engine.working import exhibits
from assessments.engine.working.notation import plain

from .record import Day


class Reading(NamedTuple):
    """The rain in the `days` days up to and including `day`."""

    day: date
    millimetres: float
    days: int = 1


def summarise(readings: Sequence[Reading]) -> JsonObject:
    """What shows at a glance whether a record has been read right. `readings` are in order."""
    first, last = readings[0].day - timedelta(readings[0].days - 1), readings[-1].day
    by_month = last.year - first.year < 3
    starts = [
        date(year, month, 1) for year in range(first.year, last.year + 1) for month in range(1, 13 if by_month else 2)
    ]
    starts = [first, *(start for start in starts if first < start <= last)]
    cuts = [*(bisect_left(readings, start, key=itemgetter(0)) for start in starts), len(readings)]
    totals = [round(sum(map(itemgetter(1), readings[a:b]), 0.0), 1) for a, b in pairwise(cuts)]
    observed = [sum(map(itemgetter(2), readings[a:b])) for a, b in pairwise(cuts)]
    bounds = [*(start.toordinal() for start in starts), last.toordinal() + 1]
    for index in range(len(starts) - 1, 0, -1):  # a total over several days may reach back into the period before
        spare = max(observed[index] - (bounds[index + 1] - bounds[index]), 0)
        observed[index], observed[index - 1] = observed[index] - spare, observed[index - 1] + spare
    wettest = max((each for each in readings if each.days == 1), key=itemgetter(1), default=None)
    return {
        "first_day": first.isoformat(),
        "last_day": last.isoformat(),
        "days_observed": sum(observed),
        "mean_annual_mm": round(sum(totals) / sum(observed) * 365.25, 1),
        "wettest_mm": wettest.millimetres if wettest else 0,
        **({"wettest_day": wettest.day.isoformat()} if wettest else {}),
        "by_month": by_month,
        "totals_mm": totals,
        "missing_days": [end - start - seen for start, end, seen in zip(bounds, bounds[1:], observed, strict=False)],
    }


Amounts = Annotated[list[Annotated[float, Field(ge=0, le=1e9)]], Field(max_length=10_000)]


class Summary(Part):
    """Of the whole record, with its rain and gaps in each year, or in each month of a short one."""

    first_day: Day
    last_day: Day
    days_observed: Annotated[float, Number("Days observed", maximum=1e7)]
    mean_annual_mm: Annotated[float, Number("Mean annual total", unit="mm", maximum=1e9)]
    wettest_mm: Annotated[float, Number("Wettest day", unit="mm", maximum=1e9)]
    wettest_day: Day | None = None
    by_month: bool = False
    totals_mm: Amounts
    missing_days: Amounts

    def __str__(self) -> str:
        wettest = f" The wettest day, {self.wettest_day}, had {plain(self.wettest_mm)} mm." * bool(self.wettest_day)
        return (
            f"From {self.first_day} to {self.last_day}, with {plain(self.days_observed)} days observed and "
            f"{plain(sum(self.missing_days))} missing. The mean annual total is {self.mean_annual_mm:,.0f} mm.{wettest}"
        )

    def charts(self) -> list[JsonObject]:
        axis, start = ("Month of the record", 1) if self.by_month else ("Year", int(self.first_day[:4]))
        drawn = [("Rain over the record", "Rain (mm)", self.totals_mm, str(self))]
        drawn += [("Gaps in the record", "Days missing", self.missing_days, "")] * any(self.missing_days)
        return [
            exhibits.chart(title, axis, y, exhibits.series(y, "bars", range(start, start + len(ys)), ys), note=note)
            for title, y, ys, note in drawn
        ]
