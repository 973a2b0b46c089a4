"""Restoring an earlier state of a draft, or parts that were removed from it: exactly, or not at all."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet

from assessments.drafts import edits, photographs, removed, replay, saves, states
from assessments.drafts.data import DraftData
from assessments.drafts.draft import Draft
from assessments.errors import Refused
from assessments.models import Assessment, AuditEntry
from assessments.storage import files
from riskportal.accounts.models import User

from . import audit, criteria, drafts

SAVES = ("created", "edited")
_BROKEN = "The audit trail does not lead back to that state, so it cannot be restored exactly. Tell the operator."


@dataclass
class Restoration:
    draft: DraftData  # as it would be
    what: str  # in words, for the trail
    notes: list[str] = field(default_factory=list)
    made_from: str = ""  # the token of the draft as it is


def saves_of(assessment: Assessment) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(chain=audit.chain_of(assessment), action__in=SAVES)


def _token(draft: DraftData) -> str:
    return states.digest(drafts.state_of(draft))


def _vouched(entry: AuditEntry) -> Any:
    if entry.digest() != entry.sha256:
        raise Refused(_BROKEN)
    return entry.said


def _as_after(assessment: Assessment, draft: DraftData, sequence: int) -> DraftData:
    """Undo each later save, newest first. Those of version 1.0 hold no undo, and are replayed from the start."""
    state, expected, unrecorded = drafts.state_of(draft), None, None
    for entry in saves_of(assessment).filter(sequence__gt=sequence).reverse().iterator(chunk_size=50):
        if not (recorded := _vouched(entry).get("undo")):
            unrecorded = entry.sequence
            break
        states.undo(state, recorded)
        expected = recorded["sha256"]
    if expected not in (None, states.digest(state)):
        raise Refused(_BROKEN)
    then = states.draft_from(state)
    if unrecorded:
        early = saves_of(assessment).filter(sequence__lte=unrecorded)
        until, since = ([_vouched(e) for e in early if (e.sequence > sequence) == later] for later in (False, True))
        then = replay.replayed(until, since, then)
    then["criteria"] = criteria.for_document(then["criteria"])
    return edits.copy_of(then | {name: value for name, value in draft.items() if name in states.OF_THE_PROJECT})


def earlier_state(assessment: Assessment, draft: DraftData, entry: AuditEntry) -> Restoration:
    """As it stood after this entry."""
    return _checked(draft, Restoration(_as_after(assessment, draft, entry.sequence), f"it to entry {entry.sequence}"))


def still_removed(entry: AuditEntry, draft: Draft) -> dict[str, str]:
    """The names of the parts that an entry removed and the draft does not have, by address."""
    parts = saves.Save(entry.said.get("changes", [])).removed
    return {address: name for address, name in parts.items() if address not in draft.outline.nodes}


def removed_parts(assessment: Assessment, draft: DraftData, entry: AuditEntry, only: Collection[str]) -> Restoration:
    """With the parts that this entry removed put back: all of them, or `only` some."""
    parts = {at: name for at, name in still_removed(entry, Draft(draft)).items() if at in only or not only}
    if not parts:
        raise Refused("There is nothing to put back: the assessment has it again, or another of the same name.")
    then, after = _as_after(assessment, draft, entry.sequence - 1), edits.copy_of(draft)
    notes = removed.put_back(after, then, parts)
    return _checked(draft, Restoration(after, f"{saves.in_words(parts)}, removed in entry {entry.sequence}", notes))


def _checked(draft: DraftData, found: Restoration) -> Restoration:
    """Against what lies outside the draft."""
    for photo in found.draft.get("photographs", ()):
        try:
            if photo not in draft.get("photographs", ()):
                files.read(files.photograph(photo["sha256"]))
        except FileNotFoundError:
            raise Refused(f"The image of {photographs.name_of(photo)} is no longer stored.") from None
    rows = edits.keys(draft.get("worksheet", ()))
    found.notes += [
        f"The worksheet row that “{hazard['name']}” came from has since been removed from the project."
        for hazard in found.draft["hazards"]
        if hazard.get("worksheet_row") not in (None, *rows)
    ]
    found.made_from = _token(draft)
    return found


def restore(user: User, assessment: Assessment, found: Restoration, seen: str) -> None:
    """Save it as a new change. `seen` is the token of the draft that it was previewed against."""

    def replace(data: Any) -> None:
        if not _token(data) == found.made_from == seen:
            raise Refused("Someone changed the assessment after you opened this page. Check what would change now.")
        around = {name: data[name] for name in states.OF_THE_PROJECT if name in data}
        data.clear()
        data.update(edits.copy_of(found.draft), **around)

    drafts.change(user, assessment, replace, restored=found.what)
