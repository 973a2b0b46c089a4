from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.drafts.data import DraftData
from assessments.engine.document.schema import CAPTION, Photograph
from assessments.engine.questions import Question
from assessments.errors import Refused
from assessments.services import drafts, photographs
from assessments.web.forms.controls import AnswerError, FileControl, text_in
from assessments.web.forms.parts import PartForm, controls_for
from assessments.web.http import SignedIn, posted, refusals
from assessments.web.wizard.frame import frame, wizard_of

IMAGE = Question("Photograph", help="JPEG, PNG or WebP, up to 25 MB.")


def gallery(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    form = PartForm(
        [FileControl(("image",), IMAGE, required=True), *controls_for(Photograph, {})],
        posted(request),
        request.FILES or None,
    )
    form.fields["image"].widget = forms.FileInput({"accept": "image/jpeg,image/png,image/webp"})
    if form.is_valid():
        with refusals(form):
            try:
                jpeg = photographs.prepare(form.answers["image",])
            except Refused as reason:
                raise AnswerError("image", f"Photograph {reason}") from None
            photographs.add(request.user, wizard.assessment, jpeg, form.answers["caption",])
            messages.success(request, "The photograph is added.")
            return redirect("photographs", assessment_id)
    return render(request, "photographs/gallery.html", frame(wizard, "inputs") | {"form": form})


@require_POST
def change(request: SignedIn, assessment_id: int, key: str) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)

    def alter(data: DraftData) -> None:
        for photo in [photo for photo in data.get("photographs", ()) if photo["key"] == key]:
            if "remove" in request.POST:
                data["photographs"].remove(photo)
            elif caption := text_in({"caption": request.POST.get("caption", "").strip()}, "caption", CAPTION):
                photo["caption"] = caption
            else:
                raise Refused("Caption is required.")

    with refusals(request):
        drafts.change(request.user, wizard.assessment, alter, wizard.draft)
    return redirect("photographs", assessment_id)


def image(request: SignedIn, assessment_id: int, sha256: str) -> HttpResponse:
    content = photographs.read(request.user, assessment_id, sha256)
    return HttpResponse(content, "image/jpeg", headers={"Cache-Control": "private, max-age=3600"})
