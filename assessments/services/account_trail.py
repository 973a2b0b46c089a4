"""What the audit trail says about accounts, and what of that their owners must be told."""

from typing import Any

from django.db import transaction
from django.utils import dateformat, timezone

from assessments.models import AuditEntry
from riskportal.accounts.models import User

from . import audit


def particulars(person: User) -> dict[str, Any]:
    return {**person.on_record(), "email": person.email, "role": str(person.role), "active": person.is_active}


def record(actor: User | None, action: str, person: User, **details: Any) -> None:
    audit.record(audit.SITE, actor, action, person=person.email, account=person.pk, **details)


def _record_changes(actor: User | None, action: str, person: User, old: dict[str, Any]) -> None:
    changes = [
        audit.change(f"{person.email}: {name}", old.get(name), new)
        for name, new in particulars(person).items()
        if old.get(name) != new
    ]
    if changes:
        record(actor, action, person, changes=changes)


@transaction.atomic
def created(person: User, by: User | None = None) -> None:
    _record_changes(by, "account_created", person, {})


def changed(person: User, was: User, by: User) -> None:
    _record_changes(by, "account_changed", person, particulars(was))


def entries(person: User, *actions: str) -> list[AuditEntry]:
    """Release 1.0.0 named an account only by its address."""
    found = AuditEntry.objects.filter(chain=audit.SITE, action__in=actions)
    return [e for e in found if e.said.get("account", e.said.get("person")) in (person.pk, person.email)]


def _concern(entry: AuditEntry) -> str:
    if entry.action == "password_link_used":
        what = "invitation was taken up" if entry.said.get("invitation") else "password was replaced"
        return f"your {what} through a link that had been shown to {entry.said['issuer']}"
    if entry.action == "second_factor_reset":
        return f"your second factor was removed by {entry.actor}"
    moves = (change for change in entry.said["changes"] if change["label"].endswith(": email"))
    return next((f"your email address was changed from {move['old']} to {move['new']}" for move in moves), "")


def notices(person: User) -> list[str]:
    """Each time that someone else could have got into this account, newest first."""
    return [
        f"On {dateformat.format(timezone.localtime(entry.at), 'j F Y, H:i T')}, {concern}."
        for entry in reversed(entries(person, "password_link_used", "second_factor_reset", "account_changed"))
        if (concern := _concern(entry))
    ]
