"""Bringing a table or an edited workbook into a draft. What is saved is what was previewed."""

from collections.abc import Callable

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.drafts.draft import Draft
from assessments.errors import Refused
from assessments.exchange.merge import merge
from assessments.exchange.returned.applying import Conflict, Side, apply
from assessments.exchange.returned.reading import Reading
from assessments.exchange.table_rows import Imported
from assessments.models import Assessment
from riskportal.accounts.models import User

from . import drafts

CHANGED = "The file or the assessment has changed since the preview, so nothing is saved. Check this new preview."


def with_table(before: Draft, imported: Imported, known_people: bool) -> Draft:
    merge(after := edits.copy_of(before.data), imported, known_people=known_people)
    edits.reopen_strikes(before.data, after)
    return Draft(after)


def with_workbook(before: Draft, reading: Reading, prefer: Side | None) -> tuple[Draft, list[Conflict]]:
    conflicts = apply(reading, after := edits.copy_of(before.data), prefer or "portal")
    return Draft(after), conflicts


def save_table(user: User, assessment: Assessment, imported: Imported, known_people: bool, previewed: Draft) -> None:
    _save(user, assessment, lambda draft: merge(draft, imported, known_people=known_people), previewed)


def save_workbook(user: User, assessment: Assessment, reading: Reading, prefer: Side | None, previewed: Draft) -> None:
    def edit(draft: DraftData) -> None:
        if (conflicts := apply(reading, draft, prefer or "portal")) and not prefer:
            raise Refused(
                "The workbook and the portal have both changed the same answers. Say which to prefer. "
                f"The first is at {conflicts[0].as_problem()}."
            )

    _save(user, assessment, edit, previewed)


def _save(user: User, assessment: Assessment, edit: Callable[[DraftData], None], previewed: Draft) -> None:
    def if_unchanged(draft: DraftData) -> None:
        if draft != previewed.data:
            raise Refused(CHANGED)
        edit(draft)

    drafts.change(user, assessment, if_unchanged)
