"""API tokens."""

import hashlib
import secrets
from datetime import UTC, timedelta

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from assessments.engine import JsonObject
from riskportal.accounts.models import ApiToken, Role, User

from . import access, audit


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def terms(token: ApiToken) -> JsonObject:
    """What the audit trail vouches for."""
    return {
        "account": token.user_id,
        "name": token.name,
        "sha256": token.sha256,
        "read_only": token.read_only,
        "expires_at": token.expires_at and token.expires_at.astimezone(UTC).isoformat(),
    }


@transaction.atomic
def create_token(person: User, name: str, days: int | None = None, read_only: bool = False) -> str:
    secret, expiry = f"rp_{secrets.token_urlsafe(32)}", timezone.now() + timedelta(days=days) if days else None
    token = person.tokens.create(name=name, sha256=_digest(secret), expires_at=expiry, read_only=read_only)
    audit.record(audit.SITE, person, "token_created", **terms(token))
    return secret


@transaction.atomic
def revoke_token(actor: User, owner: User, token_id: int) -> None:
    if actor != owner:
        access.require(actor, Role.ADMINISTRATOR)
    audit.lock(audit.SITE)
    withdraw(get_object_or_404(owner.tokens, pk=token_id), by=actor)


def withdraw(token: ApiToken, by: User | None) -> None:
    whose = {} if by == token.user else {"about": f"held by {token.user.email}"}
    audit.record(audit.SITE, by, "token_revoked", **terms(token), **whose)
    token.delete()


def valid_token(secret: str) -> ApiToken | None:
    token = ApiToken.objects.select_related("user").filter(sha256=_digest(secret), user__is_active=True).first()
    return token if token and not token.has_expired else None
