"""Who the author of an assessment is: whoever started it, until another is named. Only the trail says."""

import json
from collections.abc import Iterator
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry, Status
from riskportal.accounts.models import Role, User

from . import audit, drafts

NAMED = "author_named"
_LATEST = (  # written out, since every task list asks
    f"SELECT * FROM {AuditEntry._meta.db_table} WHERE chain = %s AND action IN ('created', %s) "
    "ORDER BY sequence DESC LIMIT 1"
)


def of(assessment: Assessment) -> User:
    entry = AuditEntry.objects.raw(_LATEST, [audit.chain_of(assessment), NAMED])[0]
    assert entry.actor_id
    return User.objects.get(pk=entry.said["account"] if entry.action == NAMED else entry.actor_id)


def candidates(assessment: Assessment) -> list[User]:
    """The firm's practitioners, and the present author even if they have left."""
    firm = User.objects.filter(organisation=assessment.project.organisation_id, role=Role.PRACTITIONER, is_active=True)
    return list(firm | User.objects.filter(pk=of(assessment).pk))


@transaction.atomic
def name(user: User, assessment: Assessment, author: User) -> None:
    """Like an edit, this starts a new draft of an approved assessment."""
    if (assessment := drafts.locked(user, assessment)).is_locked:
        raise Refused(drafts.WITH_THE_REVIEWER)
    if author not in candidates(assessment):
        raise Refused("The author must be one of your organisation's practitioners.")
    if author == (was := of(assessment)):
        return
    if assessment.status in (Status.APPROVED, Status.SUPERSEDED):
        assessment.status = Status.DRAFT
    assessment.updated_at = timezone.now()
    assessment.save(update_fields=["status", "updated_at"])
    changes = [audit.change("Author", was.name, author.name)]
    audit.record(audit.chain_of(assessment), user, NAMED, account=author.pk, changes=changes)


def ever_named() -> Iterator[tuple[int, str, datetime]]:
    """Each account that was named, with the assessment's chain and when."""
    for details, chain, at in AuditEntry.objects.filter(action=NAMED).order_by().values_list("details", "chain", "at"):
        yield json.loads(details)["account"], chain, at
