"""One basis for a whole column. It is stored with each input, so the document needs nothing new."""

from collections import Counter
from typing import Any

from .columns import Column
from .tables import Table


def _inputs(table: Table, column: Column) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """Each part that has a value in the column, and that value as an object."""
    parts = (row[column.holder] for row in table.stored.values())
    given = ((part, part.get(column.field, column.default)) for part in parts)
    return [(part, raw if isinstance(raw, dict) else {"value": raw}) for part, raw in given if raw is not None]


def basis_of(table: Table, column: Column) -> str:
    """The one that most of the column has."""
    inputs = _inputs(table, column)
    counted = Counter(stated.get("basis", "") for _, stated in inputs).most_common(1)
    return counted[0][0] if counted and counted[0][1] * 2 > len(inputs) else ""


def cover(table: Table, column: Column, was: str, basis: str, added: set[str] | None = None) -> None:
    """Give it to the inputs that have none, or the earlier one; or only in those `added` rows that have no basis."""
    for part, stated in _inputs(table, column):
        is_wanted = added is None or (part.get("key", part.get("hazard")) in added and not part.get("basis"))
        if is_wanted and stated.get("basis", "") in ("", was):
            stated = {name: held for name, held in stated.items() if name != "basis"} | (
                {"basis": basis} if basis else {}
            )
            part[column.field] = stated["value"] if stated.keys() == {"value"} else stated
