"""The Celery worker and scheduler as threads of the web process, for when there is no Redis."""

import logging
import threading
import time

from django.conf import settings
from django.db import connection

from assessments.services import digests, jobs
from riskportal.celery import app

logger = logging.getLogger(__name__)


def start() -> None:
    worker = app.WorkController(
        pool="solo", concurrency=1, without_heartbeat=True, without_mingle=True, without_gossip=True
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    threading.Thread(target=_sweep, name="scheduler", daemon=True).start()


def _sweep() -> None:
    restarted = True  # the queue was in memory, so whatever was waiting has to be sent again
    while True:
        try:
            jobs.sweep(restarted=restarted)
            restarted = False
            digests.request_if_due()
        except Exception:
            logger.exception("Could not sweep for stalled jobs")
            connection.close()
        time.sleep(settings.JOB_SILENCE_SECONDS / 2)
