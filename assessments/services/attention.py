"""What is waiting on the agency, most pressing first. The page and the weekly digest both show this."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from assessments.engine.working.notation import scientific
from assessments.findings.judging import NEEDS_ASSESSING
from assessments.models import Access, Action, RegisterEntry, Review, Site, SiteRecord
from assessments.models.assessments import UNDECIDED
from assessments.reports.issue import day
from riskportal.accounts.models import User

from . import access, register, site_standing, stock
from .site_standing import Approval, Kind

SOON = timedelta(days=90)


class Item(NamedTuple):
    site: Site
    said: str
    url: str = ""


@dataclass
class Matter:
    name: str
    heading: str
    found: Any  # a list or a query
    describe: Callable[[Any], Item]

    def __post_init__(self) -> None:
        self.count = self.found.count() if isinstance(self.found, QuerySet) else len(self.found)

    def items(self, rows: Iterable[Any]) -> list[Item]:
        return list(map(self.describe, rows))


def _at(entry: Any, said: str) -> Item:
    return Item(entry.agency_site, said)


def undecided(verdict: str, entries: QuerySet[RegisterEntry]) -> QuerySet[RegisterEntry]:
    """Not closed, and the site's latest decision is not on this approval with this verdict."""
    decisions = site_standing.records(Kind.DECISION)
    later = decisions.filter(site=OuterRef("site"), pk__gt=OuterRef("pk"))
    answers = decisions.filter(
        ~Exists(later),
        site=OuterRef("agency_site"),
        revision__assessment=OuterRef("assessment"),
        revision__number=OuterRef("revision_number"),
        verdict=verdict,
    )
    return entries.exclude(agency_site__status=Access.CLOSED).filter(~Exists(answers)).order_by("-pll", "pk")


def _standing(entry: Any) -> Item:
    recalculated = " It is unacceptable when recalculated." * (entry.verdict != entry.worst_verdict == "unacceptable")
    status = entry.agency_site.get_status_display()
    return _at(entry, f"{status}. Approved on {day(entry.approved_on)}, PLL {scientific(entry.pll)}.{recalculated}")


def _surprises(entries: QuerySet[RegisterEntry]) -> list[Item]:
    events = site_standing.records(Kind.EVENT)
    by_site: dict[int | None, list[SiteRecord]] = defaultdict(list)
    for event in events.filter(site__in=entries.values("agency_site")):
        by_site[event.site_id].append(event)
    approvals = Approval.each_of(entries.defer(None).filter(agency_site__in=events.values("site")))
    said = ((each.entry, each.surprises(by_site[each.entry.agency_site_id])) for each in approvals)
    return [_at(entry, " ".join(sentences)) for entry, sentences in said if sentences]


def _left_unassessed(sites: QuerySet[Site]) -> list[Item]:
    """A revocation takes a site out of the register, which must not pass for its risk having gone."""
    found: dict[Any, Item | None] = {}
    for review in site_standing.revocations(sites.exclude(stock.ASSESSED).exclude(status=Access.CLOSED)):
        site: Any = review.revision.assessment.project.agency_site
        decision, at = site_standing.latest_decision(site), site_standing.revoked_at(review)
        said = f"{site.get_status_display()}. The approval of “{review.title}” was revoked on {day(at)}."
        found.setdefault(site, None if decision and decision.recorded_at > at else Item(site, said))
    return [item for item in found.values() if item]


def _due(when: date | None) -> str:
    return f"{'Was due' if when and when < timezone.localdate() else 'Due'} on {day(when)}."


def matters(user: User) -> list[Matter]:
    today, theirs = timezone.localdate(), access.sites(user)
    every = access.register(user).select_related("agency_site__park").defer("figures", "rates")
    outranked = register.outranked(access.register(user))
    counted = every.exclude(pk__in=outranked)
    actions = Action.objects.filter(site__in=theirs, done=None, due__lt=today).select_related("site__park")
    waiting = Review.objects.filter(status__in=UNDECIDED, revision__assessment__project__agency_site__in=theirs)
    waiting = waiting.select_related("revision__assessment__project__agency_site__park").defer("revision__content")
    limit = register.npws_in_force().limits("existing").individual_tolerable
    decided = site_standing.records(Kind.DECISION).filter(site=OuterRef("pk"))
    legacy = stock.of_kind(theirs, "legacy").filter(
        ~Exists(decided), Q(legacy_verdict="unacceptable") | Q(legacy_individual_risk__gte=limit)
    )

    def submission(review: Any) -> Item:
        revision = review.revision
        url = revision.get_absolute_url() if user.is_reviewer else ""
        return Item(revision.assessment.project.agency_site, f"Submitted on {day(revision.submitted_at)}.", url)

    def action(each: Action) -> Item:
        url = reverse("action", args=[each.site_id, each.pk]) if user.is_manager else ""
        return Item(each.site, f"{' '.join(each.what.split())[:200].rstrip('.')}. {each.owner}. {_due(each.due)}", url)

    others = counted.exclude(register.UNACCEPTABLE)
    found = [
        Matter(
            "unacceptable",
            "Unacceptable and still open, with no decision",
            undecided("unacceptable", counted.filter(register.UNACCEPTABLE)),
            _standing,
        ),
        Matter(
            "legacy",
            "Unacceptable by an old report and still open, with no decision",
            legacy.exclude(status=Access.CLOSED),
            lambda site: Item(site, f"Legacy figure, not verified: {site.legacy_source or 'no source is given'}."),
        ),
        Matter(
            "revoked",
            "Approval revoked and still open, with no other in force and no decision since",
            _left_unassessed(theirs),
            lambda item: item,
        ),
        Matter("events", "More events than were assessed: reassess", _surprises(every), lambda item: item),
        Matter("actions", "Overdue actions", actions, action),
        Matter(
            "inspections",
            "Overdue inspections",
            theirs.filter(next_inspection__lt=today).order_by("next_inspection", "pk"),
            lambda site: Item(site, _due(site.next_inspection)),
        ),
        Matter(
            "reassessments",
            f"Reassessments overdue, or due within {SOON.days} days",
            every.filter(reassess_by__lte=today + SOON).order_by("reassess_by", "pk"),
            lambda entry: _at(entry, _due(entry.reassess_by)),
        ),
        Matter(
            "societal",
            "Societal risk needs assessing under the criteria in force",
            others.filter(verdict=NEEDS_ASSESSING).order_by("-pll", "pk"),
            _standing,
        ),
        Matter(
            "tolerable",
            "Tolerable if ALARP, with no decision",
            undecided("tolerable", others.exclude(verdict=NEEDS_ASSESSING).filter(register.TOLERABLE)),
            _standing,
        ),
        Matter(
            "doubled",
            "More than one approval in force",
            every.filter(pk__in=outranked).order_by("pk"),
            lambda entry: _at(entry, f"“{entry.title}” is not counted in totals, since the site's other is worse."),
        ),
        Matter("submissions", "Submissions waiting for a reviewer", waiting.order_by("revision__pk"), submission),
    ]
    return [matter for matter in found if matter.count]
