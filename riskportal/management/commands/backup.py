from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from assessments.errors import Refused
from assessments.storage import database, files
from riskportal.operations.backup import BackupError, backup


class Command(BaseCommand):
    help = "Write the database, files and keys to one archive. The portal can keep running."
    done = "Backed up to {}. It holds the keys, so keep it private."
    act = staticmethod(backup)

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the archive, such as backup.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            self.act(file)
        except (BackupError, Refused, OSError) as error:
            raise CommandError(str(error), returncode=2) from None
        self.stdout.write(self.done.format(file))
        self.stdout.write(f"The database is {database.description()}. The files are in {files.description()}.")
