from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from assessments.drafts.edits import keys
from assessments.engine.working.notation import listed
from assessments.errors import Refused
from assessments.findings.wording import counted
from assessments.services import photographs
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.flow import Wizard
from assessments.web.wizard.frame import around, wizard_of

from . import hazards, positions
from .forms import Arrangement, UploadForm, caption_of


def gallery(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    form = UploadForm(wizard.draft.data, posted(request), request.FILES or None)
    if form.is_bound:
        form.full_clean()
        typed = Arrangement(wizard.draft.data, {}, request.POST)  # the page's script sends its unsaved captions too
        with refusals(form):
            if typed.answers and not typed.faulty:
                photographs.arrange(request.user, wizard.assessment, typed.answers)
            for reason in _add(request, wizard, form.answers):
                form.add_error("image", reason)
        if not (form.errors or typed.faulty):
            return redirect("photographs", assessment_id)
        wizard = wizard_of(request, assessment_id)  # with those that were added
    return _page(request, wizard, form, Arrangement(wizard.draft.data, positions.offered(request), posted(request)))


def _page(request: SignedIn, wizard: Wizard, form: UploadForm, arrangement: Arrangement) -> HttpResponse:
    context = around(wizard, "inputs") | {"form": form, "arrangement": arrangement}
    return render(request, "photographs/gallery.html", context)


def _add(request: SignedIn, wizard: Wizard, answers: dict[str, str]) -> list[str]:
    """Say what was added, and return why the rest was not."""
    receipt = photographs.add_files(request.user, wizard.assessment, request.FILES.getlist("image"), answers)
    positions.offer(request, receipt.positions)
    if receipt.added:
        messages.success(request, f"Added {counted(len(receipt.added), 'picture')}.")
    if receipt.repeated:
        messages.info(request, f"Already here: {listed(receipt.repeated)}.")
    return receipt.refused


@require_POST
def of_hazard(request: SignedIn, assessment_id: int, key: str) -> HttpResponse:
    """With JavaScript only the panel is drawn again, so answers that are not yet saved stay on the page."""
    wizard = wizard_of(request, assessment_id)
    with refusals(request):
        if "image" not in request.FILES:
            raise Refused("Choose at least one photograph.")
        for reason in _add(request, wizard, {"hazard": key}):
            messages.error(request, reason)
    draft = wizard_of(request, assessment_id).draft.data
    if is_gone := key not in keys(draft["hazards"]):
        messages.warning(request, "That hazard has been removed, so its photographs are with those of the site.")
    if request.htmx:
        context = {"assessment": wizard.assessment, "panel": hazards.panel(request, draft, key)}
        return render(request, "photographs/hazard_pictures.html", context)
    return redirect("photographs", assessment_id) if is_gone else redirect(wizard.url(f"hazards.{key}"))


@require_POST
def arrange(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    arrangement = Arrangement(wizard.draft.data, positions.offered(request), request.POST)
    if not arrangement.faulty:
        with refusals(request):
            return _save(request, wizard, arrangement)
    return _page(request, wizard, UploadForm(wizard.draft.data, None, None), arrangement)


def _save(request: SignedIn, wizard: Wizard, arrangement: Arrangement) -> HttpResponse:
    user, assessment, move = request.user, wizard.assessment, arrangement.move
    photographs.arrange(user, assessment, arrangement.answers, move=move, remove=request.POST.get("remove", ""))
    if removed := arrangement.pressed("remove"):
        messages.success(request, f"Removed {removed.placed.label.lower()}. You can put it back from the History tab.")
    elif located := arrangement.pressed("locate"):
        if not located.position:
            raise Refused("That photograph's position is no longer held. Add the file again to use it.")
        photographs.place_site(user, assessment, located.position)
        messages.success(request, "The site's position is now {}, {}.".format(*located.position))
    elif not move:
        messages.success(request, "Your changes are saved.")
    return redirect(reverse("photographs", args=[assessment.pk]) + (f"#picture-{move[0]}" if move else ""))


@require_POST
def change(request: SignedIn, assessment_id: int, key: str) -> HttpResponse:
    """One photograph, for programs. The gallery posts to `arrange`."""
    assessment = wizard_of(request, assessment_id).assessment
    with refusals(request):
        if "remove" in request.POST:
            photographs.arrange(request.user, assessment, {}, remove=key)
        elif caption := caption_of(request.POST.get("caption", "")):
            photographs.arrange(request.user, assessment, {key: {"caption": caption}})
        else:
            raise Refused("Caption is required.")
    return redirect("photographs", assessment_id)


def image(request: SignedIn, assessment_id: int, sha256: str) -> HttpResponse:
    content = photographs.read(request.user, assessment_id, sha256)
    return HttpResponse(content, "image/jpeg", headers={"Cache-Control": "private, max-age=3600"})
