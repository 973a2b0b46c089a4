"""A rainfall record, as one reading for each day or run of days."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import pairwise, repeat
from operator import itemgetter
from statistics import median
from typing import Any

from assessments.engine import DocumentError, JsonObject
from assessments.engine.derivations.rainfall_record import Reading, summarise
from assessments.engine.questions import quoted
from assessments.engine.working.notation import listed, plain

from . import dates
from .headings import Column
from .interpretation import Interpretation, rows_in_words
from .series import one_series
from .sheets import Cell
from .tables import Table, read_table

MOST_ROWS = 1_000_000  # ten years of readings every six minutes
WETTEST_POSSIBLE, WETTEST_IN_AUSTRALIA = 1900, 907  # mm in a day. The world's record is 1,825
USUAL_IN_A_YEAR = 100, 4000
NOT_OBSERVED = ("", "na", "n/a", "nan", "null", "none", "-", "--", "–", "—", "m", "missing", "?", "*", "#n/a")

_RAIN = """rainfall_amount rain mm millimetres inches precipitation precip prcp ppt daily_rainfall daily_rain amount
    rainfall_total total_rainfall total_precip total_precipitation daily_precipitation rainfall_depth"""
_HOURS = ("hrs", "hours", "hr", "h")
COLUMNS = {
    **dates.DATE_COLUMNS,
    "rainfall": Column(tuple(_RAIN.split()), ("mm", "millimetres", "millimeters", "mm_day"), states_unit=True),
    "period": Column(("period_over_which_rainfall_was_measured", "days"), ("days", *_HOURS), label="period measured"),
}
_CODE = re.compile(r"99\.9+|999+(\.9+)?|888+(\.8+)?|3276[78]")
_CODES = {"missing": "It marks a missing reading", "real": "It is a real reading"}
_TOTALS = {"separate": "The rain since the row before", "running": "A running total, which may be reset to 0"}
_SILENT = {"missing": "The gauge was not working", "dry": "They really were dry"}
_ABSENT = {"dry": "They were dry: only wet days are listed", "missing": "They were not observed"}


@dataclass
class Rainfall:
    readings: list[Reading]
    summary: JsonObject


def read_record(content: bytes, understood: Interpretation) -> Rainfall:
    needs = ("date", "rainfall")
    table = read_table(
        content, COLUMNS, MOST_ROWS, others_ignored=True, understood=understood, needs=needs, guess=dates.guess_dates
    )
    days = one_series(table, dates.read_dates(table))
    written = table.by_value("rainfall", lambda row, column, cell: _written(table, row, cell))
    if "rainfall" not in table.units:
        _show_each_unit(table, days, written)
    readings = _daily(table, days, _millimetres(table, written))
    if readings:
        readings = _with_dry_days(readings, [day for day in days if isinstance(day, date)], understood)
        readings = _without_silences(readings, understood)
    table.finish()
    if not readings:
        raise DocumentError("The table has no day with a rainfall reading.")
    understood.cautions += _queries(summary := summarise(readings))
    return Rainfall(readings, summary)


def _written(table: Table, row: int, cell: Cell) -> float | None:
    text = str(cell).lower().removeprefix("shows the error ")
    if text in ("t", "tr", "trace", "nil"):
        return 0
    return None if text in NOT_OBSERVED else table.as_written(row, "rainfall", cell)


def _show_each_unit(table: Table, days: list[dates.When], written: dict[Cell, float | None]) -> None:
    """The wrong ones are plain to anyone who knows the place."""
    totals: Counter[date] = Counter()
    for day, cell in zip(days, table.cells["rainfall"], strict=True):
        if isinstance(day, date) and (amount := written[cell] or 0) >= 0 and not _CODE.fullmatch(f"{amount:g}"):
            totals[day] += amount  # type: ignore[assignment]
    if not totals:
        return
    years, ask = ((max(totals) - min(totals)).days + 1) / 365.25, table.understood.asks["unit"]
    ask.options = {
        name: f"In {unit.label}: the wettest day is then {plain(max(totals.values()) * unit.factor, 3)} mm"
        + f", and a year has about {plain(round(totals.total() * unit.factor / years), 3)} mm" * (years > 0.9)
        for name, unit in COLUMNS["rainfall"].readable_units.items()
    }


def _millimetres(table: Table, written: dict[Cell, float | None]) -> dict[Cell, float | None]:
    """Each different cell's rain, or None where it was not observed."""
    counts, understood = Counter(table.cells["rainfall"]), table.understood
    amounts = {cell: amount for cell, amount in written.items() if amount is not None}
    rain = {cell: round(amount * table.factor("rainfall", cell), 6) for cell, amount in amounts.items()}
    coded = [cell for cell, amount in amounts.items() if amount < 0 or _CODE.fullmatch(f"{amount:g}")]
    codes = [cell for cell in coded if not 0 <= rain[cell] <= WETTEST_POSSIBLE]
    every = sorted(amounts.values())

    def stands_out(cell: Cell) -> bool:
        near = bisect_right(every, amounts[cell] * 1.05) - bisect_left(every, amounts[cell] * 0.95)
        return rain[cell] >= 500 or counts[cell] > 2 * near + 1

    def named(cells: list[Cell]) -> str:
        return listed(list(dict.fromkeys(f"{amounts[cell]:g}" for cell in cells)))

    if "rainfall" in table.units and (doubtful := [c for c in coded if c not in codes and stands_out(c)]):
        help = f"It is in {sum(counts[cell] for cell in doubtful):,} of the rows."
        answer = understood.settle("codes", f"What does {named(doubtful)} mean?", _CODES, help=help)
        codes += doubtful if answer != "real" else []
    if codes:
        count = sum(counts[cell] for cell in codes)
        said = f"{count:,} reading{'s' * (count > 1)} of {named(codes)} cannot be rain, and"
        understood.cautions.append(f"{said} {'are' if count > 1 else 'is'} taken as a code for missing.")
    return dict.fromkeys(written) | {cell: amount for cell, amount in rain.items() if cell not in codes}


