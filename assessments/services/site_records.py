"""Writing a site's log and its actions."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from assessments.engine import JsonObject
from assessments.engine.working.notation import plain
from assessments.errors import Refused
from assessments.models import Access, Action, Course, Revision, Site, SiteRecord
from assessments.reports.issue import day
from assessments.storage import files
from riskportal.accounts.models import User

from . import access, photographs, site_standing, site_trail, sites

Kind = SiteRecord.Kind
MOST_PHOTOGRAPHS, REPORT_MEGABYTES = 12, 50


def locked(user: User, site: Site) -> Site:
    sites.lock()
    return access.managed_site(user, site.pk)


def _is_recent(record: SiteRecord) -> bool:
    """So that the same again is a double click."""
    return not record.withdrawn and timezone.now() - record.recorded_at < timedelta(seconds=10)


def _write(user: User, site: Site, kind: Kind, on: date, **fields: Any) -> SiteRecord:
    if on > timezone.localdate():
        raise Refused("Date must be today or earlier")
    fields |= {"site": site, "kind": kind, "on": on, "recorded_by": user}
    last = site.records.order_by("pk").last()
    if last and _is_recent(last) and all(getattr(last, name) == value for name, value in fields.items()):
        return last
    was_due = site.next_inspection if kind == Kind.INSPECTION else None
    record = SiteRecord.objects.create(recorded_at=timezone.now(), was_due=was_due, **fields)
    facts = str(record), record.get_course_display(), record.volume_m3 and f"{plain(record.volume_m3)} m³", day(on)
    about = ", ".join(fact for fact in facts if fact)
    site_trail.record(site, user, "site_recorded", record, about=about, note=record.note)
    return record


def _set(user: User, site: Site, **fields: object) -> None:
    before = site_trail.answers(site)
    vars(site).update(fields)
    if changes := site_trail.changes(before, site):
        site.save()
        site_trail.record(site, user, "site_changed", site, changes=changes)


def note_status(user: User, site: Site, status: str, note: str, kind: Kind = Kind.STATUS, **decided: Any) -> None:
    """With the lock held. Every change of status is in the log, from which a past date's is found."""
    _write(user, site, kind, timezone.localdate(), status=status, note=note, **decided)
    _set(user, site, status=status)


@transaction.atomic
def decide(user: User, site: Site, status: str, course: str, note: str, seen: str | None = None) -> None:
    """`seen` is the `subject` that the manager was shown."""
    site = locked(user, site)
    worst = next(iter(site_standing.approvals(site)), None)
    if seen not in (None, subject(site, worst)):
        last = site_standing.latest_decision(site)
        if last and _is_recent(last) and (last.recorded_by, last.status, last.note) == (user, status, note):
            return  # a double click
        raise Refused(
            f"The site's status or assessment has changed since you opened this page. It is now {site.status}. "
            "Check it, then decide."
        )
    decided: JsonObject = {}
    if worst and worst.needs_a_decision:
        if not course:
            raise Refused("Choose what is to be done about the risk")
        if course == Course.TOLERATE and worst.verdict != "tolerable":
            raise Refused("Only a tolerable risk can be tolerated")
        if course == Course.AVOID and status == Access.OPEN:
            raise Refused("To keep people away, the site must be restricted or closed")
        decided = {"course": course, "revision_id": worst.revision_id, "verdict": worst.verdict}
    note_status(user, site, status, note, Kind.DECISION, **decided)


def subject(site: Site, worst: site_standing.Approval | None) -> str:
    return f"{site.status} {worst.revision_id} {worst.verdict}" if worst else site.status


def store_photograph(user: User, site: Site, upload: UploadedFile) -> str:
    """Before its record is written, so that a form that must be corrected can keep it."""
    access.managed_site(user, site.pk)
    files.write(files.photograph(sha256 := files.digest(jpeg := photographs.prepare(upload))), jpeg)
    return sha256


@transaction.atomic
def inspect(user: User, site: Site, on: date, note: str, next_by: date | None, pictures: Sequence[str] = ()) -> None:
    site = locked(user, site)
    is_latest = not site_standing.records(Kind.INSPECTION).filter(site=site, on__gt=on).exists()
    _write(user, site, Kind.INSPECTION, on, note=note, files=list(pictures))
    if is_latest:
        _set(user, site, next_inspection=next_by)


