"""A long job runs in a process of its own, which the worker starts and then leaves to a thread to watch.

So mail and ordinary reports never queue behind it, pages do not share an interpreter with it, its memory goes back
when it ends, and Cancel or its time limit can stop it at any point.
"""

import logging
import subprocess
import sys
import threading
from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection

from assessments.models import Job

from . import jobs

logger = logging.getLogger(__name__)


def start(job_id: int) -> None:
    """Unless enough are running: the end of one of those wakes the next."""
    if Job.objects.filter(is_long=True, state=Job.State.RUNNING).count() >= settings.LONG_JOBS_AT_ONCE:
        return
    if claim := jobs.Claim.take(job_id):
        command = [sys.executable, "-P", "-m", "django", "run_job", str(job_id), claim.token]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        threading.Thread(target=_watch, args=(process, claim), name=f"job {job_id}", daemon=True).start()


def _watch(process: subprocess.Popen[bytes], claim: jobs.Claim) -> None:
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
        for job_id in jobs.in_turn(Job.objects.filter(is_long=True, attempts=0))[:1]:
            jobs.wake(job_id)
    connection.close()
