"""The list of firms and agencies. Frozen revisions keep the name that they were submitted under."""

import re

from django.db import transaction
from django.db.models import Count, Q, QuerySet

from assessments.errors import Refused
from assessments.models import RegisterEntry, Review, Status
from riskportal.accounts.models import Organisation, Role, User

from . import access, audit, letterheads, shares

_FORMALITIES = {"the", "and", "pty", "proprietary", "ltd", "limited", "inc", "co", "company"}


def listed(administrator: User) -> QuerySet[Organisation]:
    access.require(administrator, Role.ADMINISTRATOR)
    return Organisation.objects.annotate(
        people_count=Count("people", distinct=True),
        project_count=Count("projects", filter=Q(projects__removed=False), distinct=True),
    ).order_by("name")


def _tidy(name: str) -> str:
    return " ".join(name.split())


def _called(name: str) -> Organisation | None:
    # Not `iexact`, which on SQLite knows only ASCII.
    return next((each for each in Organisation.objects.all() if each.name.casefold() == _tidy(name).casefold()), None)


def _gist(name: str) -> str:
    return "".join(word for word in re.findall(r"\w+", name.casefold().replace("p/l", "")) if word not in _FORMALITIES)


def spelt_like(name: str) -> Organisation | None:
    others = (each for each in Organisation.objects.all() if each.name != _tidy(name))
    return next((each for each in others if _gist(each.name) == _gist(name)), None)


def named(administrator: User, name: str) -> Organisation:
    """Added if need be, unless it seems to be another spelling: that would let a firm review its own work."""
    if found := _called(name):
        return found
    if other := spelt_like(name):
        raise Refused(
            f"The new organisation “{name}” looks like “{other}”. Choose that from the list, "
            "or add this one under Organisations if it is a different one."
        )
    return add(administrator, name)


@transaction.atomic
def add(administrator: User, name: str) -> Organisation:
    access.require(administrator, Role.ADMINISTRATOR)
    audit.lock(audit.SITE)
    if other := _called(name):
        raise Refused(f"Name is taken: “{other}” is in the list already.")
    audit.record(audit.SITE, administrator, "organisation_added", name=_tidy(name))
    return Organisation.objects.create(name=_tidy(name))


def _current(administrator: User, organisation: Organisation) -> Organisation:
    access.require(administrator, Role.ADMINISTRATOR)
    audit.lock(audit.SITE)
    if not (found := Organisation.objects.filter(pk=organisation.pk).first()):
        raise Refused(f"“{organisation}” has just been merged into another organisation.")
    return found


@transaction.atomic
def rename(administrator: User, organisation: Organisation, name: str) -> None:
    organisation = _current(administrator, organisation)
    if (other := _called(name)) and other != organisation:
        raise Refused(f"Name is taken by “{other}”. If they are one organisation, merge them.")
    if (old := organisation.name) != (new := _tidy(name)):
        organisation.name = new
        organisation.save()
        changes = [audit.change("organisation", old, new)]
        audit.record(audit.SITE, administrator, "organisation_renamed", name=old, changes=changes)


def approvals_between(first: Organisation, second: Organisation) -> list[str]:
    """Approvals that one gave the other, which a merger shows not to have been independent."""
    approvals = Review.objects.filter(status=Status.APPROVED).order_by("pk")
    return [
        f"assessment {assessment}, revision {number}, by {by['name']}"
        for reviewer, author in ((first, second), (second, first))
        for assessment, number, by in approvals.filter(
            decided_by__organisation=reviewer, revision__assessment__project__organisation=author
        ).values_list("revision__assessment", "revision__number", "reviewer")
    ]


@transaction.atomic
def merge(administrator: User, merged: Organisation, kept: Organisation) -> None:
    merged, kept = _current(administrator, merged), _current(administrator, kept)
    if merged == kept:
        raise Refused("An organisation cannot be merged into itself.")
    changes, approvals = [audit.change("organisation", merged.name, kept.name)], approvals_between(merged, kept)
    for project in merged.projects.all():
        audit.record(audit.chain_of(project), administrator, "edited", changes=changes)
    note = (
        f"People moved: {merged.people.update(organisation=kept)}. "
        f"Projects moved: {merged.projects.update(organisation=kept)}. "
        f"Register entries moved: {RegisterEntry.ever.filter(organisation=merged).update(organisation=kept)}. "
        f"Current approvals that one gave the other: {'; '.join(approvals) or 'none'}."
    )
    audit.record(audit.SITE, administrator, "organisation_merged", name=merged.name, changes=changes, note=note)
    letterheads.carry_over(administrator, merged, kept)
    shares.carry_over(administrator, merged, kept)
    merged.delete()
