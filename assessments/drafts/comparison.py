"""Two revisions side by side: a row for each answer that changed, and one for each part that came or went whole."""

from dataclasses import dataclass, field

from assessments.engine import JsonObject
from assessments.engine.document.outline import Node, Outline

from .answers import Answer
from .differences import Difference, differences
from .saves import owners

_PARTS = {
    "triggers": "Trigger",
    "hazards": "Hazard",
    "elements": "Element at risk",
    "subgroups": "Subgroup",
    "exposures": "Impact",
    "options": "Option",
    "photographs": "Photograph",
    "worksheet": "Worksheet",
}


@dataclass
class WholePart:
    """A part that only one of the documents has, with the answers that hang on it."""

    node: Node
    label: str
    added: bool
    answers: list[Difference] = field(default_factory=list)

    @property
    def address(self) -> str:
        return self.node.address

    @property
    def by_heading(self) -> list[tuple[str, list[Answer]]]:
        found: dict[str, list[Answer]] = {}
        for each in self.answers:
            if answer := each.new or each.old:
                found.setdefault(each.label.removesuffix(f": {answer.label}"), []).append(answer)
        return list(found.items())


Change = Difference | WholePart


def changes(before: JsonObject, after: JsonObject) -> list[Change]:
    old, new = Outline(before), Outline(after)
    parts = {
        address: WholePart(node, f"{_PARTS[node.field]}: {outline.name(node) or 'No caption'}", added=outline is new)
        for outline, other in ((old, new), (new, old))
        for address, node in outline.nodes.items()
        if node.field in _PARTS and address not in other.nodes
    }
    found: dict[str, Change] = {}
    for difference in differences(old, new):
        if part := next((parts[address] for address in owners(difference.address) if address in parts), None):
            part.answers.append(difference)
        found[(part or difference).address] = part or difference
    return list(found.values())
