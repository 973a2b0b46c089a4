from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class AssessmentsConfig(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        post_migrate.connect(_catch_up, sender=self)


def _catch_up(verbosity: int = 1, **_: Any) -> None:
    """After every `migrate`, not in one migration, since a release can correct the engine and change no table."""
    from .services import register, sites  # models cannot be imported until the apps have loaded

    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return  # the tables are older than this code, as they are part-way through a restore
    sites.catch_up()
    if (count := register.catch_up()) and verbosity:
        print(f"Recalculated the register's entries: {count:,}.")
