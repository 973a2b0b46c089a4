"""Keeping the risk register in step with approvals, the NPWS criteria in force and the engine."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from assessments.engine import VERSION, JsonObject
from assessments.engine.document.criteria import DEFAULT, Criteria, published
from assessments.engine.document.validation import parse
from assessments.engine.result import Result, verdict_on
from assessments.engine.working.notation import digits_needed, scientific
from assessments.findings.extracts import extract, options, rates, sentences
from assessments.findings.judging import SEVERITY, Figures, standings
from assessments.models import (
    Assessment,
    AuditEntry,
    CriteriaVersion,
    Park,
    Project,
    RegisterEntry,
    RegisterHazard,
    RegisterOption,
    Review,
    Revision,
    Site,
    Status,
)

from . import audit

# The columns that follow the criteria in force, in the order that `_judged` gives them.
JUDGED = (
    "individual_text",
    "individual_verdict",
    "societal_verdict",
    "verdict",
    "n",
    "f",
    "recalculated_individual_verdict",
    "recalculated_societal_verdict",
)
RANKED_BY = ("agency_site", "assessment", "pll", "verdict", *JUDGED[-2:])
# As approved, or when recalculated.
TOLERABLE, UNACCEPTABLE = (
    Q(verdict=each) | Q(recalculated_individual_verdict=each) | Q(recalculated_societal_verdict=each)
    for each in ("tolerable", "unacceptable")
)
_COMING, _GOING = ("approved", "reinstated"), ("superseded", "revoked")


def lock() -> None:
    """Wait for any version that is being issued, and hold back the next, so that no entry misses one."""
    audit.lock(audit.SITE)


def npws_in_force() -> Criteria:
    issued = CriteriaVersion.objects.filter(key=DEFAULT).last()
    return parse(Criteria, issued.definition if issued else published()[DEFAULT])


def withdraw(assessment: Assessment, at: datetime) -> None:
    RegisterEntry.objects.filter(assessment=assessment).update(until=timezone.localdate(at))


def enter(revision: Revision, found: JsonObject) -> None:
    """Bring its entries up to its audit trail. `found` is from `extracted`, called before any lock is taken."""
    lock()
    RegisterEntry.ever.filter(assessment=revision.assessment_id, revision_number=revision.number).delete()
    columns, result = _columns(revision) | found | _in_force(found["figures"]), revision.frozen["result"]
    for since, until in _periods(revision):
        entry = RegisterEntry.objects.create(assessment=revision.assessment, since=since, until=until, **columns)
        RegisterHazard.objects.bulk_create(RegisterHazard(entry=entry, **kind) for kind in _kinds(result))
        RegisterOption.objects.bulk_create(RegisterOption(entry=entry, **each) for each in options(revision.frozen))


def _periods(revision: Revision) -> list[tuple[date, date | None]]:
    """When it came into force, and when it left, each time."""
    found: list[tuple[date, date | None]] = []
    steps = AuditEntry.objects.filter(chain=f"assessment:{revision.assessment_id}", action__in=_COMING + _GOING)
    for step in (each for each in steps if each.digest() == each.sha256 and each.said["revision"] == revision.number):
        if step.action in _COMING:
            found.append((timezone.localdate(step.at), None))
        elif found and not found[-1][1]:
            found[-1] = found[-1][0], timezone.localdate(step.at)
    return found


def follow(site: Site) -> None:
    """After a site is renamed or moved, or is given another's projects."""
    entries = RegisterEntry.ever.filter(assessment__project__agency_site=site)
    entries.update(
        agency_site=site, park=site.park.name, site=site.name, latitude=site.latitude, longitude=site.longitude
    )


def follow_park(park: Park) -> None:
    RegisterEntry.ever.filter(agency_site__park=park).update(park=park.name)


def outranked(entries: QuerySet[RegisterEntry]) -> list[int]:
    """A site counts once, by the worst of its approvals in force. These are the others."""
    counts = entries.order_by().values("agency_site").annotate(count=Count("agency_site"))
    doubled = list(counts.filter(count__gt=1).values_list("agency_site", flat=True))
    ranked = sorted(entries.filter(agency_site__in=doubled).only(*RANKED_BY), key=rank)
    worst = {entry.agency_site_id: entry.pk for entry in ranked}
    return [entry.pk for entry in ranked if entry.pk != worst[entry.agency_site_id]]


def rank(entry: RegisterEntry) -> tuple[int, float, int]:
    return SEVERITY[entry.worst_verdict], entry.pll, entry.assessment_id


class Rejudged(NamedTuple):
    criteria: Criteria
    last: int  # of the entries that were looked at
    changed: list[tuple[Any, ...]]  # the JUDGED columns of each entry that changes, then its key


def rejudge(criteria: Criteria, after: int = 0) -> Rejudged:
    """What these NPWS criteria make of the entries. It takes seconds for a whole register, and needs no lock."""
    rows = list(RegisterEntry.ever.filter(pk__gt=after).values_list("pk", "figures", *JUDGED))
    judged = _judged([row[1] for row in rows], criteria)
    changed = [(*new, row[0]) for row, new in zip(rows, judged, strict=True) if new != row[2:]]
    return Rejudged(criteria, max((row[0] for row in rows), default=after), changed)


