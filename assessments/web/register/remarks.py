"""A verdict of the register in words, with whatever must be said beside it."""

from typing import NamedTuple

from assessments.engine.result import RISKS
from assessments.engine.working.notation import scientific
from assessments.findings.judging import LABELS, NEEDS_ASSESSING, NOT_ASSESSED, Badge, badge
from assessments.models import RegisterEntry


class Remarks(NamedTuple):
    badge: Badge
    recalculated: str
    notes: list[str]


def on(entry: RegisterEntry, risk: str) -> Remarks:
    verdict, approved, worse, depends_on = (
        getattr(entry, name.format(risk))
        for name in ("{}_verdict", "approved_{}_verdict", "recalculated_{}_verdict", "{}_depends_on")
    )
    notes, recalculated = [], worse and f"{LABELS[worse]} when recalculated by engine {entry.recalculated_by}."
    if verdict == NEEDS_ASSESSING:
        notes.append("The criteria in force call for it, and the assessment lacks the subgroups to work it out.")
    elif verdict != approved:
        was = "Not assessed when approved" if approved == NOT_ASSESSED else f"Approved as {approved}"
        notes.append(f"{was} under {_criteria(entry)}.")
    if depends_on and "unacceptable" not in (verdict, worse):
        if not entry.used_criteria_in_force:  # it was worked out for other limits
            depends_on = f"Under {_criteria(entry)}: {depends_on[0].lower()}{depends_on[1:]}"
        notes.append(depends_on)
    return Remarks(badge(verdict), recalculated, notes)


def _criteria(entry: RegisterEntry) -> str:
    return entry.criteria if entry.used_another_set else f"version {entry.criteria_version}"


def in_brief(entry: RegisterEntry) -> str:
    """The whole row as plain text, for the map."""
    verdict = "Societal risk needs assessing" if entry.verdict == NEEDS_ASSESSING else LABELS[entry.verdict]
    said = [f"{verdict}. PLL {scientific(entry.pll)} a year."]
    if entry.used_another_set:
        said.append(f"Assessed under {entry.criteria}.")
    for risk in RISKS:
        found = on(entry, risk)
        if notes := " ".join([found.recalculated, *found.notes]).strip():
            said.append(f"{risk.capitalize()} risk: {found.badge.label}. {notes}")
    return " ".join(said)
