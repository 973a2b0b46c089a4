"""The Celery tasks. Their names, from this module's path, may be waiting in a queue during an upgrade."""

from celery import shared_task
from django.db import close_old_connections

from .models import Job
from .services import calculations, digests, jobs, long_jobs, mail, reports, simulations, terrain_jobs, workbooks

HANDLERS: dict[str, jobs.Handler] = {
    Job.Kind.REPORT: reports.make,
    Job.Kind.CALCULATION: calculations.run,
    Job.Kind.SIMULATION: simulations.run,
    Job.Kind.WORKBOOK: workbooks.make,
    Job.Kind.MAIL: mail.deliver,
    Job.Kind.DIGEST: digests.make,
    Job.Kind.TERRAIN: terrain_jobs.run,
}


@shared_task
def run(job_id: int) -> None:
    close_old_connections()
    if Job.objects.filter(pk=job_id, is_long=True).exists():
        long_jobs.start(job_id)
    else:
        jobs.run(job_id, HANDLERS)


@shared_task
def sweep() -> None:
    close_old_connections()
    jobs.sweep()
    digests.request_if_due()
