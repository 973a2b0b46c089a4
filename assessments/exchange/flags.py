"""The command line's answers to what a page would ask about a table."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from assessments.engine import DocumentError
from assessments.engine.questions import quoted
from assessments.engine.working.notation import listed

from .headings import slug
from .interpretation import Interpretation

_OF_ANY_TABLE = {
    "sheet": "the sheet, or the file in a zip",
    "hidden": "ignored or counted: the rows that the sheet hides or filters out",
    "encoding": "the code page of a text that is not Unicode, such as cp1250",
    "column": "HEADING=MEANING, such as Occupancy=ignore",
}
_DATED = {
    "dates": "day-first or month-first",
    "century": "recent or 1900s, for years of two figures",
    "where": "HEADING=VALUE: keep only those rows. The value can have stars, or be “10 to 20”",
}
FLAGS = {
    "hazards": _OF_ANY_TABLE
    | {"unit": "HEADING=UNIT", "set": "COLUMN=VALUE or COLUMN@ELEMENT=VALUE, for a column that the table lacks"},
    "rainfall": _OF_ANY_TABLE
    | _DATED
    | {
        "unit": "mm, inches, tenths, cm or points",
        "absent": "dry or missing: the days that have no reading",
        "series": "the one station or gauge to read, where the file has several; or all",
        "totals": "separate or running: what each reading is",
        "silent": "missing or dry: over a year of readings of 0",
        "codes": "missing or real: readings such as 999",
    },
    "sites": _OF_ANY_TABLE
    | {
        "where": _DATED["where"],
        "unit": "HEADING=UNIT",
        "value": "NAME=MEANING, for a class or group that is not known",
    },
    "inventory": _OF_ANY_TABLE
    | _DATED
    | {"unit": "HEADING=UNIT", "unsized": "counted or ignored: the events that have no volume"},
}
_ABOUT_A_COLUMN = ("column", "where", "unit", "set", "value")


def add_flags(parser: ArgumentParser, kind: str) -> None:
    group = parser.add_argument_group("how to read a table")
    for flag, help in FLAGS[kind].items():
        group.add_argument(f"--{flag}", dest=f"read_{flag}", action="append", metavar="ANSWER", help=help)


def interpretation_from(options: Mapping[str, Any]) -> Interpretation:
    given = {}
    for flag in (name.removeprefix("read_") for name in options if name.startswith("read_")):
        for answer in options[f"read_{flag}"] or ():
            about, _, value = answer.partition("=")
            if flag in _ABOUT_A_COLUMN and value:
                given[f"{flag}:{slug(about)}"] = value
            elif flag in _ABOUT_A_COLUMN and flag != "unit":
                raise DocumentError(f"--{flag} takes a name, an equals sign and a value, not {quoted(answer)}.")
            else:
                given[flag] = answer
    return Interpretation(given)


def refuse_unused(understood: Interpretation) -> None:
    """A filter on a mistyped heading must not pass for one that was applied."""
    for name in understood.given:
        flag, _, about = name.partition(":")
        if name not in understood.asks and (about or flag == "unit"):
            headings = listed([quoted(column.heading) for column in understood.columns], 20)
            raise DocumentError(f"--{flag} {about} applies to nothing in this table, whose headings are {headings}.")
