"""The screening tables in force, and the indices that follow from them."""

import math
from collections.abc import Iterator, Mapping

from django.db import transaction
from django.db.models import F
from django.db.models.functions import Coalesce

from assessments.engine.analysis.screening import HONG_KONG, Tables
from assessments.errors import Refused
from assessments.models import AuditEntry, ScreeningVersion, Site
from riskportal.accounts.models import Role, User

from . import access, audit, sites


def in_force() -> Tables:
    issued = ScreeningVersion.objects.last()
    return issued.tables if issued else HONG_KONG


def index_of(site: Site, tables: Tables) -> float | None:
    if not (site.slope_class or site.facility_group) and site.reach is None:
        return None
    if site.slope_class not in tables.classes or site.facility_group not in tables.groups:
        raise Refused(f"To screen {site}, give both a class of slope and a facility group from the tables in force.")
    return tables.index(site.slope_class, site.facility_group, site.reach)


@transaction.atomic
def issue(user: User, after: int, origin: str, classes: Mapping[str, float], groups: Mapping[str, float]) -> Tables:
    """The next version, by which every site is screened again. `after` is the version that it was written from."""
    access.require(user, Role.ADMINISTRATOR)
    sites.lock()
    if (current := in_force()).version != after:
        raise Refused(f"Version {current.version} has been issued meanwhile. Check it before you issue another.")
    tables, screened = Tables(after + 1, origin, classes, groups), Site.objects.exclude(slope_class="")
    for slope, group in screened.values_list("slope_class", "facility_group").distinct():
        for name, noun, known in ((slope, "class", classes), (group, "facility group", groups)):
            if name not in known:
                raise Refused(f"Some sites have the {noun} “{name}”, so it must stay.")
        index = Coalesce(F("reach"), 1.0) * tables.index(slope, group)
        screened.filter(slope_class=slope, facility_group=group).update(screening_index=index)
    # As pairs, since PostgreSQL would not keep the order of an object's keys.
    definition = {"origin": origin, "classes": list(classes.items()), "groups": list(groups.items())}
    issued = ScreeningVersion.objects.create(version=tables.version, definition=definition)
    audit.record(audit.SITE, user, "screening_issued", changes=[audit.change(str(issued), None, definition)])
    return tables


def faults() -> Iterator[str]:
    entries = (e for e in AuditEntry.objects.filter(action="screening_issued") if e.digest() == e.sha256)
    recorded = {change["label"]: change["new"] for entry in entries for change in entry.said["changes"]}
    if recorded != {str(each): each.definition for each in ScreeningVersion.objects.all()}:
        yield "the screening tables are not as the audit trail says they were issued"
        return
    tables = in_force()
    for site in Site.objects.filter(slope_class__in=tables.classes, facility_group__in=tables.groups).iterator():
        if not math.isclose(site.screening_index or 0, index_of(site, tables) or 0, rel_tol=1e-10):
            yield f"site {site.pk} ({site}): its screening index does not follow from the tables"
