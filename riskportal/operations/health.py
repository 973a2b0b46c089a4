"""What a load balancer or a monitor asks."""

import logging
from collections.abc import Callable
from functools import partial

from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, JsonResponse

from assessments.models import Heartbeat, RegisterEntry
from assessments.services import jobs, operations
from assessments.storage import room

logger = logging.getLogger(__name__)


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """The process is alive."""
    return JsonResponse({"status": "ok"})


def _passes(name: str, check: Callable[[], bool | None]) -> bool:
    """A check fails by raising or by answering no."""
    try:
        return check() is not False
    except Exception as error:  # whatever the cause, the answer is no; its text could hold an address, so it is logged
        logger.warning("The %s check failed: %s", name, error)
        return False


def _migrated() -> bool:
    """The tables are up to date, and the `migrate` that added the register's columns lived to fill them."""
    executor = MigrationExecutor(connection)
    pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return not pending and not RegisterEntry.objects.filter(recalculated_by="").exists()


@login_not_required
def ready(request: HttpRequest) -> JsonResponse:
    """It can serve people. Without a broker or a worker it still can, since jobs wait in the database."""
    database = _passes("database", _migrated)
    needed = {"database": database, "files": _passes("files", room.check_files)}
    wanted = {"broker": jobs.broker_answers(), "disk": _passes("disk", room.check_disk)}
    for role in Heartbeat.Role:
        wanted[role] = database and _passes(role, partial(operations.is_alive, role))
    status = "unavailable" if not all(needed.values()) else "ok" if all(wanted.values()) else "degraded"
    return JsonResponse({"status": status, **needed, **wanted}, status=503 if status == "unavailable" else 200)
