"""A site's events as an inventory, which the estimator of a record reads as it does any other."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.exchange import writing
from assessments.models import Site, SiteRecord


def as_table(events: Iterable[SiteRecord], *, notes: bool = True) -> Iterator[tuple[Any, ...]]:
    yield "Date", "Kind", "Volume (m3)", *("Hazard", "Note") * notes
    for each in events:
        yield each.on, str(each), each.volume_m3, *(each.name, each.note) * notes


def as_upload(site: Site, events: Iterable[SiteRecord]) -> SimpleUploadedFile:
    content = "".join(writing.csv_lines(as_table(events, notes=False))).encode()
    return SimpleUploadedFile(f"Events logged at {site.identifier}.csv", content)
