"""A visitor counter's file, as the passes that it saw and the days that it saw them in."""

from calendar import day_name
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby, pairwise
from statistics import median

from assessments.engine import DocumentError, JsonObject
from assessments.engine.questions import quoted
from assessments.engine.working.notation import listed, plain

from . import dates
from .headings import Column, slug
from .interpretation import Interpretation, rows_in_words
from .meanings import Found
from .rainfall import MOST_ROWS, NOT_OBSERVED
from .series import one_series
from .sheets import Cell
from .tables import Table, read_table

_PASSES = ("passes", "people", "count", "counts", "hits", "per_day", "daily")
COLUMNS = {
    **dates.DATE_COLUMNS,
    "count": Column(
        ("counts", "passes", "total", "visitors", "walkers", "pedestrians", "hits"), _PASSES, rivals=("in",)
    ),
    "in": Column(("count_in", "inbound", "up"), _PASSES, label="count one way"),
    "out": Column(("count_out", "outbound", "down"), _PASSES, label="count the other way"),
}
_COVERS = {
    "day": "The passes on that day alone",
    "before": "The passes since the reading before",
    "after": "The passes until the next reading, such as in that week or month",
    "running": "A running total, like an odometer",
}
SILENT_DAYS = 14


def _direction(heading: str) -> str:
    return next((way for way in ("in", "out") if slug(heading).endswith(f"_{way}")), "")


def _guess(column: Found) -> str:
    return _direction(column.heading) or dates.guess_dates(column)


def _queries(table: Table, seen: dict[date, float]) -> Iterator[str]:
    if others := [quoted(heading) for heading in table.unread if _direction(heading)]:
        read = listed([quoted(table.headings[name]) for name in ("count", "in", "out") if name in table.headings])
        yield f"It is read from {read}, and not from {listed(others)}."
    runs = (len(list(run)) for silent, run in groupby(seen.values(), lambda passes: not passes) if silent)
    if (longest := max(runs, default=0)) >= SILENT_DAYS:
        yield f"It counted nobody for {longest} days on end. If it failed or the track was shut, the rate is too low."
    busiest = max(seen, key=seen.__getitem__)
    if seen[busiest] > 20 * median(filter(None, [*seen.values(), 1])) and seen[busiest] * 10 > sum(seen.values()):
        yield f"It has {plain(seen[busiest])} passes on {busiest}, over 20 times the usual day's. That may be a fault."
    if len(seen) >= 7 and (unseen := [day_name[n] for n in range(7) if all(day.weekday() != n for day in seen)]):
        yield f"It never saw a {listed(unseen, 7).replace(' and ', ' or ')}, which may be busier or quieter."


def read_counts(content: bytes, understood: Interpretation) -> JsonObject:
    needs = ("date", "count")
    table = read_table(
        content, COLUMNS, MOST_ROWS, others_ignored=True, understood=understood, needs=needs, guess=_guess
    )
    by_day = _by_day(table)
    if not by_day:
        table.finish()
        raise DocumentError("The table has no day with a count.")
    covers = _covers(by_day, understood)
    table.finish()
    seen = _each_day(by_day, understood) if covers == "day" else _between_readings(by_day, covers)
    if not seen:
        raise DocumentError("The table needs readings on two days or more, to give the passes between them.")
    understood.cautions += _queries(table, seen)
    return {
        "passes": round(sum(seen.values()), 3),
        "days": len(seen),
        "first_day": min(seen).isoformat(),
        "last_day": max(seen).isoformat(),
        "months": sorted({day.month for day in seen}),
    }


def _by_day(table: Table) -> dict[date, list[float]]:
    def count(row: int, column: str, cell: Cell) -> float | None:
        found = None if str(cell).lower() in NOT_OBSERVED else table.number(row, column, cell)
        return None if found is None or found < 0 else found

    days, blank = one_series(table, dates.read_dates(table)), []
    names = ["count"] if "count" in table.cells else [name for name in ("in", "out") if name in table.cells]
    counts = [list(map(table.by_value(name, count).__getitem__, table.cells[name])) for name in names]
    stamps = dates.stamps(table, days)
    by_day: dict[date, list[float]] = defaultdict(list)
    for row, when, *given in zip(table.numbers, days, *counts, strict=True):
        if given.count(None) == len(given) or row in table.continued[names[0]]:
            blank.append(row)
        elif isinstance(when, date) or (type(when) is str and len(when) == len("2021-03")):
            day = when if isinstance(when, date) else date.fromisoformat(f"{when}-01")
            by_day[day].append(sum(filter(None, given)))
        else:
            dates.complain(table, row, when)
    if blank:
        table.understood.left_out.append(f"{rows_in_words(blank)}, with no count.")
    if (
        "series" not in table.understood.asks
        and len(set(stamps)) * 1.25 < len(stamps)
        and max(map(len, by_day.values()), default=0) > 1
    ):
        options = {"added": "Add them: they are directions, or times of day"}
        help = "If they are different counters, keep only the rows of one."
        table.understood.settle(
            "repeats", "Several rows have the same date and time. What of those?", options, help=help
        )
    return dict(sorted(by_day.items()))


def _covers(by_day: dict[date, list[float]], understood: Interpretation) -> str:
    counts = [count for day in by_day.values() for count in day]
    only_rises = len(counts) > 3 and counts == sorted(counts) and counts[0] < counts[-1]
    is_sparse = len(by_day) > 1 and median((b - a).days for a, b in pairwise(by_day)) > 1
    help = "The counts only ever rise." if only_rises else "The readings are days apart." if is_sparse else ""
    return understood.settle("counts", "What is each count?", _COVERS, None if help else "day", help=help) or ""


def _each_day(by_day: dict[date, list[float]], understood: Interpretation) -> dict[date, float]:
    usual, alike = Counter(map(len, by_day.values())).most_common(1)[0]
    ends = dict.fromkeys((min(by_day), max(by_day)) if alike * 2 > len(by_day) > 2 else ())
    if partial := [day for day in ends if len(by_day[day]) < usual]:
        understood.left_out.append(f"{' and '.join(map(str, partial))}, seen for only part of the day.")
    return {day: sum(counts) for day, counts in by_day.items() if day not in partial}


def _between_readings(by_day: dict[date, list[float]], covers: str) -> dict[date, float]:
    """Spread evenly over the days between them."""
    seen, days = dict[date, float](), list(by_day)
    if covers == "after" and len(days) > 1:
        is_monthly = all(day.day == 1 for day in days)
        days.append((days[-1] + timedelta(32)).replace(day=1) if is_monthly else days[-1] + (days[-1] - days[-2]))
    for earlier, later in pairwise(days):
        if covers == "running":
            passes = by_day[later][-1] - by_day[earlier][-1]
        else:
            passes = sum(by_day[earlier if covers == "after" else later])
        length = (later - earlier).days
        if passes >= 0:  # or it was reset
            seen |= {earlier + timedelta(step + (covers != "after")): passes / length for step in range(length)}
    return seen
