"""The list of sections, as typed or pasted. Headings choose its columns and their units."""

import re
from dataclasses import replace

from assessments.drafts.sections import Stretch
from assessments.engine.derivations.magnitude_frequency import ACTIVITY
from assessments.engine.document.validation import MOST
from assessments.engine.methods.hazard import CHAINAGE_FROM, CHAINAGE_TO, SECTION
from assessments.engine.questions import Number, quoted
from assessments.engine.working.notation import plain, typed
from assessments.web.forms.typed import AnswerError, number_in, text_in

Columns = dict[str, str]  # in order, each with its unit

_NUMBERS = {
    "from": CHAINAGE_FROM,
    "to": CHAINAGE_TO,
    "activity": replace(ACTIVITY, label="Activity"),
    "length": Number("Length", unit="m", maximum=1e7),
}
_HEADINGS = {
    "name": r"sections?( name)?|name",
    "from": r"(ch(ainage)? )?(from|start)( ch(ainage)?)?",
    "to": r"(ch(ainage)? )?(to|end)( ch(ainage)?)?",
    "activity": r"(relative )?activity( factor)?",
    "length": r"(section )?length",
}
_UNITS = {"m": r"m|met(re|er)s", "km": r"km|kilomet(re|er)s"}
_USUAL: Columns = dict.fromkeys(("name", "from", "to", "activity"), "")
_ENDS_IN_CHAINAGES = re.compile(r"(^|\s)\d[\d.+]*( ?k?m)?(\s+|\s*[-–]\s*|\s+to\s+)\d[\d.+]*( ?k?m)?$")


def as_lines(stretches: list[Stretch]) -> str:
    rows = ([s.name, *("" if n is None else typed(n) for n in (s.start, s.end, s.activity))] for s in stretches)
    headings = ["Section", "From (m)", "To (m)", "Activity"]
    return "\n".join(("\t" if ";" in row[0] else "; ").join(row) for row in (headings, *rows))


def read_stretches(text: str) -> list[Stretch]:
    lines = [(f"Sections, line {n}", _cells(line)) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    if len(lines) > MOST["hazards"] + 1:
        raise _fault(f"There are {len(lines):,} sections; the limit is {MOST['hazards']}")
    columns = _columns(lines.pop(0)[1]) if len(lines) > 1 and _are_headings(lines[0][1]) else None
    found: dict[str, Stretch] = {}
    for where, cells in lines:
        stretch = _stretch(where, cells, columns or _USUAL)
        if found.setdefault(stretch.name.casefold(), stretch) is not stretch:
            raise _fault(f"{where} repeats “{stretch.name[:60]}”")
    if not columns and all(1 != each.activity == each.length for each in found.values()):
        raise _fault("Each activity is its section's length. Leave the lengths out, or give the columns headings")
    return list(found.values())


def _fault(message: str) -> AnswerError:
    return AnswerError("sections", message)


def _cells(line: str) -> list[str]:
    mark = next((mark for mark in ("\t", ";", ", ") if mark in line), ",")
    return [cell.strip() for cell in line.rstrip().split(mark)]


def _heading(cell: str) -> tuple[str, str] | None:
    """Its column and its unit."""
    words = " ".join(re.findall(r"[^\W_]+", cell[:100].casefold()))
    for unit, spelt in (("", ""), *((unit, f" (in )?({spelt})") for unit, spelt in _UNITS.items())):
        for column, pattern in _HEADINGS.items():
            if re.fullmatch(f"({pattern}){spelt}", words):
                return column, unit
    return None


def _are_headings(cells: list[str]) -> bool:
    if not any(cells[1:]):
        return _heading(cells[0]) == ("name", "")
    return any(map(_heading, cells[1:])) or not re.search(r"\d", "".join(cells))


def _columns(cells: list[str]) -> Columns:
    columns: Columns = {}
    for index, cell in enumerate(cells):
        found = _heading(cell) or (("name", "") if index == 0 else None)
        if not found or found[0] in columns or (found[1] and found[0] in ("name", "activity")):
            known = "Section, From, To, Length and Activity, once each, in m or km"
            raise _fault(f"The heading {quoted(cell)} cannot be read. The columns can be {known}")
        columns[found[0]] = found[1]
    if "name" not in columns:
        raise _fault("The headings need a Section column")
    if "length" in columns and not columns.keys() >= {"from", "to"}:
        raise _fault("A length does not say where a section is: give From and To columns")
    if {columns.get("from"), columns.get("to")} == {"km", ""}:
        raise _fault("Give the unit in the headings of both From and To")
    return columns | {"activity": ""} if list(columns) == ["name", "from", "to"] else columns


def _number(where: str, column: str, cell: str, unit: str) -> float | None:
    text, question = f"{cell} {unit}" if unit == "km" and cell[-1:].isdigit() else cell, _NUMBERS[column]
    return number_in({"sections": text}, "sections", f"{where}: {question.label.lower()}", question)


def _stretch(where: str, cells: list[str], columns: Columns) -> Stretch:
    given = dict(zip(columns, cells, strict=False))
    if not given.get("name") or len(cells) > len(columns):
        shape = "be a name, then at most from, to and activity"
        raise _fault(f"{where} must {shape if columns is _USUAL else 'have a name, and no more cells than headings'}")
    if len(cells) == 1 and _ENDS_IN_CHAINAGES.search(cells[0][-80:]):
        raise _fault(f"{where} needs commas, like: North bend, 0, 250. If it is all a name, end it with a comma")
    start, end, activity, length = (_number(where, c, given.get(c, ""), columns.get(c, "")) for c in _NUMBERS)
    if (start is None) != (end is None) or (end or 0) < (start or 0) or (length is not None and end is None):
        raise _fault(f"{where} needs the chainage where it starts, then where it ends")
    name = text_in({"sections": given["name"]}, "sections", SECTION)
    stretch = Stretch(name, start, end, 1 if activity is None else activity)
    if length is not None and abs(length - (between := stretch.length or 0)) > max(0.5, between / 100):
        raise _fault(f"{where} has a length of {plain(length)} m, but its chainages are {plain(between)} m apart")
    return stretch
