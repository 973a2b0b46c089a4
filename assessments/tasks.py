from django.db import close_old_connections

from riskportal.celery import app

from .models import Job
from .services import jobs, mail, reports, simulations

HANDLERS: dict[str, jobs.Handler] = {
    Job.Kind.REPORT: reports.make,
    Job.Kind.SIMULATION: simulations.run,
    Job.Kind.MAIL: mail.deliver,
}


@app.task
def run(job_id: int) -> None:
    close_old_connections()
    jobs.run(job_id, HANDLERS)


@app.task
def sweep() -> None:
    close_old_connections()
    jobs.sweep()
