"""The worked examples."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from assessments.engine import calculate
from assessments.examples.catalogue import EXAMPLES, EXAMPLES_SITE
from assessments.findings.results import Findings
from assessments.services import access, drafts
from assessments.web.http import SignedIn
from riskportal.accounts.models import Role


def examples(request: SignedIn) -> HttpResponse:
    return render(request, "examples/list.html", {"examples": EXAMPLES.values()})


def example(request: SignedIn, slug: str) -> HttpResponse:
    if not (found := EXAMPLES.get(slug)):
        raise Http404
    if request.method == "POST":
        access.require(request.user, Role.PRACTITIONER)
        return redirect(drafts.create(request.user, EXAMPLES_SITE, found.document, example=slug, source=found.name))
    result = calculate(found.document)
    context = {
        "example": found,
        "findings": Findings(found.document, result),
        "result": result,
        "comparison": found.compared(result),
    }
    return render(request, "examples/example.html", context)
