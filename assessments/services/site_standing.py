"""How a site stands: its approvals in force, and what has been decided, built and seen since."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone

from assessments.engine.analysis.recurrence import Surprise, surprise
from assessments.engine.methods.hazard import KIND
from assessments.engine.working.notation import plain
from assessments.findings.wording import counted, percent
from assessments.models import RegisterEntry, Review, Revision, Site, SiteRecord, Status

from . import register

Kind = SiteRecord.Kind


def records(kind: Kind) -> QuerySet[SiteRecord]:
    return SiteRecord.objects.filter(kind=kind, withdrawn="")


def with_revisions(entries: QuerySet[RegisterEntry]) -> QuerySet[RegisterEntry]:
    """Each with the `revision_id` and `submitted_at` of its revision."""
    own = Revision.objects.filter(assessment=OuterRef("assessment"), number=OuterRef("revision_number"))
    return entries.annotate(revision_id=Subquery(own.values("pk")), submitted_at=Subquery(own.values("submitted_at")))


@dataclass
class Approval:
    entry: RegisterEntry
    revision_id: int
    submitted_at: datetime

    @classmethod
    def each_of(cls, entries: QuerySet[RegisterEntry]) -> list["Approval"]:
        """Worst first."""
        found = sorted(with_revisions(entries.defer("figures")), key=register.rank, reverse=True)
        return [cls(entry, vars(entry)["revision_id"], vars(entry)["submitted_at"]) for entry in found]

    @property
    def verdict(self) -> str:
        return self.entry.worst_verdict

    @property
    def needs_a_decision(self) -> bool:
        return self.verdict != "acceptable"

    def is_answered_by(self, decision: SiteRecord | None) -> bool:
        """Another approval calls for another decision, and so does another verdict under new criteria."""
        if not (decision and decision.course):
            return False
        return (decision.revision_id, decision.verdict) == (self.revision_id, self.verdict)

    def surprises(self, events: Iterable[SiteRecord]) -> list[str]:
        """A sentence for each kind of hazard, and each hazard, that has happened more often than it was assessed to."""
        began = timezone.localdate(self.submitted_at)
        since = [each for each in events if (each.on, each.recorded_at) > (began, self.submitted_at)]
        by_kind: dict[str, float] = defaultdict(float)
        for _, _, kind, rate in self.entry.rates:
            by_kind[kind] += rate
        found = []
        for kind in dict.fromkeys(event.hazard_kind for event in since):
            of_kind, label = [each for each in since if each.hazard_kind == kind], KIND.label_of(kind)
            if kind not in by_kind:
                found.append(f"{label}: {counted(len(of_kind), 'event')} of a kind that was not assessed.")
            else:
                whole = list(_sentences(label, of_kind, began, by_kind[kind]))
                found += whole or self._of_each_hazard(of_kind, began)
        return found

    def _of_each_hazard(self, events: list[SiteRecord], began: date) -> Iterator[str]:
        for key, name, _, rate in self.entry.rates:
            own = [each for each in events if (each.revision_id, each.part) == (self.revision_id, key)]
            yield from _sentences(name, own, began, rate)


def _sentences(label: str, events: list[SiteRecord], began: date, rate: float) -> Iterator[str]:
    if events and (found := surprise([(each.on - began).days / 365.25 for each in events], rate)):
        yield f"{label}: {_in_words(found)}"


def _in_words(found: Surprise) -> str:
    span = "a year" if found.years == 1 else f"{plain(found.years, 2)} years"
    return (
        f"{counted(found.events, 'event')} within {span} of the assessment, which expects {plain(found.expected, 2)}. "
        f"The chance of so many is {percent(found.chance)}."
    )


def approvals(site: Site) -> list[Approval]:
    return Approval.each_of(RegisterEntry.objects.filter(agency_site=site))


def revocations(sites: QuerySet[Site]) -> list[Review]:
    """The approvals of these sites that were revoked, the last to be so first."""
    found = Review.objects.filter(status=Status.REVOKED, revision__assessment__project__agency_site__in=sites)
    found = found.select_related("revision__assessment__project__agency_site__park").defer("revision__content")
    return sorted(found, key=revoked_at, reverse=True)


def revoked_at(review: Review) -> datetime:
    return review.revocation.at if review.revocation else review.revision.submitted_at  # none only if tampered with


def latest_decision(site: Site) -> SiteRecord | None:
    return records(Kind.DECISION).filter(site=site).order_by("pk").last()


def status_at(day: date, site: str) -> Subquery:
    """For annotating rows that have the field `site`. It is null where nothing had been decided, and so open."""
    decided = SiteRecord.objects.filter(site=OuterRef(site), on__lte=day).exclude(status="").order_by("-pk")
    return Subquery(decided.values("status")[:1])


def parts_of(revision: Revision) -> dict[str, set[str]]:
    """By option, the keys of the works that make it up."""
    options = revision.frozen["document"].get("options") or ()
    return {
        each["key"]: {*(each.get("combines") or ()), *[each["key"]] * bool(each.get("changes"))} for each in options
    }
