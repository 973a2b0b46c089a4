"""An authenticator app and its recovery codes, kept and checked by django-otp."""

import hashlib
import math

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from assessments.errors import Refused
from riskportal.accounts.models import Role, User

from . import access, account_trail, audit, mail, sign_ins
from .lookups import any_row

RECOVERY_CODES = 10
_WRONG = "Code is not right, or has been used. Try the next one that the app shows, or another recovery code."


def authenticator(person: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=person).first()


def is_on(person: User) -> bool:
    return any_row(TOTPDevice, user_id=person.pk)


def is_required(person: User) -> bool:
    return person.role in settings.SECOND_FACTOR_ROLES


def codes_left(person: User) -> int:
    return StaticToken.objects.filter(device__user=person).count()


def fingerprint(device: TOTPDevice) -> str:
    return hashlib.sha256(device.key.encode()).hexdigest()


def _plain(code: str) -> str:
    return "".join(filter(str.isalnum, code)).lower()


@transaction.atomic
def enrol(person: User, key: str, code: str) -> list[str]:
    """Turn it on once a code shows that the app has the key, and return the recovery codes."""
    audit.lock(audit.SITE)
    if is_on(person):
        raise Refused("You have a second factor already.")
    device = TOTPDevice.objects.create(user=person, name="Authenticator app", key=key)
    if not device.verify_token(_plain(code)):
        raise Refused("Code is not right. Check that the app has this key, and that the phone's clock is right.")
    account_trail.record(person, "second_factor_added", person, sha256=fingerprint(device))
    sign_ins.end_sessions(person)
    return _new_codes(person)


def check(person: User, code: str) -> str:
    """Which kind of code it was. Call this outside a transaction, or the refusal would undo the count of failures."""
    code = _plain(code)
    from_app = len(code) <= 6
    with transaction.atomic():
        audit.lock(audit.SITE)  # so that two requests cannot spend one code
        if not (device := (TOTPDevice if from_app else StaticDevice).objects.filter(user=person).first()):
            raise Refused(_WRONG)
        allowed, why = device.verify_is_allowed()
        if not allowed:
            seconds = math.ceil((why["locked_until"] - timezone.now()).total_seconds())
            raise Refused(f"Code was not checked, because the last one was wrong. Try again in {seconds:,} s.")
        if device.verify_token(code):
            if not from_app:
                account_trail.record(person, "recovery_code_used", person)
            return "an authenticator app" if from_app else "a recovery code"
        if device.throttling_failure_count == 1:  # of a run: someone else may have the password
            account_trail.record(None, "wrong_code", person)
        elif device.throttling_failure_count == settings.AXES_FAILURE_LIMIT:
            account_trail.record(None, "locked_out", person, about="wrong codes")
    raise Refused(_WRONG)


def _new_codes(person: User) -> list[str]:
    StaticDevice.objects.filter(user=person).delete()
    device = StaticDevice.objects.create(user=person, name="Recovery codes")
    codes = [device.token_set.create(token=StaticToken.random_token()).token for _ in range(RECOVERY_CODES)]
    return [f"{code[:4]}-{code[4:]}" for code in codes]


def renew_codes(person: User, code: str) -> list[str]:
    check(person, code)
    with transaction.atomic():
        account_trail.record(person, "recovery_codes_renewed", person)
        return _new_codes(person)


def _remove(person: User) -> None:
    TOTPDevice.objects.filter(user=person).delete()
    StaticDevice.objects.filter(user=person).delete()


def turn_off(person: User, code: str) -> None:
    check(person, code)
    with transaction.atomic():
        account_trail.record(person, "second_factor_removed", person)
        _remove(person)


@transaction.atomic
def reset(administrator: User | None, person: User) -> None:
    """For someone who has lost both phone and codes. With no administrator, it is the operator's doing."""
    if administrator:
        access.require(administrator, Role.ADMINISTRATOR)
    audit.lock(audit.SITE)
    if administrator == person:
        raise Refused("Turn off your own second factor from your profile, with a code.")
    if not is_on(person):
        raise Refused(f"{person} has no second factor.")
    account_trail.record(administrator, "second_factor_reset", person)
    _remove(person)
    sign_ins.end_everywhere(person, by=administrator)
    body = (
        f"{person.name},\n\n{administrator or 'The operator'} removed the second factor from your account. "
        "If you did not ask for this, tell your agency.\n"
    )
    mail.send([person], "Your riskportal second factor was removed", body)
