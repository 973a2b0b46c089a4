"""The audit trail: hash chains that are only ever appended to, in the transaction that makes the change."""

from collections.abc import Iterator
from typing import Any

from django.db import connection
from django.utils import timezone

from assessments.engine import JsonObject
from assessments.engine.document.json_files import canonical
from assessments.models import Assessment, AuditChain, AuditEntry, Project
from riskportal.accounts.models import User

SITE = "site"
# Work on a draft, which a reviewer sees only once it has been submitted.
DRAFTING = ("created", "edited", "draft_report_signed", "author_named", "checked", "check_withdrawn")
# A colleague's comment on a draft, which a reviewer never sees.
WITHIN_THE_FIRM = "draft_commented"


def chain_of(subject: Assessment | Project) -> str:
    return f"{subject._meta.model_name}:{subject.pk}"


def lock(chain: str) -> AuditChain:
    """Wait for other writers of this chain. Every change is audited, so this is also what serialises changes."""
    assert connection.in_atomic_block, "an audit entry belongs in the transaction that makes the change"
    return AuditChain.objects.select_for_update().get_or_create(name=chain)[0]


def change(label: str, old: Any, new: Any) -> JsonObject:
    return {"label": label, "old": old, "new": new}


def record(chain: str, actor: User | None, action: str, **details: Any) -> AuditEntry:
    tip = lock(chain)
    entry = AuditEntry(
        chain=chain,
        sequence=tip.length + 1,
        at=timezone.now(),
        actor_id=actor.pk if actor else None,
        actor=f"{actor.name} <{actor.email}>" if actor else "riskportal",
        action=action,
        details=canonical(details),
        previous=tip.head,
    )
    entry.sha256 = entry.digest()
    entry.save()
    AuditChain.objects.filter(pk=chain).update(length=entry.sequence, head=entry.sha256)
    return entry


def head(chain: str) -> JsonObject:
    tip = AuditChain.objects.get(pk=chain)
    return {"chain": chain, "sequence": tip.length, "sha256": tip.head}


def trail(user: User, assessment: Assessment) -> Iterator[tuple[AuditEntry, bool]]:
    """Each entry, and whether this person may read its details."""
    entries = AuditEntry.objects.filter(chain=chain_of(assessment))
    submitted = entries.filter(action="submitted").values_list("sequence", flat=True).last() or 0
    for entry in entries.iterator():
        private = entry.action == WITHIN_THE_FIRM or (entry.action in DRAFTING and entry.sequence > submitted)
        yield entry, user.is_practitioner or not private
