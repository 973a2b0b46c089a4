"""What changed in a year, for the annual report."""

from collections import Counter
from datetime import date, timedelta

from django.db.models import Count, QuerySet

from assessments.engine import JsonObject
from assessments.findings.judging import LABELS
from assessments.models import Action, RegisterEntry, Site, SiteRecord
from assessments.models.register import in_force
from assessments.services import register, site_standing, stock

from . import history

MOST_LISTED = 25
Kind = SiteRecord.Kind
Held = tuple[int, float, str]  # an entry's id, PLL and verdict


def _by_site(entries: QuerySet[RegisterEntry], day: date) -> dict[int, Held]:
    held = entries.filter(in_force(day))
    rows = held.exclude(pk__in=register.outranked(held)).values_list("agency_site", "pk", "pll", "verdict")
    return {site: (pk, pll, verdict) for site, pk, pll, verdict in rows}


def _arrivals(entries: QuerySet[RegisterEntry], year: tuple[date, date]) -> dict[int, Held]:
    """Each site's first approval of the year."""
    rows = (
        entries.filter(since__range=year).order_by("-since", "-pk").values_list("agency_site", "pk", "pll", "verdict")
    )
    return {site: (pk, pll, verdict) for site, pk, pll, verdict in rows}


def _movement(before: dict[int, Held], arrivals: dict[int, Held], after: dict[int, Held]) -> list[JsonObject]:
    """The lines that lead from the opening PLL to the closing one. A site that is new can be reassessed too."""
    first = arrivals | before
    moved = [after[site][1] - first[site][1] for site in after if first[site] != after[site]]
    lines = {
        "Sites assessed for the first time": [first[site][1] for site in first.keys() - before],
        "Sites reassessed as lower": [change for change in moved if change < 0],
        "Sites reassessed as the same or higher": [change for change in moved if change >= 0],
        "Sites whose approval was revoked": [-first[site][1] for site in first.keys() - after],
    }
    return [
        {"label": label, "sites": len(changes), "falls": sum(changes) < 0, "by": abs(sum(changes))}
        for label, changes in lines.items()
        if changes
    ]


def report(entries: QuerySet[RegisterEntry], sites: QuerySet[Site], end: date) -> JsonObject:
    """`entries` are all that there have been."""
    eve = date(end.year - 1, end.month, min(end.day, 28) if end.month == 2 else end.day)
    before, after, year = _by_site(entries, eve), _by_site(entries, end), (eve + timedelta(1), end)
    counts = [Counter(verdict for _, _, verdict in each.values()) for each in (before, after)]
    worst = sorted((row for row in after.values() if row[2] == "unacceptable"), key=lambda row: -row[1])
    listed = entries.filter(pk__in=[row[0] for row in worst[:MOST_LISTED]]).order_by("-pll")
    logged = SiteRecord.objects.filter(site__in=sites, on__range=year, withdrawn="")
    done = dict(logged.order_by().values_list("kind").annotate(Count("pk")))
    recalculated = entries.filter(in_force(end), register.UNACCEPTABLE).exclude(verdict="unacceptable")
    return {
        "start": year[0],
        "end": end,
        "opening": {"sites": len(before), "pll": sum(row[1] for row in before.values())},
        "closing": {"sites": len(after), "pll": sum(row[1] for row in after.values())},
        "estimated": entries.filter(in_force(end), pll_is_upper_estimate=True).count(),
        "recalculated": recalculated.count(),
        "movement": _movement(before, _arrivals(entries, year), after),
        "verdicts": [
            (LABELS[name], counts[0][name], counts[1][name]) for name in LABELS if (counts[0] + counts[1])[name]
        ],
        "chart": history.chart(entries, end),
        "unacceptable": listed.annotate(status_then=site_standing.status_at(end, "agency_site")),
        "unacceptable_count": len(worst),
        "activity": {
            "Assessments approved": entries.filter(approved_on__range=year)
            .values("assessment", "revision_number")
            .distinct()
            .count(),
            "Decisions recorded": done.get(Kind.DECISION, 0),
            "Works built": done.get(Kind.WORKS, 0),
            "Actions completed": Action.objects.filter(site__in=sites, done__range=year).count(),
            "Inspections": done.get(Kind.INSPECTION, 0),
            "Events": done.get(Kind.EVENT, 0),
        }.items(),
        "works": logged.filter(kind=Kind.WORKS).select_related("site__park").order_by("on")[:MOST_LISTED],
        "stock": {kind: sites.filter(stock.KINDS[kind]).count() for kind in ("legacy", "screened", "unrated")},
    }
