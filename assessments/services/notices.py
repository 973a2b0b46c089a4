"""Who is mailed about each step of a review, and what they are told."""

from collections.abc import Iterable

from django.urls import reverse
from django.utils import timezone

from assessments.findings.judging import LABELS
from assessments.findings.prose import without_bold
from assessments.models import Comment, RegisterEntry, Revision, Site, Thread
from riskportal.accounts.models import Role, User

from . import conflicts, mail, remits


def _announce(
    revision: Revision, people: Iterable[User], event: str, detail: str, *, anchor: str = "", key: str = ""
) -> None:
    review = revision.review
    link = mail.absolute(revision.get_absolute_url() + anchor)
    body = f"{review.title}\n{review.site}, {review.park}\nRevision {revision.number}\n\n{detail.strip()}\n\n{link}\n"
    mail.send(people, f"{event}: {review.title}", body, key=key)


def at_the_firm(revision: Revision) -> list[User]:
    """Whoever submitted it; or, if they have left, their colleagues."""
    firm = revision.assessment.project.organisation.people.filter(role=Role.PRACTITIONER, is_active=True)
    return list(firm.filter(pk=revision.submitted_by_id) or firm)


def _reviewers(revision: Revision, *involved: int | None) -> list[User]:
    """Those who are involved; or, if none is, all who could take it up."""
    free = conflicts.Panel().free_to_decide(revision.assessment)
    return [reviewer for reviewer in free if reviewer.pk in involved] or free


def submitted(user: User, revision: Revision) -> None:
    if reviewers := _reviewers(revision):
        _announce(revision, reviewers, "Submitted for review", f"{user.name} of {user.organisation} submitted it.")
    else:  # an administrator reads no assessment, so this gives no title
        body = (
            f"{user.organisation} has submitted an assessment, and no reviewer is free to decide on it. "
            f"Invite one from another organisation.\n\n{mail.absolute(reverse('people'))}\n"
        )
        mail.send(User.objects.filter(role=Role.ADMINISTRATOR, is_active=True), "A submission needs a reviewer", body)


def withdrawn(user: User, revision: Revision) -> None:
    detail = f"{user.name} of {user.organisation} withdrew it, so it needs no decision."
    _announce(revision, _reviewers(revision, revision.review.assignee_id), "Withdrawn", detail)


def to_the_firm(revision: Revision, event: str, detail: str) -> None:
    _announce(revision, at_the_firm(revision), event, detail)


def to_the_managers(revision: Revision, event: str, detail: str) -> None:
    if site := Site.objects.filter(projects=revision.assessment.project_id).first():
        body = f"{site}, {site.park}\n{revision.review.title}\n\n{detail.strip()}\n\n"
        link = mail.absolute(site.get_absolute_url())
        mail.send(remits.managers_of(site.park), f"{event}: {site}, {site.park}", f"{body}{link}\n")


def approved(revision: Revision, event: str = "Assessment approved") -> None:
    entry = RegisterEntry.objects.select_related("agency_site").get(assessment=revision.assessment_id)
    verdict, status = entry.worst_verdict, entry.agency_site and entry.agency_site.status
    detail = (
        f"Revision {revision.number} is in force.\n"
        f"Individual risk: {LABELS[entry.individual_verdict]}. Societal risk: {LABELS[entry.societal_verdict]}."
        + " It is worse when recalculated by today's engine." * entry.is_worse_recalculated
        + f"\nThe site is recorded as {status}."
        + " Record your decision on its page." * (verdict != "acceptable")
    )
    to_the_managers(revision, "Unacceptable risk" if verdict == "unacceptable" else event, detail)


def revoked(user: User, revision: Revision, reason: str) -> None:
    """Managers are also told what stands, since another revision of the same title may."""
    said, words = f"{user.name} revoked the approval of revision {revision.number}.", without_bold(reason)
    to_the_firm(revision, "Approval revoked", f"{said} Tell anyone who holds its report not to rely on it.\n\n{words}")
    entries = RegisterEntry.objects.filter(agency_site__projects=revision.assessment.project_id)
    stands = " ".join(f"“{each.title}”, revision {each.revision_number}, is in force." for each in entries)
    stands = stands or "The site now has no approved assessment, which does not mean that it is safe."
    to_the_managers(revision, "Approval revoked", f"{said} Do not rely on that revision. {stands}\n\n{words}")


def commented(comment: Comment) -> None:
    thread, author = comment.thread, comment.author
    _to_the_other_side(thread, author, f"{author.name} commented on “{thread.label}”:\n\n{comment.text}")


def reopened(user: User, thread: Thread) -> None:
    _to_the_other_side(thread, user, f"{user.name} reopened the thread on “{thread.label}”.")


def _to_the_other_side(thread: Thread, author: User, news: str) -> None:
    """Once: nobody is mailed again about a revision that day, until they have had their say."""
    revision = thread.revision.assessment.revisions.defer("content").latest("number")
    speakers = thread.comments.values_list("author", flat=True)
    people = (
        at_the_firm(revision) if author.is_reviewer else _reviewers(revision, revision.review.assignee_id, *speakers)
    )
    detail = f"{news}\n\nMore comments may follow. Until you reply, today's are not mailed."
    for person in people:
        spoken = Comment.objects.filter(thread__revision__assessment=revision.assessment_id, author=person).count()
        key = f"comments:{revision.pk}:{person.pk}:{timezone.localdate()}:{spoken}"
        _announce(revision, [person], "New comments", detail, anchor=f"#thread-{thread.pk}", key=key)
