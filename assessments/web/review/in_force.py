"""What the criteria in force make of a revision that was judged by others."""

from dataclasses import dataclass

from assessments.engine.document.criteria import DEFAULT, VERDICTS, Criteria
from assessments.engine.document.validation import parse
from assessments.engine.result import RISKS, verdict_on
from assessments.findings.extracts import extract
from assessments.findings.judging import LABELS, Badge, badge, standings
from assessments.models import Revision
from assessments.services import criteria


@dataclass
class Finding:
    risk: str
    badge: Badge
    stored: str  # the revision's own verdict, if that is another
    recalculated: str  # today's engine's, if that is worse

    @property
    def as_stored(self) -> str:
        """It ends a sentence only if another follows, about the recalculation."""
        return (f"(stored as “{self.stored}”)" if self.stored else "(as stored)") + ("." if self.recalculated else "")


@dataclass
class Ruling:
    criteria: Criteria
    is_newer: bool  # a later version of the revision's own set, rather than the NPWS one
    findings: list[Finding]
    severity: int  # of the worse of its verdicts, as a review counts it

    @property
    def differs(self) -> bool:
        return any(finding.stored or finding.recalculated for finding in self.findings)


def rulings(revision: Revision) -> list[Ruling]:
    """By a newer version of its own set, and by the NPWS criteria if it used another."""
    result, in_force = revision.frozen["result"], criteria.in_force()
    used = result["criteria"]
    others = [
        parse(Criteria, in_force[key])
        for key in dict.fromkeys((used["key"], DEFAULT))
        if key in in_force and (key, in_force[key]["version"]) != (used["key"], used["version"])
    ]
    figures, found = extract(revision.frozen).figures if others else [], []
    for each in others:
        [standing], findings = standings([figures], each), []
        for risk in RISKS:
            stored = verdict_on(risk, result)
            verdict, worse = getattr(standing.stored, risk), getattr(standing.recalculated, risk)
            findings.append(
                Finding(risk, badge(verdict), LABELS[stored] * (verdict != stored), worse and LABELS[worse])
            )
        given = (standing.stored.individual, standing.stored.societal)
        severity = max(VERDICTS.index(verdict) for verdict in given if verdict in VERDICTS)
        found.append(Ruling(each, each.key == used["key"], findings, severity))
    return found
