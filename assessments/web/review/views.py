from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from assessments.drafts.comparison import changes
from assessments.drafts.draft import takes_long
from assessments.drafts.effects import effects
from assessments.drafts.photographs import as_printed
from assessments.engine import JsonObject
from assessments.errors import Refused
from assessments.exchange.workbook import workbook
from assessments.findings.results import Findings
from assessments.models import Revision, Status, Thread
from assessments.services import (
    access,
    approvals,
    comments,
    conflicts,
    decisions,
    jobs,
    mail,
    notices,
    reassessments,
    review_queue,
    workbooks,
    workflow,
)
from assessments.web.http import SignedIn, can_wait, download, posted, refusals
from riskportal.accounts.models import Role, User

from .forms import DecisionForm, RevokeForm, SupersedeForm
from .in_force import rulings
from .recalculation import recalculate
from .words import side_by_side

MOST_LINKED = 200  # of the flags, each of which brings its answers onto every page of a large revision
QUEUES = {"open": "Waiting", "mine": "Assigned to me", "unassigned": "Unassigned", "decided": "Closed"}


def _recorded(request: SignedIn, what: str, *about: Revision) -> None:
    if not mail.is_set():
        told = "This portal sends no email, so tell the firm."
    elif all(map(notices.at_the_firm, about)):
        told = "The firm is being emailed."
    else:
        told = "Nobody at the firm has an active account, so tell them yourself."
    messages.success(request, f"{what} {told}")


def _back(request: SignedIn, otherwise: str) -> str:
    wanted = request.POST.get("next", "")
    return wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else otherwise


def queue(request: SignedIn) -> HttpResponse:
    chosen = {
        "search": request.GET.get("q", ""),
        "show": request.GET.get("show", "open"),
        "order": request.GET.get("order", "severity"),
    }
    page = Paginator(review_queue.listed(request.user, **chosen), 50).get_page(request.GET.get("page"))
    panel = conflicts.Panel()
    context = {
        "page": page,
        "queues": QUEUES,
        "criteria_changed": review_queue.last_change_of_criteria(),
        "free": {each.pk: panel.free_to_decide(each.revision.assessment) for each in page if each.is_open},
    }
    return render(request, "review/queue.html", context | chosen)


def _findings(revision: Revision) -> Findings:
    return Findings(revision.frozen["document"], revision.frozen["result"])


