"""Background work as an administrator sees it: whether it is being done, and never what it is about."""

import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404
from django.utils import timezone

from assessments.errors import Refused
from assessments.models import Heartbeat, Job
from assessments.storage import files, room
from riskportal.accounts.models import Role, User

from . import access, audit, jobs

WAITING, FAILED = jobs.PENDING, (Job.State.FAILED,)
# How the installation's own faults begin. Any other reason may quote a draft.
_OPERATIONAL = (
    "A photograph is missing",
    "An unexpected fault",
    "It was stopped after",
    "Sampling would take",
    "The portal's file store",
    "The signing certificate",
    "The timestamp service",
    "The worker stopped",
)
_LINK_OR_TOKEN = re.compile(r"\S*(/|[0-9a-f]{20})\S*")  # a mail server may quote what it took for spam


def beat(role: Heartbeat.Role) -> None:
    beats = [Heartbeat(role=role, heard_at=timezone.now())]
    Heartbeat.objects.bulk_create(beats, update_conflicts=True, unique_fields=["role"], update_fields=["heard_at"])


def is_alive(role: Heartbeat.Role) -> bool:
    if role == Heartbeat.Role.SCHEDULER and not settings.REDIS_URL:
        return True  # a thread of this process
    since = timezone.now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS)
    return Heartbeat.objects.filter(role=role, heard_at__gte=since).exists()


def missing(user: User) -> list[Heartbeat.Role]:
    access.require(user, Role.ADMINISTRATOR)
    return [role for role in Heartbeat.Role if not is_alive(role)]


def storage_faults(user: User) -> list[str]:
    access.require(user, Role.ADMINISTRATOR)
    faults = []
    for place, check in (("The file store", room.check_files), ("The data or temporary folder", room.check_disk)):
        try:
            check()
        except OSError as error:
            faults.append(f"{place} {'is full' if files.out_of_space(error) else 'cannot be written to'}.")
    return faults


def outstanding(user: User, states: tuple[Job.State, ...]) -> QuerySet[Job, dict[str, Any]]:
    """Newest first, without a mail's words or a draft. An error is fit to show only through `with_reasons`."""
    access.require(user, Role.ADMINISTRATOR)
    found = Job.objects.filter(state__in=states).exclude(error__in=(*Job.STOPPED, Job.REVOKED))
    return found.order_by("-requested_at", "-pk").values(
        *("id", "kind", "state", "attempts", "percent", "is_long", "requested_at", "error", "assessment_id"),
        firm=Coalesce("assessment__project__organisation__name", "project__organisation__name"),
        recipient=F("payload__to"),
        secret=F("payload__secret"),
    )


def with_reasons(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"error": _reason(row["kind"], row["error"])} for row in rows]


def _reason(kind: str, error: str) -> str:
    if kind == Job.Kind.MAIL:
        return _LINK_OR_TOKEN.sub("***", error)
    if not error or error.startswith(_OPERATIONAL):
        return error
    return "The reason may quote the assessment, so only those who work on it can read it."


@transaction.atomic
def retry(user: User, job_id: int) -> None:
    access.require(user, Role.ADMINISTRATOR)
    if not jobs.queue_again(job := get_object_or_404(Job.objects.only("kind", "key"), pk=job_id)):
        raise Refused(f"Job {job_id} is no longer marked as failed, so it was left as it is.")
    audit.record(audit.SITE, user, "retried", name=f"job {job_id} ({job.noun})")


@transaction.atomic
def cancel(user: User, job_id: int) -> None:
    """A long job, which may be keeping others waiting. Its owner can start it again."""
    access.require(user, Role.ADMINISTRATOR)
    if not (job := get_object_or_404(Job.objects.defer("payload", "output"), pk=job_id)).is_long:
        raise Refused("Only a long job can be cancelled here.")  # never a mail, which may be a warning to someone
    jobs.stop(job, Job.CANCELLED_BY_ADMINISTRATOR)
    audit.record(audit.SITE, user, "cancelled", name=f"job {job_id} ({job.noun})")
