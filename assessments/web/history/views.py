"""Audit trails, as timelines and as files that can be checked elsewhere."""

from collections.abc import Iterable, Sequence

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from assessments.engine import JsonObject
from assessments.findings.wording import counted
from assessments.models import AuditEntry
from assessments.services import access, audit
from assessments.web.http import SignedIn, download

ACTIONS = {
    "created": "started it",
    "edited": "changed it",
    "account_created": "created the account of",
    "account_changed": "changed the account of",
    "password_link_issued": "issued a password link for",
    "password_link_used": "recorded the use of a password link for",
    "password_set": "used an emailed link to set the password of",
    "password_changed": "changed the password of",
    "email_proposed": "proposed a new address for",
    "email_declined": "declined a new address for",
    "signed_in": "signed in",
    "locked_out": "locked out",
    "second_factor_added": "set up a second factor for",
    "second_factor_removed": "turned off the second factor of",
    "second_factor_reset": "removed the second factor of",
    "recovery_code_used": "used a recovery code of",
    "recovery_codes_renewed": "replaced the recovery codes of",
    "organisation_added": "added the organisation",
    "organisation_renamed": "renamed the organisation",
    "organisation_merged": "merged the organisation",
    "token_created": "created the API token",
    "token_revoked": "revoked the API token",
    "criteria_issued": "issued criteria",
    "submitted": "submitted",
    "withdrawn": "withdrew",
    "assigned": "changed the reviewer of",
    "commented": "commented",
    "resolved": "resolved a thread",
    "reopened": "reopened a thread",
    "changes_requested": "requested changes to",
    "approved": "approved",
    "superseded": "superseded",
    "revoked": "revoked the approval of",
    "reinstated": "put back in force the approval of",
    "draft_report_signed": "signed a draft report",
    "final_report_signed": "signed the final report",
}


Trail = Iterable[tuple[AuditEntry, bool]]


def _deed(entry: AuditEntry) -> str:
    """What the actor did, as the rest of a sentence that starts with their name."""
    said = entry.said
    phrases = {
        " of revision {}" if "report" in entry.action else " revision {}": said.get("revision"),
        " {}": said.get("person") or said.get("name"),
        ": {}": said.get("about"),
        " from {}": said.get("source"),
        " with {}" if said.get("afterwards") else " by approving {}": said.get("by"),
        " after revoking {}": said.get("after"),
        ", as a colleague of its authors who took no part in it": said.get("reviewer", {}).get("capacity"),
        ", with {} still open": said.get("open_threads") and counted(said["open_threads"], "thread"),
    }
    details = "".join(phrase.format(value) for phrase, value in phrases.items() if value)
    return ACTIONS.get(entry.action, entry.action) + details


def _page(request: SignedIn, trail: Trail) -> JsonObject:
    return _newest_first(request, [entry for entry, readable in trail if readable][::-1])


def _newest_first(request: SignedIn, entries: Sequence[AuditEntry] | QuerySet[AuditEntry]) -> JsonObject:
    page = Paginator(entries, 50).get_page(request.GET.get("page"))
    return {"page": page, "entries": [(entry, _deed(entry)) for entry in page]}


def _exported(trail: Trail, title: str) -> HttpResponse:
    entries = [
        (entry.hashed() if readable else {"sequence": entry.sequence, "previous": entry.previous, "withheld": True})
        | {"sha256": entry.sha256}
        for entry, readable in trail
    ]
    return download({"format": "riskportal.audit/1", "entries": entries}, f"{title} audit trail", "json")


def timeline(request: SignedIn, assessment_id: int) -> HttpResponse:
    assessment = access.on_record(request.user, assessment_id)
    revisions = access.revisions(request.user).filter(assessment=assessment).defer("content")
    context = {
        "assessment": assessment,
        "project": assessment.project,
        "tab": "history",
        "revisions": revisions,
        "revision": revisions.last(),
    }
    return render(request, "history/assessment.html", context | _page(request, audit.trail(request.user, assessment)))


def export(request: SignedIn, assessment_id: int) -> HttpResponse:
    trail = audit.trail(request.user, access.on_record(request.user, assessment_id))
    return _exported(trail, f"assessment {assessment_id}")


def _whole(request: SignedIn, entries: QuerySet[AuditEntry], name: str, heading: str) -> HttpResponse:
    if "export" in request.GET:
        return _exported(((entry, True) for entry in entries), name)
    return render(request, "history/trail.html", {"heading": heading} | _newest_first(request, entries.reverse()))


def of_project(request: SignedIn, project_id: int) -> HttpResponse:
    project, entries = access.project(request.user, project_id), access.project_trail(request.user, project_id)
    return _whole(request, entries, f"project {project_id}", f"History of the project: {project.site}")


def of_site(request: SignedIn) -> HttpResponse:
    return _whole(request, access.site_trail(request.user), "site", "Accounts, tokens and criteria")