def adopt(rejudged: Rejudged) -> None:
    """In the transaction that issues the criteria. Entries are made under the lock, so any since have higher keys."""
    changed = rejudged.changed + rejudge(rejudged.criteria, after=rejudged.last).changed
    assignments = ", ".join(f"{column} = %s" for column in JUDGED)
    with connection.cursor() as cursor:  # bulk_update builds a CASE for each cell, far too slowly for a whole register
        cursor.executemany(f"UPDATE {RegisterEntry._meta.db_table} SET {assignments} WHERE id = %s", changed)
    RegisterEntry.ever.update(npws_version=rejudged.criteria.version)


def behind() -> QuerySet[RegisterEntry]:
    """The entries that today's engine has not looked at."""
    return RegisterEntry.ever.exclude(recalculated_by=VERSION)


def catch_up() -> int:
    """Make those entries again, and count them. Each is kept as it is done, so an interrupted run can go on.

    Release 1.0.0 kept no entry for an approval that had been superseded, so those are made too.
    """
    own = {"assessment": OuterRef("assessment"), "revision_number": OuterRef("number")}
    unlisted = Q(~Exists(RegisterEntry.ever.filter(**own)), review__status__in=(Status.SUPERSEDED, Status.REVOKED))
    waiting = list(Revision.objects.filter(Exists(behind().filter(**own)) | unlisted).values_list("pk", flat=True))
    for pk in waiting:
        found = extracted(revision := Revision.objects.get(pk=pk))
        with transaction.atomic():
            enter(revision, found)
    return len(waiting)


def agrees(revision: Revision) -> bool:
    """Whether the register says of a revision what follows from it, its trail and the criteria in force."""
    entries = RegisterEntry.ever.filter(assessment=revision.assessment_id, revision_number=revision.number)
    if list(entries.order_by("pk").values_list("since", "until")) != _periods(revision):
        return False
    if not entries:
        return True
    columns = _columns(revision) | extracted(revision)
    columns |= _in_force(columns["figures"])
    parts = _kinds(revision.frozen["result"]), options(revision.frozen)
    return all(
        _holds([entry], [columns])
        and all(map(_holds, (entry.kinds.order_by("pk"), entry.options.order_by("pk")), parts))
        for entry in entries
    )


def _holds(rows: Collection[Any], expected: Sequence[JsonObject]) -> bool:
    pairs = zip(rows, expected, strict=False)
    alike = (_same(getattr(row, name), value) for row, columns in pairs for name, value in columns.items())
    return len(rows) == len(expected) and all(alike)


def _same(held: Any, expected: Any) -> bool:
    """A recalculated figure may differ in its last digits on the machine that a backup is restored to."""
    if isinstance(expected, list | tuple):
        return isinstance(held, list) and len(held) == len(expected) and all(map(_same, held, expected))
    if isinstance(expected, float) and isinstance(held, int | float):
        return math.isclose(held, expected, rel_tol=1e-10)
    return held == expected


def _columns(revision: Revision) -> JsonObject:
    review: Review = revision.review
    document, result = revision.frozen["document"], revision.frozen["result"]
    project = Project.objects.select_related("agency_site__park").get(pk=revision.assessment.project_id)
    site = project.agency_site or Site(name=review.site, park=Park(name=review.park))  # none only if tampered with
    return {
        "revision_number": revision.number,
        "organisation_id": project.organisation_id,
        "agency_site_id": site.pk,
        "park": site.park.name,
        "site": site.name,
        "title": review.title,
        "approved_on": timezone.localdate(review.decided_at),
        "latitude": site.latitude,
        "longitude": site.longitude,
        "development": document["development"],
        "individual_risk": result["individual"]["risk"],
        "pll": result["pll"]["value"],
        "pll_is_upper_estimate": result["pll"]["upper_estimate"],
        "reassess_by": review.reassess_by,
    }


def extracted(revision: Revision) -> JsonObject:
    """What was approved and under which criteria, and what today's engine adds."""
    result, found = revision.frozen["result"], extract(revision.frozen)
    return {
        "approved_individual_verdict": result["individual"]["verdict"],
        "approved_societal_verdict": verdict_on("societal", result),
        **{f"criteria_{name}": result["criteria"][name] for name in ("key", "name", "version")},
        **{f"{risk}_depends_on": sentence for risk, sentence in sentences(found.depends_on).items()},
        "engine_version": result["engine_version"],
        "figures": found.figures,
        "rates": rates(revision.frozen),
        "recalculated_by": VERSION,
        "recalculable": found.recalculable,
    }


def _in_force(figures: Sequence[Figures]) -> JsonObject:
    criteria = npws_in_force()
    return dict(zip(JUDGED, next(_judged([figures], criteria)), strict=True), npws_version=criteria.version)


def _judged(held: Sequence[Sequence[Figures]], criteria: Criteria) -> Iterator[tuple[Any, ...]]:
    sites, limits = [list(map(Figures._make, figures)) for figures in held], cache(criteria.limits)
    for (figures, *_), (stored, today) in zip(sites, standings(sites, criteria), strict=True):
        risk = figures.individual_risk
        text = scientific(risk, digits_needed(risk, limits(figures.development).individual))
        yield text, stored.individual, stored.societal, stored.worse, stored.n, stored.f, *today[:2]


def _kinds(result: Result) -> list[JsonObject]:
    kinds: dict[str, float] = defaultdict(float)
    for hazard in result["hazards"].values():
        kinds[hazard["kind"]] += hazard["pll"]
    return [{"kind": kind, "pll": pll} for kind, pll in kinds.items()]
