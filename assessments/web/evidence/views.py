"""Deriving an input: from an event tree, or with one of the estimators."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from assessments.drafts.answers import best_of
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.derivations import DERIVATIONS, ESTIMATORS, FROM_TERRAIN
from assessments.engine.document.causes import causes_in, chain
from assessments.engine.document.json_files import fingerprint
from assessments.engine.document.outline import Outline
from assessments.engine.document.validation import parse
from assessments.engine.evaluation.best_estimate import show_derivation
from assessments.engine.inputs import Input, Quantity, Stated
from assessments.engine.working.sheet import Sheet
from assessments.errors import Refused
from assessments.models import SiteRecord
from assessments.services import drafts, shares
from assessments.web import errors
from assessments.web.forms.parts import PartForm
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.sites import events
from assessments.web.wizard.flow import Wizard
from assessments.web.wizard.frame import frame, wizard_of

from .forms import estimator
from .tree_editor import TreeEditor


@dataclass
class Target:
    """The input that the evidence is for."""

    wizard: Wizard
    address: str
    quantity: Quantity
    stated: JsonObject

    @property
    def possible_causes(self) -> dict[str, JsonObject]:
        """All but its own hazard, and whatever follows from that."""
        parts, own = causes_in(self.wizard.draft.data), self.address.rpartition(".")[0]
        return {address: part for address, part in parts.items() if own not in chain(parts, address)}

    @property
    def context(self) -> JsonObject:
        label = self.wizard.draft.outline.describe(self.address)
        return frame(self.wizard, "inputs") | {
            "target": self,
            "label": label,
            "back": self.wizard.link(self.address),
        }


def _stated(outline: Outline, address: str) -> JsonObject:
    node, field = outline.holder(address)
    return node.data[field] if isinstance(node.data.get(field), dict) else {}


def _target(request: SignedIn, assessment_id: int, address: str, form: str = "") -> Target | None:
    wizard = wizard_of(request, assessment_id)
    outline = wizard.draft.outline
    quantity = None if "." in outline.holder(address)[1] else outline.question(address)
    if isinstance(quantity, Quantity) and ({form} if form else set(DERIVATIONS)) & set(quantity.forms) & set(
        DERIVATIONS
    ):
        return Target(wizard, address, quantity, _stated(outline, address))
    if request.method == "POST":
        return None
    raise Http404


def choose(request: SignedIn, assessment_id: int, address: str) -> HttpResponse:
    if not (target := _target(request, assessment_id, address)):
        raise Http404
    ways = {form: part for form, part in DERIVATIONS.items() if form in target.quantity.forms}
    ways = {form: part for form, part in ways.items() if form not in FROM_TERRAIN or target.stated.get(form)}
    in_use = [form for form in ways if target.stated.get(form)]
    if "all" not in request.GET and (in_use or len(ways) == 1):
        return redirect("derive", assessment_id, address, (in_use or list(ways))[0])
    return render(request, "evidence/choose.html", target.context | {"ways": ways})


def derive(request: SignedIn, assessment_id: int, address: str, form: str) -> HttpResponse:
    if not (target := _target(request, assessment_id, address, form)):
        return errors.removed(request)
    if form in FROM_TERRAIN:
        if not target.stated.get(form):
            return redirect("terrain", target.wizard.assessment.project_id)
        return render(request, "evidence/terrain.html", target.context | _worked(target))
    return _estimate(request, target, form) if form in ESTIMATORS else _tree(request, target)


def _problem_with(quantity: Quantity, stated: JsonObject) -> str:
    try:
        quantity.check(Input(parse(Stated, stated)))
    except ValueError as error:
        return str(error)
    return ""


def _store(request: SignedIn, target: Target, stated: JsonObject, seen: str | None) -> None:
    """Make `stated` the input. A range that it had is kept if the new value lies inside it."""
    if problem := _problem_with(target.quantity, stated):
        raise Refused(f"The value that this gives {problem}.")
    old = {name: target.stated[name] for name in ("low", "high", "distribution") if name in target.stated}
    keeps = "low" in old and "distribution" not in stated
    dropped = keeps and _problem_with(target.quantity, stated | old)
    stated = stated | old if keeps and not dropped else stated

    def put(data: DraftData) -> None:
        outline = Outline(data)
        node, field = outline.holder(target.address)
        if seen not in (None, fingerprint(_stated(outline, target.address))) or field not in node.part.model_fields:
            raise Refused(
                "This input was changed in another tab or by a colleague. Save again to replace it with yours."
            )
        node.data[field] = stated

    drafts.change(request.user, target.wizard.assessment, put, target.wizard.draft)
    if dropped:
        messages.warning(request, "The input's earlier range does not suit the new evidence, so it is removed.")


def _logged(request: SignedIn, target: Target) -> tuple[list[SiteRecord], int]:
    """The agency's events that may be this hazard's, and how many of them may equally be another's."""
    hazard = target.wizard.draft.outline.holder(target.address)[0]
    if hazard.field != "hazards":
        return [], 0
    kind = hazard.data.get("kind") or "other"
    others = [
        h["key"]
        for h in target.wizard.draft.data["hazards"]
        if h["key"] != hazard.key and h.get("kind", "other") == kind
    ]
    found = shares.events_for(request.user, target.wizard.assessment.project).filter(hazard_kind=kind)
    own = list(found.exclude(part__in=others))
    return own, sum(each.part != hazard.key for each in own) if others else 0


