from riskportal.operations.backup import restore

from . import backup


class Command(backup.Command):
    help = "Restore a backup into an empty installation, on SQLite or PostgreSQL."
    done = "Restored {}. Check it with riskportal verify_audit."
    act = staticmethod(restore)
