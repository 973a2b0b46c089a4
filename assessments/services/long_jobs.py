"""A long job runs in a process of its own, which the worker starts and then leaves to a thread to watch.

So mail and ordinary reports never queue behind it, pages do not share an interpreter with it, its memory goes back
when it ends, and Cancel or its time limit can stop it at any point.
"""

import logging
import subprocess
import sys
import threading
from contextlib import suppress
from itertools import islice

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.db.models import Q

from assessments.models import Job

from . import jobs

logger = logging.getLogger(__name__)

_OPEN_ENDED = Q(kind__in=(Job.Kind.SIMULATION, Job.Kind.TERRAIN))
_WITH_OPTIONS = Q(kind=Job.Kind.SIMULATION, key__contains=":options:")


def has_a_place(job_id: int) -> bool:
    """Sampling and terrain can hold every place for many minutes, so one other job may always run beside them.

    Nor may a firm take several places for the longest work of all, which is sampling with options.
    """
    job, running = Job.objects.filter(pk=job_id), Job.objects.filter(is_long=True, state=Job.State.RUNNING)
    firm = job.filter(_WITH_OPTIONS).values("assessment__project__organisation")
    if running.filter(_WITH_OPTIONS, assessment__project__organisation__in=firm).exists():
        return False
    is_the_one_other = not (job.filter(_OPEN_ENDED).exists() or running.exclude(_OPEN_ENDED).exists())
    return is_the_one_other or running.count() < settings.LONG_JOBS_AT_ONCE


def start(job_id: int) -> None:
    """Unless it has no place: the end of another job wakes it again."""
    if has_a_place(job_id) and (claim := jobs.Claim.take(job_id)):
        command = [sys.executable, "-P", "-m", "django", "run_job", str(job_id), claim.token]
        # Celery replaces its processes as it goes, so only the embedded worker's jobs end with their parent.
        process = subprocess.Popen(command + ["--tied"] * (not settings.REDIS_URL), stdin=subprocess.PIPE)
        threading.Thread(target=_watch, args=(process, claim), name=f"job {job_id}", daemon=True).start()


def _watch(process: subprocess.Popen[bytes], claim: jobs.Claim) -> None:
    with process:
        while process.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(min(settings.JOB_SILENCE_SECONDS / 4, 2))
            try:
                if process.returncode is None and not claim.renew():
                    process.kill()
            except (DatabaseError, InterfaceError):
                connection.close()
    with suppress(DatabaseError, InterfaceError):  # the sweep does the same, later
        if claim.job.exists():
            logger.warning("Job %s ended with status %s; the sweep will try it again", claim.job_id, process.returncode)
        waiting = jobs.in_turn(Job.objects.filter(is_long=True, attempts=0))
        for job_id in islice(filter(has_a_place, waiting), settings.LONG_JOBS_AT_ONCE + 1):
            jobs.wake(job_id)
    connection.close()
