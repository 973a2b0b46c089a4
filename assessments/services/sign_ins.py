"""Recording who got in or was locked out, and putting someone out."""

from django.db import transaction
from django.db.models import F

from riskportal.accounts.models import User

from . import account_trail, audit, tokens


@transaction.atomic
def record(person: User, how: str, address: str) -> None:
    audit.record(audit.SITE, person, "signed_in", about=how, source=address)


@transaction.atomic
def record_lockout(email: str, address: str) -> None:
    """Only of a real account: a stranger's text, or a password in the wrong box, must not enter a permanent record."""
    for person in User.objects.filter(email=email):
        account_trail.record(None, "locked_out", person, about="wrong passwords", source=address)


def end_sessions(person: User) -> None:
    User.objects.filter(pk=person.pk).update(session_epoch=F("session_epoch") + 1)
    person.refresh_from_db(fields=["session_epoch"])


def end_everywhere(person: User, by: User | None) -> None:
    """Sessions, password links and tokens."""
    end_sessions(person)
    for token in person.tokens.all():
        tokens.withdraw(token, by)
