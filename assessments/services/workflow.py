"""From draft to decision. Each step takes the assessment's lock and then looks again, so it has one outcome."""

import json
from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICTS, worst
from assessments.engine.document.json_files import fingerprint
from assessments.engine.result import Result, verdict_on
from assessments.errors import Refused
from assessments.findings.flags import flags
from assessments.findings.frozen import Frozen
from assessments.models import Assessment, Review, Revision, Status
from assessments.storage import files
from riskportal.accounts.models import Role, User

from . import access, audit, calculations, criteria, drafts, mail, register, reports, simulations

DECLARATION = (
    "I am suitably qualified and experienced to make this assessment. To the best of my knowledge its inputs and their "
    "basis are stated truly, and it follows the NPWS guideline except where it says otherwise."
)


def flags_of(draft: Draft) -> list[JsonObject]:
    if not (draft.checked and draft.qualified_result):
        return []
    return flags(draft.checked, draft.qualified_result, criteria.in_force().get(draft.criteria["key"]))


def submit(user: User, assessment: Assessment, seen: str | None = None) -> Revision:
    """Freeze the draft under the practitioner's declaration. `seen` is the fingerprint of the draft that they read."""
    draft = drafts.draft_of(assessment := access.assessment(user, assessment.pk))
    draft.insist()
    if draft.problems or draft.missing or not draft.checked:
        raise Refused("The assessment is not complete: " + "; ".join(map(str, (*draft.problems, *draft.missing))))
    # Before taking the lock, since it takes time.
    found = calculations.now(assessment, draft, simulations.FOR_A_SUBMISSION)
    if found.job or not (result := found.result):
        raise Refused("The ranges are still being sampled. Submit again when the results page shows them.")
    flagged = flags(draft.checked, result, criteria.in_force().get(draft.criteria["key"]))
    with transaction.atomic():
        assessment = drafts.locked(user, assessment)
        if assessment.is_locked:
            raise Refused("This assessment has already been submitted.")
        current = fingerprint(drafts.draft_of(assessment).document)
        if fingerprint(draft.document) != current or (seen and seen != current):
            raise Refused("The assessment changed after you opened this page. Check it again, then submit.")
        revision = _freeze(user, assessment, draft, result, flagged)
        _move(revision, Status.SUBMITTED)
        audit.record(audit.chain_of(assessment), user, "submitted", revision=revision.number, sha256=revision.sha256)
        reviewers = User.objects.filter(role=Role.REVIEWER, is_active=True).exclude(organisation=user.organisation)
        _announce(revision, reviewers, "Submitted for review", f"{user.name} of {user.organisation} submitted it.")
    return revision


def _freeze(user: User, assessment: Assessment, draft: Draft, result: Result, flagged: list[JsonObject]) -> Revision:
    number, now = assessment.revisions.count() + 1, timezone.now()
    frozen: Frozen = {
        "format": "riskportal.revision/1",
        "assessment": assessment.pk,
        "number": number,
        "submitted_at": now.isoformat(),
        "practitioner": user.on_record(),
        "declaration": DECLARATION,
        "document": draft.document | {"criteria": draft.criteria},
        "result": result,
        "flags": flagged,
    }
    content = json.dumps(frozen, allow_nan=False)
    revision = Revision.objects.create(
        assessment=assessment,
        number=number,
        content=content,
        sha256=files.digest(content.encode()),
        submitted_by=user,
        submitted_at=now,
    )
    Review.objects.create(revision=revision, **headline_of(frozen))
    return revision


def headline_of(frozen: Frozen) -> JsonObject:
    """What the queue shows of a revision, copied out so that it can be searched and sorted."""
    document, result = frozen["document"], frozen["result"]
    individual, societal = result["individual"]["verdict"], verdict_on("societal", result)
    return {
        "title": document["title"],
        "park": document["site"]["park"],
        "site": document["site"]["name"],
        "individual_verdict": individual,
        "societal_verdict": societal,
        "severity": VERDICTS.index(worst([individual, societal or individual])),
    }


def _move(revision: Revision, status: Status) -> None:
    revision.review.status = status
    revision.review.save()
    Assessment.objects.filter(pk=revision.assessment_id).update(
        status=Status.DRAFT if status == Status.WITHDRAWN else status
    )


def _announce(revision: Revision, people: QuerySet[User], event: str, detail: str) -> None:
    review = revision.review
    link = mail.absolute(revision.get_absolute_url())
    body = f"{review.title}\n{review.site}, {review.park}\nRevision {revision.number}\n\n{detail}\n\n{link}\n"
    mail.send(people, f"{event}: {review.title}", body)


def undecided(user: User, revision: Revision) -> Revision:
    """The revision as it stands once other writers have finished, provided that it is still open."""
    audit.lock(audit.chain_of(revision.assessment))
    revision = access.revision(user, revision.assessment_id, revision.number)
    if not revision.review.is_open:
        raise Refused(f"Revision {revision.number} is already closed: {revision.review.get_status_display().lower()}.")
    return revision


