"""Setting a password, and the links that let someone do so."""

import uuid
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from assessments.errors import Refused
from assessments.models import Job
from riskportal.accounts.models import Role, User

from . import access, account_trail, audit, mail, second_factor, sign_ins


class _LinkTokens(PasswordResetTokenGenerator):
    """A link ends when its owner's sessions do, or when an administrator issues another."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        # The entries of release 1.0.0 do not say "mailed", and its links were made without them.
        issued = [each.sha256 for each in account_trail.entries(user, "password_link_issued") if "mailed" in each.said]
        return super()._make_hash_value(user, timestamp) + str(user.session_epoch or "") + "".join(issued[-1:])


class _MailedTokens(_LinkTokens):
    """Salted apart, so that a link which only its owner was sent is never taken for one that someone was shown."""

    key_salt = "riskportal.mailed-link"


class _AnyTokens(_LinkTokens):
    def check_token(self, user: Any, token: str | None) -> bool:
        return (super().check_token(user, token) or _MAILED.check_token(user, token)) and user.is_active


LINK_TOKENS, _MAILED = _AnyTokens(), _MailedTokens()


def _link(person: User, tokens: _LinkTokens) -> str:
    account = urlsafe_base64_encode(str(person.pk).encode())
    return mail.absolute(reverse("set-password", args=[account, tokens.make_token(person)]))


def _mail_link(person: User, key: str) -> None:
    subject = "Your invitation to riskportal" if person.is_invited else "Set a new riskportal password"
    link = _link(person, _MAILED)
    body = f"{person.name},\n\nChoose your password at this link. It works once, within three days.\n\n{link}\n"
    mail.send([person], subject, body, secret=True, key=f"password:{person.pk}:{key}")


def _mailings(person: User) -> QuerySet[Job]:
    return Job.objects.filter(key__startswith=f"{Job.Kind.MAIL}:password:{person.pk}:").defer("payload")


def last_mailing(person: User) -> Job | None:
    return _mailings(person).order_by("pk").last()


def forget_mailings(person: User) -> None:
    """Once their links have ended, so that none is sent again, or said to have reached a new address."""
    _mailings(person).delete()


@transaction.atomic
def issue_link(administrator: User, person: User) -> str | None:
    """Mailed to its owner. Only where there is no mail server is it returned, for the administrator to pass on."""
    access.require(administrator, Role.ADMINISTRATOR)
    if not person.is_active:
        raise Refused(f"The account of {person} is deactivated, so a link would not work.")
    about = "to be emailed" if mail.is_set() else "shown to the administrator"
    account_trail.record(administrator, "password_link_issued", person, mailed=mail.is_set(), about=about)
    forget_mailings(person)
    if not mail.is_set():
        return _link(person, LINK_TOKENS)
    _mail_link(person, uuid.uuid4().hex)
    return None


@transaction.atomic
def request_link(email: str) -> None:
    if not mail.is_set():
        raise Refused("Nothing was sent, because this portal has no mail server.")
    for person in User.objects.filter(email=email.strip().lower(), is_active=True):
        # One mail in five minutes while its link still works, so that the public form cannot flood an inbox.
        window = int(timezone.now().timestamp() // 300)
        _mail_link(person, f"{window}:{person.session_epoch}:{person.last_login}:{person.email}")


def _shown_to(person: User) -> str:
    """The administrators who have seen a link that may still work. Release 1.0.0 showed them every link."""
    oldest, issuers = timezone.now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT), set[str]()
    spent = ("password_set", "password_link_used", "password_changed")
    for entry in account_trail.entries(person, "password_link_issued", *spent):
        if entry.action in spent or "mailed" in entry.said:
            issuers.clear()
        if entry.action not in spent and entry.at >= oldest and not entry.said.get("mailed"):
            issuers.add(entry.actor)
    return " and ".join(sorted(issuers))


def set_by_link(person: User, token: str, password: str, code: str, address: str) -> None:
    if second_factor.is_on(person):
        second_factor.check(person, code)
    with transaction.atomic():
        audit.lock(audit.SITE)
        if issuer := "" if _MAILED.check_token(person, token) else _shown_to(person):
            # No actor, since nobody knows who held the link.
            note = f"The link had been shown to {issuer}."
            details = {"issuer": issuer, "invitation": person.is_invited, "note": note, "source": address}
            account_trail.record(None, "password_link_used", person, **details)
        else:
            account_trail.record(person, "password_set", person, source=address)
        _replace(person, password, by=None if issuer else person)


@transaction.atomic
def change(person: User, password: str, address: str) -> None:
    account_trail.record(person, "password_changed", person, source=address)
    _replace(person, password, by=person)


def _replace(person: User, password: str, by: User | None) -> None:
    if not (person.is_invited and by):  # who has just followed their own mail
        body = f"{person.name},\n\nYour account has a new password. If you did not choose it, tell your agency.\n"
        mail.send([person], "Your riskportal password was set", body)
    person.set_password(password)
    person.save(update_fields=["password"])
    sign_ins.end_everywhere(person, by)
    sign_ins.lift_lockouts(person)
