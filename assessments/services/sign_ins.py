"""Recording who got in or was locked out, and putting someone out."""

from datetime import timedelta

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.db import transaction
from django.db.models import F, Sum
from django.utils import timezone

from riskportal.accounts.models import User

from . import account_trail, audit, mail, tokens


@transaction.atomic
def record(person: User, how: str, address: str) -> None:
    audit.record(audit.SITE, person, "signed_in", about=how, source=address)


@transaction.atomic
def record_lockout(email: str, address: str) -> None:
    """Only of a real account: a stranger's text, or a password in the wrong box, must not enter a permanent record."""
    for person in User.objects.filter(email=email):
        account_trail.record(None, "locked_out", person, about="wrong passwords", source=address)
        body = (
            f"{person.name},\n\nAfter several wrong passwords from {address}, signing in to your account from there is "
            "locked for 15 minutes. If that was not you, tell your agency.\n"
        )
        # Once a day, since anyone can bring this about.
        key = f"lockout:{person.pk}:{timezone.localdate()}"
        if person.is_active:
            mail.send([person], "Wrong passwords for your riskportal account", body, key=key)


def locked_out() -> set[str]:
    """The email of each account that is locked at some address."""
    since = timezone.now() - timedelta(hours=settings.AXES_COOLOFF_TIME)
    recent = AccessAttempt.objects.filter(attempt_time__gt=since).values("username", "ip_address")
    tries = recent.annotate(failures=Sum("failures_since_start")).filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    return {str(each["username"]) for each in tries}


def lift_lockouts(person: User) -> None:
    reset(username=person.email)


def end_sessions(person: User) -> None:
    User.objects.filter(pk=person.pk).update(session_epoch=F("session_epoch") + 1)
    person.refresh_from_db(fields=["session_epoch"])


def end_everywhere(person: User, by: User | None) -> None:
    """Sessions, password links and tokens."""
    end_sessions(person)
    for token in person.tokens.all():
        tokens.withdraw(token, by)
