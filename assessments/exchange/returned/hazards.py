"""Edits on the Hazards sheet: changed cells, and rows added or deleted. A row is known by its address."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from assessments.drafts import implied
from assessments.drafts.answers import best_of
from assessments.drafts.edits import without_nulls
from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.document.outline import Node
from assessments.engine.document.validation import MOST
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.methods.hazard import Hazard
from assessments.engine.questions import Part, children, questions, quoted, suggestion
from assessments.exchange.table_rows import same
from assessments.exchange.workbook.hazards import ADDRESS, ELEMENT, OF_EXPOSURE, OF_HAZARD

from .cells import Cell, Sheet, alike, is_as_exported, place
from .inputs import InputRows, type_over
from .reading import NewRow, Reading

_SHOWS_AN_INPUT = re.compile(r"=Inputs!\$D\$\d{1,7}")


@dataclass
class Row:
    number: int
    cells: list[Cell]
    address: str
    names: tuple[str, str]  # of its element and its hazard


class HazardRows:
    def __init__(self, reading: Reading, sheet: Sheet, inputs: InputRows) -> None:
        self.reading, self.sheet, self.inputs, self.nodes = reading, sheet, inputs, reading.outline.nodes
        headings = sheet.exported[0]
        self.columns = {
            (part, field): headings.index(column.heading)
            for part, columns in (("hazard", OF_HAZARD), ("exposure", OF_EXPOSURE))
            for field, column in columns.items()
            if column.heading in headings
        }
        self.element, self.address = headings.index(ELEMENT.heading), headings.index(ADDRESS.heading)
        self.name = self.columns["hazard", "name"]
        self.exported = {str(kept[self.address]): (number, kept) for number, kept in enumerate(sheet.exported[1:], 2)}
        present, new = self._identify()
        for address, row in present.items():
            self._read_changes(address, row)
        self.hazards = self._by_name()
        self.reached = {(address.split(".")[1], _hazard_of(address)) for address in present}
        for row in new:
            self._read_new(row)
        for address, row in present.items():
            self._check_size(row, address)
        self._read_deletions(present)

    def _complain(self, row: Row, index: int, message: str) -> None:
        self.reading.problems.append(self.sheet.problem(row.number, index, message))

    def _names(self, address: str) -> tuple[str, str]:
        kept = self.exported[address][1]
        return same(str(kept[self.element])), same(str(kept[self.name]))

    def _identify(self) -> tuple[dict[str, Row], list[Row]]:
        """The exported rows that are still here, and the new ones. A copy of a row has its address too."""
        claims, new = defaultdict(list), []
        for number, cells in self.sheet.body.items():
            address, names = str(cells[self.address].value), (cells[self.element], cells[self.name])
            element, name = (same(f"{c.value:.15g}" if isinstance(c.value, float) else str(c.value)) for c in names)
            claims[address].append(Row(number, cells, address, (element, name)))
        present, unaddressed = {}, claims.pop("", [])
        for address, rows in claims.items():
            if address not in self.exported:
                self._complain(
                    rows[0], self.address, "is not in this workbook's assessment. Leave it blank in a new row"
                )
                continue
            original = next((row for row in rows if row.names == self._names(address) or len(rows) == 1), None)
            if original is None:
                self._complain(rows[1], self.address, f"is also in row {rows[0].number}. Clear it in whichever is new")
            present[address] = original or rows[0]
            new += [row for row in rows if original and row is not original]
        missing = {self._names(address): address for address in self.exported if address not in present}
        for row in unaddressed:
            if row.names in missing:
                present[missing.pop(row.names)] = row
            else:
                new.append(row)
        return present, sorted(new, key=lambda row: row.number)

    def _answer(self, cell: Cell, part: type[Part] | None, field: str, own: str = "") -> Any:
        """Ellipsis if it still shows the input `own`."""
        if _SHOWS_AN_INPUT.fullmatch(cell.formula):
            if (shown := self.inputs.referred_to(cell.formula, own)) is None:
                return ...
            cell = shown
        if part and field in questions(part):
            return cell.answer(questions(part)[field])
        if cell.value != "":
            raise ValueError("does not apply at this element: leave it blank")
        return None

    def _read_changes(self, address: str, row: Row) -> None:
        kept = self.exported[address][1]
        if row.names[0] != self._names(address)[0]:
            cause = (
                "cannot be changed. To move the hazard, clear the row's Address too. Rename an element in riskportal"
            )
            self._complain(row, self.element, cause)
            return
        holders = {"hazard": self.nodes[_hazard_of(address)]}
        holders |= {"exposure": self.nodes[address]} if address.startswith("elements.") else {}
        for (holder, field), index in self.columns.items():
            cell, node = row.cells[index], holders.get(holder)
            if not cell.formula and is_as_exported(cell, kept[index]):
                continue
            at, where = f"{node.address}.{field}" if node else "", place("Hazards", row.number, index)
            try:
                new = self._answer(cell, node.part if node else None, field, at)
            except ValueError as error:
                self._complain(row, index, str(error))
                continue
            if node and new is not ... and not (alike(new, self._as_exported(node, field)) and not self._is_edited(at)):
                type_over(self.reading, at, "value", new, where)

    def _is_edited(self, address: str) -> bool:
        """On Inputs, in which case a number typed here must agree with it."""
        edit = self.reading.edits.get(address)
        return edit is not None and not self.sheet.flattened and "“Inputs”" in edit.places.get("value", "")

    def _as_exported(self, node: Node, field: str) -> Any:
        held = node.data.get(field)
        if isinstance(questions(node.part).get(field), Quantity):
            return default_of(node.part, field) if held is None else best_of(held)
        return held

    def _by_name(self) -> dict[str, list[JsonObject]]:
        """The exported hazards, under the names that they now have."""
        found = defaultdict(list)
        renamed: dict[str, str] = {}
        for hazard in self.reading.document["hazards"]:
            name = same(self.reading.answer(address := f"hazards.{hazard['key']}.name") or "")
            found[name].append({"key": hazard["key"]})
            renamed |= {name: self.reading.edits[address].place} if name and address in self.reading.edits else {}
        for name, where in renamed.items():
            if len(found[name]) > 1:
                self.reading.problems.append(Problem(where, "is another hazard's name. Each needs its own"))
        return found

    def _read_new(self, row: Row) -> None:
        if not (element := self._element_of(row)):
            return
        parts: dict[str, type[Part]] = {"hazard": Hazard, "exposure": children(element.part)["exposures"]}
        given: dict[str, JsonObject] = {"hazard": {}, "exposure": {}}
        for (holder, field), index in self.columns.items():
            try:
                value = self._answer(row.cells[index], parts[holder], field)
            except ValueError as error:
                self._complain(row, index, str(error))
                continue
            if value is not None and value != default_of(parts[holder], field):
                given[holder][field] = value
        if not (hazard := self._hazard_for(row, given["hazard"])):
            return
        identity = (element.key, f"hazards.{hazard['key']}" if "key" in hazard else row.names[1])
        if identity in self.reached:
            self._complain(row, self.name, f"is already at {quoted(element.data['name'])}: give it a name of its own")
        self.reached.add(identity)
        exposure, whole = given["exposure"], self._whole(hazard)
        implied.fill(without_nulls(whole), element.data, exposure)
        if basis := exposure.get("basis") or given["hazard"].get("basis"):  # either covers the whole row
            for part in (exposure, hazard) if "key" not in hazard else (exposure,):
                part.setdefault("basis", basis)
        if row.address:
            self._check_size(row, row.address, whole.get("size_m"), exposure.get("length_m"))
            if self.nodes[row.address].data.get("overrides"):
                self.reading.notes.append(
                    f"Row {row.number} of Hazards is a copy, but without the speeds, vulnerabilities or numbers struck "
                    "that differ at the original. Add any that apply in riskportal."
                )
        places = {column: place("Hazards", row.number, index) for column, index in self.columns.items()}
        self.reading.added.append(NewRow(element.key, hazard, exposure, places["hazard", "name"], places))

    def _element_of(self, row: Row) -> Node | None:
        elements = self.reading.outline.root.within("elements")
        found = [element for element in elements if same(element.data["name"]) == row.names[0]]
        if len(found) == 1 and found[0].data["method"] in ("static", "mobile"):
            return found[0]
        if not row.names[0]:
            cause = "is required in a new row"
        elif not found:
            known = suggestion(row.names[0], (element.data["name"] for element in elements))
            cause = f"is not an element of this assessment{known}. Add an element in riskportal"
        else:
            cause = "names several elements" if len(found) > 1 else "has a method with inputs that this sheet lacks"
            cause += ". Add this hazard in riskportal"
        self._complain(row, self.element, cause)
        return None

    def _whole(self, hazard: JsonObject) -> JsonObject:
        if "key" not in hazard:
            return hazard
        return {field: self.reading.answer(f"hazards.{hazard['key']}.{field}") for field in OF_HAZARD}

    def _hazard_for(self, row: Row, given: JsonObject) -> JsonObject | None:
        """A name that is in use means that hazard, at another element."""
        if len(found := self.hazards[row.names[1]]) > 1 or not row.names[1]:
            self._complain(row, self.name, "names several hazards: rename one" if row.names[1] else "is required")
            return None
        if not found:
            if len(self.hazards) > 2 * MOST["hazards"]:
                raise DocumentError(f"The Hazards sheet has more than the limit of {MOST['hazards']} hazards.")
            found.append(given)
        for field, held in self._whole(found[0]).items():
            if field in given and field != "name" and not alike(given[field], best_of(held)):
                cause = "differs from this hazard's in another row. Leave it blank, or give the hazard a new name"
                self._complain(row, self.columns["hazard", field], cause)
        return found[0]

    def _check_size(self, row: Row, address: str, size: float | None = None, length: float | None = None) -> None:
        """The length impacted is what counts, so a bigger rock must not keep the length that went with the old size."""
        if self.nodes[address].data.get("impact") != "rockfall":
            return
        old, index = f"{_hazard_of(address)}.size_m", self.columns["exposure", "length_m"]
        if length is None:
            size, length = self.reading.answer(old), best_of(self.reading.answer(f"{address}.length_m"))
        untouched = row.cells[index].formula or self.sheet.flattened
        if untouched and size and alike(length, self.reading.exported(old)) and not alike(size, length):
            self._complain(
                row, index, f"is still {length:g} m, though the size is now {size:g} m. Type the length impacted"
            )

    def _read_deletions(self, present: dict[str, Row]) -> None:
        left = {_hazard_of(address) for address in present}
        left |= {f"hazards.{row.hazard['key']}" for row in self.reading.added if "key" in row.hazard}
        for address, (number, _) in self.exported.items():
            if address not in present:
                where, hazard = f"sheet “Hazards”, deleted row {number}", _hazard_of(address)
                for gone in {address, hazard} - left:
                    self.reading.deleted.setdefault(gone, where)


def _hazard_of(address: str) -> str:
    return f"hazards.{address.rpartition('.')[2]}"