@transaction.atomic
def note_event(
    user: User,
    site: Site,
    on: date,
    kind: str,
    note: str = "",
    volume_m3: float | None = None,
    hazard: tuple[int, str] | None = None,
    pictures: Sequence[str] = (),
) -> None:
    """`hazard` is a revision and the key of its hazard, if the event is known to be that one."""
    site, fields = locked(user, site), {"hazard_kind": kind, "note": note, "volume_m3": volume_m3}
    for approval in site_standing.approvals(site) if hazard else ():
        for key, name, own_kind, _ in approval.entry.rates:
            if (approval.revision_id, key) == hazard:
                fields |= {"revision_id": approval.revision_id, "part": key, "name": name, "hazard_kind": own_kind}
    _write(user, site, Kind.EVENT, on, files=list(pictures), **fields)


@transaction.atomic
def mark_built(
    user: User, site: Site, revision: Revision, key: str, on: date, note: str = "", pictures: Sequence[str] = ()
) -> None:
    site = locked(user, site)
    if revision.pk not in (each.revision_id for each in site_standing.approvals(site)):
        raise Refused("That assessment is no longer in force at this site.")
    built, parts = site_standing.records(Kind.WORKS).filter(revision=revision), site_standing.parts_of(revision)
    if parts[key] <= {part for each in built for part in parts[each.part]}:
        raise Refused("This option is marked as built already, alone or with others.")
    if on < timezone.localdate(revision.submitted_at) - timedelta(days=365):
        raise Refused(f"Date is over a year before the option was proposed, on {day(revision.submitted_at)}")
    name = revision.frozen["result"]["options"][key]["name"]
    _write(user, site, Kind.WORKS, on, revision=revision, part=key, name=name, note=note, files=list(pictures))


def store_old_report(upload: UploadedFile) -> str:
    """A refusal reads on from the file's name."""
    if (upload.size or 0) > REPORT_MEGABYTES * 2**20:
        raise Refused(f"is larger than the limit of {REPORT_MEGABYTES} MB")
    if b"%PDF-" not in (content := upload.read())[:1024]:
        raise Refused("is not a PDF")
    files.write(files.old_report(sha256 := files.digest(content)), content)
    return sha256


@transaction.atomic
def attach(user: User, site: Site, name: str, sha256: str, note: str = "") -> None:
    site = locked(user, site)
    if not any(sha256 in each.files for each in site_standing.records(Kind.REPORT).filter(site=site)):
        name = "".join(filter(str.isprintable, name))[-200:]
        _write(user, site, Kind.REPORT, timezone.localdate(), name=name, note=note, files=[sha256])


@transaction.atomic
def withdraw(user: User, record: SiteRecord, reason: str) -> None:
    site = locked(user, record.site)
    record = site.records.get(pk=record.pk)
    if record.status:
        raise Refused("A decision is not withdrawn. Record another.")
    if not record.withdrawn:
        if record == site_standing.records(Kind.INSPECTION).filter(site=site).first():
            _set(user, site, next_inspection=record.was_due)
        record.withdrawn = reason
        record.save()
        site_trail.record(site, user, "record_withdrawn", record, about=f"{record}, {day(record.on)}", note=reason)


@transaction.atomic
def save_action(user: User, site: Site, given: JsonObject, action: Action | None = None) -> Action:
    """`given` has only the fields that are to change."""
    site = locked(user, site)
    if given.get("done") and given["done"] > timezone.localdate():
        raise Refused("Done on must be today or earlier")
    if not action and (repeated := site.actions.filter(**given).first()):
        return repeated
    action = site.actions.get(pk=action.pk) if action else Action(site=site)
    before = site_trail.answers(action)
    vars(action).update(given)
    if changes := site_trail.changes(before, action):
        action.save()
        deed = "action_changed" if before else "action_added"
        site_trail.record(site, user, deed, action, about=action.what[:200] * bool(before), changes=changes)
    return action