def _periods(table: Table) -> list[int]:
    """In days. NIWA gives hours."""
    if "period" not in table.cells:
        return [1] * len(table.numbers)
    found = table.by_value("period", lambda row, _, c: 0 if str(c).lower() in NOT_OBSERVED else table.number(row, _, c))
    commonest = found[Counter(table.cells["period"]).most_common(1)[0][0]]
    stated = table.stated_units["period"]
    in_a_day = 24 if stated in _HOURS or (not stated and commonest == 24) else 1
    days = {cell: min(max(round((period or 0) / in_a_day), 1), 366) for cell, period in found.items()}
    return list(map(days.__getitem__, table.cells["period"]))


def _daily(table: Table, days: list[dates.When], rain: dict[Cell, float | None]) -> list[Reading]:
    amounts = _as_increments(table, days, list(map(rain.__getitem__, table.cells["rainfall"])))
    places = [place for place, amount in enumerate(amounts) if amount is not None]
    periods = _periods(table)
    if not {date}.issuperset(map(type, days)):
        for place in (place for place in places if not isinstance(days[place], date)):
            dates.complain(table, table.numbers[place], days[place])
        places = [place for place in places if isinstance(days[place], date)]
    if "rainfall" in table.units and max(filter(None, rain.values()), default=0) > WETTEST_POSSIBLE:
        for place in (place for place in places if (amounts[place] or 0) > WETTEST_POSSIBLE * periods[place]):
            message = f"would be {plain(amounts[place])} mm, more than has ever fallen in a day. Check its unit"
            table.complain(table.numbers[place], "rainfall", message)
    # Made without the named tuple's own constructor, which would take a third of the whole time.
    readings: list[Any] = list(map(tuple.__new__, repeat(Reading), zip(days, amounts, periods, strict=True)))
    if table.continued["rainfall"]:
        places = _merged(table, readings, places)
    firsts = {readings[place].day: place for place in reversed(places)}
    totals = {day: readings[place] for day, place in firsts.items()}
    again = [place for place in places if firsts[readings[place].day] != place] if len(firsts) < len(places) else []
    if None in amounts:
        blank = [number for number, amount in zip(table.numbers, amounts, strict=True) if amount is None]
        table.understood.left_out.append(f"{rows_in_words(blank)}, with no reading.")
    if again:
        _add_within_days(table, totals, again, days, amounts)
    ordered = sorted(totals.values(), key=itemgetter(0))
    for index in [index for index, reading in enumerate(ordered) if reading.days > 1 and index]:
        # A period cannot reach back over days that have readings of their own.
        reading = ordered[index]
        ordered[index] = reading._replace(days=min(reading.days, (reading.day - ordered[index - 1].day).days))
    return ordered


def _merged(table: Table, readings: list[Reading], places: list[int]) -> list[int]:
    """Puts each merged cell's total at its first place, and gives the places that are left."""
    table.understood.notes.append("A cell that is merged over several days is one total for those days.")
    left: list[int] = []
    for place in places:
        if left and table.numbers[place] in table.continued["rainfall"]:
            total, day = readings[left[-1]], readings[place].day
            days = total.days + abs((day - total.day).days)
            readings[left[-1]] = Reading(max(day, total.day), total.millimetres, days)
        else:
            left.append(place)
    return left


