"""The criteria in force, and issuing a new version."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from assessments.charts import fn
from assessments.charts.description import Chart
from assessments.engine import JsonObject
from assessments.engine.document.criteria import Criteria, Lines
from assessments.engine.document.validation import parse
from assessments.errors import Refused
from assessments.models import CriteriaVersion
from assessments.services import access, criteria
from assessments.services.criteria_changes import tally
from assessments.web.forms.parts import PartForm, controls_for
from assessments.web.http import SignedIn, posted, refusals
from riskportal.accounts.models import Role

DEVELOPMENTS = {"existing": "Existing development", "new": "New development"}
MOST_CHANGES = 50


def _drawn(definition: JsonObject) -> list[tuple[str, object, Chart]]:
    limits = {title: parse(Criteria, definition).limits(kind) for kind, title in DEVELOPMENTS.items()}
    return [
        (title, each, fn.zones(each, title=f"{definition['name']}: {title.lower()}")) for title, each in limits.items()
    ]


def in_force(request: SignedIn) -> HttpResponse:
    issued = list(CriteriaVersion.objects.select_related("issued_by"))
    sets = [
        definition | {"drawn": _drawn(definition), "history": [each for each in issued if each.key == key]}
        for key, definition in criteria.in_force().items()
    ]
    return render(request, "criteria/list.html", {"sets": sets})


def _effect(request: SignedIn, definition: JsonObject) -> JsonObject:
    try:
        changes = criteria.preview(request.user, definition)
    except Refused as refusal:
        return {"unknown": str(refusal)}
    return {"tally": tally(changes), "count": len(changes), "changes": changes[:MOST_CHANGES]}


def issue(request: SignedIn, key: str) -> HttpResponse:
    access.require(request.user, Role.ADMINISTRATOR)
    if not (current := criteria.in_force().get(key)):
        raise Http404
    controls = controls_for(Criteria, current, ("name", "origin", "societal_from", "reference_toe_length_m"))
    for kind, title in DEVELOPMENTS.items():
        controls += controls_for(Lines, current[kind], within=(kind,), fold=title)
    form = PartForm(controls, posted(request))
    next_version = current["version"] + 1
    definition = form.as_part(Criteria, {"key": key, "version": next_version})
    if definition and "issue" in request.POST:
        with refusals(form):
            form.refuse_if_outdated()
            changed = tally(criteria.issue(request.user, definition))
            effect = f"It changes the verdict of {changed or 'no approved site or waiting submission'}."
            messages.success(request, f"Version {definition['version']} is now in force. {effect}")
            return redirect("criteria")
    context = {
        "form": form,
        "current": current,
        "next_version": next_version,
        "drawn": _drawn(definition or current) if definition or not form.is_bound else None,
        "effect": definition and _effect(request, definition),
    }
    return render(request, "criteria/effect.html" if request.htmx else "criteria/issue.html", context)
