"""The results of a draft, checking its answers, and submitting it."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from assessments.drafts.answers import groups
from assessments.drafts.photographs import uncaptioned
from assessments.engine.calculation import estimate
from assessments.engine.document.json_files import fingerprint
from assessments.engine.evaluation.readings import as_read
from assessments.errors import Refused
from assessments.exchange.workbook import workbook
from assessments.models import Report
from assessments.services import access, calculations, checks, comments, reassessments, workbooks, workflow
from assessments.web.http import SignedIn, can_wait, download, refusals
from assessments.web.wizard.frame import complete, frame, wizard_of


def _title(report: Report) -> str:
    kind = "Approved report" if report.final else "Draft report"
    return f"{kind} of revision {report.revision.number}" if report.revision else kind


def results(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    context = complete(wizard, "results")
    if findings := context.get("findings"):
        context["conclusions_needed"] = wizard.draft.conclusions_needed(findings.result)
        approved = reassessments.for_a_draft(request.user, wizard.assessment)
        context["reassessment"] = reassessments.against(approved, wizard.assessment, findings.document, findings.result)
        context["warnings"] = [
            warning | {"url": wizard.link(warning["address"], "results")} for warning in findings.warnings
        ]
    context["reports"] = [(report, _title(report)) for report in access.latest_reports(request.user, assessment_id)]
    return render(request, "results/results.html", context)


def check(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    if request.method == "POST":
        with refusals(request):
            if not request.POST.get("declaration"):
                raise Refused("Tick the declaration to submit.")
            revision = workflow.submit(request.user, wizard.assessment, request.POST.get("fingerprint"))
            messages.success(request, f"Revision {revision.number} is submitted for review.")
            return redirect(revision)
        return redirect("check", assessment_id)
    draft, threads = wizard.draft, comments.by_address(request.user, wizard.assessment)
    shown = [
        group
        for group in groups(as_read(draft.document, draft.result))
        if group.answers and group.node.field not in ("photographs", "worksheet")
    ]
    context = {
        "groups": shown,
        "links": {
            address: partial(wizard.link, address, "check")  # only those on the page shown are made
            for g in shown
            for address in (g.node.address, *(a.address for a in g.answers))
        },
        "needed": [{"text": task.page.title, "url": task.url} for task in wizard.unfinished]
        + wizard.explained([p for p in draft.problems if p.address.startswith("options.")] + draft.missing, "check"),
        "flags": [
            flag | {"url": wizard.link(flag["address"] or "results", "check")}
            for flag in (*workflow.flags_of(draft), *wizard.outdated_terrain * bool(draft.qualified_result))
        ],
        "uncaptioned": uncaptioned(draft.data),
        "threads": threads,
        "unresolved": sum(not thread.resolved for found in threads.values() for thread in found),
        "fingerprint": fingerprint(draft.document),
        "declaration": workflow.DECLARATION,
        "check_statement": checks.STATEMENT,
        "cannot_sign": checks.obstacle(request.user, wizard.assessment, draft),
        "check_caution": checks.caution(request.user, wizard.assessment),
        "unchanged_inspection": reassessments.unchanged_inspection(request.user, wizard.assessment, draft.document),
        "firm_comments": checks.count_of_comments(request.user, wizard.assessment),
    }
    context["job"] = calculations.before_submitting(wizard.assessment, draft)
    return render(request, "results/check.html", frame(wizard, "check", draft.qualified_result) | context)


def document(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    return download(wizard.draft.document, wizard.assessment.title, "json")


def excel(request: SignedIn, assessment_id: int) -> HttpResponse:
    wizard = wizard_of(request, assessment_id)
    if not (checked := wizard.draft.checked):
        return redirect("results", assessment_id)
    if can_wait(request) and wizard.draft.takes_long:
        return redirect("job", workbooks.of_draft(wizard.assessment, wizard.draft).pk)
    return download(workbook(checked.source, estimate(checked)), wizard.assessment.title, "xlsx")
