"""An assessment's audit trail, as a timeline and as a file that can be checked elsewhere."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from ..services import access, audit
from ..views.base import SignedIn, download

ACTIONS = {
    "created": "started the assessment",
    "edited": "changed the draft",
    "submitted": "submitted",
    "withdrawn": "withdrew",
    "assigned": "changed the reviewer of",
    "commented": "commented",
    "resolved": "resolved a thread",
    "reopened": "reopened a thread",
    "changes_requested": "requested changes to",
    "approved": "approved",
    "superseded": "superseded",
    "draft_report_signed": "signed a draft report",
    "final_report_signed": "signed the final report",
}


def timeline(request: SignedIn, assessment_id: int) -> HttpResponse:
    assessment = access.on_record(request.user, assessment_id)
    revisions = access.revisions(request.user).filter(assessment=assessment).defer("content")
    entries = [
        (entry, ACTIONS.get(entry.action, entry.action))
        for entry, readable in audit.trail(request.user, assessment)
        if readable
    ]
    context = {
        "assessment": assessment,
        "project": assessment.project,
        "tab": "history",
        "revisions": revisions,
        "revision": revisions.last(),
        "page": Paginator(entries[::-1], 50).get_page(request.GET.get("page")),
    }
    return render(request, "review/history.html", context)


def export(request: SignedIn, assessment_id: int) -> HttpResponse:
    assessment = access.on_record(request.user, assessment_id)
    entries = [
        (entry.hashed() if readable else {"sequence": entry.sequence, "previous": entry.previous, "withheld": True})
        | {"sha256": entry.sha256}
        for entry, readable in audit.trail(request.user, assessment)
    ]
    return download(
        {"format": "riskportal.audit/1", "entries": entries}, f"assessment {assessment_id} audit trail", "json"
    )
