"""What every measure has: its questions, and the changes to inputs that their answers stand for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.outline import Node
from assessments.web.forms.controls import Control

from .choosing import Chosen


@dataclass
class Measure:
    draft: Draft
    replaced: Sequence[JsonObject] = ()  # the changes that it takes the place of
    suggested: Sequence[str] = ()  # the keys of hazards to start from

    LABEL: ClassVar[str]
    GUIDANCE: ClassVar[str]
    do_not_call_in_templates: ClassVar[bool] = True

    @property
    def applies(self) -> bool:
        return True

    @classmethod
    def could_make(cls, change: JsonObject) -> bool:
        """Whether its form can hold this change, to alter it."""
        return False

    def controls(self) -> list[Control]:
        raise NotImplementedError

    def changes(self, given: JsonObject) -> list[JsonObject]:
        raise NotImplementedError

    def chosen(self, given: JsonObject) -> Chosen | None:
        """The hazards that the answers choose, if it applies to a selection."""
        return None

    @property
    def editing(self) -> JsonObject:
        return self.replaced[0] if self.replaced else {}

    @cached_property
    def exposures(self) -> list[Node]:
        return [node for node in self.draft.outline.nodes.values() if node.field == "exposures"]
