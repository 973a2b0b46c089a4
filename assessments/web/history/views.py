"""Audit trails, as timelines and as files that can be checked elsewhere."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from assessments.drafts import comparison
from assessments.drafts.draft import Draft
from assessments.drafts.saves import Save, in_words
from assessments.engine import JsonObject
from assessments.engine.document.json_files import canonical
from assessments.errors import Refused
from assessments.findings.results import Findings
from assessments.findings.wording import counted
from assessments.models import Assessment, AuditEntry
from assessments.services import access, audit, drafts, restoring, searching
from assessments.web.http import SignedIn, download
from assessments.web.wizard.frame import wizard_of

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
    "wrong_code": "refused a wrong second-factor code for",
    "locked_out": "locked out",
    "second_factor_added": "set up a second factor for",
    "second_factor_removed": "turned off the second factor of",
    "second_factor_reset": "removed the second factor of",
    "recovery_code_used": "used a recovery code of",
    "recovery_codes_renewed": "replaced the recovery codes of",
    "organisation_added": "added the organisation",
    "organisation_renamed": "renamed the organisation",
    "organisation_merged": "merged the organisation",
    "letterhead_changed": "changed the letterhead of",
    "token_created": "created the API token",
    "token_revoked": "revoked the API token",
    "criteria_issued": "issued criteria",
    "screening_issued": "issued screening tables",
    "parks_given": "changed the parks of",
    "park_added": "added the park",
    "park_renamed": "renamed the park",
    "park_merged": "merged the park",
    "site_added": "added the site",
    "site_changed": "changed its details",
    "site_merged": "merged into it the site",
    "site_parted": "parted from it the site",
    "project_linked": "added to it the assessments of",
    "site_shared": "shared its approved assessments with",
    "site_unshared": "stopped sharing them with",
    "site_recorded": "logged",
    "record_withdrawn": "withdrew from its log",
    "action_added": "added an action",
    "action_changed": "changed an action",
    "author_named": "changed its author",
    "draft_commented": "commented, for the firm alone",
    "checked": "signed it as checked",
    "check_withdrawn": "withdrew their check",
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
    "retried": "retried",
    "cancelled": "cancelled",
    "terrain_run": "ran the terrain study",
    "draft_report_signed": "signed a draft report",
    "final_report_signed": "signed the final report",
}

ANSWERS_SHOWN, ROWS_A_PAGE = 8, 100

Trail = Iterable[tuple[AuditEntry, bool]]


def _deed(entry: AuditEntry) -> str:
    """What the actor did, as the rest of a sentence that starts with their name."""
    said = entry.said
    if "restored" in said:
        return f"restored {said['restored']}"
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


def _differences(label: str, old: Any, new: Any) -> Iterator[JsonObject]:
    """Criteria are recorded whole, which would hide the one limit that moved."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from _differences(f"{label}, {name.replace('_', ' ')}", old.get(name), new.get(name))
    elif old != new:
        yield audit.change(label, old, new)


def _shown(entry: AuditEntry) -> JsonObject:
    changes = entry.said.get("changes", [])
    if entry.action == "criteria_issued":
        changes = [each for change in changes for each in _differences(change["label"], change["old"], change["new"])]
    return {"entry": entry, "deed": _deed(entry), "changes": changes, "count": len(changes)}


def _of_a_draft(entry: AuditEntry, draft: Draft | None) -> JsonObject:
    """With a sentence for its many answers, and what can be put back if `draft` is open to change."""
    shown = _shown(entry)
    if entry.action not in restoring.SAVES:
        return shown
    changes = shown["changes"]
    removed = restoring.still_removed(entry, draft) if draft else {}
    return shown | {
        "summary": Save(changes).summary(first=entry.action == "created") if len(changes) > 3 else "",
        "changes": changes[:ANSWERS_SHOWN],
        "more": len(changes[ANSWERS_SHOWN:]),
        "removed": removed,
        "removed_in_words": in_words(removed),
    }


def _newest_first(request: SignedIn, entries: Sequence[AuditEntry] | QuerySet[AuditEntry]) -> JsonObject:
    page = Paginator(entries, 50).get_page(request.GET.get("page"))
    return {"page": page, "entries": [_shown(entry) for entry in page]}


def _exported(trail: Trail, title: str) -> HttpResponse:
    entries = [
        (entry.hashed() if readable else {"sequence": entry.sequence, "previous": entry.previous, "withheld": True})
        | {"sha256": entry.sha256}
        for entry, readable in trail
    ]
    return download({"format": "riskportal.audit/1", "entries": entries}, f"{title} audit trail", "json")


