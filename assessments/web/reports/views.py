"""Asking for a report, watching its job, downloading it, and the public check of one."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from assessments.models import Job
from assessments.services import access, jobs, reports, verification, workbooks
from assessments.storage import files
from assessments.web.http import SignedIn, download, posted, refusals

from .forms import VerifyForm


@require_POST
def of_draft(request: SignedIn, assessment_id: int, for_word: bool = False) -> HttpResponse:
    assessment = access.assessment(request.user, assessment_id)
    with refusals(request):
        return redirect("job", reports.request_draft(request.user, assessment, for_word=for_word).pk)
    return redirect("check", assessment_id)


@require_POST
def of_revision(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    return redirect(
        "job", reports.request_for_revision(request.user, access.revision(request.user, assessment_id, number)).pk
    )


@require_POST
def word_copy(request: SignedIn, assessment_id: int, number: int) -> HttpResponse:
    revision = access.revision(request.user, assessment_id, number)
    return redirect("job", reports.request_word_copy(request.user, revision).pk)


def _title(job: Job) -> str:
    return f"{job.revision.review.title[:60]} revision {job.revision.number}" if job.revision else str(job.assessment)


def _where_it_shows(job: Job) -> HttpResponse:
    if job.kind == Job.Kind.TERRAIN:
        return redirect("terrain", job.project_id)
    if job.kind not in (Job.Kind.CALCULATION, Job.Kind.SIMULATION):
        return redirect("job", job.pk)
    page = "options" if job.key.startswith(f"simulation:{job.assessment_id}:options:") else "results"
    return redirect(job.revision) if job.revision else redirect(page, job.assessment_id)


def job(request: SignedIn, job_id: int) -> HttpResponse:
    found = get_object_or_404(access.jobs(request.user), pk=job_id)
    is_done, is_for_a_page = found.state == Job.State.DONE, found.kind in (Job.Kind.CALCULATION, Job.Kind.SIMULATION)
    is_for_a_map = found.kind == Job.Kind.TERRAIN and not (found.is_pending and request.htmx)
    if is_for_a_map or (is_for_a_page and (is_done or found.error == Job.OUTDATED)):
        return HttpResponseClientRefresh() if request.htmx else _where_it_shows(found)
    if is_done and found.kind == Job.Kind.WORKBOOK and "download" in request.GET:
        return download(workbooks.content(found), _title(found), "xlsx")
    if is_done and found.is_word_copy and "download" in request.GET:
        with refusals(request):
            return download(reports.word_copy(found), f"{_title(found)[:75]} unsigned copy", "docx")
        return redirect(found.revision or "home")
    return render(request, "reports/progress.html" if request.htmx else "reports/job.html", {"job": found})


@require_POST
def retry(request: SignedIn, job_id: int) -> HttpResponse:
    jobs.retry(request.user, found := get_object_or_404(access.jobs(request.user), pk=job_id))
    return _where_it_shows(found)


@require_POST
def cancel(request: SignedIn, job_id: int) -> HttpResponse:
    found = get_object_or_404(access.jobs(request.user), pk=job_id)
    with refusals(request):
        jobs.cancel(request.user, found)
    return _where_it_shows(found)


def pdf(request: SignedIn, report_id: int) -> HttpResponse:
    report = get_object_or_404(access.reports(request.user), pk=report_id)
    title = (
        f"{report.revision.review.title[:60]} revision {report.revision.number}"
        if report.revision
        else report.assessment.title[:70]
    )
    revoked = report.revision and report.revision.review.revocation
    standing = "draft" if not report.final else "revoked" if revoked else "approved"
    return download(files.read(files.report(report.sha256)), f"{title} {standing}", "pdf")


@login_not_required
def verify(request: HttpRequest) -> HttpResponse:
    form = VerifyForm(posted(request), request.FILES or None)
    standing = verification.standing(form.cleaned_data["report"].read()) if form.is_valid() else None
    return render(request, "reports/verify.html", {"form": form, "standing": standing})
