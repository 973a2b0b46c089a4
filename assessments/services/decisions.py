"""Approving a submission, or sending it back."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.utils import timezone

from assessments.errors import Refused
from assessments.findings.prose import without_bold
from assessments.models import Review, Revision, Status
from assessments.reports.issue import day
from riskportal.accounts.models import User

from . import approvals, audit, comments, conflicts, notices, register, reports, reviews


def _decide(user: User, revision: Revision, status: Status, note: str, **details: object) -> None:
    review = revision.review
    review.decided_by, review.decided_at = user, timezone.now()
    review.reviewer, review.note = conflicts.on_record(user, revision), note
    reviews.move(revision, status)
    audit.record(
        audit.chain_of(revision.assessment),
        user,
        status.value,
        revision=revision.number,
        sha256=revision.sha256,
        reviewer=review.reviewer,
        note=note,
        decided_at=review.decided_at.isoformat(),
        open_threads=comments.unresolved(revision).count(),
        **details,
    )
    again = f" Reassess by {day(review.reassess_by)}." if review.reassess_by else ""
    notices.to_the_firm(revision, str(status.label), f"Decided by {user.name}.{again}\n\n{without_bold(note)}")


@transaction.atomic
def request_changes(user: User, revision: Revision, note: str) -> None:
    revision = reviews.for_reviewer(user, revision)
    if not note.strip():
        raise Refused("Say what has to change.")
    _decide(user, revision, Status.CHANGES_REQUESTED, note)


def approve(user: User, revision: Revision, reassess_by: date, note: str = "", replaces: Collection[int] = ()) -> None:
    """Approval says that the assessment is sound, not that the risk is acceptable."""
    conflicts.require_free_reviewer(user, revision)
    found, frozen = register.extracted(revision), revision.frozen
    with transaction.atomic():
        register.lock()  # before the assessment's lock, in the order that issuing criteria takes them
        revision = reviews.for_reviewer(user, revision)
        revision.frozen = frozen  # it never changes, and a large one takes a second to read
        approvals.make_way_for(user, revision, replaces)
        revision.review.reassess_by = reassess_by
        _decide(user, revision, Status.APPROVED, note, reassess_by=reassess_by.isoformat())
        register.enter(revision, found)
        notices.approved(revision)
        reports.request_for_revision(user, revision)


def last_before(revision: Revision) -> Review | None:
    """The latest decision on an earlier revision."""
    earlier = Review.objects.filter(revision__assessment=revision.assessment_id, revision__number__lt=revision.number)
    return earlier.exclude(status=Status.WITHDRAWN).order_by("revision__number").last()


def answered_by(revision: Revision) -> Review | None:
    """The request for changes, or the revocation, that was the last word on an earlier revision."""
    last = last_before(revision)
    return last if last and last.status in (Status.CHANGES_REQUESTED, Status.REVOKED) else None
