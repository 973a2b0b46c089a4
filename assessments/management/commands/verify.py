from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from assessments.reports import signing


def read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}.", returncode=2) from None


class Command(BaseCommand):
    help = "Exit 0 only for a whole, unchanged report signed by this installation."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.pdf")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not (signature := signing.verify(read(file))):
            raise CommandError(f"{file} has been altered, or was not signed by this installation.")
        stamped = ", with a timestamp" if signature.timestamped else ""
        self.stdout.write(
            f"Genuine. {signature.reason}, signed by {signature.signer} on {signature.at:%Y-%m-%d %H:%M %z}{stamped}."
        )
        if signature.reason == signing.APPROVED:
            self.stdout.write("This does not say whether the approval still stands. The portal's /verify/ page does.")
