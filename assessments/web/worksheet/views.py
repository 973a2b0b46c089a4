"""A project's hazard identification worksheet."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.document.worksheet import MATRIX, SEVERITIES, WorksheetRow
from assessments.engine.questions import Text
from assessments.errors import Refused
from assessments.findings.worksheet import worksheet_rows
from assessments.models import Hazard
from assessments.services import access, drafts, projects
from assessments.web.forms.controls import DateControl
from assessments.web.forms.parts import PartForm, controls_for
from assessments.web.http import SignedIn, posted, refusals


def worksheet(request: SignedIn, project_id: int) -> HttpResponse:
    project = access.project(request.user, project_id)
    assessments = access.assessments(request.user).filter(project=project)
    linked = Hazard.objects.filter(assessment__in=assessments, answers__has_key="worksheet_row").select_related(
        "assessment"
    )
    rows = worksheet_rows([entry.as_row() for entry in project.worksheet.all()], [])
    for row in rows:
        row["linked"] = [hazard for hazard in linked if hazard.answers["worksheet_row"] == row["key"]]
        taken = {hazard.assessment_id for hazard in row["linked"]}
        row["targets"] = [each for each in assessments if not each.is_locked and each.pk not in taken]
    context = {
        "project": project,
        "rows": rows,
        "matrix": MATRIX,
        "severities": SEVERITIES.values(),
        "has_assessments": bool(assessments),
    }
    return render(request, "worksheet/worksheet.html", context)


def row(request: SignedIn, project_id: int, key: str = "") -> HttpResponse:
    project = access.project(request.user, project_id)
    stored = get_object_or_404(project.worksheet, key=key).as_row() if key else {}
    form = PartForm(
        [*controls_for(WorksheetRow, stored), DateControl(("due",), Text("Due date"), stored.get("due"))],
        posted(request),
    )
    if answers := form.as_part(WorksheetRow, {"key": key or "new"}):
        with refusals(form):
            form.refuse_if_outdated()
            projects.save_worksheet_row(request.user, project, answers | {"key": key})
            return redirect("worksheet", project.pk)
    return render(
        request,
        "form_page.html",
        {"form": form, "heading": "Worksheet row", "action": "Save row", "project": project},
    )


@require_POST
def remove(request: SignedIn, project_id: int, key: str) -> HttpResponse:
    project = access.project(request.user, project_id)
    with refusals(request):
        projects.remove_worksheet_row(request.user, project, get_object_or_404(project.worksheet, key=key))
        messages.success(request, "The row is removed.")
    return redirect("worksheet", project.pk)


@require_POST
def make_hazard(request: SignedIn, assessment_id: int, key: str) -> HttpResponse:
    assessment = access.assessment(request.user, assessment_id)
    entry = get_object_or_404(assessment.project.worksheet, key=key)

    def add(draft: DraftData) -> JsonObject:
        if any(hazard.get("worksheet_row") == key for hazard in draft["hazards"]):
            raise Refused("That row is already a hazard of this assessment.")
        return edits.add_hazard(draft, edits.hazard_from(entry.as_row()))

    with refusals(request):
        hazard = drafts.change(request.user, assessment, add)
        messages.success(request, "The row is now a hazard. Say what kind it is, and check its probability.")
        return redirect("edit", assessment.pk, f"hazards.{hazard['key']}")
    return redirect("worksheet", assessment.project_id)
