from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from assessments.engine import calculate
from assessments.exchange.flags import add_flags
from assessments.exchange.formats import document_in_file
from assessments.reports import word
from assessments.reports.issue import Issue


class Command(BaseCommand):
    help = "Write an unsigned copy of the report for Word, as `export FILE -o OUT.docx` does. Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.docx")
        add_flags(parser, "hazards")

    def handle(self, *args: Any, file: Path, output: Path, **options: Any) -> None:
        document = document_in_file(file, options)
        try:
            output.write_bytes(word.render(document, calculate(document), Issue(signer="")))
        except OSError as error:
            raise CommandError(f"Cannot write {output}: {error.strerror}.", returncode=2) from None
        self.stdout.write(f"Wrote {output}")
