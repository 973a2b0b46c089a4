from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from assessments.engine import calculate
from assessments.errors import Refused
from assessments.exchange.flags import add_flags
from assessments.exchange.formats import document_in_file
from assessments.reports import pdf, signing


class Command(BaseCommand):
    help = "Write a signed draft report of a document or table. Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.pdf")
        add_flags(parser, "hazards")

    def handle(self, *args: Any, file: Path, output: Path, **options: Any) -> None:
        document = document_in_file(file, options)
        try:
            output.write_bytes(
                signing.sign(
                    pdf.render(document, calculate(document), pdf.Issue(signing.signer_name())), "Draft report"
                )
            )
        except (Refused, OSError) as error:
            raise CommandError(f"Could not write {output}: {error}", returncode=2) from None
        self.stdout.write(f"Wrote {output}")
