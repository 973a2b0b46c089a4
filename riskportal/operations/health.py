from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, JsonResponse

from assessments.models import RegisterEntry


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """The process is alive."""
    return JsonResponse({"status": "ok"})


def _passes(check: Callable[[], object]) -> bool:
    try:
        return bool(check())
    except Exception:  # whatever the cause, the answer is no; its text could hold an address or a password
        return False


def _migrated() -> bool:
    """The tables are up to date, and the `migrate` that added the register's columns lived to fill them."""
    executor = MigrationExecutor(connection)
    pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return not pending and not RegisterEntry.objects.filter(recalculated_by="").exists()


def _broker_answers() -> bool:
    from redis import Redis  # slow to import, and the embedded default never needs it

    with Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1, retry=None) as redis:
        return bool(redis.ping())


@login_not_required
def ready(request: HttpRequest) -> JsonResponse:
    """It can serve people. Without the broker it still can, since jobs wait in the database."""
    needed = {"database": _passes(_migrated), "files": _passes(lambda: default_storage.exists("signed") or True)}
    broker = not settings.REDIS_URL or _passes(_broker_answers)
    status = "unavailable" if not all(needed.values()) else "ok" if broker else "degraded"
    return JsonResponse({"status": status, **needed, "broker": broker}, status=503 if status == "unavailable" else 200)
