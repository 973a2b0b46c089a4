"""The register over time."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import accumulate, groupby, pairwise
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet

from assessments.charts.description import MUTED, Axis, Chart, Series
from assessments.findings.judging import SEVERITY
from assessments.models import RegisterEntry

_COLUMNS = (
    "agency_site",
    "since",
    "until",
    "pll",
    "verdict",
    "recalculated_individual_verdict",
    "recalculated_societal_verdict",
)
MOST_STEPS = 200


def _steps(rows: list[Any]) -> list[tuple[date, float | None]]:
    """One site's PLL from each day on which it may have changed. It counts once, by its worst approval."""
    if len(rows) == 1 and not rows[0][2]:
        return [(rows[0][1], rows[0][3])]
    steps = []
    for day in sorted({day for row in rows for day in row[1:3] if day}):
        held = (row for row in rows if row[1] <= day < (row[2] or date.max))
        steps.append(
            (day, max(((max(map(SEVERITY.__getitem__, row[4:])), row[3]) for row in held), default=(0, None))[1])
        )
    return steps


def totals(entries: QuerySet[RegisterEntry], until: date) -> list[tuple[date, float, float]]:
    """From each day that it changed: the PLL, and what it would be had no site been reassessed."""
    moves: dict[date, list[float]] = defaultdict(lambda: [0.0, 0.0])
    rows = sorted(entries.filter(since__lte=until).order_by().values_list(*_COLUMNS), key=itemgetter(0))
    for _, own in groupby(rows, itemgetter(0)):
        was: tuple[float, float] | None = None
        for day, pll in _steps(list(own)):
            now = None if pll is None else (pll, was[1] if was else pll)
            for place in (0, 1):
                moves[day][place] += (now[place] if now else 0) - (was[place] if was else 0)
            was = now
    days = sorted(day for day in moves if day <= until)
    sums = [accumulate([moves[day][place] for day in days]) for place in (0, 1)]
    return [(day, max(approved, 0), max(first, 0)) for day, approved, first in zip(days, *sums, strict=True)]


def _year(day: date) -> float:
    return day.year + (day - date(day.year, 1, 1)) / timedelta(days=365.25)


def _stairs(steps: list[tuple[date, float]]) -> list[tuple[float, float]]:
    return [(_year(day), pll) for (began, pll), (ended, _) in pairwise(steps) for day in (began, ended)]


def chart(entries: QuerySet[RegisterEntry], until: date) -> Chart | None:
    if not (found := totals(entries, until)) or found[0][0] == until:
        return None
    found = [*found[:: -(-len(found) // MOST_STEPS)], found[-1], (until, *found[-1][1:])]
    now, unchanged = _stairs([row[:2] for row in found]), _stairs([(day, pll) for day, _, pll in found])
    series = [Series("As approved", "line", now)]
    if any(abs(a - b) > 1e-9 * b for _, a, b in found):
        series.insert(0, Series("Had no site been reassessed", "line", unchanged, MUTED, "dash"))
    years = Axis.linear("Year", [_year(found[0][0]), _year(until)], whole=True, years=True)
    return Chart("Total PLL over time", years, Axis.linear("PLL a year", [0, *(y for _, y in now + unchanged)]), series)
