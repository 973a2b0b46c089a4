"""A colleague's comments on a draft, and their signature that they checked it. Only the trail holds them."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.engine.questions import Text
from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry
from riskportal.accounts.models import User

from . import access, audit, authors, drafts, rows
from .lookups import any_row

COMMENT = Text("Comment", long=True, required=True)
STATEMENT = "I have checked this assessment as it stands: its inputs and their basis, its results and its conclusions."

_WAY_OUT = "name yourself as its author under Job and author, and ask a colleague to check it."


@dataclass
class Check:
    account: int | None
    checker: dict[str, str]  # their name and qualifications that day
    at: datetime
    stands: bool  # or else the draft has changed since


def _trail(assessment: Assessment) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(chain=audit.chain_of(assessment))


def latest(assessment: Assessment, document: JsonObject) -> Check | None:
    """The hash catches what changes without a save, such as the site. The trail catches an edit that was undone."""
    if not any_row(AuditEntry, chain=audit.chain_of(assessment), action="checked"):
        return None
    entry = _trail(assessment).filter(action__in=("checked", "check_withdrawn")).last()
    if not entry or entry.action != "checked":
        return None
    edits = _trail(assessment).filter(sequence__gt=entry.sequence, action__in=("edited", authors.NAMED))
    stands = not edits.exists() and entry.said["sha256"] == fingerprint(document)
    return Check(entry.actor_id, entry.said["checker"], entry.at, stands)


def standing(assessment: Assessment, document: JsonObject) -> Check | None:
    return check if (check := latest(assessment, document)) and check.stands else None


def _workers(assessment: Assessment) -> set[int | None]:
    """The accounts that have worked on the draft since the last approval."""
    approval = _trail(assessment).filter(action="approved").last()
    work = _trail(assessment).filter(
        action__in=("created", "edited"), sequence__gt=approval.sequence if approval else -1
    )
    return set(work.values_list("actor_id", flat=True))


def caution(user: User, assessment: Assessment) -> str:
    """For someone who may sign, but would be checking some of their own work."""
    if user.pk not in _workers(assessment):
        return ""
    own = "You have worked on this draft, so you would be checking some of your own work."
    return f"{own} If that is more than corrections, {_WAY_OUT}"


def obstacle(user: User, assessment: Assessment, draft: Draft) -> str:
    """Why this person cannot sign it as checked, if they cannot."""
    if assessment.is_locked:
        return "It is with the reviewer, so it cannot be signed as checked."
    if user == authors.of(assessment):
        return "You are its author, so only a colleague can sign it as checked."
    if _trail(assessment).filter(action="approved").exists() and _workers(assessment) == {user.pk}:
        return f"Every edit since the last approval is yours, so you cannot check it. Instead, {_WAY_OUT}"
    return "It can be signed as checked once its inputs are complete." if draft.problems else ""


def sign(user: User, assessment: Assessment, seen: str) -> None:
    """`seen` is the fingerprint of the draft that they read."""
    draft = drafts.draft_of(assessment := access.assessment(user, assessment.pk))
    if reason := obstacle(user, assessment, draft):  # first without the lock, since validating takes time
        raise Refused(reason)
    sha256 = fingerprint(draft.document)
    with transaction.atomic():
        if reason := obstacle(user, current := drafts.locked(user, assessment), draft):
            raise Refused(reason)
        if seen != sha256 or not rows.are_still(current, assessment, draft.data):
            raise Refused("The assessment changed after you opened this page. Check it again, then sign.")
        if not (check := standing(current, draft.document)):
            checker = {"name": user.name, "qualifications": user.qualifications}
            audit.record(audit.chain_of(current), user, "checked", sha256=sha256, checker=checker, note=STATEMENT)
        elif check.account != user.pk:  # or else a double click
            raise Refused(f"{check.checker['name']} has already signed it as checked.")


def withdraw(user: User, assessment: Assessment) -> None:
    document = drafts.draft_of(access.assessment(user, assessment.pk)).document
    with transaction.atomic():
        if drafts.locked(user, assessment).is_locked:
            raise Refused(drafts.WITH_THE_REVIEWER)
        if not (check := standing(assessment, document)) or check.account != user.pk:
            raise Refused("This draft has no check of yours to withdraw.")
        audit.record(audit.chain_of(assessment), user, "check_withdrawn")


def comments(user: User, assessment: Assessment) -> QuerySet[AuditEntry]:
    """Oldest first. Each says its `note`, and its `writer` by name."""
    return _trail(access.assessment(user, assessment.pk)).filter(action=audit.WITHIN_THE_FIRM)


def count_of_comments(user: User, assessment: Assessment) -> int:
    has_any = any_row(AuditEntry, chain=audit.chain_of(assessment), action=audit.WITHIN_THE_FIRM)
    return comments(user, assessment).count() if has_any else 0


@transaction.atomic
def comment(user: User, assessment: Assessment, text: str) -> None:
    assessment = drafts.locked(user, assessment)
    try:
        text = COMMENT.check(text.strip())
    except ValueError as error:
        raise Refused(f"The comment {error}.") from None
    last = _trail(assessment).last()
    if not (last and (last.action, last.actor_id, last.said.get("note")) == (audit.WITHIN_THE_FIRM, user.pk, text)):
        audit.record(audit.chain_of(assessment), user, audit.WITHIN_THE_FIRM, note=text, writer=user.name)
