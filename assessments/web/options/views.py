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
from assessments.drafts.measures import measures_in
from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint
from assessments.engine.document.options import ELSE_SAVED, MOST_CHANGES, OTHER_LOSSES, Option
from assessments.engine.document.outline import Outline
from assessments.errors import Refused
from assessments.services import drafts
from assessments.web.forms.controls import Control
from assessments.web.forms.parts import PartForm, controls_for, write
from assessments.web.forms.typed import AnswerError
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.frame import complete, frame, wizard_of

from .forms import MEASURES, kind_of, measures_for
from .measure import Measure
from .of_hazards import OfHazards

_COSTS = ("capital_cost", "annual_cost", "design_life_years", "name", "basis")


def compare(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    broken = [problem for problem in wizard.draft.problems if problem.address.startswith("options.")]
    singles = [option for option in wizard.draft.data.get("options", ()) if not option.get("combines")]
    context = {
        "measures": measures_for(wizard.draft),
        "broken": wizard.explained(broken),
        "suggested": ",".join(_suggested(request)),
        "can_combine": len(singles) > 1,
    }
    return render(request, "options/compare.html", complete(wizard, "options") | context)


def _option(data: DraftData, key: str) -> JsonObject:
    if found := next((option for option in data.get("options", ()) if option["key"] == key), None):
        return found
    raise Http404


def _suggested(request: SignedIn) -> list[str]:
    return [key.strip() for key in request.GET.get("hazards", "").split(",") if key.strip()]


def _changes(draft: Draft, option: JsonObject, number: int, *, whole: bool) -> list[JsonObject]:
    """The change of that number; or the `whole` measure that starts with it."""
    changes = option.get("changes", [])
    found = {each.number: each.changes for each in measures_in(changes, draft.outline)}
    if number not in (found if whole else range(1, len(changes) + 1)):
        raise Http404
    return found[number] if whole else [changes[number - 1]]


def measure(request: SignedIn, assessment_id: int, kind: str = "", key: str = "", number: int = 0) -> HttpResponse:
    """Start an option with a measure, add one to the option `key`, or replace that option's change `number`."""
    wizard = wizard_of(request, assessment_id)
    if not wizard.draft.checked:
        messages.info(request, "Finish the inputs first: an option is a change to them.")
        return redirect(wizard.assessment)
    option, whole = _option(wizard.draft.data, key) if key else None, "whole" in request.GET
    replaced = _changes(wizard.draft, option, number, whole=whole) if option and number else []
    if replaced:
        first = replaced[0]
        kind = (
            kind_of(replaced)
            if whole
            else "barrier"
            if "barrier" in first
            else "cap"
            if "at_most" in first
            else "input"
        )
    if kind not in measures_for(wizard.draft):
        raise Http404
    doing = MEASURES[kind](wizard.draft, replaced, _suggested(request))
    form = PartForm([*doing.controls(), *([] if option else _costs())], posted(request))
    context = {"form": form, "measure": doing, "option": option} | _choice(doing, form)
    if request.htmx:
        return render(request, "options/chosen.html", context)
    if "show" in request.POST:
        form.keep_without_checking()
    elif form.is_valid():
        given = write(form.answers, {})
        with refusals(form):
            if replaced:
                form.refuse_if_outdated()
            changes = doing.changes(given)
            put = partial(
                _put, key=key, number=number, replaced=replaced, changes=changes, costs=given.get("option", {})
            )
            drafts.change(request.user, wizard.assessment, put, wizard.draft)
            if (chosen := doing.chosen(given)) and (chosen.names[1:] or chosen.unsized):
                messages.success(request, f"“{changes[0]['measure']}” is saved. {chosen.summary}")
            return redirect("options", assessment_id)
    return render(request, "options/measure.html", frame(wizard, "options") | context)


def _costs() -> list[Control]:
    costs = controls_for(Option, {}, _COSTS, within=("option",))
    costs += controls_for(Option, {}, OTHER_LOSSES, within=("option",), fold=ELSE_SAVED)
    costs[0].default, costs[0].required, costs[2].required, costs[3].required = None, True, True, False
    costs[3].question = replace(costs[3].question, help="Leave blank to name it after the measure.")
    return costs


def _choice(doing: Measure, form: PartForm) -> JsonObject:
    """The hazards that the form chooses as it stands, however much else is unanswered."""
    if not (isinstance(doing, OfHazards) and doing.chooser.has_filters):
        return {}
    form.is_valid()
    answers = form.answers if form.is_bound else {each.path: each.stored or None for each in form.controls}
    try:
        for name in form.errors.keys() & {"sections", "size_under", "size_from"}:
            raise AnswerError(name, str(form.errors[name][0]))
        return {"selects": True, "chosen": doing.chosen(write(answers, {}))}
    except AnswerError as fault:
        return {"selects": True, "unchosen": fault.message}


def _put(
    data: DraftData, key: str, number: int, replaced: list[JsonObject], changes: list[JsonObject], costs: JsonObject
) -> None:
    name, taken = costs.get("name") or changes[0]["measure"], {o["name"].casefold() for o in data.get("options", ())}
    if key:
        held = (option := _option(data, key)).setdefault("changes", [])
        place = slice(number - 1, number - 1 + len(replaced)) if replaced else slice(len(held), None)
        if held[place] != replaced:
            raise Refused("That change was altered in another tab or by a colleague. Open the option again.")
        if not replaced and held[-len(changes) :] == changes:
            raise Refused("The option already has that measure.")
        if held == replaced and option["name"] == held[0].get("measure") and name.casefold() not in taken:
            option["name"] = name  # it was named after the measure, and would now misdescribe it
        held[place] = changes
    elif name.casefold() in taken:
        raise AnswerError("option-name", f"Another option is already called “{name}”: give this one a name of its own")
    else:
        key = (option := edits.add(data, "options", costs | {"name": name, "changes": changes}))["key"]
    if len(option["changes"]) > MOST_CHANGES:
        raise Refused(f"An option can change at most {MOST_CHANGES:,} inputs. Make two options, and combine them.")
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
        count = len(_changes(Draft(data), option, number, whole="whole" in request.POST))
        del option["changes"][number - 1 : number - 1 + count]

    with refusals(request):
        drafts.change(request.user, wizard.assessment, take_out, wizard.draft)
    return redirect(wizard.url(f"options.{key}"))
