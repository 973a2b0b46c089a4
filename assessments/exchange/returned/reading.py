"""What was edited in a workbook, in the terms of the document that it was exported from."""

from dataclasses import dataclass, field
from typing import Any

from assessments.drafts.edits import without_nulls
from assessments.engine import JsonObject, Problem
from assessments.engine.document.outline import Outline
from assessments.engine.inputs import Quantity, default_of
from assessments.exchange.columns import ASPECTS

from .cells import alike


@dataclass
class Edit:
    """To one answer. The value, range and basis of an input each have a cell of their own."""

    aspects: JsonObject = field(default_factory=dict)  # a value may be hours and days; None is a cleared cell
    places: dict[str, str] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return next(iter(self.places.values()))


@dataclass
class NewRow:
    """A hazard at an element. The hazard has its key if it was exported; otherwise its fields."""

    element: str
    hazard: JsonObject
    exposure: JsonObject
    place: str
    places: dict[tuple[str, str], str]  # by "hazard" or "exposure", and field


@dataclass
class Reading:
    document: JsonObject  # as exported
    edits: dict[str, Edit] = field(default_factory=dict)  # by the answer's address
    deleted: dict[str, str] = field(default_factory=dict)  # the address of a hazard or exposure, and where it was
    added: list[NewRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.outline = Outline(without_nulls(self.document))

    def exported(self, address: str) -> Any:
        node, name = self.outline.holder(address)
        return node.data.get(name)

    def edit(self, address: str, aspect: str, value: Any, place: str) -> None:
        edit = self.edits.setdefault(address, Edit())
        if not alike(edit.aspects.setdefault(aspect, value), value):
            self.problems.append(Problem(place, f"disagrees with {edit.places[aspect]}, which is the same answer"))
        edit.places.setdefault(aspect, place)

    def answer(self, address: str) -> Any:
        """As the workbook now has it."""
        (node, name), old = self.outline.holder(address), self.exported(address)
        if address not in self.edits:
            return old
        aspects = self.edits[address].aspects
        if not isinstance(self.outline.question(address), Quantity) or aspects.get("value", 0) is None:
            return aspects["value"]
        stated = dict(old) if isinstance(old, dict) else {"value": default_of(node.part, name) if old is None else old}
        if "value" in aspects:
            # The evidence for the old value is none for this one.
            given, evidence = aspects["value"], has_evidence(old)
            stated = {name: stated[name] for name in ASPECTS if name in stated and not (evidence and name == "basis")}
            stated = (given if isinstance(given, dict) else {"value": given}) | stated
        stated = without_nulls(stated | {name: aspects[name] for name in ASPECTS if name in aspects})
        shapeless = "low" not in stated and not (has_evidence(stated) and stated.get("distribution") == "evidence")
        if (shapeless and "distribution" not in aspects) or (
            stated.get("distribution") == "evidence" and "low" in stated and "distribution" not in aspects
        ):
            stated.pop("distribution", None)
        return stated["value"] if stated.keys() == {"value"} else stated


def has_evidence(stated: Any) -> bool:
    """Such as a record or an event tree, which no sheet shows."""
    return isinstance(stated, dict) and any(isinstance(held, dict | list) for held in stated.values())
