"""A submission while it waits: who has it, and taking it back."""

from django.db import transaction
from django.shortcuts import get_object_or_404

from assessments.errors import Refused
from assessments.models import Assessment, Revision, Status
from riskportal.accounts.models import Role, User

from . import access, audit, conflicts, notices


def move(revision: Revision, status: Status) -> None:
    revision.review.status = status
    revision.review.save()
    Assessment.objects.filter(pk=revision.assessment_id).update(
        status=Status.DRAFT if status == Status.WITHDRAWN else status
    )


def locked(user: User, revision: Revision) -> Revision:
    """The revision as it stands once other writers have finished. Its content, which can be huge, is not read again."""
    audit.lock(audit.chain_of(revision.assessment))
    return get_object_or_404(access.revisions(user).defer("content"), pk=revision.pk)


def undecided(user: User, revision: Revision) -> Revision:
    revision = locked(user, revision)
    if not revision.review.is_open:
        raise Refused(f"Revision {revision.number} is already closed: {revision.review.get_status_display().lower()}.")
    return revision


def for_reviewer(user: User, revision: Revision) -> Revision:
    conflicts.require_free_reviewer(user, revision)
    return undecided(user, revision)


@transaction.atomic
def withdraw(user: User, revision: Revision) -> None:
    access.require(user, Role.PRACTITIONER)
    access.assessment(user, revision.assessment_id)  # not one that is only shared with them
    move(revision := undecided(user, revision), Status.WITHDRAWN)
    audit.record(audit.chain_of(revision.assessment), user, "withdrawn", revision=revision.number)
    notices.withdrawn(user, revision)


@transaction.atomic
def assign(user: User, revision: Revision, reviewer: User | None) -> None:
    access.require(user, Role.REVIEWER)
    revision = undecided(user, revision)
    if reviewer and reviewer not in conflicts.Panel().free_to_decide(revision.assessment):
        raise Refused(f"{reviewer} cannot review this assessment: they or their organisation worked on it.")
    previous, revision.review.assignee = revision.review.assignee, reviewer
    if previous != reviewer:
        move(revision, Status.IN_REVIEW if reviewer else Status.SUBMITTED)
        change = audit.change("Reviewer", previous and previous.name, reviewer and reviewer.name)
        audit.record(audit.chain_of(revision.assessment), user, "assigned", revision=revision.number, changes=[change])
