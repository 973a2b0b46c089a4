"""What every page of an assessment shows around its own content."""

from assessments.engine import JsonObject
from assessments.engine.result import Result
from assessments.findings.results import Findings
from assessments.services import access, calculations, drafts
from assessments.web.http import SignedIn

from .flow import Wizard


def wizard_of(request: SignedIn, assessment_id: int) -> Wizard:
    assessment = access.assessment(request.user, assessment_id)
    return Wizard(assessment, drafts.draft_of(assessment))


def frame(wizard: Wizard, tab: str, result: Result | None = None) -> JsonObject:
    result = result or wizard.draft.result
    return around(wizard, tab) | {"findings": result and Findings(wizard.draft.document, result)}


def around(wizard: Wizard, tab: str) -> JsonObject:
    return {"wizard": wizard, "assessment": wizard.assessment, "project": wizard.assessment.project, "tab": tab}


def complete(wizard: Wizard, tab: str) -> JsonObject:
    """The frame, with findings that include sensitivity and uncertainty, or the job that is to supply them."""
    found = calculations.for_a_page(wizard.assessment, wizard.draft, options=tab == "options")
    if found.result:
        wizard.draft.result = found.result  # so that the verdicts are not found a second time
    return (frame(wizard, tab, found.result) if found.result else around(wizard, tab)) | vars(found)
