"""Projects and their hazard identification worksheets."""

from django.db import transaction

from assessments.drafts.edits import new_key
from assessments.engine import JsonObject
from assessments.engine.document.validation import MOST, parse
from assessments.engine.document.worksheet import WorksheetRow
from assessments.errors import Refused
from assessments.exchange.places.position import Landmark, Position
from assessments.models import Project, Status, WorksheetEntry
from riskportal.accounts.models import Role, User

from . import access, audit


@transaction.atomic
def save(user: User, site: JsonObject, project: Project | None = None) -> Project:
    """Create or change a project from the `site` of a document."""
    access.require(user, Role.PRACTITIONER)
    project = _locked(user, project) if project else Project(organisation=user.organisation)
    before = project.as_site() if project.pk else {}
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
    audit.record(audit.chain_of(project), user, "edited" if before else "created", changes=changes)
    return project


def for_site(user: User, site: JsonObject) -> Project:
    """The firm's project for this site, made if there is none."""
    found = access.projects(user).filter(park__iexact=site["park"], site__iexact=site["name"]).first()
    return found or save(user, site)


def position_of(project: Project) -> Position | None:
    if project.latitude is None or project.longitude is None:
        return None
    return Position(project.latitude, project.longitude)


def other_sites(user: User, park: str, project: Project | None = None) -> list[Landmark]:
    """The park's sites that have a position and that this person may see, apart from the project's own."""
    found = access.projects(user).filter(park__iexact=park)
    return [Landmark(each.site, at) for each in found if each != project and (at := position_of(each))]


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
