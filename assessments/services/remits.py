"""Which parks each manager answers for."""

from collections.abc import Collection, Iterator

from django.db.models import Q, QuerySet

from assessments.models import AuditEntry, Park, Remit
from riskportal.accounts.models import Role, User

from . import account_trail, audit

ALL: tuple[None] = (None,)


def managers_of(park: Park) -> QuerySet[User]:
    remits = Remit.objects.filter(Q(park=park) | Q(park=None))
    return User.objects.filter(role=Role.MANAGER, is_active=True, pk__in=remits.values("manager"))


def _held(person: User) -> list[int]:
    """0 stands for every park."""
    return sorted(park or 0 for park in person.remits.values_list("park", flat=True))


def in_words(person: User) -> str:
    return ", ".join(sorted(map(str, person.remits.select_related("park"))))


def give(by: User | None, person: User, parks: Collection[Park | None]) -> None:
    """In the caller's transaction, which holds the installation's lock."""
    if _held(person) == sorted({park.pk if park else 0 for park in parks}):
        return
    old = in_words(person)
    person.remits.all().delete()
    Remit.objects.bulk_create(Remit(manager=person, park=park) for park in set(parks))
    changes = [audit.change("parks", old, in_words(person))]
    account_trail.record(by, "parks_given", person, parks=_held(person), changes=changes)


def faults() -> Iterator[str]:
    entries = AuditEntry.objects.filter(chain=audit.SITE, action="parks_given")
    recorded = {each.said["account"]: each.said["parks"] for each in entries if each.digest() == each.sha256}
    for person in User.objects.filter(Q(pk__in=recorded) | Q(remits__isnull=False)).distinct():
        if _held(person) != recorded.get(person.pk):
            yield f"account {person.email}: its parks are not those that the audit trail records"
