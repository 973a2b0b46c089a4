"""Edits on the Inputs sheet: values, ranges and bases. Its rows may be in any order, but must all be there."""

import re
from typing import Any

from assessments.drafts.answers import best_of, derivation_of
from assessments.engine import Problem
from assessments.engine.inputs import DISTRIBUTION, Quantity
from assessments.engine.questions import BASIS, quoted
from assessments.exchange.workbook.record import Kept

from .cells import Cell, Sheet, alike, is_as_exported, place
from .reading import Reading

_ASPECTS = {"Value": "value", "Low": "low", "High": "high", "Distribution": "distribution", "Basis": "basis"}
_TIME = re.compile(r"=([\d.]{1,20})\*([\d.]{1,20})/8760")


class InputRows:
    def __init__(self, reading: Reading, sheet: Sheet) -> None:
        self.reading, self.sheet, self.headings = reading, sheet, sheet.exported[0]
        self.value, self.address, serial = map(self.headings.index, ("Value", "Address", "Row as exported"))
        self.exported = dict(enumerate(sheet.exported[1:], 2))
        self.now_at: dict[int, int] = {}  # by its row as exported
        for number, row in sheet.body.items():
            was = row[serial].value
            if isinstance(was, float) and was in self.exported and was not in self.now_at:
                self.now_at[int(was)] = number
                self._read(number, row, self.exported[int(was)])
            else:
                cause = "is in an added row. Add a hazard on the Hazards sheet, and anything else in riskportal"
                reading.problems.append(
                    sheet.problem(number, next(i for i, c in enumerate(row) if not c.is_blank), cause)
                )

    def refuse_deleted(self) -> None:
        """Unless its hazard was deleted too."""
        gone = tuple(f"{address}." for address in self.reading.deleted)
        for was, kept in self.exported.items():
            if was not in self.now_at and not str(kept[self.address]).startswith(gone):
                cause = (
                    f"was {quoted(kept[1])} of {quoted(kept[0])}, and has been deleted. Put it back. "
                    "To remove a hazard, delete its row on the Hazards sheet"
                )
                self.reading.problems.append(Problem(f"sheet “Inputs”, row {was} as exported", cause))

    def referred_to(self, formula: str, own: str) -> Cell | None:
        """The cell that a formula such as =Inputs!$D$5 shows; or None if that is the input `own`."""
        number = int(formula.rpartition("$")[2])
        # A sort leaves references where they were, and deleting a row moves them.
        then = self.exported[number][self.address] if number in self.exported else None
        now = self.sheet.rows[number][self.address].value if number in self.sheet.rows else None
        if own in (then, now):
            return None
        if then != now or not now:
            raise ValueError("refers to a row of Inputs that has moved. Type the number itself")
        cell, kept = self.sheet.rows[number][self.value], self.exported[number][self.value]
        return (
            Cell(best_of(self.reading.exported(str(now))) or 0.0)
            if cell.formula and is_as_exported(cell, kept)
            else cell
        )

    def _read(self, number: int, row: list[Cell], kept: list[Kept]) -> None:
        address = str(kept[self.address])
        question = self.reading.outline.question(address)
        for index, (heading, cell, was) in enumerate(zip(self.headings, row, kept, strict=False)):
            if is_as_exported(cell, was) or (heading in ("Check", "Exported value") and self._is_worked(cell, was)):
                continue
            try:
                if not isinstance(question, Quantity) or heading not in _ASPECTS:
                    raise ValueError(_why_not(str(heading), address))
                self._edit(address, question, _ASPECTS[str(heading)], cell, was, place("Inputs", number, index))
            except ValueError as error:
                self.reading.problems.append(self.sheet.problem(number, index, str(error)))

    def _is_worked(self, cell: Cell, was: Kept) -> bool:
        return isinstance(was, list) and bool(cell.formula or self.sheet.flattened)

    def _edit(self, address: str, question: Quantity, aspect: str, cell: Cell, was: Kept, where: str) -> None:
        new: Any
        if aspect == "value" and "hours_per_day" in question.forms and (time := _TIME.fullmatch(cell.formula)):
            new = {"hours_per_day": float(time[1]), "days_per_year": float(time[2])}
        elif aspect == "basis":
            new = _without_preamble(cell.answer(BASIS) or "", str(was), self._basis(address)) or None
            if new is None and not (isinstance(old := self.reading.exported(address), dict) and old.get("basis")):
                self.reading.notes.append(f"The basis cleared at {where} is shared with other inputs, so it stays.")
        else:
            new = cell.answer(DISTRIBUTION if aspect == "distribution" else question)
        if not alike(new, best_of(self.reading.exported(address)) if isinstance(was, list) else was):
            type_over(self.reading, address, aspect, new, where)

    def _basis(self, address: str) -> str:
        """The one that was shown: the input's own, or else its part's."""
        node, stated = self.reading.outline.holder(address)[0], self.reading.exported(address)
        covering = node.parent if node.field == "overrides" and node.parent else node
        return (stated.get("basis") if isinstance(stated, dict) else "") or covering.data.get("basis", "")


def type_over(reading: Reading, address: str, aspect: str, new: Any, where: str) -> None:
    """An edit, with a note if it displaces the working behind a value."""
    old = reading.exported(address)
    if aspect == "value" and isinstance(old, dict) and not isinstance(new, dict) and (how := derivation_of(old)):
        reading.notes.append(
            f"{reading.outline.describe(address)} was worked out ({how[0].lower()}{how[1:]}). "
            f"What is typed at {where} replaces that working."
        )
    reading.edit(address, aspect, new, where)


def _without_preamble(text: str, exported: str, basis: str) -> str:
    """The export says how the value came about before its basis. That is no part of a new basis."""
    preamble = exported.removesuffix(basis).rstrip(". ")
    return text.removeprefix(preamble).removeprefix(".").strip() if preamble and text.startswith(preamble) else text


def _why_not(heading: str, address: str) -> str:
    if address.startswith("criteria."):
        return "is part of the criteria, which an import cannot change. Undo that, and choose others in riskportal"
    if heading == "Part":
        return "cannot be changed. Undo that. Rename a hazard on the Hazards sheet, and anything else in riskportal"
    if not address:
        return "is a table or a fixed result, which an import cannot change. Undo that, and change it in riskportal"
    return f"cannot be changed. Undo that: only {', '.join(_ASPECTS)} can be edited, and rows must be sorted whole"
