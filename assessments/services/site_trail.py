"""Each site's audit trail. An entry holds the state of the row that it wrote, so a later change by hand shows."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet

from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.models import Action, AuditEntry, Park, Project, Share, Site, SiteRecord
from assessments.storage import files
from riskportal.accounts.models import User

from . import audit

Row = Park | Site | SiteRecord | Action | Share
_DERIVED = ("id", "screening_index")
# The answers that a change is described by.
LABELS = {
    "name": "Name",
    "park": "Park",
    "reference": "Asset reference",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "owner": "Owner",
    "status": "Status",
    "next_inspection": "Next inspection",
    "slope_class": "Class of slope",
    "facility_group": "Facility group",
    "reach": "Reach",
    "legacy_pll": "Legacy PLL",
    "legacy_individual_risk": "Legacy individual risk",
    "legacy_verdict": "Legacy verdict",
    "legacy_source": "Legacy source",
    "legacy_year": "Legacy year",
    "what": "Action",
    "due": "Due",
    "done": "Done",
    "outcome": "Outcome",
}


def _name(row: Row | Project) -> str:
    return f"{row._meta.model_name} {row.pk}"


def _state(row: Row | Project) -> str:
    """Blanks are left out, so that a column added later alters nothing."""
    if isinstance(row, Project):
        return str(row.agency_site_id)
    fields = (field for field in row._meta.concrete_fields if field.name not in _DERIVED)
    held = {field.attname: field.to_python(getattr(row, field.attname)) for field in fields}
    return fingerprint({name: str(value) for name, value in held.items() if value not in (None, "", [])})


def answers(row: Site | Action | Park) -> JsonObject:
    held = {label: getattr(row, name, None) for name, label in LABELS.items()}
    return json.loads(
        json.dumps({label: value for label, value in held.items() if value not in (None, "")}, default=str)
    )


def changes(before: JsonObject, row: Site | Action | Park) -> list[JsonObject]:
    after = answers(row)
    labels = (label for label in before | after if before.get(label) != after.get(label))
    return [audit.change(label, before.get(label), after.get(label)) for label in labels]


def vouching(*rows: Row | Project, gone: tuple[Row, ...] = ()) -> JsonObject:
    return {"rows": {_name(row): _state(row) for row in rows} | {_name(row): None for row in gone}}


def record(site: Site | None, user: User | None, action: str, *rows: Row | Project, **details: Any) -> None:
    """`rows` are as they have been saved. With no site, it is about a park."""
    said = vouching(*rows, gone=details.pop("gone", ())) | details
    audit.record(audit.chain_of(site) if site else audit.SITE, user, action, **said)


def of(site: Site) -> QuerySet[AuditEntry]:
    """With those of the sites that were merged into it."""
    return AuditEntry.objects.filter(chain__in=list(map(audit.chain_of, (site, *site.merged.all())))).order_by("pk")


def faults() -> Iterator[str]:
    recorded: dict[str, str | None] = {}
    entries = AuditEntry.objects.filter(Q(chain__startswith="site:") | Q(chain=audit.SITE, action__startswith="park_"))
    for entry in entries.order_by("pk").iterator():
        recorded |= entry.said.get("rows", {}) if entry.digest() == entry.sha256 else {}
    tables: list[QuerySet[Any]] = [model.objects.all() for model in (Park, Site, SiteRecord, Action, Share)]
    for table in (*tables, Project.objects.filter(assessments__revisions__isnull=False).distinct()):
        for row in table.iterator():
            if recorded.pop(_name(row), None) != _state(row):
                yield f"{_name(row)} ({row}): it is not as the sites' audit trail recorded it"
    yield from (f"{name}: it was removed" for name, state in recorded.items() if state)
    for each in SiteRecord.objects.exclude(files=[]).iterator():
        name = files.old_report if each.kind == SiteRecord.Kind.REPORT else files.photograph
        if not all(files.is_stored(name(sha256), sha256) for sha256 in each.files):
            yield f"{_name(each)} ({each}): a file of it is missing or altered"
