"""Background jobs that survive a lost message, a repeated one and a dead worker.

A worker claims a job with a conditional UPDATE, shows that it is alive while it works, and may finish the job only
while the claim is still its own. The sweep sends again whatever has gone quiet.
"""

import logging
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from assessments.engine import DocumentError
from assessments.errors import Refused
from assessments.models import Job
from riskportal.accounts.models import User

from . import access

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
TIME_LIMIT = timedelta(minutes=20)
Progress = Callable[[float, str], None]
# Does the slow work, and returns what to do in the transaction that marks the job done.
Handler = Callable[[Job, Progress], Callable[[], None]]


class TryAgain(Exception):
    """Another service is away for now. The message is shown if every attempt fails."""


def request(kind: Job.Kind, key: str, **fields: Any) -> Job:
    job, created = Job.objects.get_or_create(key=f"{kind}:{key}", defaults={"kind": kind, **fields})
    if created:
        transaction.on_commit(lambda: wake(job.pk))
    return job


def wake(job_id: int) -> bool:
    """Tell a worker, without making the page wait for a broker that is down: the sweep will tell it later."""
    options = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0} if settings.REDIS_URL else {}
    try:
        with current_app.connection_for_write(transport_options=options) as broker:
            current_app.send_task("assessments.tasks.run", [job_id], connection=broker, retry=False, ignore_result=True)
    except Exception as error:  # each transport has errors of its own
        logger.warning("Job %s waits for the broker: %s", job_id, error)
        return False
    return True


@transaction.atomic
def retry(user: User, job: Job) -> None:
    now = timezone.now()
    failed = Job.objects.filter(pk__in=access.jobs(user).filter(pk=job.pk).values("pk"), state=Job.State.FAILED)
    if failed.update(state=Job.State.QUEUED, attempts=0, error="", percent=0, stage="", requested_at=now, heard_at=now):
        transaction.on_commit(lambda: wake(job.pk))


def run(job_id: int, handlers: dict[str, Handler]) -> None:
    claim = uuid.uuid4().hex
    queued = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    if not queued.update(state=Job.State.RUNNING, claim=claim, attempts=F("attempts") + 1, heard_at=timezone.now()):
        return
    job, mine = Job.objects.get(pk=job_id), Job.objects.filter(pk=job_id, state=Job.State.RUNNING, claim=claim)
    shown = (0, "")

    def progress(share: float, stage: str) -> None:
        nonlocal shown
        if timezone.now() - job.heard_at > TIME_LIMIT:  # the embedded worker has no limit of Celery's to fall back on
            raise Refused("It was stopped after 20 minutes. Fewer samples, hazards or options would make it quicker.")
        if shown != (shown := (int(share * 20) * 5, stage)):
            mine.update(percent=shown[0], stage=stage)

    try:
        with _heartbeat(mine):
            finish = handlers[job.kind](job, progress)
        with transaction.atomic():
            if mine.update(state=Job.State.DONE, percent=100, error="", payload={}):
                finish()
    except (OperationalError, InterfaceError):
        logger.exception("Job %s lost the database; the sweep will try it again", job_id)
        connection.close()
    except TryAgain as error:
        logger.warning("Job %s, attempt %s: %s", job_id, job.attempts, error)
        state = Job.State.QUEUED if job.attempts < MAX_ATTEMPTS else Job.State.FAILED
        mine.update(state=state, error=str(error), heard_at=timezone.now())
    except (Refused, DocumentError) as error:
        mine.update(state=Job.State.FAILED, error=str(error))
    except Exception as error:
        logger.exception("Job %s failed", job_id)
        mine.update(state=Job.State.FAILED, error=f"An unexpected fault ({type(error).__name__}). It has been logged.")


@contextmanager
def _heartbeat(mine: QuerySet[Job]) -> Iterator[None]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(settings.JOB_SILENCE_SECONDS / 4):
            with suppress(DatabaseError, InterfaceError):
                mine.update(heard_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def sweep(*, restarted: bool = False) -> None:
    """`restarted` means that the only worker has just started, so every unfinished job is known to be adrift."""
    now = timezone.now()
    quiet = Job.objects.filter(heard_at__lte=now - timedelta(seconds=0 if restarted else settings.JOB_SILENCE_SECONDS))
    stalled = quiet.filter(state=Job.State.RUNNING)
    gave_up = f"The worker stopped {MAX_ATTEMPTS} times before it could finish."
    stalled.filter(attempts__gte=MAX_ATTEMPTS).update(state=Job.State.FAILED, error=gave_up)
    stalled.update(state=Job.State.QUEUED)
    for job_id in list(quiet.filter(state=Job.State.QUEUED).order_by("pk").values_list("pk", flat=True)):
        if not wake(job_id):
            return
        Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(heard_at=now)
