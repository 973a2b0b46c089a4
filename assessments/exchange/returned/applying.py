"""Making a workbook's edits in a draft, which may have changed since the export. No one's edit is lost unseen."""

from dataclasses import dataclass
from typing import Any, Literal

from assessments.drafts import edits, implied
from assessments.drafts.answers import describe
from assessments.drafts.data import DraftData
from assessments.drafts.draft import Draft
from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.document.outline import Node, Outline
from assessments.engine.questions import questions, quoted
from assessments.exchange.merge import named

from .reading import NewRow, Reading

Side = Literal["portal", "workbook"]


@dataclass
class Conflict:
    """Changed in the workbook, and another way in the portal since the export."""

    place: str
    label: str
    portal: str
    workbook: str
    open: bool = True  # unless the workbook's edit has nothing left to apply to

    def as_problem(self) -> Problem:
        said = f"{self.label} is {quoted(self.workbook)} here, but {quoted(self.portal)} in the portal since the export"
        return Problem(self.place, said)


def document_in(reading: Reading) -> JsonObject:
    """The workbook on its own."""
    apply(reading, draft := edits.copy_of(reading.document))
    return edits.document_of(draft)


def apply(reading: Reading, draft: DraftData, prefer: Side = "portal") -> list[Conflict]:
    """The conflicts are settled for the side that is preferred. A DocumentError names each cell that is refused."""
    parts = (reading.document["hazards"], draft["hazards"]), (reading.document["elements"], draft["elements"])
    if any(set(edits.keys(then)).isdisjoint(edits.keys(now)) for then, now in parts):
        raise DocumentError(
            f"This workbook is of another assessment, {quoted(reading.document['title'])}. "
            "Import it into that one, or start a new assessment from it."
        )
    before, merging = edits.copy_of(draft), _Merge(reading, draft, prefer)
    merging.edit()
    merging.delete()
    for row in reading.added:
        merging.add(row)
    if draft != before:
        merging.rename(before)
        edits.reopen_strikes(before, draft)
        merging.check(before)
    return merging.conflicts


def _plain(answer: Any) -> Any:
    answer = edits.without_nulls(answer)
    return (
        answer["value"] if isinstance(answer, dict) and answer.keys() == {"value"} else answer if answer != "" else None
    )


