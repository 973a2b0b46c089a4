"""The task list and the question pages."""

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.drafts import causes, edits, twins
from assessments.drafts.data import DraftData
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.outline import Outline, join
from assessments.errors import Refused
from assessments.examples.catalogue import EXAMPLES
from assessments.models import Thread
from assessments.services import access, checks, comments, conflicts, drafts
from assessments.web import errors
from assessments.web.forms.parts import PartForm
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.options.forms import measures_for, measures_of
from assessments.web.photographs.hazards import panel

from . import pages
from .flow import Wizard, try_out, with_cautious_answers
from .frame import frame, wizard_of
from .overview import overview

_BACK = ("check", "results", "assessment", "options")


def task_list(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    threads = comments.by_address(request.user, wizard.assessment)
    return render(
        request,
        "wizard/tasks.html",
        frame(wizard, "inputs")
        | {
            "latest": access.latest_revision(request.user, assessment_id),
            "open_threads": [
                (t, wizard.holding(address)[0] and wizard.link(address))
                for address, found in threads.items()
                for t in found
                if not t.resolved
            ],
            "nobody_may_decide": wizard.assessment.is_locked
            and not conflicts.Panel().free_to_decide(wizard.assessment),
            "colleagues_may_review": settings.COLLEAGUES_MAY_REVIEW,
            "firm_comments": checks.count_of_comments(request.user, wizard.assessment),
            "sections": overview(wizard),
            "example": EXAMPLES.get(wizard.assessment.example),
            "flowchart": wizard.flowchart(),
        },
    )


def edit(request: SignedIn, assessment_id: int, slug: str = "", address: str = "") -> HttpResponse:
    """The page `slug`; or that of a copy of the part at `address`, which is not made until the page is saved."""
    wizard = stored = wizard_of(request, assessment_id)
    if address:
        if request.method == "POST" and address not in stored.pages:
            return errors.removed(request)
        original = _part(stored, address).title
        slug = _duplicate(data := edits.copy_of(stored.draft.data), address)
        wizard = Wizard(stored.assessment, Draft(data, stored.draft.kept))
    page = wizard.pages.get(slug)
    if request.method == "POST" and (not page or request.POST.get("page_token", _shape(page)) != _shape(page)):
        return errors.removed(request)
    if not page:
        raise Http404
    form = PartForm(page.controls(), posted(request), lenient="estimate" in request.POST)
    if form.is_bound and request.htmx:
        context: JsonObject = {"waiting_on": form}
        if tried := try_out(page, form):
            trial = Wizard(wizard.assessment, tried[0])
            context = frame(trial, "") | {"slips": trial.caution(form, tried[1])}
        return render(request, "wizard/preview.html", context | {"form": form, "page": page, "unsaved": True})
    if "more" in request.POST:
        form.keep_without_checking()
    elif form.is_bound and (tried := try_out(page, form)):
        with refusals(form):
            return _save(request, stored, page, form, tried[0], address)
    context = {
        "page": page,
        "form": form,
        "shape": _shape(page),
        "grid": wizard.grid_url(page.element["key"]) if page.element else reverse("grid", args=[assessment_id]),
        "flowchart": wizard.flowchart(page),
        "slips": [] if form.is_bound else wizard.caution(form, page.address),
        **_threads(request, wizard, page, form),
    }
    if address:
        context |= {"copy_of": original, "unsaved": True}
    elif isinstance(page, pages.HazardPage) and page.node:
        context["panel"] = panel(request, wizard.draft.data, page.node.key)
    elif isinstance(page, pages.OptionPage) and page.node:
        context |= {
            "changes": measures_of(wizard.draft, page.stored),
            "measures": measures_for(wizard.draft),
            "is_saved_option": True,
        }
        context["broken"] = [
            wizard.draft.outline.in_words(p.message)
            for p in wizard.draft.problems
            if p.address == f"{page.address}.changes"
        ]
    if not form.is_bound and (cautious := with_cautious_answers(page, form)):
        context |= {"findings": frame(Wizard(wizard.assessment, cautious), "")["findings"], "unsaved": True}
    tab = "options" if isinstance(page, pages.OptionPage | pages.AppraisalPage) else "inputs"
    leave = reverse("options" if tab == "options" else "assessment", args=[assessment_id])
    context["cancel"] = _grid_opened_from(request, wizard) or leave
    return render(request, "wizard/page.html", frame(wizard, tab) | context, status=409 if form.outdated else 200)


def _grid_opened_from(request: SignedIn, wizard: Wizard) -> str:
    origin, _, element = request.GET.get("back", "").partition(".")
    return (
        wizard.grid_url(element)
        if origin == "grid" and element in ("", *edits.keys(wizard.draft.data["elements"]))
        else ""
    )


def _shape(page: pages.Page) -> str:
    """A form that was drawn for another method has other fields, whatever their names."""
    return "" if isinstance(page, pages.ElementPage) else page.element.get("method", "")


def _save(
    request: SignedIn, wizard: Wizard, shown: pages.Page, form: PartForm, tried: Draft, copy_of: str = ""
) -> HttpResponse:
    def answer(data: DraftData) -> tuple[pages.Page, DraftData, str | None, str]:
        slug = _duplicate(data, copy_of) if copy_of else shown.slug
        latest = wizard if data == wizard.draft.data else Wizard(wizard.assessment, Draft(data))
        page = latest.pages.get(slug)
        if not page or _shape(page) != _shape(shown):
            raise Refused("This part was removed or changed a moment ago, in another tab or by a colleague.")
        method = page.element.get("method")
        form.refuse_if_outdated(page.controls())
        return page, data, method, page.apply(data, form.answers)

    page, data, method, address = drafts.change(request.user, wizard.assessment, answer, wizard.draft, tried)
    saved = Wizard(wizard.assessment, tried.holding(data))
    if isinstance(page, pages.ElementPage) and method not in (None, form.answers["method",]):
        messages.info(
            request, "The answers for the earlier method are set aside. They come back if you choose it again."
        )
    for remark in filter(None, (page.remark, twins.left_behind(wizard.draft.data, data))):
        messages.warning(request, remark)
    if (field := request.POST.get("estimate")) in form.names_of:
        return redirect("evidence", wizard.assessment.pk, join(address, field))
    if "stay" in request.POST:
        messages.success(request, "Saved.")
        return redirect(saved.url(address))
    if "another" in request.POST and page.NOUN:
        return redirect(saved.url(address.rpartition(".")[0]))
    if grid := _grid_opened_from(request, saved):
        return redirect(grid)
    if (back := request.GET.get("back")) in _BACK and not saved.unfinished:
        return redirect(back, wizard.assessment.pk)
    return redirect(saved.after(page))


def _threads(request: SignedIn, wizard: Wizard, page: pages.Page, form: PartForm) -> JsonObject:
    """Each of the reviewer's threads goes at its field, or at the top of the page."""
    on_page: list[Thread] = []
    general: list[Thread] = []
    for address, threads in comments.by_address(request.user, wizard.assessment).items():
        holder, field = wizard.holding(address)
        if holder and holder.slug == page.slug:
            on_page += threads
            (form.threads.setdefault(field, []) if field in form.names_of else general).extend(threads)
    return {"page_threads": on_page, "general_threads": general}


def _part(wizard: Wizard, address: str) -> pages.Page:
    page = wizard.pages.get(address)
    if not (page and page.is_removable):
        raise Http404
    return page


def _duplicate(data: DraftData, address: str) -> str:
    if not (node := Outline(data).nodes.get(address)):
        raise Refused("This part was removed a moment ago, in another tab or by a colleague.")
    return edits.duplicate(data, node)


@require_POST
def duplicate(request: SignedIn, assessment_id: int, address: str) -> HttpResponse:
    """At once, for programs. The pages link to `edit-copy`, which Cancel can leave."""
    wizard = wizard_of(request, assessment_id)
    page = _part(wizard, address)
    with refusals(request):
        twin = drafts.change(request.user, wizard.assessment, lambda data: _duplicate(data, address), wizard.draft)
        messages.success(request, f"This is a copy of “{page.title}”, with {page.A_COPY_HAS}. Change what differs.")
        return redirect(wizard.url(twin))
    return redirect(wizard.assessment)


def remove(request: SignedIn, assessment_id: int, address: str) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    page = _part(wizard, address)
    back = reverse("options" if isinstance(page, pages.OptionPage) else "assessment", args=[assessment_id])

    def take_out(data: DraftData) -> DraftData:
        if node := Outline(data).nodes.get(address):
            edits.remove(data, node)
        return data

    if request.method == "POST":
        with refusals(request):
            data = drafts.change(request.user, wizard.assessment, take_out, wizard.draft)
            messages.success(request, f"“{page.title}” is removed.")
            if reminder := twins.left_behind(wizard.draft.data, data):
                messages.warning(request, reminder)
        return redirect(back)
    context = {
        "heading": f"Remove the {page.NOUN} “{page.title}”?",
        "losses": (losses := edits.removed_with(wizard.draft.data, address)),
        "spoiled": edits.options_spoiled(wizard.draft.data, address),
        "started": [h["name"] for h in causes.started_by(wizard.draft.data, address) if h["name"] not in losses],
        "action": "Remove",
        "back": back,
    }
    return render(request, "wizard/confirm.html", frame(wizard, "inputs") | context)


def discard(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    if request.method == "POST":
        with refusals(request):
            drafts.discard(request.user, wizard.assessment)
            messages.success(request, f"“{wizard.assessment}” is discarded.")
        return redirect(wizard.assessment.project)
    context = {
        "heading": "Discard this assessment?",
        "action": "Discard",
        "back": wizard.assessment.get_absolute_url(),
    }
    return render(request, "wizard/confirm.html", frame(wizard, "inputs") | context)