def revision(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    user, found = request.user, access.revision(request.user, assessment_id, number)
    form = DecisionForm(found, posted(request)) if user.is_reviewer or request.method == "POST" else None
    if form and form.is_bound:
        access.require(user, Role.REVIEWER)
    if form and form.is_valid():
        with refusals(form):
            given = form.cleaned_data
            if given["decision"] == "approve":
                workflow.approve(
                    user,
                    found,
                    given["reassess_by"],
                    given["note"],
                    [each.pk for each in given.get("replaces", ())],
                )
            else:
                workflow.request_changes(user, found, given["note"])
            _recorded(request, "Your decision is recorded.", found)
            if given["decision"] == "approve" and (left := comments.unresolved(found).count()):
                messages.warning(request, f"{left} {'thread was' if left == 1 else 'threads were'} still open.")
            return redirect(found)
    panel, findings = conflicts.Panel(), _findings(found)
    conflicted = panel.conflicts(found.assessment)
    may_decide = user.is_reviewer and user not in conflicted
    threads, subjects = comments.by_address(user, found.assessment), comments.subjects(found)
    flags = findings.placed(found.frozen["flags"])
    submissions = access.revisions(user).filter(assessment=assessment_id).values_list("number", flat=True).last()
    linked = set([flag["at"] for flag in flags if flag["at"]][:MOST_LINKED])
    in_force = rulings(found)
    if form:
        form.propose_a_date(found, in_force)
    context = {
        "flagged_first": linked,
        "revision": found,
        "review": found.review,
        "assessment": found.assessment,
        "findings": findings,
        "result": findings.result,
        "groups": findings.reviewed_groups,
        "pictures": as_printed(found.frozen["document"]),
        "flags": [flag | {"url": f"#at-{flag['at']}" if flag["at"] in linked else ""} for flag in flags],
        "flagged": {flag["at"] for flag in flags if flag["at"]},
        "condensed": bool(findings.minor_hazards),
        "threads": threads,
        "orphaned": [thread for address, held in threads.items() if address not in subjects for thread in held],
        "unresolved": [thread for held in threads.values() for thread in held if not thread.resolved],
        "reassessment": (compared := reassessments.as_frozen(found)),
        "compared_is_revoked": reassessments.is_revoked(compared),
        "rulings": in_force,
        "recalculation": recalculate(found),
        "later": submissions if submissions != found.number else None,
        "final_report": found.reports.filter(final=True).first(),
        "signing": any(
            job.is_final_report for job in found.jobs.filter(state__in=jobs.PENDING).only("key", "revision")
        ),
        "is_a_reader": not access.takes_part(user, found.assessment),
        "by_an_insider": conflicts.is_by_an_insider(found.review),
        "conflict": conflicted.get(user),
        "colleagues_may_review": settings.COLLEAGUES_MAY_REVIEW,
        "can_comment": may_decide and found.review.is_open,
        "can_revoke": may_decide and found.review.was_approved,
        "can_supersede": found.review.status == Status.APPROVED and approvals.others_at_the_site(found).exists(),
        "form": form,
        "reviewers": [each for each in panel.reviewers if each not in conflicted],
    }
    return render(request, "review/revision.html", context)


def compare(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    later = access.revision(request.user, assessment_id, number)
    against = request.GET.get("with", "")
    decided = decisions.last_before(later)
    usual = decided.revision.number if decided else max(number - 1, 1)
    earlier = access.revision(request.user, assessment_id, int(against[:9]) if against.isdecimal() else usual)
    access.on_record(request.user, assessment_id)
    before, after = _findings(earlier), _findings(later)
    rows, asked = changes(before.document, after.document), decisions.answered_by(later)
    context = {
        "revision": later,
        "earlier": earlier,
        "assessment": later.assessment,
        "sides": [(earlier, before), (later, after)],
        "changes": [(row, *side_by_side(row)) for row in rows],
        "effects": effects(before.document, after.document, rows),
        "has_options": bool(after.options),
        "asked": asked,
        "threads": asked and comments.behind(asked),
        "numbers": later.assessment.revisions.exclude(number=number).values_list("number", flat=True),
    }
    return render(request, "review/compare.html", context)


@require_POST
def assign(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    found, chosen = access.revision(request.user, assessment_id, number), request.POST.get("reviewer", "")
    with refusals(request):
        workflow.assign(
            request.user, found, get_object_or_404(User, pk=int(chosen[:18])) if chosen.isdecimal() else None
        )
    return redirect(_back(request, found.get_absolute_url()))


@require_POST
def withdraw(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    found = access.revision(request.user, assessment_id, number)
    with refusals(request):
        workflow.withdraw(request.user, found)
        messages.success(request, f"Revision {number} is withdrawn, and the assessment can be changed again.")
    return redirect(found.assessment)


def revoke(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    found = access.revision(request.user, assessment_id, number)
    access.require(request.user, Role.REVIEWER)
    form = RevokeForm(found, posted(request))
    if not (form.is_bound or found.review.was_approved):
        messages.error(request, f"{found} has no approval to revoke.")
        return redirect(found)
    if form.is_valid():
        with refusals(form):
            reinstated = list(form.cleaned_data.get("reinstates", ()))
            approvals.revoke(request.user, found, form.cleaned_data["reason"], [each.pk for each in reinstated])
            back = "".join(f" {each}, revision {each.revision.number}, is back in force." for each in reinstated)
            _recorded(request, f"The approval is revoked.{back}", found)
            return redirect(found)
    return render(request, "review/revoke.html", {"revision": found, "form": form})


def supersede(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    found = access.revision(request.user, assessment_id, number)
    access.require(request.user, Role.REVIEWER)
    form = SupersedeForm(found, posted(request))
    if found.review.status != Status.APPROVED or not approvals.others_at_the_site(found).exists():
        messages.error(request, "Superseding needs this approval and another for the site, both in force.")
        return redirect(found)
    if form.is_valid():
        with refusals(form):
            replaced = list(form.cleaned_data["replaces"])
            approvals.supersede(request.user, found, [each.pk for each in replaced])
            _recorded(request, "This approval supersedes those that you ticked.", *(each.revision for each in replaced))
            return redirect(found)
    return render(request, "review/supersede.html", {"revision": found, "form": form})


def _in_place(request: SignedIn, thread: Thread, context: JsonObject) -> HttpResponse:
    now = {"thread": thread, "unresolved": comments.unresolved(thread.revision)}
    return render(request, "review/thread_changed.html", context | now)


def comment(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    found, address = access.revision(request.user, assessment_id, number), request.GET.get("on", "")
    access.require(request.user, Role.REVIEWER)
    if not (label := comments.subjects(found).get(address)):
        raise Http404
    context = {
        "revision": found,
        "assessment": found.assessment,
        "label": label,
        "address": address,
        "text": request.POST.get("text", ""),
    }
    if request.method == "POST":
        try:
            thread = comments.start(request.user, found, address, request.POST.get("text", ""))
            if request.htmx:  # a first comment also assigns its author
                now = access.revision(request.user, assessment_id, number)
                reviewers = conflicts.Panel().free_to_decide(now.assessment)
                return _in_place(request, thread, {"revision": now, "reviewers": reviewers})
            return redirect(f"{found.get_absolute_url()}#thread-{thread.pk}")
        except Refused as refusal:
            context["error"] = str(refusal)
    fragment = "review/comment_row.html" if "row" in request.GET else "review/comment_form.html"
    return render(request, fragment if request.htmx else "review/comment.html", context)


@require_POST
def reply(request: SignedIn, thread_id: int) -> HttpResponse:
    thread, text = get_object_or_404(access.threads(request.user), pk=thread_id), request.POST.get("text", "")
    context = {"thread": thread, "detached": "detached" in request.POST}
    try:
        thread = comments.reply(
            request.user, thread, text, {"resolve": True, "reopen": False}.get(request.POST.get("do", ""))
        )
    except Refused as refusal:
        context |= {"error": str(refusal), "text": text}
    if request.htmx:
        return _in_place(request, thread, context)
    if "error" in context:
        return render(
            request,
            "review/comment.html",
            context | {"detached": False, "revision": thread.revision, "label": thread.label},
        )
    return redirect(_back(request, thread.revision.get_absolute_url()))


def frozen(request: SignedIn, assessment_id: int, number: int, part: str) -> HttpResponse:
    found = access.revision(request.user, assessment_id, number)
    title = f"{found.review.title[:60]} revision {number}"
    if part == "workbook" and can_wait(request) and takes_long(found.frozen["document"]):
        return redirect("job", workbooks.of_revision(found).pk)
    if part == "workbook":
        return download(workbook(found.frozen["document"], found.frozen["result"]), title, "xlsx")
    return (
        download(found.frozen["document"], title, "json")
        if part == "document"
        else download(found.content.encode(), f"{title} record", "json")
    )
