"""Who has an account."""

from collections.abc import Collection

from django.core import signing
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from assessments.errors import Refused
from assessments.models import Park
from riskportal.accounts.models import Role, User

from . import access, account_trail, audit, mail, organisations, passwords, remits, sign_ins
from .tokens import create_token as create_token

_FIRST = signing.TimestampSigner(salt="first-administrator")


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
    account_trail.created(person, by=person)
    return person


def everyone(administrator: User) -> QuerySet[User]:
    access.require(administrator, Role.ADMINISTRATOR)
    return User.objects.select_related("organisation").order_by("-is_active", "name")


def _require_free(email: str, person: User) -> None:
    if User.objects.filter(email=email).exclude(pk=person.pk).exists():
        raise Refused("Someone with this email address already has an account.")


@transaction.atomic
def save_person(
    administrator: User, person: User, new_organisation: str = "", parks: Collection[Park | None] | None = None
) -> User:
    """Invite someone, or change their account. `parks` are a manager's, if they are to change."""
    access.require(administrator, Role.ADMINISTRATOR)
    audit.lock(audit.SITE)
    _require_free(person.email, person)
    if new_organisation:
        person.organisation = organisations.named(administrator, new_organisation)
    if person.is_practitioner and not person.organisation:
        raise Refused("Organisation is required for a practitioner")
    if person.pk:
        _change(administrator, person)
    else:
        person.set_unusable_password()
        person.save()
        account_trail.created(person, by=administrator)
    if parks is not None or not person.is_manager:
        remits.give(administrator, person, parks if parks and person.is_manager else ())
    if not _administrators().exists():
        raise Refused("The portal needs one active administrator. Appoint another first.")
    return person


def _change(administrator: User, person: User) -> None:
    was = User.objects.get(pk=person.pk)
    # Whoever holds the address gets the password links and the provider's sign-in, so only its owner may move it.
    if person.email != was.email and person != administrator and not was.is_invited:
        person.email, person.proposed_email = was.email, person.email
        person.save(update_fields=["proposed_email"])
        account_trail.record(administrator, "email_proposed", person, about=person.proposed_email)
        body = (
            f"{person.name},\n\n{administrator.name} proposes to change your address to {person.proposed_email}. "
            f"Nothing changes unless you sign in and accept it.\n\n{mail.absolute(reverse('profile'))}\n"
        )
        mail.send([person], "A new address is proposed for your riskportal account", body)
    person.save(update_fields=["name", "email", "role", "organisation", "is_active"])
    account_trail.changed(person, was, by=administrator)
    if person.email != was.email:
        passwords.forget_mailings(person)
    # On reactivation too, since release 1.0.0 ended nothing when it deactivated someone.
    if person.is_active != was.is_active:
        sign_ins.end_everywhere(person, by=administrator)


@transaction.atomic
def answer_proposed_email(person: User, email: str, *, accept: bool) -> None:
    """`email` is the one that they were shown."""
    audit.lock(audit.SITE)
    was, person = User.objects.get(pk=person.pk), User.objects.get(pk=person.pk)
    if not email or email != person.proposed_email:
        raise Refused("That email address is no longer the one proposed.")
    if accept:
        _require_free(email, person)
        person.email = email
        account_trail.changed(person, was, by=was)
        passwords.forget_mailings(person)
    else:
        account_trail.record(person, "email_declined", person, about=email)
    person.proposed_email = ""
    person.save(update_fields=["email", "proposed_email"])


@transaction.atomic
def save_profile(person: User) -> None:
    audit.lock(audit.SITE)
    was = User.objects.get(pk=person.pk)
    person.save(update_fields=["name", "qualifications"])
    account_trail.changed(User.objects.get(pk=person.pk), was, by=person)
