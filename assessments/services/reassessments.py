"""Which approval an assessment is compared with."""

from collections.abc import Iterator

from django.db.models import QuerySet

from assessments.engine import JsonObject, Result
from assessments.findings.reassessment import Reassessment, compare
from assessments.models import Assessment, Review, Revision, Status
from assessments.reports.issue import day
from riskportal.accounts.models import User

from . import access, audit, lineage


def _approved(revisions: QuerySet[Revision]) -> QuerySet[Revision]:
    return revisions.filter(review__status__in=access.APPROVED)


def last_approved(user: User, assessment: Assessment) -> Revision | None:
    """Its own; or that of the nearest assessment in its project that it came from; or another firm's that it did."""
    latest: dict[str, Revision] = {}
    if Revision.objects.filter(assessment__project=assessment.project_id).exists():  # which is much quicker to ask
        in_the_project = _approved(access.revisions(user)).filter(assessment__project=assessment.project_id)
        for revision in in_the_project.defer("content").order_by("-review__decided_at", "-number"):
            latest.setdefault(audit.chain_of(revision.assessment), revision)
    if own := next(_sources(assessment, latest), None) if latest else None:
        return own
    follows = assessment.project.agency_site_id and lineage.of(assessment).follows
    return unless_revoked(follows)


def _sources(assessment: Assessment, latest: dict[str, Revision]) -> Iterator[Revision]:
    if own := latest.get(audit.chain_of(assessment)):
        yield own
    origin = lineage.of(assessment)
    yield from (latest[chain] for chain in origin.copied if chain in latest)
    yield from (revision for chain, revision in latest.items() if origin.was_imported_from(chain))


def for_a_draft(user: User, assessment: Assessment) -> Revision | None:
    """One that is untouched since its approval is not a reassessment."""
    return None if assessment.status in access.APPROVED else last_approved(user, assessment)


def unless_revoked(revision_id: int | None) -> Revision | None:
    return _approved(Revision.objects.filter(pk=revision_id)).first() if revision_id else None


def against(
    approved: Revision | None, assessment: Assessment, document: JsonObject, result: Result
) -> Reassessment | None:
    if not approved:
        return None
    review = approved.review
    of = "this assessment" if approved.assessment_id == assessment.pk else f"“{review.title}”"
    named = f"revision {approved.number} of {of}, approved on {day(review.decided_at)}"
    named += " and since superseded" * (review.status == Status.SUPERSEDED)
    return compare(approved.frozen, approved.sha256, named, document, result)


def as_frozen(revision: Revision) -> Reassessment | None:
    return Reassessment(**held) if (held := revision.frozen.get("reassessment")) else None


def is_revoked(compared: Reassessment | None) -> bool:
    """Whether the approval that a submission was compared with has been taken back since."""
    if not compared:
        return False
    reviews = Review.objects.filter(revision__assessment=compared.assessment, revision__number=compared.number)
    return reviews.filter(status=Status.REVOKED).exists()


def unchanged_inspection(user: User, assessment: Assessment, document: JsonObject) -> str:
    """A prompt, if a reassessment still has the dates of inspection that were last approved."""
    dates = (document.get("job") or {}).get("inspected")
    if not (dates and (approved := for_a_draft(user, assessment))):
        return ""
    if dates != (approved.frozen["document"].get("job") or {}).get("inspected"):
        return ""
    return f"The dates of inspection are still “{dates}”, as last approved. Has the site been inspected since?"
