"""The audit trail: hash chains that are only ever appended to, in the transaction that makes the change."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection
from django.utils import timezone

from assessments.engine import JsonObject
from assessments.engine.document.json_files import canonical
from assessments.models import Assessment, AuditChain, AuditEntry, Project, Site
from riskportal.accounts.models import User

SITE = "site"  # the installation's own chain. That of one of the agency's sites is “site:” and its number.
# Work on a draft, which a reviewer sees only once it has been submitted.
DRAFTING = ("created", "edited", "draft_report_signed", "author_named", "checked", "check_withdrawn")
# A colleague's comment on a draft, which a reviewer never sees.
WITHIN_THE_FIRM = "draft_commented"


def chain_of(subject: Assessment | Project | Site) -> str:
    return f"{subject._meta.model_name}:{subject.pk}"


def lock(chain: str) -> AuditChain:
    """Wait for other writers of this chain. Every change is audited, so this is also what serialises changes."""
    assert connection.in_atomic_block, "an audit entry belongs in the transaction that makes the change"
    return AuditChain.objects.select_for_update().get_or_create(name=chain)[0]


def change(label: str, old: Any, new: Any) -> JsonObject:
    return {"label": label, "old": old, "new": new}


def _next(tip: AuditChain, actor: User | None, action: str, details: JsonObject) -> AuditEntry:
    entry = AuditEntry(
        chain=tip.name,
        sequence=tip.length + 1,
        at=timezone.now(),
        actor_id=actor.pk if actor else None,
        actor=f"{actor.name} <{actor.email}>" if actor else "riskportal",
        action=action,
        details=canonical(details),
        previous=tip.head,
    )
    entry.sha256 = entry.digest()
    return entry


def record(chain: str, actor: User | None, action: str, **details: Any) -> AuditEntry:
    (entry := _next(lock(chain), actor, action, details)).save()
    AuditChain.objects.filter(pk=chain).update(length=entry.sequence, head=entry.sha256)
    return entry


def begin(actor: User, action: str, chains: Sequence[tuple[str, JsonObject]]) -> None:
    """The first entry of each of many new chains."""
    entries = [_next(AuditChain(chain), actor, action, details) for chain, details in chains]
    AuditEntry.objects.bulk_create(entries)
    AuditChain.objects.bulk_create(AuditChain(entry.chain, 1, entry.sha256) for entry in entries)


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
