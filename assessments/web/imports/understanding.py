"""The answers about a file, from the card that shows what was understood of it (imports/understood.html)."""

import hashlib
from collections.abc import Mapping
from typing import Any

from assessments.engine import JsonObject
from assessments.exchange.interpretation import Interpretation

_PREFIX = "read:"


def answers_about(posted: Mapping[str, Any], content: bytes) -> Interpretation:
    """None carry over to another file, which may be in another unit."""
    if posted.get("read_token") != hashlib.sha256(content).hexdigest():
        return Interpretation()
    return Interpretation(
        {name.removeprefix(_PREFIX): str(posted[name]) for name in posted if name.startswith(_PREFIX)}
    )


def card(name: str, content: bytes, understood: Interpretation) -> JsonObject:
    """For the page's context."""
    if not (understood.asks or understood.found):
        return {}
    in_table = {ask.name for column in understood.columns for ask in (column.meaning, column.units, column.only) if ask}
    return {
        "understood": understood,
        "source": name,
        "read_token": hashlib.sha256(content).hexdigest(),
        "settled": [ask for ask in understood.asks.values() if ask.value is not None and ask.name not in in_table],
    }