def _frame(request: SignedIn, assessment: Assessment) -> JsonObject:
    revisions = access.revisions(request.user).filter(assessment=assessment).defer("content")
    can_restore = request.user.is_practitioner and not assessment.is_locked
    return {
        "assessment": assessment,
        "project": assessment.project,
        "tab": "history",
        "revisions": revisions,
        "revision": revisions.last(),
        "draft": drafts.draft_of(assessment) if can_restore else None,
        "last_save": restoring.saves_of(assessment).values_list("sequence", flat=True).last(),
    }


def _readable(request: SignedIn, assessment: Assessment) -> list[AuditEntry]:
    return [entry for entry, readable in audit.trail(request.user, assessment) if readable]


def timeline(request: SignedIn, assessment_id: int) -> HttpResponse:
    context = _frame(request, assessment := access.on_record(request.user, assessment_id))
    page = Paginator(_readable(request, assessment)[::-1], 50).get_page(request.GET.get("page"))
    entries = [_of_a_draft(entry, context["draft"]) for entry in page]
    return render(request, "history/assessment.html", context | {"page": page, "entries": entries})


def one_entry(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    context = _frame(request, assessment := access.on_record(request.user, assessment_id))
    if not (entry := next((each for each in _readable(request, assessment) if each.sequence == number), None)):
        raise Http404
    page = Paginator(entry.said.get("changes", []), ROWS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "history/entry.html", context | _of_a_draft(entry, context["draft"]) | {"page": page})


def restore(request: SignedIn, assessment_id: int, number: int, parts: bool = False) -> HttpResponse:
    """Preview, then restore, the state after an entry or the `parts` that it removed."""
    wizard = wizard_of(request, assessment_id)
    assessment, draft = wizard.assessment, wizard.draft
    entry = get_object_or_404(AuditEntry, chain=audit.chain_of(assessment), sequence=number)
    context = {"assessment": assessment, "project": assessment.project, "tab": "history", "parts": parts}
    try:
        if parts:
            found = restoring.removed_parts(assessment, draft.data, entry, request.GET.getlist("part"))
        else:
            found = restoring.earlier_state(assessment, draft.data, entry)
        context |= _preview(request, draft, found)
        if request.method == "POST":
            restoring.restore(request.user, assessment, found, request.POST.get("seen_token", ""))
            messages.success(request, f"You restored {found.what}.")
            return redirect("history", assessment_id)
    except Refused as reason:
        context["refused"] = str(reason)
    status = 409 if request.method == "POST" else 200
    return render(request, "history/restore.html", context | _shown(entry), status=status)


def _preview(request: SignedIn, draft: Draft, found: restoring.Restoration) -> JsonObject:
    after = Draft(found.draft, draft.kept)
    sides = (("Now", draft), ("Once restored", after))
    return {
        "found": found,
        "page": Paginator(comparison.changes(draft.document, after.document), ROWS_A_PAGE).get_page(
            request.GET.get("page")
        ),
        "sides": [(name, each, each.result and Findings(each.document, each.result)) for name, each in sides],
    }


def export(request: SignedIn, assessment_id: int) -> HttpResponse:
    trail = audit.trail(request.user, access.on_record(request.user, assessment_id))
    return _exported(trail, f"assessment {assessment_id}")


def _matching(entries: QuerySet[AuditEntry], search: str) -> QuerySet[AuditEntry]:
    for word in searching.words(search):
        actions = [action for action, words in ACTIONS.items() if word.casefold() in words.casefold()]
        stored = canonical(word)[1:-1]
        entries = entries.filter(Q(actor__icontains=word) | Q(details__icontains=stored) | Q(action__in=actions))
    return entries


def whole_trail(request: SignedIn, entries: QuerySet[AuditEntry], name: str, heading: str) -> HttpResponse:
    if "export" in request.GET:
        return _exported(((entry, True) for entry in entries), name)
    search = request.GET.get("q", "")
    context = {"heading": heading, "search": search} | _newest_first(request, _matching(entries, search).reverse())
    return render(request, "history/trail.html", context)


def of_project(request: SignedIn, project_id: int) -> HttpResponse:
    project, entries = access.project(request.user, project_id), access.project_trail(request.user, project_id)
    return whole_trail(request, entries, f"project {project_id}", f"History of the project: {project.site}")


def of_site(request: SignedIn) -> HttpResponse:
    return whole_trail(request, access.site_trail(request.user), "site", "Accounts, tokens and criteria")
