"""Who has an account, and how they get into it."""

import hashlib
import secrets
from typing import Any

from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from assessments.errors import Refused
from riskportal.accounts.models import ApiToken, Organisation, Role, User

from . import access, audit, mail

_FIRST = signing.TimestampSigner(salt="first-administrator")


def _record(actor: User | None, action: str, person: User, before: dict[str, Any] | None = None) -> None:
    old, new = before or {}, _particulars(person)
    changes = [
        audit.change(f"{person.email}: {name}", old.get(name), new[name]) for name in new if old.get(name) != new[name]
    ]
    audit.record(audit.SITE, actor, action, changes=changes, person=person.email)


def _particulars(person: User) -> dict[str, Any]:
    return {**person.on_record(), "email": person.email, "role": str(person.role), "active": person.is_active}


def _administrators() -> QuerySet[User]:
    return User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)


def _epoch() -> str:
    """Changes with every account made, which is what makes the first administrator's link work only once."""
    return str(User.objects.count())


def first_administrator_link() -> str:
    if _administrators().exists():
        return ""
    return mail.absolute(reverse("first-administrator", args=[_FIRST.sign(_epoch())]))


def opens_first_account(token: str) -> bool:
    try:
        return _FIRST.unsign(token, max_age=24 * 3600) == _epoch() and not _administrators().exists()
    except signing.BadSignature:
        return False


@transaction.atomic
def create_first_administrator(token: str, person: User) -> User:
    audit.lock(audit.SITE)
    if not opens_first_account(token):
        raise Refused("This link has been used.")
    person.role = Role.ADMINISTRATOR
    person.save()
    _record(person, "account_created", person)
    return person


def everyone(administrator: User) -> QuerySet[User]:
    access.require(administrator, Role.ADMINISTRATOR)
    return User.objects.select_related("organisation").order_by("-is_active", "name")


def organisation_named(name: str) -> Organisation | None:
    name = " ".join(name.split())
    return Organisation.objects.get_or_create(name__iexact=name, defaults={"name": name})[0] if name else None


@transaction.atomic
def save_person(administrator: User, person: User, organisation: str) -> User:
    """Invite someone, or change their account."""
    access.require(administrator, Role.ADMINISTRATOR)
    audit.lock(audit.SITE)
    before = _particulars(User.objects.get(pk=person.pk)) if person.pk else None
    if User.objects.filter(email=person.email).exclude(pk=person.pk).exists():
        raise Refused("Someone with this email address already has an account.")
    if not before:
        person.set_unusable_password()
    person.organisation = organisation_named(organisation)
    person.save()
    if not _administrators().exists():
        raise Refused("The portal needs one active administrator. Appoint another first.")
    _record(administrator, "account_changed" if before else "account_created", person, before)
    return person


def _send_password_link(person: User) -> str:
    token = default_token_generator.make_token(person)
    link = mail.absolute(reverse("set-password", args=[urlsafe_base64_encode(str(person.pk).encode()), token]))
    subject = "Set a new riskportal password" if person.has_usable_password() else "Your invitation to riskportal"
    body = f"{person.name},\n\nChoose your password at this link. It works once, within three days.\n\n{link}\n"
    # At most one mail every five minutes, so that the public form cannot flood an inbox.
    window = int(timezone.now().timestamp() // 300)
    mail.send([person], subject, body, secret=True, key=f"password:{person.email}:{window}")
    return link


@transaction.atomic
def issue_password_link(administrator: User, person: User) -> str:
    """Mailed, and returned for the administrator to pass on where there is no mail server."""
    access.require(administrator, Role.ADMINISTRATOR)
    audit.record(audit.SITE, administrator, "password_link_issued", person=person.email)
    return _send_password_link(person)


@transaction.atomic
def request_password_link(email: str) -> None:
    for person in User.objects.filter(email=email.strip().lower(), is_active=True):
        _send_password_link(person)


@transaction.atomic
def save_profile(person: User) -> None:
    before = _particulars(User.objects.get(pk=person.pk))
    person.save(update_fields=["name", "qualifications"])
    _record(person, "account_changed", person, before)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


@transaction.atomic
def create_token(person: User, name: str) -> str:
    token = f"rp_{secrets.token_urlsafe(32)}"
    person.tokens.create(name=name, sha256=_digest(token))
    audit.record(audit.SITE, person, "token_created", name=name)
    return token


@transaction.atomic
def revoke_token(person: User, token_id: int) -> None:
    token = get_object_or_404(person.tokens, pk=token_id)
    token.delete()
    audit.record(audit.SITE, person, "token_revoked", name=token.name)


def bearer_of(token: str) -> User | None:
    found = ApiToken.objects.select_related("user").filter(sha256=_digest(token), user__is_active=True).first()
    return found.user if found else None
