"""Adding mitigation options, and comparing them."""

from dataclasses import replace
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.engine.document.options import Option
from assessments.engine.document.outline import Outline
from assessments.errors import Refused
from assessments.services import drafts
from assessments.web.forms.controls import AnswerError
from assessments.web.forms.parts import PartForm, controls_for, write
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.frame import complete, frame, wizard_of

from .forms import MEASURES, measures_for

_COSTS = ("capital_cost", "annual_cost", "design_life_years", "name", "basis")


def compare(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    broken = [problem for problem in wizard.draft.problems if problem.address.startswith("options.")]
    singles = [option for option in wizard.draft.data.get("options", ()) if not option.get("combines")]
    context = {
        "measures": measures_for(wizard.draft),
        "broken": wizard.explained(broken),
        "can_combine": len(singles) > 1,
    }
    return render(request, "options/compare.html", complete(wizard, "options") | context)


def _option(data: DraftData, key: str) -> JsonObject:
    if found := next((option for option in data.get("options", ()) if option["key"] == key), None):
        return found
    raise Http404


def _change(option: JsonObject, number: int) -> JsonObject:
    if not 1 <= number <= len(option.get("changes", ())):
        raise Http404
    return option["changes"][number - 1]


def measure(request: SignedIn, assessment_id: int, kind: str = "", key: str = "", number: int = 0) -> HttpResponse:
    """Start an option with a measure, add one to the option `key`, or replace that option's change `number`."""
    wizard = wizard_of(request, assessment_id)
    if not wizard.draft.checked:
        messages.info(request, "Finish the inputs first: an option is a change to them.")
        return redirect(wizard.assessment)
    option = _option(wizard.draft.data, key) if key else None
    editing = _change(option, number) if option and number else None
    kind = kind or ("barrier" if "barrier" in (editing or {}) else "cap" if "at_most" in (editing or {}) else "input")
    if kind not in measures_for(wizard.draft):
        raise Http404
    chosen = MEASURES[kind](wizard.draft, editing)
    costs = [] if option else controls_for(Option, {}, _COSTS, within=("option",))
    if costs:
        costs[0].default, costs[0].required, costs[2].required, costs[3].required = None, True, True, False
        costs[3].question = replace(costs[3].question, help="Leave blank to name it after the measure.")
    form = PartForm([*chosen.controls(), *costs], posted(request))
    if form.is_valid():
        given = write(form.answers, {})
        with refusals(form):
            changes = chosen.changes(given)
            put = partial(_put, key=key, replacing=editing, changes=changes, costs=given.get("option", {}))
            drafts.change(request.user, wizard.assessment, put, wizard.draft)
            return redirect("options", assessment_id)
    return render(
        request,
        "options/measure.html",
        frame(wizard, "options") | {"form": form, "measure": chosen, "option": option},
    )


def _put(data: DraftData, key: str, replacing: JsonObject | None, changes: list[JsonObject], costs: JsonObject) -> None:
    if key:
        held = _option(data, key).setdefault("changes", [])
        if replacing and replacing not in held:
            raise Refused("That change was altered in another tab or by a colleague. Open the option again.")
        if not replacing and held[-len(changes) :] == changes:
            raise Refused("The option already has that measure.")
        place = held.index(replacing) if replacing else len(held)
        held[place : place + 1] = changes
    else:
        name = costs.get("name") or changes[0]["measure"]
        if any(option["name"].casefold() == name.casefold() for option in data.get("options", ())):
            raise AnswerError(
                "option-name", f"Another option is already called “{name}”: give this one a name of its own"
            )
        key = edits.add(data, "options", costs | {"name": name, "changes": changes})["key"]
    touched = [change["input"] for change in changes]
    for problem in Draft(data).problems:
        if problem.address.startswith(f"options.{key}.") and any(address in problem.message for address in touched):
            raise Refused(f"That change {Outline(data).in_words(problem.message)}.")


@require_POST
def remove_change(request: SignedIn, assessment_id: int, key: str, number: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)

    def take_out(data: DraftData) -> None:
        option = _option(data, key)
        if request.POST.get("seen_token") != fingerprint(option.get("changes")):
            raise Refused("The option changed after you opened it, so nothing was removed.")
        option["changes"].remove(_change(option, number))

    with refusals(request):
        drafts.change(request.user, wizard.assessment, take_out, wizard.draft)
    return redirect(wizard.url(f"options.{key}"))
