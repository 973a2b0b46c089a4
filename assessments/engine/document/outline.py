"""Finding things in a document by address. It may be unfinished or invalid: nothing here assumes otherwise."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, cast, get_origin

from assessments.engine.lazy import cached_property
from assessments.engine.methods import METHODS, Element
from assessments.engine.questions import Part, Question, children, questions
from assessments.engine.result import JsonObject

from .schema import Document, method_of


def join(*segments: str) -> str:
    return ".".join(filter(None, segments))


def part_for(declared: type[Part], data: Any) -> type[Part]:
    """An element's class depends on its method."""
    return METHODS.get(method_of(data) or "", Element) if Element in declared.__mro__ else declared


def identifier(part: type[Part], data: Any, index: int) -> str:
    """What names an item of a list in an address: its key, or failing that its position from 1."""
    key = data.get(part.IDENTIFIER) if isinstance(data, dict) else None
    return key[:80] if isinstance(key, str) and key and key.isprintable() else str(index + 1)


@cache
def _nested(part: type[Part]) -> list[str]:
    """The fields that hold parts. A table is one answer, not a list of parts."""
    return [field for field in children(part) if field not in questions(part)]


@dataclass(eq=False, slots=True)
class Node:
    """One part of a document, as the JSON holds it."""

    address: str
    part: type[Part]
    data: JsonObject
    parent: Node | None = None
    field: str = ""  # of the parent, that holds it

    @property
    def key(self) -> str:
        return self.address.rpartition(".")[2]

    def walk(self) -> Iterator[Node]:
        yield self
        for field in _nested(self.part):
            if field in self.data:
                for child in self.within(field):
                    yield from child.walk()

    def within(self, field: str) -> list[Node]:
        if field not in children(self.part):
            return []
        declared, held = children(self.part)[field], self.data.get(field)
        if isinstance(held, list):
            items = [(identifier(declared, item, index), item) for index, item in enumerate(held)]
        elif isinstance(held, dict) and get_origin(self.part.model_fields[field].annotation) is dict:
            items = list(held.items())
        else:
            items = [("", held)]
        return [
            Node(join(self.address, field, key), part_for(declared, item), item, self, field)
            for key, item in items
            if isinstance(item, dict)
        ]


class Outline:
    """The parts of a document by address, and their names in the user's words."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self.root = Node("", Document, cast(JsonObject, document))  # not a copy: editing a node edits the document

    @cached_property
    def parts(self) -> list[Node]:
        """All of them, even two that share an address."""
        return list(self.root.walk())

    @cached_property
    def nodes(self) -> dict[str, Node]:
        return {node.address: node for node in self.parts}

    def holder(self, address: str) -> tuple[Node, str]:
        """The innermost part that an address lies in, and the rest of the address."""
        head = address
        while head not in self.nodes:
            head = head.rpartition(".")[0]
        return self.nodes[head], address[len(head) :].lstrip(".")

    def question(self, address: str) -> Question | None:
        node, rest = self.holder(address)
        return questions(node.part).get(rest.partition(".")[0])

    def name(self, node: Node) -> str:
        """Such as “Rockfall”, “Walkers at Track” or “Rockfall at Track”."""
        own = str(node.data.get("name") or node.data.get("cause") or node.data.get("caption") or "")
        if node.parent is None or node.parent is self.root:
            return own if node.field != "site" else ""
        if node.field == "exposures":
            hazard = self.nodes.get(f"hazards.{node.key}")
            own = self.name(hazard) if hazard else node.key
        elif node.field == "overrides" and (element := node.parent.parent):
            people = (*element.within("individual"), *element.within("subgroups"))
            named = (str(person.data.get("name")) for person in people if person.data.get("key") == node.key)
            return f"{next(named, node.key)}, {self.name(node.parent)}"
        return f"{own or 'The individual'} at {self.name(node.parent)}"

    def describe(self, address: str) -> str:
        """Such as “Rockfall: annual probability”."""
        if address == "independent_hazards":  # its label is a declaration, which a warning must not seem to make
            return "Independence of the hazards"
        node, rest = self.holder(address)
        if (blank := re.fullmatch(r"overrides\.([^.]+)\.(.+)", rest)) and "overrides" in children(node.part):
            at = join(node.address, "overrides", blank[1])  # one that could be given, and is not
            node, rest = Node(at, children(node.part)["overrides"], {}, node, "overrides"), blank[2]
        if (
            (gone := rest.split("."))[0] in children(node.part)
            and len(gone) > 2
            and gone[0] not in questions(node.part)
        ):
            return f"{gone[-1].replace('_', ' ').capitalize()} of “{gone[1]}” (since removed)"
        question, name = questions(node.part).get(rest.partition(".")[0]), self.name(node)
        label = question.label if question else (rest or ("" if name else node.field)).replace("_", " ").capitalize()
        if name and label:
            return f"{name}: {label[0].lower() + label[1:] if label[1:2].islower() else label}"
        return name or label

    def in_words(self, message: str) -> str:
        """A message with the addresses in it described."""
        message = message.replace("is not an input of this assessment, or has been deleted", "is no longer there")
        return re.sub(r"\b(?:triggers|hazards|elements)\.[\w.-]+", lambda address: self.describe(address[0]), message)
