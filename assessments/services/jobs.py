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

from assessments.call_stack import with_room
from assessments.engine import DocumentError
from assessments.errors import Refused
from assessments.models import Job
from riskportal.accounts.models import User

from . import access

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
TIME_LIMIT, SHORT_TIME_LIMIT = timedelta(minutes=20), timedelta(minutes=5)
PENDING = (Job.State.QUEUED, Job.State.RUNNING)
_IMPATIENT = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0}
Progress = Callable[[float, str], None]
# Does the slow work, and returns what to do in the transaction that marks the job done.
Handler = Callable[[Job, Progress], Callable[[], None]]


class TryAgain(Exception):
    """Another service is away for now. The message is shown if every attempt fails."""


def request(kind: Job.Kind, key: str, **fields: Any) -> Job:
    job, created = Job.objects.defer("payload").get_or_create(key=f"{kind}:{key}", defaults={"kind": kind, **fields})
    if created:
        transaction.on_commit(lambda: wake(job.pk))
    return job


def request_latest(kind: Job.Kind, subject: str, version: str, **fields: Any) -> Job:
    """Long work on a subject that changes. Any that is unfinished on another version of it is no longer wanted."""
    job = request(kind, f"{subject}:{version}", is_long=True, **fields)
    if job.error == Job.OUTDATED:  # the change was undone
        queue_again(job)
        job.refresh_from_db(fields=["state", "error", "percent", "requested_at"])
    if job.is_pending:
        drop(Job.objects.filter(key__startswith=f"{kind}:{subject}:").exclude(pk=job.pk))
    return job


def drop(outdated: QuerySet[Job]) -> None:
    """Those that failed too, or an administrator would be offered them to retry."""
    unfinished = outdated.exclude(state=Job.State.DONE).exclude(error__in=Job.STOPPED)
    if unfinished.exists():  # a read, where a write would wait for its lock
        unfinished.update(state=Job.State.FAILED, error=Job.OUTDATED)


def forget_earlier(job: Job, keeping: int, named: str = "") -> None:
    """Delete what ended jobs made for other versions of its subject, but for the latest few.

    `named` narrows that to those whose keys start so.
    """
    same = Job.objects.filter(kind=job.kind, assessment=job.assessment_id, revision=job.revision_id)
    same = same.filter(key__startswith=f"{job.kind}:{named}") if named else same
    ended = same.exclude(state__in=PENDING).exclude(pk=job.pk).order_by("-pk").values_list("pk", flat=True)
    Job.objects.filter(pk__in=list(ended[keeping:])).only("pk").delete()


def broker_answers() -> bool:
    """Through Celery, so that the address and its certificate are judged as a worker judges them."""
    if not settings.REDIS_URL:
        return True
    try:
        with current_app.connection_for_write(settings.REDIS_URL, transport_options=_IMPATIENT) as broker:
            return bool(broker.default_channel.client.ping())
    except Exception as error:  # each transport has errors of its own
        logger.warning("The broker check failed: %s", error)
        return False


def wake(job_id: int) -> bool:
    """Tell a worker, without making the page wait for a broker that is down: the sweep will tell it later."""
    try:
        with current_app.connection_for_write(transport_options=_IMPATIENT if settings.REDIS_URL else {}) as broker:
            current_app.send_task("assessments.tasks.run", [job_id], connection=broker, retry=False, ignore_result=True)
    except Exception as error:  # each transport has errors of its own
        logger.warning("Job %s waits for the broker: %s", job_id, error)
        return False
    return True


def queue_again(job: Job) -> bool:
    """If it has failed."""
    now, failed = timezone.now(), Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    fresh = {"attempts": 0, "error": "", "percent": 0, "stage": "", "requested_at": now, "heard_at": now}
    if queued := failed.update(state=Job.State.QUEUED, **fresh):
        transaction.on_commit(lambda: wake(job.pk))
    return bool(queued)


@transaction.atomic
def retry(user: User, job: Job) -> None:
    if access.jobs(user).filter(pk=job.pk).exists():
        queue_again(job)


def stop(job: Job, reason: str = Job.CANCELLED) -> None:
    """It ends as a failed job does, so that it can be started again and a program that waits for it stops waiting."""
    if job.is_final_report:
        raise Refused("The signing of an approved report cannot be cancelled.")
    Job.objects.filter(pk=job.pk, state__in=PENDING).update(state=Job.State.FAILED, error=reason)


