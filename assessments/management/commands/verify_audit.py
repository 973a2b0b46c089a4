from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from assessments.errors import Refused
from assessments.models import AuditEntry, Report, Revision
from assessments.reports import signing
from assessments.services import integrity
from assessments.storage import database, files

from .verify import read


class Command(BaseCommand):
    help = "Check the audit trail, and the revisions, decisions, comments and reports that it vouches for."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("reports", nargs="*", type=Path, help="copies of signed reports held outside the portal")

    def handle(self, *args: Any, reports: list[Path], **options: Any) -> None:
        try:
            database.require_current()
            files.require_bucket()
        except (Refused, OSError) as refusal:
            raise CommandError(str(refusal), returncode=2) from None
        checked = f"The database is {database.description()}. The files are in {files.description()}."
        faults = [
            *integrity.faults(),
            *(fault for path in reports for fault in integrity.faults_against(read(path), str(path))),
        ]
        if faults:
            self.stdout.write(checked)
            # A copy that is not genuine gives one fault, and says nothing about the record.
            only_copies = len(faults) == sum(not signing.verify(read(path)) for path in reports)
            headline = "A copy is not genuine." if only_copies else "The record is not as it was written."
            raise CommandError("\n".join([headline, *faults]))
        counts = AuditEntry.objects.count(), Revision.objects.count(), Report.objects.count()
        self.stdout.write("Intact: {} audit entries, {} revisions and {} reports.".format(*counts))
        if reports:
            self.stdout.write(f"Copies that agree with it: {len(reports)}.")
        self.stdout.write(checked)
