"""A manager's changes to what a site is: its details, and merging or parting sites and parks."""

from django.db import transaction
from django.db.models import Q, QuerySet

from assessments.engine import JsonObject
from assessments.errors import Refused
from assessments.exchange.places import names
from assessments.models import Access, Park, Project, Remit, Share, Site, SiteRecord
from riskportal.accounts.models import Role, User

from . import access, register, remits, screening, site_records, site_trail, sites

_FILLED_TOGETHER = (
    ("reference",),
    ("owner",),
    ("latitude", "longitude"),
    ("slope_class", "facility_group", "reach", "screening_index"),
    ("legacy_pll", "legacy_individual_risk", "legacy_verdict", "legacy_source", "legacy_year"),
)


def park_for(user: User, name: str) -> Park:
    """A manager of all parks may add one."""
    park = sites.add_park(user, name) if access.has_all_parks(user) else sites.park_called(name)
    if not park or not access.parks(user).filter(pk=park.pk).exists():
        raise Refused(f"“{name}” is not one of your parks.")
    return park


@transaction.atomic
def save(user: User, given: JsonObject, site: Site | None = None, **details: object) -> Site:
    """Add a site or change one. `given` has only the fields that are to change, with the park by its name."""
    access.require(user, Role.MANAGER)
    sites.lock()
    site = access.site(user, site.pk) if site else Site()
    before, was_called = site_trail.answers(site) if site.pk else {}, (site.park_id, site.key)
    for name, value in given.items():
        setattr(site, name, park_for(user, value) if name == "park" else value)
    site.key, site.screening_index = names.key(site.name), screening.index_of(site, screening.in_force())
    namesakes = sites.standing().filter(park=site.park, key=site.key).exclude(pk=site.pk)
    if (site.park_id, site.key) != was_called and (other := sites.nearest(namesakes, site.position)):
        raise Refused(f"{site.park} has “{other}” already, as {other.identifier}. Use that, or another name.")
    if not site.pk:
        return sites.add(user, site)
    if changes := site_trail.changes(before, site):
        site.save()
        register.follow(site)
        site_trail.record(site, user, "site_changed", site, changes=changes, **details)
    return site


@transaction.atomic
def merge(user: User, merged: Site, kept: Site) -> None:
    """Everything of one site becomes the other's, which takes the stricter status and any details that it lacks."""
    merged, kept = site_records.locked(user, merged), access.site(user, kept.pk)
    if merged == kept:
        raise Refused("A site cannot be merged into itself.")
    before, status = site_trail.answers(kept), max(merged.status, kept.status, key=Access.values.index)
    for group in _FILLED_TOGETHER:
        if all(getattr(kept, name) in (None, "") for name in group):
            vars(kept).update({name: getattr(merged, name) for name in group})
    kept.next_inspection = min(filter(None, (kept.next_inspection, merged.next_inspection)), default=None)
    kept.save()
    # A firm that was given one of them was not given the other's assessments.
    unshared = tuple(Share.objects.filter(site__in=(merged, kept)))
    tied = list(submitted_projects(merged))
    moved: list[site_trail.Row] = [*merged.records.all(), *merged.actions.all(), merged, *merged.merged.all()]
    for row in moved:
        setattr(row, "merged_into" if isinstance(row, Site) else "site", kept)
        row.save()
    merged.projects.update(agency_site=kept)
    for project in tied:
        project.agency_site = kept
    register.follow(kept)
    said = {"name": f"{merged} ({merged.identifier})", "changes": site_trail.changes(before, kept), "gone": unshared}
    site_trail.record(kept, user, "site_merged", kept, *moved, *tied, **said)
    Share.objects.filter(site__in=(merged, kept)).delete()
    if merged.status != kept.status:
        site_records.note_status(user, kept, status, f"Merged with {merged}: one of the two was {status}.")


def submitted_projects(site: Site) -> QuerySet[Project]:
    return site.projects.filter(assessments__revisions__isnull=False).distinct().select_related("organisation")


@transaction.atomic
def part(user: User, site: Site, project: Project, name: str, *, with_events: bool) -> Site:
    """Give a firm's project a site of its own, where it was taken for another place.

    It takes the status, and the works and events that name its assessments; `with_events`, those that name none too.
    """
    site = site_records.locked(user, site)
    if not submitted_projects(site).filter(pk=project.pk).exists():
        raise Refused("That assessment is no longer at this site.")
    new = save(user, {"park": site.park.name, "name": name})
    latest = project.assessments.filter(revisions__isnull=False).latest("revisions__pk").revisions.latest("pk")
    if at := sites.position_in(latest.frozen["document"]["site"]):
        new = save(user, at._asdict(), new)
    project.agency_site = new
    project.save(update_fields=["agency_site"])
    register.follow(new)
    own = Q(revision__assessment__project=project)
    own |= Q(revision=None, kind=SiteRecord.Kind.EVENT) if with_events else Q()
    for record in (moved := list(site.records.filter(own, status=""))):
        record.site = new
        record.save()
    site_trail.record(site, user, "site_parted", *moved, name=f"{new} ({new.identifier})")
    site_trail.record(new, user, "project_linked", project, name=project.organisation.name)
    if site.status != new.status:
        site_records.note_status(user, new, site.status, f"Parted from {site}, which was {site.status}.")
    return new


def _locked_park(user: User, park: Park) -> Park:
    access.require_all_parks(user)
    sites.lock()
    if not (found := access.parks(user).filter(pk=park.pk).first()):
        raise Refused(f"“{park}” has just been merged into another park.")
    return found


@transaction.atomic
def rename_park(user: User, park: Park, name: str) -> None:
    park = _locked_park(user, park)
    if (other := sites.park_called(name)) and other != park:
        raise Refused(f"Name is taken by “{other}”. If they are one park, merge them.")
    before, old = site_trail.answers(park), Park(name=park.name, key=park.key, merged_into=park)
    park.name = " ".join(name.split())
    if not other:  # its old name still leads to it
        park.key = names.park_key(name)
    park.save()
    rows = [park] if other else [park, Park.objects.bulk_create([old])[0]]
    register.follow_park(park)
    site_trail.record(None, user, "park_renamed", *rows, name=old.name, changes=site_trail.changes(before, park))


@transaction.atomic
def merge_parks(user: User, merged: Park, kept: Park) -> list[Site]:
    """Returns the sites that now have a namesake in the park, which may be duplicates too."""
    merged, kept = _locked_park(user, merged), _locked_park(user, kept)
    if merged == kept:
        raise Refused("A park cannot be merged into itself.")
    taken = set(kept.sites.filter(merged_into=None).values_list("key", flat=True))
    moved, spellings = list(merged.sites.all()), [merged, *Park.objects.filter(merged_into=merged)]
    merged.sites.update(park=kept)
    Park.objects.filter(pk__in=[each.pk for each in spellings]).update(merged_into=kept)
    for site in moved:
        site.park = kept
    for each in spellings:
        each.merged_into = kept
    register.follow_park(kept)
    site_trail.record(None, user, "park_merged", *spellings, *moved, name=merged.name, about=f"into {kept}")
    for remit in Remit.objects.filter(park=merged):
        held = remit.manager.remits.all()
        remits.give(user, remit.manager, {kept if each.park == merged else each.park for each in held})
    return [site for site in moved if site.key in taken and not site.merged_into_id]