def for_reviewer(user: User, revision: Revision) -> Revision:
    access.require(user, Role.REVIEWER)
    if conflict := access.conflict_of_interest(user, revision):
        raise Refused(conflict)
    return undecided(user, revision)


@transaction.atomic
def withdraw(user: User, revision: Revision) -> None:
    access.require(user, Role.PRACTITIONER)
    _move(revision := undecided(user, revision), Status.WITHDRAWN)
    audit.record(audit.chain_of(revision.assessment), user, "withdrawn", revision=revision.number)


@transaction.atomic
def assign(user: User, revision: Revision, reviewer: User | None) -> None:
    access.require(user, Role.REVIEWER)
    revision = undecided(user, revision)
    if reviewer and not (
        reviewer.is_reviewer and reviewer.is_active and not access.conflict_of_interest(reviewer, revision)
    ):
        raise Refused(f"{reviewer} cannot review this assessment: they or their organisation worked on it.")
    previous, revision.review.assignee = revision.review.assignee, reviewer
    if previous != reviewer:
        _move(revision, Status.IN_REVIEW if reviewer else Status.SUBMITTED)
        change = audit.change("Reviewer", previous and previous.name, reviewer and reviewer.name)
        audit.record(audit.chain_of(revision.assessment), user, "assigned", revision=revision.number, changes=[change])


def _decide(user: User, revision: Revision, status: Status, note: str, **details: object) -> None:
    review = revision.review
    review.decided_by, review.decided_at, review.reviewer, review.note = (
        user,
        timezone.now(),
        user.on_record(),
        note,
    )
    _move(revision, status)
    audit.record(
        audit.chain_of(revision.assessment),
        user,
        status.value,
        revision=revision.number,
        sha256=revision.sha256,
        reviewer=review.reviewer,
        note=note,
        decided_at=review.decided_at.isoformat(),
        **details,
    )
    authors = User.objects.filter(
        pk=revision.submitted_by_id, is_active=True, organisation=revision.assessment.project.organisation_id
    )
    colleagues = revision.assessment.project.organisation.people.filter(role=Role.PRACTITIONER, is_active=True)
    _announce(revision, authors or colleagues, str(status.label), f"Decided by {user.name}.\n\n{note}".strip())


@transaction.atomic
def request_changes(user: User, revision: Revision, note: str) -> None:
    revision = for_reviewer(user, revision)
    if not note.strip():
        raise Refused("Say what has to change.")
    _decide(user, revision, Status.CHANGES_REQUESTED, note)


def other_approvals(revision: Revision) -> QuerySet[Review]:
    """Current approvals of other assessments of the same site, by any firm, which this one might replace."""
    review, project = revision.review, revision.assessment.project_id
    same_site = Q(park__iexact=review.park, site__iexact=review.site) | Q(revision__assessment__project=project)
    return Review.objects.filter(same_site, status=Status.APPROVED).exclude(revision__assessment=revision.assessment_id)


@transaction.atomic
def approve(user: User, revision: Revision, reassess_by: date, note: str = "", replaces: Collection[int] = ()) -> None:
    """Approval says that the assessment is sound, not that the risk is acceptable."""
    register.lock()  # before the assessment's lock, in the order that issuing criteria takes them
    revision = for_reviewer(user, revision)
    earlier = Q(revision__assessment=revision.assessment_id) | Q(
        pk__in=other_approvals(revision).filter(pk__in=replaces)
    )
    for old in Review.objects.filter(earlier, status=Status.APPROVED).select_related("revision__assessment"):
        _supersede(user, old, revision)
    revision.review.reassess_by = reassess_by
    _decide(user, revision, Status.APPROVED, note, reassess_by=reassess_by.isoformat())
    register.enter(revision)
    reports.request_for_revision(user, revision)


def _supersede(user: User, old: Review, by: Revision) -> None:
    assessment = old.revision.assessment
    audit.lock(chain := audit.chain_of(assessment))
    if Review.objects.filter(pk=old.pk, status=Status.APPROVED).update(status=Status.SUPERSEDED):
        Assessment.objects.filter(pk=assessment.pk, status=Status.APPROVED).update(status=Status.SUPERSEDED)
        register.withdraw(assessment)
        audit.record(
            chain,
            user,
            "superseded",
            revision=old.revision.number,
            by=f"assessment {by.assessment_id}, revision {by.number}",
        )


def queue(user: User, search: str = "", show: str = "open", order: str = "severity") -> QuerySet[Review]:
    access.require(user, Role.REVIEWER)
    waiting = Q(status__in=(Status.SUBMITTED, Status.IN_REVIEW))
    shown = {"mine": waiting & Q(assignee=user), "unassigned": waiting & Q(assignee=None), "decided": ~waiting}
    reviews = Review.objects.filter(shown.get(show, waiting))
    for word in search.replace("\x00", "").split()[:10]:
        fields = ("title", "park", "site", "revision__assessment__project__organisation__name")
        reviews = reviews.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
    ordering = ("-pk",) if show == "decided" else ("pk",) if order == "age" else ("-severity", "pk")
    related = reviews.select_related("assignee", "revision__assessment__project__organisation")
    return related.defer("revision__content", "revision__assessment__answers").order_by(*ordering)
