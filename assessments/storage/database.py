"""Which database is in use, and whether the data has left it.

After a move to PostgreSQL the SQLite file stays behind, and a command run without DATABASE_URL would fall back on it.
A note beside the file prevents that.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.db import OperationalError, connection

from assessments.errors import Refused

_TRAIL = "assessments_auditentry"


def description() -> str:
    """Never with its password."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"the SQLite file {name}"
    connection.ensure_connection()
    server = connection.connection.info
    return f"“{name}” on PostgreSQL at {server.host}:{server.port}"


def _note() -> Path:
    return Path(f"{settings.SQLITE_FILE}.moved")


def require_unmoved() -> None:
    if connection.vendor == "sqlite" and _note().exists():
        raise Refused(
            f"The data in {description()} was moved to {_note().read_text('utf-8').strip()}. Set DATABASE_URL, "
            f"or delete {_note()} if that file is the one in use."
        )


def require_current() -> None:
    require_unmoved()
    try:
        tables = connection.introspection.table_names()
    except OperationalError as error:
        raise Refused(
            f"The database did not answer. Check RISKPORTAL_DATA_DIR and DATABASE_URL: {' '.join(str(error).split())}"
        ) from None
    if _TRAIL not in tables:
        raise Refused(
            f"There is no riskportal database in {description()}. Check RISKPORTAL_DATA_DIR and DATABASE_URL."
        )


def note_move() -> None:
    """The data has moved if PostgreSQL holds the audit entry that the SQLite file begins with."""
    if connection.vendor == "sqlite" or not settings.SQLITE_FILE.exists():
        return
    try:
        with closing(sqlite3.connect(settings.SQLITE_FILE)) as old:
            first = old.execute(f"SELECT sha256 FROM {_TRAIL} ORDER BY id LIMIT 1").fetchone()
    except sqlite3.DatabaseError:  # it never held a portal
        return
    if first and _TRAIL in connection.introspection.table_names():
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT 1 FROM {_TRAIL} WHERE sha256 = %s", first)
            if cursor.fetchone():
                _note().write_text(f"{description()}\n", "utf-8")


def forget_move() -> None:
    """For when the data has been restored to SQLite."""
    if connection.vendor == "sqlite":
        _note().unlink(missing_ok=True)
