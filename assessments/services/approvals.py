"""What becomes of an approval afterwards: it is superseded, revoked, or put back in force.

Each step takes the register's lock first. That is the order in which issuing criteria takes them, and it lets one step
lock several assessments without meeting another that takes them the other way round.
"""

from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet

from assessments.engine import JsonObject
from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry, Job, Review, Revision, Site, Status
from riskportal.accounts.models import User

from . import access, audit, conflicts, notices, register, reviews


def _name(revision: Revision) -> str:
    return f"assessment {revision.assessment_id}, revision {revision.number}"


def others_at_the_site(revision: Revision) -> QuerySet[Review]:
    """Current approvals of other assessments of the same site, by any firm, which this one might replace."""
    site = Site.objects.filter(projects=revision.assessment.project_id)
    here = Review.objects.filter(revision__assessment__project__agency_site__in=site)
    return here.filter(status=Status.APPROVED).exclude(revision__assessment=revision.assessment_id)


def displaced_by(revision: Revision) -> QuerySet[Review]:
    """The approvals that this one superseded, and that could stand again if it were revoked."""
    if revision.review.status != Status.APPROVED:
        return Review.objects.none()
    found = []
    for entry in AuditEntry.objects.filter(action="superseded", details__contains=f'"{_name(revision)}"'):
        approved = Review.objects.filter(
            revision__assessment=int(entry.chain.partition(":")[2]), status__in=access.APPROVED
        )
        # Not if its own assessment has had a later approval since.
        last = approved.exclude(revision=revision).order_by("revision__number").last()
        if last and last.revision.number == entry.said["revision"]:
            found.append(last.pk)
    return Review.objects.filter(pk__in=found, status=Status.SUPERSEDED)


def _become(user: User, revision: Revision, status: Status, action: str, **details: object) -> None:
    audit.lock(chain := audit.chain_of(revision.assessment))
    was, revision.review.status = revision.review.status, status
    revision.review.save(update_fields=["status"])
    # An assessment that has been edited or submitted since keeps the status of that later work.
    unchanged = Assessment.objects.filter(pk=revision.assessment_id, status=was)
    if not revision.assessment.revisions.filter(number__gt=revision.number).exists():
        unchanged.update(status=status)
    entry = audit.record(chain, user, action, revision=revision.number, **details)
    if was == Status.APPROVED:
        register.withdraw(revision.assessment, entry.at)


def _supersede(user: User, old: Revision, by: Revision, **details: object) -> None:
    _become(user, old, Status.SUPERSEDED, "superseded", by=_name(by), **details)
    if old.assessment_id != by.assessment_id:  # it may be another firm's, whose title is not theirs to know
        detail = f"{user.name} replaced this approval with another for the site. It has left the register."
        notices.to_the_firm(old, "Approval superseded", detail)


def make_way_for(user: User, revision: Revision, replaces: Collection[int]) -> None:
    """As a revision is approved, supersede its assessment's earlier approval and those of `replaces`."""
    own = Review.objects.filter(revision__assessment=revision.assessment_id, status=Status.APPROVED)
    for old in (*own, *others_at_the_site(revision).filter(pk__in=replaces)):
        _supersede(user, old.revision, revision)


def _chosen(user: User, offered: QuerySet[Review], chosen: Collection[int]) -> list[Review]:
    found = list(offered.filter(pk__in=chosen))
    if len(found) < len(set(chosen)):
        raise Refused("One of the approvals that you ticked has changed since you opened this page. Check them again.")
    for review in found:
        if conflict := conflicts.of(user, review.revision):
            raise Refused(f"“{review.title}”: {conflict}")
    return found


@transaction.atomic
def supersede(user: User, revision: Revision, replaces: Collection[int]) -> None:
    """Let an approval that is in force replace others for its site."""
    conflicts.require_free_reviewer(user, revision)
    register.lock()
    revision = reviews.locked(user, revision)
    if revision.review.status != Status.APPROVED:
        raise Refused(f"Revision {revision.number} is not an approval in force, so it cannot supersede another.")
    for old in _chosen(user, others_at_the_site(revision), replaces):
        _supersede(user, old.revision, revision, afterwards=True, reviewer=conflicts.on_record(user, old.revision))


def revoke(user: User, revision: Revision, reason: str, reinstates: Collection[int] = ()) -> None:
    """Take back a mistaken approval for good. Those that it superseded stay so, unless they are in `reinstates`."""
    conflicts.require_free_reviewer(user, revision)
    if not reason.strip():
        raise Refused("Say why the approval is revoked.")
    chosen = _chosen(user, displaced_by(revision), reinstates)
    _revoke(user, revision, reason, {review.pk: register.extracted(review.revision) for review in chosen})


@transaction.atomic
def _revoke(user: User, revision: Revision, reason: str, reinstates: dict[int, JsonObject]) -> None:
    register.lock()
    _stop_signing(revision)  # before the assessment's lock, as a worker that is finishing the job takes them
    revision = reviews.locked(user, revision)
    if not revision.review.was_approved:
        status = revision.review.get_status_display().lower()
        raise Refused(f"Revision {revision.number} has no approval to revoke. Its status is “{status}”.")
    earlier = _chosen(user, displaced_by(revision), reinstates)
    _become(user, revision, Status.REVOKED, "revoked", note=reason, reviewer=conflicts.on_record(user, revision))
    for old in (review.revision for review in earlier):
        reviewer = conflicts.on_record(user, old)
        _become(user, old, Status.APPROVED, "reinstated", after=_name(revision), reviewer=reviewer)
        register.enter(old, reinstates[old.review.pk])
        detail = f"{user.name} revoked the approval that had superseded this one, which is in the register again."
        notices.to_the_firm(old, "Approval back in force", detail)
        notices.approved(old, "Approval back in force")
    notices.revoked(user, revision, reason)


def _stop_signing(revision: Revision) -> None:
    """A worker cannot finish a job that has failed under it, and trying this one again makes only a draft."""
    revision.jobs.filter(kind=Job.Kind.REPORT, payload__final=True).update(
        state=Job.State.FAILED, payload={"final": False}, error=Job.REVOKED
    )
