from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from assessments.engine.questions import Text
from assessments.web.forms.typed import AnswerError, text_in
from assessments.web.http import SignedIn

_TEXT = Text("The text", long=True)


@require_POST
def preview(request: SignedIn) -> HttpResponse:
    try:
        context = {"text": text_in(request.POST, "text", _TEXT).strip()}
    except AnswerError as error:
        context = {"error": error.message}
    return render(request, "prose/preview.html", context)
