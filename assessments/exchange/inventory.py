"""An inventory of events, cut to one class of volume."""

import math
import re
from collections import Counter
from datetime import date

from assessments.engine import DocumentError, JsonObject
from assessments.engine.derivations.record import MOST_DATES, UNDATED
from assessments.engine.questions import quoted
from assessments.engine.working.notation import plain

from . import dates
from .headings import Column
from .interpretation import Interpretation, rows_in_words
from .rainfall import NOT_OBSERVED
from .sheets import Cell, Unreadable
from .tables import Table, read_table

MOST_ROWS = 200_000
VOLUME = Column(("size", "vol", "estimated_volume"), ("m3", "cubic_metres", "cubic_meters", "cu_m"))
_EVENTS = ("events", "falls", "rockfalls", "rock_falls", "slides", "landslides", "failures")
_COUNTED = tuple(f"{start}{events}" for start in ("", "number_of_", "no_of_", "no_") for events in _EVENTS)
COLUMNS = {**dates.DATE_COLUMNS, "volume": VOLUME, "count": Column(_COUNTED, label="number of events")}
_SPAN = re.compile(r"[<≤]\s*(?P<most>.+)|[>≥]\s*(?P<least>.+)|(?P<low>[\d.]+)\s*(?:-|–|to)\s*(?P<high>[\d.].*)")
_UNSIZED = {"counted": "Count them in this class, which is the cautious answer", "ignored": "Leave them out"}


def read_events(
    content: bytes, understood: Interpretation, volume_from: float = 0, volume_below: float | None = None
) -> JsonObject:
    """`dates` has the events whose day is known, and `by_year` counts the rest."""
    by_volume = bool(volume_from or volume_below)
    table = read_table(
        content,
        COLUMNS,
        MOST_ROWS,
        others_ignored=True,
        least=1,
        understood=understood,
        needs=("volume",) * by_volume,
        guess=dates.guess_dates,
    )
    events = list(zip(table.numbers, dates.read_dates(table), strict=True))
    if "count" in table.cells:
        events = _each_one(table, events)
    if by_volume:
        counted = _in_class(table, volume_from, volume_below)
        events = [event for event in events if event[0] in counted]
    for row, when in events:
        if isinstance(when, Unreadable):
            dates.complain(table, row, when)
    table.finish()
    whole = sorted(when.isoformat() for _, when in events if isinstance(when, date))
    others = [when for _, when in events if isinstance(when, str)]
    if others:
        understood.notes.append(f"{len(others):,} of the events have no full date. They count all the same.")
    if len(whole) > MOST_DATES:
        whole, others = [], others + whole
    by_year = dict(sorted(Counter(when[:4] or UNDATED for when in others).items()))
    return {"dates": whole} | ({"by_year": by_year} if by_year else {})


def _each_one(table: Table, rows: list[tuple[int, dates.When]]) -> list[tuple[int, dates.When]]:
    """Where a row is an inspection, which may have found several events or none."""

    def count(row: int, column: str, cell: Cell) -> float | None:
        if (found := 1 if cell == "" else table.number(row, column, cell)) is None or (found >= 0 and found % 1 == 0):
            return found
        table.complain(row, column, "must be a whole number of events")
        return None

    counts = [int(each or 0) for each in map(table.by_value("count", count).__getitem__, table.cells["count"])]
    if sum(counts) > MOST_ROWS:
        raise DocumentError(f"The table has more than the limit of {MOST_ROWS:,} events.")
    table.understood.notes.append(f"Each row counts as many events as {quoted(table.headings['count'])} gives, or one.")
    return [row for row, times in zip(rows, counts, strict=True) for _ in range(times)]


def count_in(events: JsonObject) -> int:
    return len(events["dates"]) + sum(events.get("by_year", {}).values())


def _in_class(table: Table, least: float, below: float | None) -> set[int]:
    def volume(row: int, column: str, cell: Cell) -> float | None:
        if str(cell).lower() in (*NOT_OBSERVED, "unknown"):
            return None
        if type(cell) is str and (span := _SPAN.fullmatch(cell[:60])):  # it is sized if it lies all on one side
            low, high = (
                table.number(row, column, end) or 0 if end else otherwise
                for end, otherwise in ((span["least"] or span["low"], 0), (span["most"] or span["high"], math.inf))
            )
            return None if any(low < bound < high for bound in (least, below or 0)) else low
        found = table.number(row, column, cell.lstrip("~≈ ") if type(cell) is str else cell) or 0
        return None if found < 0 else found  # a code for missing

    found, understood = table.by_value("volume", volume), table.understood
    volumes = dict(zip(table.numbers, map(found.__getitem__, table.cells["volume"]), strict=True))
    counted = {row for row, size in volumes.items() if size is not None and least <= size < (below or math.inf)}
    if outside := [row for row, size in volumes.items() if size is not None and row not in counted]:
        bounds = [f"under {plain(least)} m³"] * bool(least) + ([f"of {plain(below)} m³ or more"] if below else [])
        understood.left_out.append(f"{rows_in_words(outside)}, with a volume {' or '.join(bounds)}.")
    if unsized := [row for row, size in volumes.items() if size is None]:
        answer = understood.settle(
            "unsized", f"The volume does not show the class in {rows_in_words(unsized)}. What of those?", _UNSIZED
        )
        counted.update(unsized if answer == "counted" else ())
    return counted
