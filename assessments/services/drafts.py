"""Starting, changing and discarding the draft of an assessment.

A change is made and calculated with no lock held. It is written only if nobody else has saved meanwhile.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from django.db import transaction
from django.utils import timezone

from assessments.drafts import causes, conclusions, edits, states
from assessments.drafts.changes import audited
from assessments.drafts.data import WRITTEN_FOR, DraftData
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.criteria import DEFAULT
from assessments.engine.document.validation import exceeded_limits
from assessments.errors import Refused
from assessments.models import Assessment, Photograph, Project, Revision, Status, TerrainRun
from riskportal.accounts.models import User

from . import access, audit, calculations, criteria, projects, rows

T = TypeVar("T")
ATTEMPTS = 20  # in each round of a crowd of saves, one gets through
WITH_THE_REVIEWER = "This assessment is with the reviewer, so it cannot be changed. Withdraw it first."


class Overtaken(Refused):
    """Someone else saved first."""


def draft_of(assessment: Assessment) -> Draft:
    return Draft(rows.load(assessment), partial(calculations.kept_verdicts, assessment))


def state_of(draft: DraftData) -> states.State:
    return states.state_of(draft, criteria.for_storage(draft.get("criteria", DEFAULT)))


def locked(user: User, assessment: Assessment) -> Assessment:
    """The assessment as it stands once other writers have finished."""
    audit.lock(audit.chain_of(assessment))
    return access.assessment(user, assessment.pk)


def _require_within_limits(draft: Draft) -> None:
    for problem in exceeded_limits(draft.outline):
        raise Refused(f"That would pass a limit: {problem}.")


class _Save:
    """All that a save is to write, worked out before the lock is taken."""

    def __init__(self, before: Draft, after: Draft, *, restoring: bool = False) -> None:
        _require_within_limits(after)
        # A large draft has no result until the worker is done. Unrecorded conclusions were for the one that it had.
        unrecorded = after.is_large and WRITTEN_FOR not in after.data
        result = after.result or (before.result if unrecorded else None)
        # Restored conclusions are not rewritten ones: they still stand for the verdicts that they were written for.
        conclusions.note_verdicts(after.data if restoring else before.data, after.data, result)
        self.draft, self.summary = after.data, conclusions.summary_of(after.result)
        self.rows, self.details = rows.changes(before.data, after.data), audited(before, after)

    def write(self, user: User, assessment: Assessment, action: str, **details: object) -> None:
        assessment.summary, assessment.updated_at = self.summary, timezone.now()
        rows.store(assessment, self.draft, self.rows)
        audit.record(audit.chain_of(assessment), user, action, **self.details, **details)


def create(
    user: User,
    project: Project | JsonObject,
    document: Mapping[str, Any],
    *,
    example: str = "",
    source: str = "",
    follows: Revision | None = None,
) -> Assessment:
    """In a project, or in the project for a site.

    `source` says where a draft that is not blank came from, and `follows` is the approval that it reassesses.
    """
    draft: DraftData = edits.without_nulls(document)
    _require_within_limits(Draft(draft))  # before a project is made for it
    draft["criteria"] = criteria.as_uploaded(draft.get("criteria", DEFAULT))
    with transaction.atomic():
        project = access.project(user, project.pk) if isinstance(project, Project) else projects.for_site(user, project)
        _adopt_worksheet(user, project, draft)
    # A document names its photographs by hash. Knowing a hash must not open another firm's photograph.
    ours = set(
        Photograph.objects.filter(assessment__project__in=access.projects(user)).values_list("sha256", flat=True)
    )
    draft["photographs"] = [{"caption": ""} | each for each in draft.get("photographs", ()) if each["sha256"] in ours]
    _disown_terrain(user, draft)
    causes.follow(draft)
    draft |= {"site": project.as_site(), "worksheet": [entry.as_row() for entry in project.worksheet.all()]}
    empty = edits.blank("", "") | {"site": draft["site"], "worksheet": draft["worksheet"]}
    save = _Save(Draft(empty | {"criteria": criteria.for_document(DEFAULT)}), Draft(draft))
    with transaction.atomic():
        assessment = Assessment.objects.create(project=project, title=draft["title"], example=example)
        save.write(user, assessment, "created", source=source, **({"follows": follows.pk} if follows else {}))
    return assessment


def _disown_terrain(user: User, draft: DraftData) -> None:
    """Likewise, another firm's study and its maps. The figures stay."""
    for used in draft.get("terrain", {}).values():
        run = TerrainRun.objects.filter(project__in=access.projects(user), sha256=used.get("study_sha256")).first()
        if not (run and f"{used.get('map_sha256')}.jpg" in run.record["files"].values()):
            used.pop("study_sha256", None)
            used.pop("map_sha256", None)