class _Merge:
    def __init__(self, reading: Reading, draft: DraftData, prefer: Side) -> None:
        self.reading, self.draft, self.prefer, self.outline = reading, draft, prefer, Outline(draft)
        self.conflicts: list[Conflict] = []
        self.places: dict[str, str] = {}  # the cell behind each address, for the engine's problems

    def _wins(self, conflict: Conflict) -> bool:
        self.conflicts.append(conflict)
        return conflict.open and self.prefer == "workbook"

    def _current(self, address: str) -> Node | None:
        """Unless it has been removed, or is now under another method, whose inputs mean other things."""
        node = self.outline.nodes.get(address)
        return node if node and node.part is self.reading.outline.nodes[address].part else None

    def _set(self, node: Node, field: str, old: Any, new: Any, place: str) -> None:
        now, address = _plain(node.data.get(field)), f"{node.address}.{field}"
        if now == _plain(new):
            return
        if now != _plain(old):
            portal, workbook = (_said(node, field, answer) for answer in (now, new))
            if not self._wins(Conflict(place, self.outline.describe(address), portal, workbook)):
                return
        self.places[address] = place
        if new is None:
            node.data.pop(field, None)
        else:
            node.data[field] = new

    def edit(self) -> None:
        reading, gone = self.reading, tuple(f"{address}." for address in self.reading.deleted)
        for address, edit in reading.edits.items():
            (exported, field), new = reading.outline.holder(address), reading.answer(address)
            if address.startswith(gone):
                continue
            if node := self._current(exported.address):
                self._set(node, field, reading.exported(address), new, edit.place)
            else:
                label = reading.outline.describe(address)
                self._wins(Conflict(edit.place, label, "Removed", _said(exported, field, new), open=False))

    def delete(self) -> None:
        reading = self.reading
        for address, place in reading.deleted.items():
            node = self.outline.nodes.get(address)
            if not node or (node.field == "exposures" and f"hazards.{node.key}" in reading.deleted):
                continue
            changed = _with_exposures(self.outline, node) != _with_exposures(
                reading.outline, reading.outline.nodes[address]
            )
            if changed and not self._wins(Conflict(place, self.outline.name(node), "Changed", "Deleted")):
                continue
            self.places[""] = place
            if node.field == "hazards":
                edits.remove(self.draft, node)
            elif node.parent:
                edits.set_reach(node.parent.data, node.key, False)

    def add(self, row: NewRow) -> None:
        """If the draft has it already, as it will after an earlier import, its answers are compared."""
        hazards, key = self.draft["hazards"], row.hazard.get("key")
        element = self._current(f"elements.{row.element}")
        if not element or (key and key not in edits.keys(hazards)):
            gone = self.reading.outline.nodes[f"hazards.{key}" if element else f"elements.{row.element}"]
            self._wins(Conflict(row.place, self.reading.outline.name(gone), "Removed", "In a new row", open=False))
            return
        if not key:
            new = {"name": row.hazard["name"]}
            found = named(hazards, new["name"]) or edits.add(
                self.draft, "hazards", new, edits.reserved(self.draft, "hazards")
            )
            key = found["key"]
            self._fill(_within(self.outline.root, "hazards", key), row, "hazard", row.hazard | {"name": found["name"]})
        if all(exposure["hazard"] != key for exposure in element.data["exposures"]):
            element.data["exposures"].append({"hazard": key})
        self._fill(_within(element, "exposures", key), row, "exposure", row.exposure)

    def _fill(self, node: Node, row: NewRow, holder: str, fields: JsonObject) -> None:
        self.outline.nodes[node.address] = node
        self.places[node.address] = row.place
        self.places |= {f"{node.address}.{field}": place for (of, field), place in row.places.items() if of == holder}
        for field, value in fields.items():
            self._set(node, field, None, value, row.places[holder, field])

    def rename(self, before: DraftData) -> None:
        for hazard in implied.follow_names(before, self.draft):
            if named([each for each in self.draft["hazards"] if each is not hazard], hazard["name"]):
                own = (place for at, place in self.places.items() if f".{hazard['key']}." in at)
                cause = f"makes this a second {quoted(hazard['name'])}. Give it a name of its own"
                raise DocumentError([Problem(next(own, ""), cause)])

    def check(self, before: DraftData) -> None:
        """A draft may be unfinished already. The workbook must not add to that."""
        after = Draft(self.draft)
        if not after.problems:
            return
        known, problems = set(Draft(before).problems), []
        for problem in (problem for problem in after.problems if problem not in known):
            head = problem.address
            while head and head not in self.places:
                head = head.rpartition(".")[0]
            what = after.outline.describe(problem.address)
            message = f"{what} {after.outline.in_words(problem.message)}"
            problems.append(Problem(self.places.get(head) or next(iter(self.places.values()), ""), message))
        if problems:
            raise DocumentError(problems)


def _within(holder: Node, field: str, key: str) -> Node:
    return next(node for node in holder.within(field) if node.key == key)


def _with_exposures(outline: Outline, node: Node) -> JsonObject:
    """All that would go with it."""
    elements = outline.root.data["elements"] if node.field == "hazards" else ()
    addresses = (node.address, *(f"elements.{element['key']}.exposures.{node.key}" for element in elements))
    return {at: edits.without_nulls(outline.nodes[at].data) for at in addresses if at in outline.nodes}


def _said(node: Node, field: str, answer: Any) -> str:
    return "Blank" if answer is None else describe(questions(node.part)[field], answer)
