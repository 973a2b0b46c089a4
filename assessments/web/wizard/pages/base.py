"""What every page of the wizard has: its questions, and how their answers go into the draft."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ...documents.progress import Draft
from ...engine import Json
from ...engine.document import Document
from ...engine.methods import METHODS, Element
from ...engine.outline import Node, Outline
from ...engine.questions import Choice, Part, questions
from ...forms.asked import Asked, AskedSeveral, Fault
from ...forms.parts import ask, write

Answers = dict[tuple[str, ...], Any]
GROUP_BASIS = "One basis for all the values on this page"


def names_of(parts: list[Json]) -> dict[str, str]:
    return {part["key"]: part["name"] for part in parts}


def several(
    name: str, label: str, options: dict[str, str], stored: Any, help: str = "", **settings: Any
) -> list[Asked]:
    return [AskedSeveral((name,), Choice(label, options, help=help), stored, **settings)] if options else []


@dataclass
class Page:
    draft: Draft
    address: str = ""  # of the part that it edits; of the list, if it adds one

    SLUG: ClassVar[str] = ""
    TITLE: ClassVar[str] = ""
    INTRO: ClassVar[str] = ""
    NOUN: ClassVar[str] = ""  # for a part that can be added, duplicated and removed
    FIELDS: ClassVar[tuple[str, ...]] = ()

    @property
    def slug(self) -> str:
        return self.SLUG or self.address

    @property
    def node(self) -> Node | None:
        return self.draft.outline.nodes.get(self.address)

    @property
    def stored(self) -> Json:
        return self.node.data if self.node else {}

    @property
    def element(self) -> Json:
        node = self.draft.outline.nodes.get(".".join(self.address.split(".")[:2]))
        return node.data if node and node.field == "elements" else {}

    @property
    def method(self) -> type[Element]:
        return METHODS.get(self.element.get("method", ""), Element)

    @property
    def title(self) -> str:
        return self.TITLE or (
            self.stored["name"] if self.node else f"Add {'an' if self.NOUN[0] in 'eo' else 'a'} {self.NOUN}"
        )

    @property
    def steps(self) -> tuple[int, ...]:
        return ()

    @property
    def already(self) -> list[tuple[str, str]]:
        """On a page that adds a part, the latest ones added: Back leads here, when one of those was meant."""
        if self.node:
            return []
        holder, field = self.draft.outline.holder(self.address)
        return [(part.data["name"], part.address) for part in holder.within(field)[-8:]]

    def asked(self) -> list[Asked]:
        return ask(Document, self.stored, self.FIELDS)

    def apply(self, data: Json, answers: Answers) -> str:
        """Change the draft, and return the address of the part that now holds the answers."""
        write(answers, Outline(data).nodes[self.address].data)
        return self.address

    def _ask_all(self, part: type[Part], leave_out: tuple[str, ...] = ()) -> list[Asked]:
        asked = ask(part, self.stored, (name for name in questions(part) if name not in (*leave_out, "basis")))
        return [*asked, *ask(part, self.stored, ["basis"], fold=GROUP_BASIS)]

    def _unique_name(self, siblings: list[Json], answers: Answers) -> None:
        """This also stops a double click, or Back and Save, from adding the same thing twice."""
        name = answers["name",].casefold()
        if name != self.stored.get("name", "").casefold() and any(part["name"].casefold() == name for part in siblings):
            raise Fault(
                "name",
                f"Another {self.NOUN} is already called “{answers['name',]}”: give this one a name of its own",
            )
