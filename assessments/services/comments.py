"""Comment threads between the reviewer and the practitioner."""

from collections import defaultdict

from django.db import transaction
from django.shortcuts import get_object_or_404

from assessments.drafts.answers import groups
from assessments.engine.questions import Text
from assessments.errors import Refused
from assessments.models import Assessment, Revision, Thread
from riskportal.accounts.models import User

from . import access, audit, workflow

SECTIONS = {"results": "The results", "working": "The working", "photographs": "The photographs"}
_COMMENT = Text("Comment", long=True, required=True)


def by_address(user: User, assessment: Assessment) -> dict[str, list[Thread]]:
    found = defaultdict(list)
    threads = access.threads(user).filter(revision__assessment=assessment).defer("revision__content")
    for thread in threads.prefetch_related("comments__author"):
        found[thread.address].append(thread)
    return dict(found)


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


@transaction.atomic
def start(user: User, revision: Revision, address: str, text: str) -> Thread:
    revision = workflow.for_reviewer(user, revision)
    if address not in (labels := subjects(revision)):
        raise Refused("That is not a part of this revision.")
    if not revision.review.assignee:
        workflow.assign(user, revision, user)
    thread = revision.threads.filter(address=address, resolved=False).first()
    thread = thread or revision.threads.create(address=address, label=labels[address])
    _say(user, thread, text)
    return thread


@transaction.atomic
def reply(user: User, thread: Thread, text: str, resolved: bool | None = None) -> Thread:
    """Add a comment, resolve or reopen the thread, or both."""
    audit.lock(chain := audit.chain_of(thread.revision.assessment))
    thread = get_object_or_404(access.threads(user), pk=thread.pk)
    if user.is_reviewer and (conflict := access.conflict_of_interest(user, thread.revision)):
        raise Refused(conflict)
    if text.strip() or resolved is None:
        _say(user, thread, text)
    if resolved is not None and resolved != thread.resolved:
        thread.resolved = resolved
        thread.save()
        audit.record(chain, user, "resolved" if resolved else "reopened", thread=thread.pk, about=thread.label)
    return thread
