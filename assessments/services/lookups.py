"""Asking whether a row exists, on pages so frequent that building the query would cost more than running it."""

from django.db import connection
from django.db.models import Model


def any_row(model: type[Model], **columns: int | str) -> bool:
    """It grants nothing: whatever is then shown is read through `access`."""
    where = " AND ".join(f'"{column}" = %s' for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {model._meta.db_table} WHERE {where} LIMIT 1", [*columns.values()])
        return bool(cursor.fetchone())