def _adopt_worksheet(user: User, project: Project, draft: DraftData) -> None:
    """Add the document's rows to the project's worksheet, under new keys where theirs name other rows."""
    present = {entry.key: entry.as_row() for entry in project.worksheet.all()}
    moved = {}
    for row in draft.get("worksheet", ()):
        if present.get(row["key"]) != row:
            moved[row["key"]] = key = edits.new_key(row["key"], present) if row["key"] in present else row["key"]
            present[key] = projects.save_worksheet_row(user, project, row | {"key": key}).as_row()
    for hazard in draft["hazards"]:
        if hazard.get("worksheet_row") in moved:
            hazard["worksheet_row"] = moved[hazard["worksheet_row"]]


@contextmanager
def editing(
    user: User, assessment: Assessment, loaded: Draft | None = None, tried: Draft | None = None, restored: str = ""
) -> Iterator[DraftData]:
    """The draft, to change in place. It is saved and audited on leaving the block, unless that raises or is overtaken.

    `loaded` is the draft that was read with `assessment`, and `tried` is what the change is expected to make of it:
    neither is then worked out again. `restored` says what the change brings back, if it is a restoration.
    """
    read = assessment if loaded else access.assessment(user, assessment.pk)
    if read.is_locked:
        raise Refused(WITH_THE_REVIEWER)
    before = loaded or draft_of(read)
    yield (draft := edits.copy_of(before.data))
    causes.follow(draft)
    save = None
    if draft != before.data:
        if not restored:
            edits.reopen_strikes(before.data, draft)
        after = (tried or before).holding(draft)
        after.kept = before.kept
        save = _Save(before, after, restoring=bool(restored))
        save.details["undo"] = states.undo_of(state_of(before.data), state_of(draft))
        save.details |= {"restored": restored} if restored else {}
    with transaction.atomic():
        current = locked(user, assessment)
        if current.is_locked:
            raise Refused(WITH_THE_REVIEWER)
        if current.updated_at != read.updated_at:
            raise Overtaken("Someone else saved this assessment at the same moment. Try again.")
        if save:
            if current.status in (Status.APPROVED, Status.SUPERSEDED):
                current.status = Status.DRAFT  # the approved revision stands until another is approved
            save.write(user, current, "edited")


def change(
    user: User,
    assessment: Assessment,
    edit: Callable[[DraftData], T],
    loaded: Draft | None = None,
    tried: Draft | None = None,
    restored: str = "",
) -> T:
    """Save an edit of the draft, making it afresh on the latest draft if someone else saves first."""
    for _ in range(ATTEMPTS):
        with suppress(Overtaken), editing(user, assessment, loaded, tried, restored) as draft:
            return edit(draft)
        loaded = None
    raise Refused("Others are saving this assessment so often that this could not be saved. Try again.")


def confirm_conclusions(user: User, assessment: Assessment) -> None:
    """Say that they still hold for the verdicts as those are now."""

    def confirm(data: DraftData) -> None:
        (draft := Draft(data)).insist()
        if draft.result and draft.outdated_conclusions:
            data[WRITTEN_FOR] = conclusions.verdicts_of(draft.result)

    change(user, assessment, confirm)


@transaction.atomic
def discard(user: User, assessment: Assessment) -> None:
    assessment = locked(user, assessment)
    if assessment.revisions.exists():
        raise Refused("An assessment that has been submitted stays on record.")
    assessment.status = Status.DISCARDED
    assessment.save(update_fields=["status"])
    audit.record(audit.chain_of(assessment), user, "discarded")
