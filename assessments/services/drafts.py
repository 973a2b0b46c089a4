"""Starting, changing and discarding the draft of an assessment."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils import timezone

from assessments.drafts import conclusions, edits
from assessments.drafts.data import WRITTEN_FOR, DraftData
from assessments.drafts.differences import differences
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.criteria import DEFAULT
from assessments.engine.document.validation import exceeded_limits
from assessments.engine.result import Result
from assessments.errors import Refused
from assessments.models import Assessment, Photograph, Project, Status
from riskportal.accounts.models import User

from . import access, audit, criteria, projects, rows


def draft_of(assessment: Assessment) -> Draft:
    return Draft(rows.load(assessment))


def locked(user: User, assessment: Assessment) -> Assessment:
    """The assessment as it stands once other writers have finished."""
    audit.lock(audit.chain_of(assessment))
    return access.assessment(user, assessment.pk)


def _save(user: User, assessment: Assessment, before: DraftData, after: Draft, action: str, **details: str) -> None:
    draft = after.data
    for problem in exceeded_limits(after.outline):
        raise Refused(f"That would pass a limit: {problem}.")
    assessment.summary = _summary(after.result)
    conclusions.note_verdicts(before, draft, after.result)
    assessment.updated_at = timezone.now()
    rows.store(assessment, draft)
    changes = [
        {
            "address": each.address,
            **audit.change(each.label, each.old and each.old.raw, each.new and each.new.raw),
            "was": each.old.in_full if each.old else "",
            "now": each.new.in_full if each.new else "",
        }
        for each in differences(edits.document_of(before), after.document)
    ]
    written_for = [each.get(WRITTEN_FOR) for each in (before, draft)]
    if all(written_for) and written_for[0] != written_for[1]:
        was, now = (
            "; ".join(f"{r} risk {v or 'not assessed'}" for r, v in each.items()) for each in written_for if each
        )
        changes.append(
            {"address": "conclusions", **audit.change("Conclusions stand for", was, now), "was": was, "now": now}
        )
    audit.record(audit.chain_of(assessment), user, action, changes=changes, **details)


def _summary(result: Result | None) -> JsonObject:
    if not result:
        return {}
    return conclusions.verdicts_of(result) | {"engine_version": result["engine_version"]}


@transaction.atomic
def create(
    user: User, project: Project | JsonObject, document: Mapping[str, Any], *, example: str = "", source: str = ""
) -> Assessment:
    """In a project, or in the project for a site. `source` says where a draft that is not blank came from."""
    project = access.project(user, project.pk) if isinstance(project, Project) else projects.for_site(user, project)
    draft: DraftData = edits.without_nulls(document)
    # A document names its photographs by hash. Knowing a hash must not open another firm's photograph.
    ours = set(
        Photograph.objects.filter(assessment__project__in=access.projects(user)).values_list("sha256", flat=True)
    )
    draft["photographs"] = [photo for photo in draft.get("photographs", ()) if photo["sha256"] in ours]
    _adopt_worksheet(user, project, draft)
    assessment = Assessment.objects.create(project=project, title=draft["title"], example=example)
    empty = rows.load(assessment)
    draft |= {"site": empty["site"], "worksheet": empty.get("worksheet", [])}
    draft["criteria"] = criteria.as_uploaded(draft.get("criteria", DEFAULT))
    _save(user, assessment, {**empty, "title": ""}, Draft(draft), "created", source=source)
    return assessment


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
def editing(user: User, assessment: Assessment, tried: Draft | None = None) -> Iterator[DraftData]:
    """The latest draft, to change in place. It is saved and audited on leaving the block, unless that raises.

    `tried` is the draft as the change is expected to leave it, which need not then be calculated again.
    """
    with transaction.atomic():
        current = locked(user, assessment)
        if current.is_locked:
            raise Refused("This assessment is with the reviewer, so it cannot be changed. Withdraw it first.")
        before = rows.load(current)
        yield (draft := copy.deepcopy(before))
        if draft != before:
            edits.reopen_strikes(before, draft)
            if current.status in (Status.APPROVED, Status.SUPERSEDED):
                current.status = Status.DRAFT  # the approved revision stands until another is approved
            _save(user, current, before, tried.holding(draft) if tried else Draft(draft), "edited")


def confirm_conclusions(user: User, assessment: Assessment) -> None:
    """Say that they still hold for the verdicts as those are now."""
    with editing(user, assessment) as draft:
        if Draft(draft).outdated_conclusions:
            del draft[WRITTEN_FOR]


@transaction.atomic
def discard(user: User, assessment: Assessment) -> None:
    assessment = locked(user, assessment)
    if assessment.revisions.exists():
        raise Refused("An assessment that has been submitted stays on record.")
    assessment.status = Status.DISCARDED
    assessment.save(update_fields=["status"])
    audit.record(audit.chain_of(assessment), user, "discarded")
