"""Dated records for the frequency estimators: daily rainfall, and an inventory of events."""

import hashlib
from contextlib import suppress
from datetime import date
from itertools import pairwise

from assessments.engine import DocumentError, JsonObject
from assessments.engine.derivations.rainfall_threshold import Reading
from assessments.engine.working.notation import plain

from .formats import title_from
from .sheets import Cell
from .tables import TEXT, Column, Table, read_table

_DATE = {
    "date": Column(("day_of_event", "event_date", "datetime"), numeric=False),
    "year": TEXT,
    "month": TEXT,
    "day": TEXT,
}
_MILLIMETRES = (
    "rainfall_amount",
    "rain",
    "rain_mm",
    "rainfall_mm",
    "mm",
    "millimetres",
    "precipitation",
    "daily_rainfall",
)
RAINFALL = {
    **_DATE,
    "rainfall": Column(_MILLIMETRES, ("mm", "millimetres", "millimeters")),
    "period": Column(("period_over_which_rainfall_was_measured", "days", "period_days"), ("days",)),
}
INVENTORY = {**_DATE, "volume": Column(("volume_m3", "size"), ("m3", "cubic_metres"))}


def source_file(name: str, content: bytes) -> JsonObject:
    return {
        "name": f"{title_from(name)[:180]}.{''.join(filter(str.isalnum, name.rpartition('.')[2]))[:8]}",
        "sha256": hashlib.sha256(content).hexdigest(),
    }


def _day(table: Table, row: int, cells: dict[str, Cell]) -> date | None:
    if "date" in table.headings or not {"year", "month", "day"} <= table.headings.keys():
        return table.day(row, "date", cells.get("date", ""))
    with suppress(ValueError, KeyError, TypeError, OverflowError):  # the usual case, quickly
        if (day := date(int(cells["year"]), int(cells["month"]), int(cells["day"]))).year >= 1000:  # type: ignore[arg-type]
            return day
    return table.day(
        row, "day", "/".join(table.text(row, part, cells.get(part, "")) or "" for part in ("day", "month", "year"))
    )


def _amount(table: Table, row: int, column: str, cell: Cell, most: float) -> float | None:
    number = table.number(row, column, cell)
    if number is not None and not 0 <= number <= most:
        table.complain(
            row, column, f"must be between 0 and {plain(most)}, not {plain(number)}. Leave a missing value blank"
        )
        return None
    return number


def _finish(table: Table) -> None:
    if table.problems:
        raise DocumentError(table.problems[:20])


def read_rainfall(content: bytes) -> list[Reading]:
    """The Bureau of Meteorology's daily file, or any table of dates and millimetres. A blank day was not observed."""
    table = read_table(content, RAINFALL, 100_000, others_ignored=True)
    if "rainfall" not in table.headings:
        raise DocumentError("The table needs a column of rainfall in millimetres.")
    readings: dict[date, tuple[int, Reading]] = {}
    for row, cells in table.rows:
        if len(table.problems) > 20:
            break
        if str(cells.get("rainfall", "na")).lower() in ("na", "n/a", "-") or not (day := _day(table, row, cells)):
            continue
        rain, period = (
            _amount(table, row, "rainfall", cells["rainfall"], 1e4),
            _amount(table, row, "period", cells.get("period", 1.0), 366),
        )
        if day in readings:
            table.complain(
                row, "date" if "date" in table.headings else "day", f"repeats the date of row {readings[day][0]}"
            )
        readings[day] = row, Reading(day, rain or 0, max(int(period or 1), 1))
    _finish(table)
    if not readings:
        raise DocumentError("The table has no day with a rainfall reading.")
    # A period cannot reach back over days that have readings of their own.
    ordered = [readings[day][1] for day in sorted(readings)]
    return ordered[:1] + [
        Reading(this.day, this.millimetres, min(this.days, (this.day - last.day).days))
        for last, this in pairwise(ordered)
    ]


def read_inventory(content: bytes, volume_from: float = 0, volume_below: float | None = None) -> list[str]:
    """The dates of the events in one class of volume."""
    table = read_table(content, INVENTORY, 10_000, others_ignored=True, least=1)
    by_volume, days = bool(volume_from or volume_below), []
    for row, cells in table.rows:
        day, volume = _day(table, row, cells), 0.0
        if by_volume and "volume" not in cells:
            table.complain(row, "volume", "is required to sort the event into a class")
        elif by_volume:
            volume = _amount(table, row, "volume", cells["volume"], 1e12) or 0
        if day and volume_from <= volume < (volume_below or float("inf")):
            days.append(day.isoformat())
    _finish(table)
    return sorted(days)
