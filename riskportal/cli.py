"""The `riskportal` command: those of its commands that need no database, and Django's."""

import argparse
import codecs
import json
import os
import sys
import unicodedata
from pathlib import Path

from assessments.engine import VERSION, DocumentError, best_estimate, calculate
from assessments.engine.working.notation import SUPERSCRIPTS
from assessments.exchange.flags import add_flags
from assessments.exchange.formats import document_in_file
from assessments.findings.terminal import summary

USAGE = """usage: riskportal COMMAND [--help]

  serve [--demo] [--port N]    run the portal
  calculate FILE [--json]      the risks and verdicts of a document or table
  estimate rainfall FILE       the storms a year in a rainfall record
  estimate inventory FILE      the events a year in an inventory
  screen FILE [--json]         slopes that nobody has assessed, in the order to assess them
  terrain STUDY.json           what rockfall and debris reach, from an elevation grid
  export FILE -o OUT.xlsx      the Excel workbook, which can be edited and read back
  export FILE -o OUT.docx      an unsigned copy of the report, for Word
  report FILE -o OUT.pdf       a signed draft report
  verify FILE.pdf              check that a report is whole, unchanged and signed here
  schema                       the JSON Schema of the assessment document
  verify_audit                 check the audit trail, revisions and stored reports
  backup FILE, restore FILE    the database, files and keys
  first_administrator          a one-time link that creates the first account
  help                         Django's own commands"""
_FILE = "an assessment document (JSON), a table (CSV, XLSX, XLS, ODS or a zip of one) or an exported workbook"


def _calculate(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="riskportal calculate", description="Calculate an assessment.")
    parser.add_argument("file", type=Path, help=_FILE)
    parser.add_argument("--json", action="store_true", help="print the whole result, with its working")
    add_flags(parser, "hazards")
    options = parser.parse_args(arguments)
    document = document_in_file(options.file, vars(options))
    result = calculate(document)
    print(json.dumps(result, indent=2, allow_nan=False) if options.json else summary(document, result))


def _export(arguments: list[str]) -> None:
    from assessments.exchange.workbook import workbook

    parser = argparse.ArgumentParser(
        prog="riskportal export", description="Write an assessment as an Excel workbook, or its report for Word."
    )
    parser.add_argument("file", type=Path, help=_FILE)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xlsx|OUT.docx")
    add_flags(parser, "hazards")
    options = parser.parse_args(arguments)
    output = options.output
    if output.suffix.lower() == ".docx":
        _manage(["word", *arguments])
        return
    if output.suffix.lower() != ".xlsx":
        raise DocumentError(
            f"Cannot write {output}: only .xlsx and .docx are exported. For a PDF, use riskportal report."
        )
    document = document_in_file(options.file, vars(options))
    try:
        if output.exists() and output.samefile(options.file):
            raise DocumentError(f"Cannot write {output}: it is the file being read. Give -o another name.")
        output.write_bytes(workbook(document, best_estimate(document)))
    except OSError as error:
        raise DocumentError(f"Cannot write {output}: {error.strerror}.") from None
    print(f"Wrote {output}")


def _manage(arguments: list[str]) -> None:
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    from assessments.errors import Refused
    from assessments.storage import database

    from . import environment

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")
    try:
        # Loading the settings makes the folder and a key, which would pass for an installation at a mistyped path.
        if arguments[0] in ("backup", "verify_audit") and "--help" not in arguments:
            environment.require_data_folder()
        settings.DATA_DIR  # noqa: B018 (loads the settings: Django would hide their error behind another)
        if arguments[0] in ("migrate", "shell"):  # Django's own, which would use a file that the data has left
            database.require_unmoved()
        execute_from_command_line(["riskportal", *arguments])
    except (ImproperlyConfigured, Refused) as error:
        print(error, file=sys.stderr)
        sys.exit(2)


def _plainer(error: UnicodeError) -> tuple[str, int]:
    """For a terminal that cannot show 10⁻⁶."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end]
    spelt = unicodedata.normalize("NFKD", text).translate(str.maketrans("×−–“”’", 'x--""\''))
    return "^" * (text[0] in SUPERSCRIPTS) + (spelt.encode("ascii", "ignore").decode() or "?"), error.end


def main() -> None:
    arguments = sys.argv[1:]
    command = arguments[0] if arguments else "--help"
    if hasattr(sys.stdout, "reconfigure"):
        codecs.register_error("plainer", _plainer)
        sys.stdout.reconfigure(errors="plainer")
    try:
        if command in ("-h", "--help"):
            print(USAGE)
        elif command == "--version":
            print(VERSION)
        elif command == "calculate":
            _calculate(arguments[1:])
        elif command == "export":
            _export(arguments[1:])
        elif command == "estimate":
            from .estimating import estimate

            estimate(arguments[1:])
        elif command == "screen":
            from .screening import screen

            screen(arguments[1:])
        elif command == "terrain":
            from .terrain import terrain

            terrain(arguments[1:])
        else:
            _manage(arguments)
    except DocumentError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:  # piped into head
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
