"""What every page of an assessment shows around its own content."""

from assessments.engine import JsonObject
from assessments.engine.result import Result
from assessments.findings.results import Findings
from assessments.services import access, drafts, simulations
from assessments.web.http import SignedIn

from .flow import Wizard


def wizard_of(request: SignedIn, assessment_id: int) -> Wizard:
    assessment = access.assessment(request.user, assessment_id)
    return Wizard(assessment, drafts.draft_of(assessment))


def frame(wizard: Wizard, tab: str, result: Result | None = None) -> JsonObject:
    document, result = wizard.draft.calculable, result or wizard.draft.result
    findings = Findings(document, result) if document and result else None
    return {
        "wizard": wizard,
        "assessment": wizard.assessment,
        "project": wizard.assessment.project,
        "tab": tab,
        "findings": findings,
    }


def complete(wizard: Wizard, tab: str) -> JsonObject:
    """The frame, with findings that include sensitivity and uncertainty, or the job that is sampling."""
    if not (checked := wizard.draft.checked):
        return frame(wizard, tab)
    result, job = simulations.complete(wizard.assessment, checked, options=tab == "options")
    return frame(wizard, tab, result) | {"result": result, "job": job}
