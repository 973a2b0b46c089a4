from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from assessments.services import jobs, mail, operations
from assessments.web.http import SignedIn, refusals

PAGE = 50


def overview(request: SignedIn) -> HttpResponse:
    waiting = operations.outstanding(request.user, operations.WAITING)
    failed = Paginator(operations.outstanding(request.user, operations.FAILED), PAGE).get_page(request.GET.get("page"))
    context = {
        "missing": operations.missing(request.user),
        "broker_answers": jobs.broker_answers(),
        "storage_faults": operations.storage_faults(request.user),
        "sends_mail": mail.is_set(),
        "waiting": operations.with_reasons(waiting.reverse()[:PAGE]),
        "waiting_count": waiting.count(),
        "failed": operations.with_reasons(failed),
        "page": failed,
    }
    return render(request, "operations/overview.html", context)


@require_POST
def retry(request: SignedIn, job_id: int) -> HttpResponse:
    with refusals(request):
        operations.retry(request.user, job_id)
        messages.success(request, f"Job {job_id} will be tried again.")
    return redirect("operations")


@require_POST
def cancel(request: SignedIn, job_id: int) -> HttpResponse:
    with refusals(request):
        operations.cancel(request.user, job_id)
        messages.success(request, f"Job {job_id} is cancelled, unless it had just ended.")
    return redirect("operations")
