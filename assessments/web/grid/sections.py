"""Add sections: rows for a list of sections times a list of sizes."""

from functools import partial
from itertools import groupby

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from assessments.charts.magnitude_frequency import fit_chart
from assessments.drafts.answers import best_of
from assessments.drafts.data import DraftData
from assessments.drafts.edits import keys
from assessments.drafts.laws import Change, laws_of
from assessments.drafts.sections import Plan, law_in
from assessments.engine import JsonObject
from assessments.engine.derivations.magnitude_frequency import unusual
from assessments.engine.working.notation import listed, plain
from assessments.errors import Refused
from assessments.findings.wording import counted
from assessments.services import drafts
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.frame import around, wizard_of

from .section_forms import SectionsForm, as_entered, controls

MOST_NAMED = 8


def add_sections(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    data, law = wizard.draft.data, None
    element = request.GET.get("element", "") if request.GET.get("element") in keys(data["elements"]) else ""
    context: JsonObject = {"back": wizard.grid_url(element), "element": element}
    if (key := request.GET.get("again")) is not None:
        laws = [each for each in laws_of(data) if not key or key in keys(each.rows)]
        if not laws:
            messages.error(request, "That law's row has been changed or deleted, so nothing was saved.")
            return HttpResponse(headers={"HX-Redirect": context["back"]}) if request.htmx else redirect(context["back"])
        if len(laws) > 1:
            context["laws"] = [(e.key, listed([s.name for s in e.sections], MOST_NAMED), e.plan.law) for e in laws]
            return render(request, "grid/laws.html", around(wizard, "grid") | context)
        law = laws[0]
    given, has_gaps = (as_entered(law.plan), bool(Change(data, law, law.plan).gaps)) if law else ({}, False)
    form = SectionsForm(controls(data, element, given, has_gaps=has_gaps), posted(request), request.FILES or None)
    plan = form.plan(data, law.plan.law if law else {})
    change = Change(data, law, plan, bool(form.answers.get(("reset",)))) if law and plan else None
    if plan and not request.htmx and "preview" not in request.POST:
        with refusals(form):
            if change:
                form.refuse_if_outdated()
            edit = partial(_carry_out, change) if change else plan.carry_out
            drafts.change(request.user, wizard.assessment, edit, wizard.draft)
            messages.success(request, _done(plan, change, data))
            return redirect(wizard.grid_url(element if element in plan.elements else next(iter(plan.elements), "")))
    context |= {"form": form, "again": bool(law)} | (_preview(plan, change, data, form) if plan else {})
    context |= form.card or {}
    return render(request, "grid/plan.html" if request.htmx else "grid/sections.html", around(wizard, "grid") | context)


def _carry_out(change: Change, draft: DraftData) -> None:
    if draft["hazards"] != change.draft["hazards"]:
        raise Refused("Someone changed the hazards just now, so nothing was saved. Check the rows and save again.")
    change.carry_out(draft)


def _consequences(plan: Plan, change: Change | None, data: DraftData) -> list[str]:
    if change:
        found = list(change.consequences())
    else:
        present = plan.matches(data)[0].values() if plan.law else ()
        stated = [each["name"] for each in present if "annual_probability" in each and not law_in(each)]
        found = [("Their own frequency is replaced by the law's", stated)] if stated else []
    return [f"{what}: {listed([f'“{name}”' for name in names], MOST_NAMED)}." for what, names in found]


def _counts(plan: Plan, change: Change | None, data: DraftData) -> tuple[int, int]:
    """Of the rows that are added, and those that are already there."""
    if change:
        return len(change.added), len(change.updated)
    present = len(plan.matches(data)[0])
    return len(plan.hazards()) - present, present


def _done(plan: Plan, change: Change | None, data: DraftData) -> str:
    done = zip(_counts(plan, change, data), ("added", "brought up to date"), strict=True)
    return " ".join([*(f"{counted(n, 'row')} {what}." for n, what in done if n), *_consequences(plan, change, data)])


def _preview(plan: Plan, change: Change | None, data: DraftData, form: SectionsForm) -> JsonObject:
    hazards, (added, present) = (change.plan if change else plan).hazards(), _counts(plan, change, data)
    sections = [list(found) for _, found in groupby(hazards, lambda hazard: hazard["section"])]
    left_out = change.left_out if change else set()
    return {
        "plan": plan,
        "count": added + present,
        "present": present,
        "consequences": _consequences(plan, change, data),
        "others": [hazard["name"] for hazard in (change.others if change else plan.matches(data)[1])],
        "classes": [(h["size_m"], law_in(h)) for h in sections[0] if plan.law],
        "sizes": listed([plain(size) for size in plan.sizes], 12),
        "rows": [
            (
                stretch,
                [
                    None if (stretch.name, h["size_m"]) in left_out else best_of(h["annual_probability"])
                    for h in found
                    if plan.law
                ],
            )
            for stretch, found in zip(plan.stretches, sections, strict=True)
        ],
        "caution": unusual(plan.law["exponent"]) if plan.law else "",
        "chart": fit_chart(form.diameters, plan.law, plan.sizes[-1]) if form.diameters else None,
    }
