"""What every page of the wizard has: its questions, and how their answers go into the draft."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from assessments.drafts.data import DraftData
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.outline import Node, Outline
from assessments.engine.document.schema import Document
from assessments.engine.methods import METHODS, Element
from assessments.engine.questions import Part, questions
from assessments.web.forms.controls import Control
from assessments.web.forms.parts import controls_for, write
from assessments.web.forms.typed import AnswerError

Answers = dict[tuple[str, ...], Any]
GROUP_BASIS = "One basis for all the values on this page"


@dataclass
class Page:
    draft: Draft
    address: str = ""  # of the part that it edits; of the list, if it adds one
    remark: str = field(default="", init=False)  # on what `apply` did that its answers do not show

    SLUG: ClassVar[str] = ""
    TITLE: ClassVar[str] = ""
    INTRO: ClassVar[str] = ""
    NOUN: ClassVar[str] = ""  # for a part that can be added, duplicated and removed
    A_COPY_HAS: ClassVar[str] = "all its answers"
    COMES_IN_RUNS: ClassVar[bool] = False  # so it offers to save and add another
    HOLDS_CONCLUSIONS: ClassVar[bool] = False
    OFFERS_A_TRIGGER: ClassVar[bool] = False
    FIELDS: ClassVar[tuple[str, ...]] = ()

    @property
    def slug(self) -> str:
        return self.SLUG or self.address

    @property
    def node(self) -> Node | None:
        return self.draft.outline.nodes.get(self.address)

    @property
    def stored(self) -> JsonObject:
        return self.node.data if self.node else {}

    @property
    def element(self) -> JsonObject:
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
    def steps_in_words(self) -> str:
        return f"Step{'s' * (len(self.steps) > 1)} {' and '.join(map(str, self.steps))}" if self.steps else ""

    @property
    def eyebrow(self) -> str:
        """Above its title: where it is in the guideline, and which element it is about."""
        element = f"{self.element['name']}: {self.method.LABEL.lower()}" if self.element else ""
        return " · ".join(filter(None, (self.steps_in_words, element)))

    @property
    def hint(self) -> str:
        """Beside its title in the task list."""
        return self.steps_in_words

    @property
    def is_removable(self) -> bool:
        return bool(self.NOUN and self.node)

    @property
    def is_a_row(self) -> bool:
        """Whether the grid can give all that the calculation needs of this page."""
        return False

    @property
    def offers_the_grid(self) -> bool:
        return self.is_a_row and self.draft.several_hazards

    @property
    def already(self) -> list[tuple[str, str]]:
        """On a page that adds a part, the latest ones added: Back leads here, when one of those was meant."""
        if self.node:
            return []
        holder, name = self.draft.outline.holder(self.address)
        return [(part.data["name"], part.address) for part in holder.within(name)[-8:]]

    def controls(self) -> list[Control]:
        return controls_for(Document, self.stored, self.FIELDS)

    def apply(self, data: DraftData, answers: Answers) -> str:
        """Change the draft, and return the address of the part that now holds the answers."""
        write(answers, Outline(data).nodes[self.address].data)
        return self.address

    def _all_controls(self, part: type[Part], leave_out: tuple[str, ...] = ()) -> list[Control]:
        controls = controls_for(
            part, self.stored, (name for name in questions(part) if name not in (*leave_out, "basis"))
        )
        return [*controls, *controls_for(part, self.stored, ["basis"], fold=GROUP_BASIS)]

    def _unique_name(self, siblings: list[JsonObject], answers: Answers) -> None:
        """This also stops a double click, or Back and Save, from adding the same thing twice."""
        name = answers["name",].casefold()
        if name != self.stored.get("name", "").casefold() and any(part["name"].casefold() == name for part in siblings):
            raise AnswerError(
                "name",
                f"Another {self.NOUN} is already called “{answers['name',]}”: give this one a name of its own",
            )
