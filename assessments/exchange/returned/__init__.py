"""An exported workbook coming back. Only what was edited is taken from its sheets, so nothing else can be lost.

An edit either takes effect or is refused by sheet and cell. What is passed over is noted.
"""

from assessments.engine import DocumentError
from assessments.engine.document.validation import validate
from assessments.engine.questions import quoted

from .cells import Sheet, is_as_exported, place, read_sheets
from .hazards import HazardRows
from .inputs import InputRows
from .reading import Reading

EDITABLE = ("Inputs", "Hazards")


def read_workbook(content: bytes) -> Reading:
    document, sheets, added = read_sheets(content, EDITABLE)
    validate(document)
    reading = Reading(document)
    for title in EDITABLE:
        _require_headings(sheets[title])
    inputs = InputRows(reading, sheets["Inputs"])
    HazardRows(reading, sheets["Hazards"], inputs)
    inputs.refuse_deleted()
    for title, sheet in sheets.items():
        if title not in EDITABLE:
            _check_results(reading, sheet)
        elif hidden := sorted(sheet.hidden & sheet.rows.keys()):
            reading.notes.append(f"Hidden rows on {title}, such as row {hidden[0]}, are read like the others.")
    reading.notes += [f"The sheet {quoted(title)} was added, and is not read." for title in added]
    if reading.problems:
        raise DocumentError(reading.problems)
    return reading


def _require_headings(sheet: Sheet) -> None:
    headings, found = sheet.exported[0], sheet.rows.get(1, [])
    for index, heading in enumerate(headings):
        if index >= len(found) or not is_as_exported(found[index], heading):
            cause = f"was the heading {quoted(heading)}. Put the headings and columns back as they were exported"
            raise DocumentError([sheet.problem(1, index, cause)])
    for number, row in sheet.rows.items():
        for index in (index for index in range(len(headings), len(row)) if not row[index].is_blank):
            cause = "is in a column that is not read. Move it to a sheet of your own"
            raise DocumentError([sheet.problem(number, index, cause)])


def _check_results(reading: Reading, sheet: Sheet) -> None:
    """Someone who types over a result may believe that they have changed the assessment."""
    typed: list[tuple[int, int]] = []
    passed_over: list[tuple[int, int]] = []
    for number, row in sheet.rows.items():
        kept = sheet.exported[number - 1] if number <= len(sheet.exported) else []
        for index, cell in enumerate(row):
            if not cell.is_blank and not is_as_exported(cell, was := kept[index] if index < len(kept) else ""):
                rewritten = isinstance(was, list) and (cell.formula or sheet.flattened)
                (passed_over if was == "" or rewritten else typed).append((number, index))
    if typed:
        others = f" (as are {len(typed) - 1:,} other cells)" if len(typed) > 1 else ""
        cause = f"is changed{others}, but only Inputs and Hazards can be imported. Undo that, or delete this sheet"
        reading.problems.append(sheet.problem(*typed[0], cause))
    elif passed_over:
        where = place(sheet.title, *passed_over[0])
        reading.notes.append(f"Changes to {sheet.title} are not read, such as at {where}. Results are worked afresh.")