def _estimate(request: SignedIn, target: Target, way: str) -> HttpResponse:
    tool = estimator(way, target.stated, causes := target.possible_causes)
    if way == "triggered" and not causes:
        return redirect(target.wizard.url("triggers"))
    site = target.wizard.assessment.project.agency_site
    logged, unplaced = _logged(request, target) if way == "record" else ([], 0)
    if site and logged and "logged" in request.POST:
        request.FILES["upload"] = events.as_upload(site, logged)
    form = PartForm([*tool.controls(), *tool.closing()], posted(request), request.FILES or None)
    if "more" in request.POST:
        form.keep_without_checking()
    elif evidence := tool.read(form):
        stated = {way: evidence} | ({"basis": basis} if (basis := form.answers["basis",]) else {})
        if form.answers.get(("use_interval",)):
            stated["distribution"] = "evidence"
        with refusals(form):
            _store(request, target, stated, request.POST.get("seen_token"))
            if not tool.card:
                return redirect(f"{request.path}#working")
            # The page keeps the file, so that it can be read another way without being chosen again.
            target = _target(request, target.wizard.assessment.pk, target.address, way) or target
            for control, fresh in zip(form.controls, estimator(way, target.stated).controls(), strict=False):
                control.question = fresh.question  # which names the file in use
            form.data = request.POST.dict() | {"events": evidence.get("events")}  # as the file has them
    context = {
        "form": form,
        "estimator": tool.part,
        "logged": logged,
        "unplaced": unplaced,
        "seen": fingerprint(_stated(target.wizard.draft.outline, target.address)),
    }
    is_waiting = tool.card and (form.errors or tool.card["understood"].open)
    worked = _worked(target) if target.stated.get(way) and not is_waiting else {}
    return render(request, "evidence/estimator.html", target.context | context | tool.card | worked)


def _worked(target: Target) -> JsonObject:
    sheet = Sheet()
    value = Input(parse(Stated, _stated(target.wizard.draft.outline, target.address)))
    show_derivation(sheet, target.quantity.check(value), "How this value is worked out", target.address)
    return {"sections": sheet.working, "notes": sheet.warnings, "value": value.best}


def _tree(request: SignedIn, target: Target) -> HttpResponse:
    editor, refused = TreeEditor(target.stated.get("event_tree"), posted(request)), ""
    saving = request.method == "POST" and "do" not in request.POST and not request.htmx
    if saving and not editor.errors:
        stated = {"event_tree": editor.branches} | {
            name: target.stated[name] for name in ("basis",) if name in target.stated
        }
        try:
            _store(request, target, stated, request.POST.get("seen_token"))
            return redirect(target.wizard.link(target.address))
        except Refused as error:
            refused = str(error)
    context = {
        "editor": editor,
        "show_errors": saving,
        "refused": refused,
        "value": None if editor.errors else best_of({"event_tree": editor.branches}),
        "seen": fingerprint(target.stated) if refused else request.POST.get("seen_token", fingerprint(target.stated)),
    }
    return render(
        request, "evidence/tree_drawing.html" if request.htmx else "evidence/tree.html", target.context | context
    )
