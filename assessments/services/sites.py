"""Which of the agency's sites a name means. Whatever makes or changes a site holds the register's lock."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q, QuerySet

from assessments.engine import JsonObject
from assessments.exchange.places import names
from assessments.exchange.places.position import Position
from assessments.exchange.places.words import distance
from assessments.models import Park, Project, Revision, Site
from riskportal.accounts.models import Organisation, User

from . import audit, register, searching, site_trail

SAME_NAME_KM = 5.0  # further apart, two lookouts of one name are two sites
NEARBY_KM, MOST_SUGGESTED = 0.5, 5


@dataclass
class Suggestion:
    site: Site
    km: float | None

    @property
    def distance(self) -> str:
        return "" if self.km is None else f"{distance(self.km)} away"


def lock() -> None:
    audit.lock(audit.SITE)


def standing() -> QuerySet[Site]:
    return Site.objects.filter(merged_into=None).select_related("park")


def position_in(given: JsonObject) -> Position | None:
    held = given.get("latitude"), given.get("longitude")
    return None if None in held else Position(*held)  # type: ignore[arg-type]


def park_called(name: str) -> Park | None:
    found = Park.objects.filter(key=names.park_key(name)).select_related("merged_into").first()
    return found and (found.merged_into or found)


def add_park(user: User | None, name: str) -> Park:
    """Unless it is there already."""
    if not (park := park_called(name)):
        park = Park.objects.create(name=" ".join(name.split()), key=names.park_key(name))
        site_trail.record(None, user, "park_added", park, name=park.name)
    return park


def nearest(namesakes: Iterable[Site], at: Position | None) -> Site | None:
    """The one that is meant by their name at this position."""
    gaps = [(at.km_to(each.position) if at and each.position else SAME_NAME_KM, each) for each in namesakes]
    gap, site = min(gaps, key=lambda each: each[0], default=(math.inf, None))
    return site if gap <= SAME_NAME_KM else None


def called(given: JsonObject) -> Site | None:
    """By the `site` of a document."""
    namesakes = Site.objects.filter(park=park_called(given["park"]), key=names.key(given["name"])).order_by("pk")
    found = nearest(namesakes, position_in(given))
    return found and (found.merged_into or found)


def suggested(given: JsonObject) -> list[Suggestion]:
    """Those of a like name in a like park, and those nearby whatever they are called."""
    name, park, at = names.key(given.get("name", "")), names.park_key(given.get("park", "")), position_in(given)
    parks = [pk for pk, key in Park.objects.values_list("pk", "key") if park and names.are_alike(park, key)]
    parks += [found.pk] if park and (found := park_called(given["park"])) else []
    named = Site.objects.filter(Q(park__in=parks) | Q(key=name)).values_list("pk", "key", "merged_into")
    alike = {kept or pk for pk, key, kept in named if len(name) > 2 and names.are_alike(name, key)}
    wanted = Q(pk__in=sorted(alike)[:500]) | Q(key=name, park__in=parks)
    if at:
        north, east = 0.005, 0.005 / max(math.cos(math.radians(at.latitude)), 0.01)
        wanted |= Q(
            latitude__range=(at.latitude - north, at.latitude + north),
            longitude__range=(at.longitude - east, at.longitude + east),
        )
    near = [Suggestion(each, at and each.position and at.km_to(each.position)) for each in standing().filter(wanted)]
    near = [each for each in near if each.site.pk in alike or each.site.key == name or (each.km or 0) <= NEARBY_KM]
    near.sort(key=lambda each: (each.site.key != name, math.inf if each.km is None else each.km, each.site.pk))
    return near[:MOST_SUGGESTED]


def _identified(words: str) -> QuerySet[Site] | None:
    if not (number := re.fullmatch(r"(?i)s(\d{4,12})", words.strip())):
        return None
    return Site.objects.filter(Q(pk=number[1]) | Q(merged=number[1]) | Q(reference__iexact=words.strip()))


def matching(words: str) -> Q:
    """The sites that have each word in their name, park, reference or owner; or that identifier."""
    if (identified := _identified(words)) is not None:
        return Q(pk__in=identified)
    return searching.each_word_in(("name", "park__name", "reference", "owner"), words)


def matching_entries(words: str) -> Q:
    """The same for the register, with its titles and firms. Joining those tables would take twice as long."""
    if (identified := _identified(words)) is not None:
        return Q(agency_site__in=identified)
    return Q(
        *(
            Q(site__icontains=word)
            | Q(title__icontains=word)
            | Q(park__in=list(Park.objects.filter(name__icontains=word).values_list("name", flat=True)))
            | Q(organisation__in=list(Organisation.objects.filter(name__icontains=word)))
            | Q(agency_site__in=Site.objects.exclude(reference="").filter(reference__icontains=word))
            for word in searching.words(words)
        )
    )


def add(user: User | None, site: Site, **details: object) -> Site:
    site.key = names.key(site.name)
    site.save()
    site_trail.record(site, user, "site_added", site, changes=site_trail.changes({}, site), **details)
    return site


def adopt(user: User | None, project: Project, given: JsonObject) -> None:
    """As a project is first submitted, with `given` as its site, it is tied to one of the agency's for good."""
    lock()
    site = Project.objects.get(pk=project.pk).agency_site or called(given)
    site = site or add(user, Site(park=add_park(user, given["park"]), name=" ".join(given["name"].split())))
    if not site.position and (at := position_in(given)):
        before, (site.latitude, site.longitude) = site_trail.answers(site), at
        site.save()
        register.follow(site)
        site_trail.record(site, user, "site_changed", site, changes=site_trail.changes(before, site))
    if not project.assessments.filter(revisions__isnull=False).exists() or not user:
        project.agency_site = site
        project.save(update_fields=["agency_site"])
        site_trail.record(site, user, "project_linked", project, name=project.organisation.name)


def catch_up() -> None:
    """Tie the projects that were submitted before sites were the agency's, by their latest submissions."""
    waiting = Project.objects.filter(agency_site=None, assessments__revisions__isnull=False).distinct()
    for project in waiting.order_by("pk"):
        latest = Revision.objects.filter(assessment__project=project).latest("pk")
        with transaction.atomic():
            adopt(None, project, latest.frozen["document"]["site"])
