from typing import cast

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.services import access, authors, checks, drafts, letterheads, logos
from assessments.storage import files
from assessments.web.forms.parts import PartForm, write
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.frame import around, wizard_of

from .forms import comment_controls, job_controls, letterhead_controls


def letterhead(request: SignedIn) -> HttpResponse:
    found = letterheads.own(request.user)
    form = PartForm(letterhead_controls(found), posted(request), request.FILES or None)
    form.fields["limitations"].widget.attrs["rows"] = 12
    if form.is_valid():
        with refusals(form):
            form.refuse_if_outdated()
            given = write(form.answers, {})
            letterheads.save(
                request.user,
                given.get("address", ""),
                given.get("limitations", ""),
                given["logo"][1] if "logo" in given else None,
                remove_logo="remove_logo" in given,
            )
            messages.success(request, "The letterhead is saved.")
            return redirect("letterhead")
    return render(request, "firm/letterhead.html", {"form": form, "letterhead": found})


def _image(sha256: str | None) -> HttpResponse:
    if not sha256:
        raise Http404
    return HttpResponse(content := files.read(files.logo(sha256)), logos.media_type(content))


def logo(request: SignedIn) -> HttpResponse:
    return _image(letterheads.own(request.user).logo)


def frozen_logo(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    return _image(access.revision(request.user, assessment_id, number).frozen.get("firm", {}).get("logo"))


def job(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    assessment, people = wizard.assessment, authors.candidates(wizard.assessment)
    form = PartForm(job_controls(wizard.draft.data.get("job", {}), wizard.author, people), posted(request))

    def answer(data: DraftData) -> None:
        form.refuse_if_outdated(job_controls(data.get("job", {}), authors.of(assessment), people))
        write({path: given for path, given in form.answers.items() if path[0] == "job"}, cast(JsonObject, data))

    if form.is_valid():
        with refusals(form):
            drafts.change(request.user, assessment, answer, wizard.draft)
            authors.name(request.user, assessment, next(p for p in people if str(p.pk) == form.answers["author",]))
            return redirect("check" if request.GET.get("back") == "check" else "assessment", assessment_id)
    return render(request, "firm/job.html", around(wizard, "inputs") | {"form": form})


def comments(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard, form = wizard_of(request, assessment_id), PartForm(comment_controls(), posted(request))
    if form.is_valid():
        with refusals(form):
            checks.comment(request.user, wizard.assessment, form.answers["text",])
            return redirect(f"{request.path}#add")
    context = {"form": form, "comments": checks.comments(request.user, wizard.assessment)}
    return render(request, "firm/comments.html", around(wizard, "inputs") | context)


@require_POST
def sign(request: SignedIn, assessment_id: int) -> HttpResponse:
    assessment = access.assessment(request.user, assessment_id)
    with refusals(request):
        checks.sign(request.user, assessment, request.POST.get("fingerprint", ""))
        messages.success(request, "You signed this draft as checked. Any later change clears that.")
    return redirect("check", assessment_id)


@require_POST
def withdraw(request: SignedIn, assessment_id: int) -> HttpResponse:
    assessment = access.assessment(request.user, assessment_id)
    with refusals(request):
        checks.withdraw(request.user, assessment)
        messages.success(request, "Your check is withdrawn.")
    return redirect("check", assessment_id)
