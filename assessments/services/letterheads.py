"""A firm's logo, address and statement of limitations, which any of its practitioners may set."""

from django.db import transaction

from assessments.models import Letterhead
from riskportal.accounts.models import Organisation, Role, User

from . import access, audit, logos


def of(organisation: Organisation) -> Letterhead:
    """Blank and unsaved if they have set none."""
    return Letterhead.objects.filter(organisation=organisation).first() or Letterhead(organisation=organisation)


def own(user: User) -> Letterhead:
    access.require(user, Role.PRACTITIONER)
    return of(Organisation.objects.get(people=user))


def save(user: User, address: str, limitations: str, logo: bytes | None = None, *, remove_logo: bool = False) -> None:
    """The logo stays as it is unless it is replaced or removed."""
    access.require(user, Role.PRACTITIONER)
    given = {"address": address, "limitations": limitations}
    if logo or remove_logo:
        given["logo"] = logos.store(logo) if logo else ""
    with transaction.atomic():
        audit.lock(audit.SITE)
        _change(user, own(user), given)


def carry_over(administrator: User, merged: Organisation, kept: Organisation) -> None:
    """In a merger, the organisation that is kept takes whatever it has not set itself."""
    ours, theirs = of(kept), of(merged).particulars()
    _change(administrator, ours, {name: held or theirs[name] for name, held in ours.particulars().items()})


def _change(user: User, letterhead: Letterhead, given: dict[str, str]) -> None:
    old = letterhead.particulars()
    if changes := [audit.change(name.capitalize(), old[name], new) for name, new in given.items() if new != old[name]]:
        Letterhead.objects.update_or_create(organisation=letterhead.organisation, defaults=given)
        audit.record(audit.SITE, user, "letterhead_changed", name=letterhead.organisation.name, changes=changes)
