"""A record of readings may hold several gauges or counters, which must not be added without asking."""

import re
from itertools import compress

from assessments.engine.questions import quoted

from .dates import When
from .header import is_value
from .meanings import in_words
from .tables import Table

MOST_OFFERED = 60
_NAMES_ONE = re.compile(r"(?i)station|site|gauge|counter|sensor|location|\bid\b|\bno\b")


def one_series(table: Table, days: list[When]) -> list[When]:
    """Cuts the table to the one that is chosen, and gives its days."""
    if (different := len(set(days))) * 1.1 > len(days):
        return days
    for heading, cells in table.unread.items():
        names = list(dict.fromkeys(cells))
        is_a_name = _NAMES_ONE.search(heading) or not any(map(is_value, names[:20]))
        if is_a_name and len(set(zip(days, cells, strict=True))) > different * 1.1:
            options = {in_words(name): f"Only {quoted(in_words(name))}" for name in names[:MOST_OFFERED] if name != ""}
            question = f"The same days have rows for several values of {quoted(heading)}. Which are read?"
            chosen = table.understood.settle("series", question, options | {"all": "All of them, added together"})
            table.understood.insist("series")
            kept = [chosen in ("all", in_words(cell)) for cell in cells]
            table.numbers = list(compress(table.numbers, kept))
            table.cells = {name: list(compress(column, kept)) for name, column in table.cells.items()}
            return list(compress(days, kept))
    return days
