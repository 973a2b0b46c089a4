"""Workers and the scheduler record that they are alive. Celery imports this as either starts, embedded or not."""

import logging
from typing import Any

from celery import bootsteps, signals
from django.conf import settings
from django.db import Error, connection

from assessments.models import Heartbeat
from assessments.services import operations
from riskportal.celery import app

logger = logging.getLogger(__name__)


def _beat(role: Heartbeat.Role) -> None:
    try:
        operations.beat(role)
    except Error as error:
        logger.warning("Could not record the %s's heartbeat: %s", role, error)
    finally:
        connection.close()  # so that no child of the worker inherits it


class WorkerHeartbeat(bootsteps.StartStopStep):
    """On the consumer's timer, it goes on while every process is busy, and stops when the broker is lost."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None

    def start(self, consumer: Any) -> None:
        _beat(Heartbeat.Role.WORKER)
        self.timer = consumer.timer.call_repeatedly(settings.JOB_SILENCE_SECONDS / 4, _beat, (Heartbeat.Role.WORKER,))

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()

    shutdown = stop


app.steps["consumer"].add(WorkerHeartbeat)


@signals.beat_init.connect
def _scheduler_started(**_: Any) -> None:
    _beat(Heartbeat.Role.SCHEDULER)


@signals.after_task_publish.connect
def _task_sent(sender: str, **_: Any) -> None:
    if sender == settings.CELERY_BEAT_SCHEDULE["sweep"]["task"]:
        _beat(Heartbeat.Role.SCHEDULER)
