"""Projects and their hazard identification worksheets."""

from django.db import transaction

from assessments.drafts.edits import new_key
from assessments.engine import JsonObject
from assessments.engine.document.validation import MOST, parse
from assessments.engine.document.worksheet import WorksheetRow
from assessments.errors import Refused
from assessments.exchange.places.position import Landmark, Position
from assessments.models import Project, Site, Status, WorksheetEntry
from riskportal.accounts.models import Role, User

from . import access, audit, sites

MOST_LANDMARKS = 300


@transaction.atomic
def save(user: User, site: JsonObject, project: Project | None = None, agency_site: Site | None = None) -> Project:
    """Create or change a project from the `site` of a document. Its names find the agency's site, unless given."""
    access.require(user, Role.PRACTITIONER)
    sites.lock()
    project = _locked(user, project) if project else Project(organisation=user.organisation)
    before, was_at = project.as_site() if project.pk else {}, project.agency_site
    renamed = (project.park, project.site) != (site["park"], site["name"])
    if not is_tied(project):
        chosen = agency_site and sites.standing().filter(pk=agency_site.pk).first()
        kept = was_at and not renamed and sites.nearest([was_at], sites.position_in(site))
        project.agency_site = chosen or kept or sites.called(site)
    elif agency_site and agency_site != was_at:
        raise Refused("This project has been submitted, so only the agency can move it to another site.")
    project.site, project.latitude, project.longitude = site["name"], site.get("latitude"), site.get("longitude")
    project.park, project.location = site["park"], site.get("location", "")
    project.client_reference = site.get("client_reference", "")
    project.save()
    after = project.as_site()
    changes = [
        audit.change(name, before.get(name), after.get(name))
        for name in before | after
        if before.get(name) != after.get(name)
    ]
    if project.agency_site != was_at:
        ends = (each and each.identifier for each in (was_at, project.agency_site))
        changes.append(audit.change("the agency's site", *ends))
    audit.record(audit.chain_of(project), user, "edited" if before else "created", changes=changes)
    return project


def is_tied(project: Project) -> bool:
    """To the agency's site, by a submission."""
    return bool(project.pk) and project.assessments.filter(revisions__isnull=False).exists()


def particulars(site: Site) -> JsonObject:
    """As the `site` of a document."""
    return {"park": site.park.name, "name": site.name} | (site.position._asdict() if site.position else {})


def at(user: User, site: Site) -> Project:
    """The firm's project at one of the agency's sites, made if there is none."""
    return access.projects(user).filter(agency_site=site).first() or save(user, particulars(site), agency_site=site)


def for_site(user: User, site: JsonObject) -> Project:
    """The firm's project for this site, made if there is none."""
    found = access.projects(user).filter(park__iexact=site["park"], site__iexact=site["name"]).first()
    known = None if found else sites.called(site)
    return found or (known and access.projects(user).filter(agency_site=known).first()) or save(user, site)


def position_of(project: Project) -> Position | None:
    if project.latitude is None or project.longitude is None:
        return None
    return Position(project.latitude, project.longitude)


def other_sites(user: User, park: str, project: Project | None = None) -> list[Landmark]:
    """The park's sites that have a position, the firm's and the agency's, apart from the project's own."""
    ours = access.projects(user).filter(park__iexact=park)
    found = [Landmark(each.site, at) for each in ours if each != project and (at := position_of(each))]
    theirs = sites.standing().filter(park=sites.park_called(park)).exclude(projects__in=ours)
    theirs = theirs.exclude(pk=project.agency_site_id) if project and project.agency_site_id else theirs
    return found + [Landmark(each.name, each.position) for each in theirs[:MOST_LANDMARKS] if each.position]


def _locked(user: User, project: Project) -> Project:
    audit.lock(audit.chain_of(project))
    return access.project(user, project.pk)


@transaction.atomic
def remove(user: User, project: Project) -> None:
    project = _locked(user, project)
    if project.assessments.exclude(status=Status.DISCARDED).exists():
        raise Refused("A project that holds assessments cannot be removed.")
    project.removed = True
    project.save()
    audit.record(audit.chain_of(project), user, "removed")


@transaction.atomic
def save_worksheet_row(user: User, project: Project, row: JsonObject) -> WorksheetEntry:
    project = _locked(user, project)
    rows = {entry.key: entry.answers for entry in project.worksheet.all()}
    answers = {name: value for name, value in row.items() if name != "key"}
    repeated = (key for key, held in rows.items() if held == answers)  # a double click
    key = row.get("key") or next(repeated, None) or new_key(row["cause"], rows)
    if key not in rows and len(rows) >= MOST["worksheet"]:
        raise Refused(f"A worksheet holds at most {MOST['worksheet']} rows.")
    parse(WorksheetRow, {"key": key, **answers})
    entry, _ = project.worksheet.update_or_create(key=key, defaults={"answers": answers})
    audit.record(
        audit.chain_of(project), user, "edited", changes=[audit.change(f"Worksheet: {key}", rows.get(key), answers)]
    )
    return entry


@transaction.atomic
def remove_worksheet_row(user: User, project: Project, entry: WorksheetEntry) -> None:
    project = _locked(user, project)
    linked = access.assessments(user).filter(project=project, hazards__answers__worksheet_row=entry.key).first()
    if linked:
        raise Refused(f"This row is a hazard of “{linked}”. Remove it there first.")
    entry.delete()
    audit.record(
        audit.chain_of(project),
        user,
        "edited",
        changes=[audit.change(f"Worksheet: {entry.key}", entry.answers, None)],
    )
