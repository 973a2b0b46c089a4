"""Comment threads between the reviewer and the practitioner."""

from collections import defaultdict

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from assessments.drafts.answers import groups
from assessments.engine.questions import Text
from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry, Review, Revision, Thread
from riskportal.accounts.models import Role, User

from . import access, audit, conflicts, notices, reviews
from .lookups import any_row

SECTIONS = {
    "results": "The results",
    "working": "The working",
    "photographs": "The photographs",
    "terrain": "The terrain study",
}
_COMMENT = Text("Comment", long=True, required=True)


def by_address(user: User, assessment: Assessment) -> dict[str, list[Thread]]:
    if not any_row(Revision, assessment_id=assessment.pk):
        return {}
    found = defaultdict(list)
    threads = access.threads(user).filter(revision__assessment=assessment).defer("revision__content")
    for thread in threads.prefetch_related("comments__author"):
        found[thread.address].append(thread)
    return dict(found)


def unresolved(revision: Revision) -> QuerySet[Thread]:
    """A thread stays with its assessment from one revision to the next."""
    return Thread.objects.filter(revision__assessment=revision.assessment_id, resolved=False)


def behind(review: Review) -> list[Thread]:
    """The threads of a decision: those begun on its revision, and earlier ones that were open when it was made."""
    revision, moment = review.revision, review.revocation.at if review.revocation else review.decided_at
    moves = AuditEntry.objects.filter(chain=audit.chain_of(revision.assessment), action__in=("resolved", "reopened"))
    last = {entry.said["thread"]: entry.action for entry in moves.filter(at__lte=moment)}
    begun = Thread.objects.filter(revision__assessment=revision.assessment_id, revision__number__lte=revision.number)
    threads = begun.prefetch_related("comments__author")
    return [each for each in threads if each.revision_id == revision.pk or last.get(each.pk) != "resolved"]


def subjects(revision: Revision) -> dict[str, str]:
    """What can be commented on, by address."""
    found = dict(SECTIONS)
    for group in groups(revision.frozen["document"]):
        found[group.node.address] = group.heading
        found |= {answer.address: f"{group.heading}: {answer.label}" for answer in group.answers}
    return found


def _say(user: User, thread: Thread, text: str) -> None:
    try:
        text = _COMMENT.check(text.replace("\r\n", "\n").strip())
    except ValueError as error:
        raise Refused(f"The comment {error}.") from None
    last = thread.comments.last()
    if not (last and last.author_id == user.pk and last.text == text):  # a double click
        comment = thread.comments.create(author=user, text=text)
        audit.record(
            audit.chain_of(thread.revision.assessment),
            user,
            "commented",
            thread=thread.pk,
            about=thread.label,
            note=text,
            at=comment.at.isoformat(),
        )
        notices.commented(comment)


def _is_answered(thread: Thread) -> bool:
    """Whether the firm had the last word. A reviewer who reopens a thread asks again."""
    chain = audit.chain_of(thread.revision.assessment)
    entries = AuditEntry.objects.filter(chain=chain, action__in=("commented", "reopened")).reverse()
    last = next(entry for entry in entries if entry.said["thread"] == thread.pk)
    return User.objects.filter(pk=last.actor_id or 0, role=Role.PRACTITIONER).exists()


def start(user: User, revision: Revision, address: str, text: str) -> Thread:
    conflicts.require_free_reviewer(user, revision)
    label = subjects(revision).get(address)
    with transaction.atomic():
        revision = reviews.for_reviewer(user, revision)
        if label is None:
            raise Refused("That is not a part of this revision.")
        if not revision.review.is_held:
            reviews.assign(user, revision, user)
        thread = revision.threads.filter(address=address, resolved=False).first()
        thread = thread or revision.threads.create(address=address, label=label)
        _say(user, thread, text)
    return thread


@transaction.atomic
def reply(user: User, thread: Thread, text: str, resolved: bool | None = None) -> Thread:
    """Add a comment, resolve or reopen the thread, or both."""
    audit.lock(chain := audit.chain_of(thread.revision.assessment))
    thread = get_object_or_404(access.threads(user), pk=thread.pk)
    if user.is_reviewer:
        conflicts.require_free_reviewer(user, thread.revision)
    if text.strip() or resolved is None:
        _say(user, thread, text)
    elif resolved and not thread.resolved and user.is_practitioner and not _is_answered(thread):
        raise Refused("A reply is needed to resolve a reviewer's comment. Say what you changed, or why you did not.")
    if resolved is not None and resolved != thread.resolved:
        thread.resolved = resolved
        thread.save()
        audit.record(chain, user, "resolved" if resolved else "reopened", thread=thread.pk, about=thread.label)
        if not resolved:
            notices.reopened(user, thread)
    return thread
