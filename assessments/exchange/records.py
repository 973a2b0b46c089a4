"""A record's file as the evidence for an input."""

import hashlib

from assessments.engine import JsonObject
from assessments.engine.derivations.rainfall_record import Reading
from assessments.engine.questions import printable

from .interpretation import Interpretation
from .inventory import read_events
from .rainfall import read_record


def source_file(name: str, content: bytes, understood: Interpretation | None = None) -> JsonObject:
    said = {"how_read": understood.account, "cautions": understood.cautions} if understood else {}
    return {
        "name": "".join(filter(str.isprintable, name))[-200:],
        "sha256": hashlib.sha256(content).hexdigest(),
        **{field: [printable(line)[:1000] for line in lines[:200]] for field, lines in said.items() if lines},
    }


def read_rainfall(content: bytes) -> list[Reading]:
    """Of a file that leaves nothing to ask."""
    return read_record(content, Interpretation()).readings


def read_inventory(content: bytes, volume_from: float = 0, volume_below: float | None = None) -> list[str]:
    """When each event in one class of volume happened: its day, or else its year or “undated”."""
    events = read_events(content, Interpretation(), volume_from, volume_below)
    return sorted(
        [*events["dates"], *(year for year, count in events.get("by_year", {}).items() for _ in range(count))]
    )