def _as_increments(table: Table, days: list[dates.When], amounts: list[float | None]) -> list[float | None]:
    """Where a heading such as “Rain since 9 am” suggests a running total, and the person says that it is one."""
    heading = table.headings["rainfall"]
    if not re.search(r"(?i)since|cumul|running", heading):
        return amounts
    if table.understood.settle("totals", f"What is each reading of {quoted(heading)}?", _TOTALS) != "running":
        return amounts
    increments, before = list[float | None](), 0.0
    dated = [day for day in days if isinstance(day, date)]
    step = -1 if dated[:1] > dated[-1:] else 1  # observations are often listed newest first
    for total in amounts[::step]:  # a total that falls has been reset
        increments.append(total if total is None or total < before else round(total - before, 6))
        before = before if total is None else total
    return increments[::step]


def _without_silences(readings: list[Reading], understood: Interpretation) -> list[Reading]:
    """A gauge that has failed reads 0."""
    wet = bytes(map(bool, map(itemgetter(1), readings)))
    if not (silent := [readings[slice(*run.span())] for run in re.finditer(rb"\0{366,}", wet)]):
        return readings
    question = (
        f"No rain is recorded from {silent[0][0].day} to {silent[0][-1].day}. What of such spells of over a year?"
    )
    if understood.settle("silent", question, _SILENT) == "dry":
        return readings
    left_out = {reading.day for run in silent for reading in run}
    return [reading for reading in readings if reading.day not in left_out]


def _add_within_days(
    table: Table, totals: dict[date, Reading], again: list[int], days: list[dates.When], amounts: list[float | None]
) -> None:
    """Readings at different times of one day are added. One that is only repeated counts once."""
    stamps = dates.stamps(table, days)
    firsts = {stamps[p]: p for p in reversed(range(len(stamps))) if amounts[p] is not None}
    is_timed, repeats = len(firsts) > len(totals), []
    # A tipping bucket can tip twice in a minute, and then it lists no dry times.
    is_of_tips = is_timed and 0 not in amounts and len(firsts) * 2 > len(again) + len(totals)
    for place in again:
        day, first = days[place], firsts[stamps[place]]
        assert isinstance(day, date)
        if first == place or is_of_tips:
            totals[day] = totals[day]._replace(millimetres=round(totals[day].millimetres + (amounts[place] or 0), 6))
        elif amounts[first] == amounts[place]:
            repeats.append(table.numbers[place])
        else:
            advice = "If the file has several stations or quantities, keep only the rows of one"
            message = f"repeats the date of row {table.numbers[first]} with another reading. {advice}"
            table.complain(table.numbers[place], "date" if "date" in table.headings else "day", message)
    if is_timed:
        table.understood.notes.append("Readings within a day are added up, from midnight to midnight.")
    if repeats:
        table.understood.left_out.append(f"{rows_in_words(repeats)}, which only repeat earlier ones.")


def _with_dry_days(readings: list[Reading], listed_days: list[date], understood: Interpretation) -> list[Reading]:
    first, last = min(listed_days).toordinal(), max(listed_days).toordinal()
    absent = last - first + 1 - sum(reading.days for reading in readings)
    if absent * 10 < last - first + 1 or sum(not reading.millimetres for reading in readings) * 10 > len(readings):
        return readings
    is_regular = len(readings) > 5 and len({reading.day.day for reading in readings}) <= 4
    if is_regular and 28 <= median((b.day - a.day).days for a, b in pairwise(readings)) <= 31:
        raise DocumentError("The table has one reading a month. Storms can be found only in a daily record.")
    help = f"{absent:,} of its {last - first + 1:,} days have no reading, and hardly any reading is 0."
    if understood.settle("absent", "What of the days that have no reading?", _ABSENT, help=help) != "dry":
        return readings
    ends = [first - 1, *(reading.day.toordinal() for reading in readings)]
    starts = [*(reading.day.toordinal() - reading.days + 1 for reading in readings), last + 1]
    gaps = [range(end + 1, start) for end, start in zip(ends, starts, strict=True)]
    if long := sum(len(gap) > 365 for gap in gaps):
        understood.cautions.append(f"Over a year with no rain is taken as not observed. The record has {long}.")
    return sorted([*readings, *(Reading(date.fromordinal(day), 0) for gap in gaps if len(gap) <= 365 for day in gap)])


def _queries(summary: JsonObject) -> list[str]:
    observed, missing = summary["days_observed"], sum(summary["missing_days"])
    annual, wettest = summary["mean_annual_mm"], summary["wettest_mm"]
    found = {
        f"The record has {plain(annual, 3)} mm a year, which few places do. Check its unit.": observed >= 300
        and not USUAL_IN_A_YEAR[0] <= annual <= USUAL_IN_A_YEAR[1],
        f"Its wettest day has {plain(wettest)} mm, past Australia's record of {WETTEST_IN_AUSTRALIA}. "
        "Check its unit.": wettest > WETTEST_IN_AUSTRALIA,
        f"{missing:,} of its {observed + missing:,} days were not observed. "
        "If the gauge failed in storms, the rate is too low.": missing * 5 > observed + missing,
        f"It has {observed:,} days, so it does not cover every season.": observed < 330,
    }
    return [query for query, applies in found.items() if applies]
