"""Add sections: rows for a list of sections times a list of sizes."""

from itertools import groupby

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from assessments.charts.magnitude_frequency import fit_chart
from assessments.drafts.answers import best_of
from assessments.drafts.data import DraftData
from assessments.drafts.edits import keys
from assessments.drafts.sections import Plan
from assessments.engine import JsonObject
from assessments.engine.derivations.magnitude_frequency import unusual
from assessments.engine.working.notation import listed, plain
from assessments.findings.wording import counted
from assessments.services import drafts
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.frame import around, wizard_of

from .section_forms import SectionsForm, as_entered, controls


def add_sections(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    data, given = wizard.draft.data, as_entered(wizard.draft.data) if "again" in request.GET else {}
    element = request.GET.get("element", "") if request.GET.get("element") in keys(data["elements"]) else ""
    form = SectionsForm(controls(data, element, given), posted(request), request.FILES or None)
    plan = form.plan(data, given.get("fit"))
    if plan and not request.htmx and "preview" not in request.POST:
        with refusals(form):
            present, rows = len(plan.matches(data)[0]), len(plan.hazards())
            drafts.change(request.user, wizard.assessment, plan.carry_out, wizard.draft)
            done = ((rows - present, "added"), (present, "brought up to date"))
            messages.success(request, " ".join(f"{counted(n, 'row')} {what}." for n, what in done if n))
            return redirect(wizard.grid_url(element if element in plan.elements else next(iter(plan.elements), "")))
    context = {"form": form, "again": bool(given), "back": wizard.grid_url(element)}
    context |= _preview(plan, data, form) if plan else {}
    return render(request, "grid/plan.html" if request.htmx else "grid/sections.html", around(wizard, "grid") | context)


def _preview(plan: Plan, data: DraftData, form: SectionsForm) -> JsonObject:
    hazards, (present, others) = plan.hazards(), plan.matches(data)
    sections = [list(found) for _, found in groupby(hazards, lambda hazard: hazard["section"])]
    return {
        "plan": plan,
        "count": len(hazards),
        "present": len(present),
        "others": [hazard["name"] for hazard in others],
        "classes": [(h["size_m"], h["annual_probability"]["magnitude_frequency"]) for h in sections[0] if plan.law],
        "sizes": listed([plain(size) for size in plan.sizes], 12),
        "rows": [
            (stretch, [best_of(hazard["annual_probability"]) for hazard in found if plan.law])
            for stretch, found in zip(plan.stretches, sections, strict=True)
        ],
        "caution": unusual(plan.law["exponent"]) if plan.law else "",
        "chart": fit_chart(form.diameters, plan.law, plan.sizes[-1]) if form.diameters else None,
    }
