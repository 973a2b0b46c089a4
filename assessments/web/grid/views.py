"""The grid of one element's people and hazards, or of the hazards alone."""

from collections import Counter

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse

from assessments.drafts import twins
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.working.notation import listed
from assessments.errors import Refused
from assessments.findings.wording import counted
from assessments.services import comments, drafts
from assessments.web import errors
from assessments.web.forms.typed import AnswerError
from assessments.web.http import SignedIn, posted
from assessments.web.wizard.flow import Wizard
from assessments.web.wizard.frame import around, frame, wizard_of

from .commands import carry_out
from .drawing import drawn
from .forms import Applied, GridForm
from .section_forms import has_law
from .trial import Trial, risk_alone

MOST_ERRORS_LISTED = 12


def first_grid(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    return redirect(wizard.grid_url(next((element["key"] for element in wizard.draft.data["elements"]), "")))


def grid(request: SignedIn, assessment_id: int, key: str = "") -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    element = next((each for each in wizard.draft.data["elements"] if each["key"] == key), {})
    if request.method == "POST" and request.POST.get("page_token", "") != element.get("method", ""):
        return errors.removed(request)
    if key and not element:
        raise Http404
    try:
        if element and (row := request.POST.get("alone")):
            return JsonResponse({"risk": risk_alone(wizard.draft, key, row, request.POST)})
        form = GridForm(wizard.draft.data, key, posted(request))
    except Refused as refusal:
        return errors.too_large(request, str(refusal))
    if "preview" in request.POST:
        return _preview(wizard, form, request.POST.get("saved_token"))
    refusals = []
    try:
        if "do" in request.POST:
            carry_out(Trial(wizard.draft, form), request.POST["do"])
        elif form.shared_basis:
            form.share_basis()
        trial = Trial(wizard.draft, form)
        if request.method == "POST" and "do" not in request.POST and trial.can_be_saved:
            return _save(request, wizard, trial)
    except (Refused, AnswerError) as refusal:
        wizard = wizard_of(request, assessment_id)
        form = GridForm(wizard.draft.data, key, posted(request))
        trial, refusals = Trial(wizard.draft, form), [getattr(refusal, "message", str(refusal))]
    return _draw(request, wizard, element, trial, refusals)


def _running(wizard: Wizard, trial: Trial) -> JsonObject:
    tried = Wizard(wizard.assessment, trial.draft)
    return (frame(tried, "grid") if trial.can_be_saved else around(tried, "grid")) | {"trial": trial}


def _preview(wizard: Wizard, form: GridForm, saved: str | None) -> HttpResponse:
    trial = Trial(wizard.draft, form)
    context = _running(wizard, trial) | {"overtaken": saved != wizard.assessment.updated_at.isoformat()}
    return JsonResponse(
        {
            "notes": trial.notes,
            "risks": trial.risks,
            "hints": {t.NAME: trial.hints(t, {row.id for row in form.rows[t.NAME]}) for t in form.tables},
            "running": render_to_string("grid/running.html", context),
        }
    )


def _draw(request: SignedIn, wizard: Wizard, element: JsonObject, trial: Trial, refusals: list[str]) -> HttpResponse:
    form, saving = trial.form, request.method == "POST" and "do" not in request.POST
    if saving and trial.applied.conflict:
        form.catch_up()
    threads = comments.by_address(request.user, wizard.assessment)
    waiting = Counter(wizard.part_at(address) for address, found in threads.items() for t in found if not t.resolved)
    wrong = list(trial.errors.items()) if saving else []
    context = {
        "element": element,
        "tables": drawn(form, trial, waiting, request.POST.get("filter", "")),
        "bases": [(column, *form.column_basis(column)) for column in form.inputs],
        "shared_basis": form.shared_basis,
        "refusals": refusals + (trial.refusals if saving else []),
        "wrong": [(name, trial.label(name), note.message) for name, note in wrong[:MOST_ERRORS_LISTED]],
        "more_wrong": len(wrong[MOST_ERRORS_LISTED:]),
        "unsaved": trial.draft is not wizard.draft or not trial.can_be_saved,
        "saved": wizard.assessment.updated_at.isoformat(),
        "has_law": has_law(wizard.draft.data),
        "not_here": len(wizard.draft.data["hazards"]) - len(form.tables[-1].stored),
    }
    status = 409 if saving and trial.applied.conflict else 200
    return render(request, "grid/grid.html", _running(wizard, trial) | {"wizard": wizard} | context, status=status)


def _save(request: SignedIn, wizard: Wizard, trial: Trial) -> HttpResponse:
    def edit(data: DraftData) -> tuple[Applied, DraftData]:
        if (applied := trial.form.apply(data)).errors:
            raise Refused("Someone else saved this assessment at the same moment, so your changes are not saved yet.")
        return applied, data

    applied, saved = trial.applied, wizard
    if trial.draft is not wizard.draft:
        applied, data = drafts.change(request.user, wizard.assessment, edit, wizard.draft, trial.draft)
        saved = Wizard(wizard.assessment, trial.draft.holding(data))
        if spoiled := trial.spoiled_options:
            messages.warning(request, f"A deleted row was part of {listed(spoiled)}. Mend that under Options.")
        for remark in filter(None, (trial.lost_causes, twins.left_behind(wizard.draft.data, data))):
            messages.warning(request, remark)
    return redirect(_onward(request, saved, trial, applied))


def _onward(request: SignedIn, saved: Wizard, trial: Trial, applied: Applied) -> str:
    element, then = trial.form.element, request.POST.get("then", "")
    here, (name, id, holder) = saved.grid_url(element), [*then.split(":"), "", ""][:3]
    for table in (each for each in applied.tables if name == each.NAME):
        key = next((key for key, row in applied.ids[name].items() if row == id), id)
        if key in table.stored and holder in table.addresses(key):
            return f"{saved.url(table.addresses(key)[holder])}?back=grid.{element}"
    if then == "element":
        return saved.url("elements")
    if then == "sections":
        return f"{reverse('sections', args=[saved.assessment.pk])}?element={element}"
    if then == "continue" and not trial.needed:
        return saved.after_grid(element)
    if trial.needed:
        messages.info(request, f"Saved. Still to fill in: {counted(trial.needed, 'marked cell')}.")
    else:
        messages.success(request, "Saved.")
    return here