def cancel(user: User, job: Job) -> None:
    if access.jobs(user).filter(pk=job.pk).exists():
        stop(job)


class Claim:
    """One attempt at a job. It is lost when the job is cancelled, runs out of time or is given to another worker."""

    def __init__(self, job_id: int, token: str) -> None:
        self.job_id, self.token, self._began = job_id, token, timezone.now()
        self._limit = TIME_LIMIT if Job.objects.filter(pk=job_id, is_long=True).exists() else SHORT_TIME_LIMIT

    @classmethod
    def take(cls, job_id: int) -> "Claim | None":
        token, queued = uuid.uuid4().hex, Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
        taken = queued.update(state=Job.State.RUNNING, claim=token, attempts=F("attempts") + 1, heard_at=timezone.now())
        return cls(job_id, token) if taken else None

    @property
    def job(self) -> QuerySet[Job]:
        """Empty once the claim is lost."""
        return Job.objects.filter(pk=self.job_id, state=Job.State.RUNNING, claim=self.token)

    def renew(self, **fields: Any) -> bool:
        """Show that the work is alive, and learn whether it is to go on."""
        if timezone.now() - self._began > self._limit:
            stopped = f"It was stopped after {self._limit.seconds // 60} minutes."
            self.job.update(
                state=Job.State.FAILED, error=f"{stopped} Fewer samples, hazards, options or paths would be quicker."
            )
        return bool(self.job.update(heard_at=timezone.now(), **fields))


class _Lost(Exception):
    pass


def run(job_id: int, handlers: dict[str, Handler]) -> None:
    """In this process."""
    if claim := Claim.take(job_id):
        with _heartbeat(claim):
            perform(claim, handlers)


@with_room
def perform(claim: Claim, handlers: dict[str, Handler]) -> None:
    job, mine, shown = Job.objects.get(pk=claim.job_id), claim.job, (0, "")

    def progress(share: float, stage: str) -> None:
        nonlocal shown
        if shown != (shown := (int(share * 50) * 2, stage)) and not claim.renew(percent=shown[0], stage=stage):
            raise _Lost

    try:
        finish = handlers[job.kind](job, progress)
        with transaction.atomic():
            if mine.update(state=Job.State.DONE, percent=100, error="", payload={}):
                finish()
    except _Lost:
        logger.info("Job %s was stopped", job.pk)
    except (OperationalError, InterfaceError):
        logger.exception("Job %s lost the database; the sweep will try it again", job.pk)
        connection.close()
    except TryAgain as error:
        logger.warning("Job %s, attempt %s: %s", job.pk, job.attempts, error)
        state = Job.State.QUEUED if job.attempts < MAX_ATTEMPTS else Job.State.FAILED
        mine.update(state=state, error=str(error), heard_at=timezone.now())
    except (Refused, DocumentError) as error:
        mine.update(state=Job.State.FAILED, error=str(error))
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        mine.update(state=Job.State.FAILED, error=f"An unexpected fault ({type(error).__name__}). It has been logged.")


@contextmanager
def _heartbeat(claim: Claim) -> Iterator[None]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(settings.JOB_SILENCE_SECONDS / 4):
            with suppress(DatabaseError, InterfaceError):
                claim.renew()
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()


def in_turn(waiting: QuerySet[Job]) -> list[int]:
    """One that has died before goes after those that have not, since it may well take the worker down again."""
    return list(waiting.filter(state=Job.State.QUEUED).order_by("attempts", "pk").values_list("pk", flat=True))


def sweep(*, restarted: bool = False) -> None:
    """`restarted` means that the only worker has just started, so every unfinished job is known to be adrift."""
    now = timezone.now()
    quiet = Job.objects.filter(heard_at__lte=now - timedelta(seconds=0 if restarted else settings.JOB_SILENCE_SECONDS))
    stalled = quiet.filter(state=Job.State.RUNNING)
    gave_up = f"The worker stopped {MAX_ATTEMPTS} times before it could finish."
    stalled.filter(attempts__gte=MAX_ATTEMPTS).update(state=Job.State.FAILED, error=gave_up)
    stalled.update(state=Job.State.QUEUED)
    for job_id in in_turn(quiet):
        if not wake(job_id):
            return
        Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(heard_at=now)
