"""The page for a trigger, and the hazards that it starts."""

from dataclasses import dataclass, replace
from typing import Any

from django.utils.functional import cached_property

from assessments.drafts import causes, edits
from assessments.drafts.data import DraftData
from assessments.drafts.selections import Hazards, Selection
from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.derivations.triggered import CHANCE
from assessments.engine.document.causes import probability_of, triggered_in
from assessments.engine.document.outline import Outline
from assessments.engine.methods.hazard import Trigger
from assessments.engine.questions import Tick
from assessments.engine.working.notation import listed, plain
from assessments.web.forms.controls import CellControl, CheckboxControl, Control
from assessments.web.forms.parts import controls_for, write
from assessments.web.forms.typed import AnswerError, Typed
from assessments.web.options.choosing import FEW, NAMED, Chooser

from .base import Answers, Page

SEVERAL = "Give several hazards the same chance"
BESIDES = Tick(
    "They also happen by themselves",
    help="A hazard that you now give a chance then keeps its P(H), and this trigger starts a copy of it.",
)


def _as_it_is(hazard: JsonObject, is_ours: bool) -> str:
    """What a chance would take the place of."""
    if (held := triggered_in(hazard)) and not is_ours:
        return f"It now follows “{held.get('cause_name')}”."
    if not (now := probability_of(hazard)):
        return ""
    if is_ours or (burnt := now.when_burnt()) is None:
        return f"Its P(H) is now {plain(now.best, 3)}."
    return (
        f"Its P(H) is now {plain(now.best, 3)}, and {plain(burnt, 3)} in a burnt year. A chance replaces both, so "
        "then estimate this trigger as “Before and after fire”."
    )


def _copy_for(trigger: JsonObject, data: DraftData, outline: Outline, hazard: JsonObject) -> JsonObject:
    hazards, taken = data["hazards"], {each["name"] for each in data["hazards"]}
    edits.duplicate(data, outline.nodes[f"hazards.{hazard['key']}"])
    twin = causes.standing_alone(hazards.pop())
    name = f"{hazard['name'][:140]} ({trigger['name'][:57]})"
    twin |= {} if name in taken else {"name": name}
    hazards.insert(hazards.index(hazard) + 1, twin)
    return twin


class _Chance(CellControl):
    def echo(self, answer: Any) -> str:
        return "" if isinstance(answer, dict) else super().echo(answer)

    def read(self, values: Typed) -> Any:
        chance = super().read(values)
        if chance is not None and best_in(chance) == 0 and chance != self.stored:
            raise AnswerError(
                self.name,
                f"{self.question.label} is 0, which would make its P(H) 0. Leave it blank if this does not start it",
            )
        return chance


@dataclass(eq=False)
class _Row(_Chance):
    hazard: str = ""
    is_first: bool = False

    TEMPLATE = "chance_row"


class _ForSeveral(_Chance):
    TEMPLATE = "chance_for_several"


class TriggerPage(Page):
    NOUN = "trigger"
    INTRO = (
        "One event that can start several hazards at once. Give the chance that it starts each: their P(H) is then "
        "its probability times that chance, in place of what they have now unless they also happen by themselves. "
        "Leave the others blank."
    )

    def _is_ours(self, hazard: JsonObject) -> bool:
        return bool(self.node and triggered_in(hazard).get("by") == self.address)

    @cached_property
    def _free(self) -> Hazards:
        """Those with no other cause, and no copy that this starts. The others change only in their own rows."""
        hazards = self.draft.data["hazards"]
        copies = [hazard["name"] for hazard in hazards if self._is_ours(hazard)]
        alone = (h for h in hazards if not (triggered_in(h) or any(n.startswith(f"{h['name']} (") for n in copies)))
        return Hazards(self.draft.document, {hazard["key"] for hazard in (*filter(self._is_ours, hazards), *alone)})

    def _for_several(self) -> list[Control]:
        if len(self._free.names) <= FEW:
            return []
        filters = Chooser(self._free, "", "").filters(Selection())
        unsized = [name for key, name in self._free.names.items() if key not in self._free.sizes]
        notes = (
            "With nothing chosen above, it goes to every hazard." if filters else "It goes to every hazard.",
            "Those with another cause, or a copy for this one, stay as they are."
            * (len(self._free.names) < len(self.draft.data["hazards"])),
            f"Choosing by size leaves out {listed(unsized, NAMED)}." if unsized and self._free.sizes else "",
        )
        question = replace(CHANCE, label="Their chance", help=" ".join(filter(None, notes)))
        return [*filters, _ForSeveral(("their_chance",), question)]

    def controls(self) -> list[Control]:
        rows: list[_Row] = []
        for hazard in self.draft.data["hazards"]:
            is_ours, name = self._is_ours(hazard), hazard["name"]
            question = replace(CHANCE, label=f"Chance that it starts “{name}”", help=_as_it_is(hazard, is_ours))
            chance = triggered_in(hazard)["chance"] if is_ours else None
            rows.append(_Row(("starts", hazard["key"]), question, chance, hazard=name, is_first=not rows))
        name, probability, basis = controls_for(Trigger, self.stored)
        basis.question = replace(basis.question, help="Of its probability and of the chances.")
        for each in (several := self._for_several()):
            each.fold, each.folds_in_place = SEVERAL, True
        besides = [CheckboxControl(("besides",), BESIDES)] * any(row.stored is None for row in rows)
        return [name, probability, basis, *besides, *several, *rows]

    def _chances(self, answers: Answers) -> JsonObject:
        """By hazard. The one for several takes the place of theirs."""
        chances = {path[1]: answer for path, answer in answers.items() if path[0] == "starts"}
        given = {path[0]: answer for path, answer in answers.items()}
        selection = Selection(given.get("sections") or (), given.get("size_from"), given.get("size_under"))
        if (shared := given.get("their_chance")) is None:
            if selection:
                raise AnswerError("their_chance", "Give their chance, or clear the sections and sizes")
            return chances
        if not (keys := self._free.matching(selection)):
            field = "size_under" if selection.size_under else "size_from"
            raise AnswerError(field, f"No hazard there has a size {selection.sizes_in_words}")
        return chances | {key: edits.copy_of(shared) for key in keys}

    def apply(self, data: DraftData, answers: Answers) -> str:
        self._unique_name(data.get("triggers", []), answers)
        chances = self._chances(answers)
        own = {path: answer for path, answer in answers.items() if path[0] in Trigger.model_fields}
        if self.node:
            trigger = write(own, Outline(data).nodes[self.address].data)
        else:
            trigger = edits.add(data, "triggers", write(own, {}), edits.reserved(data, "triggers"))
        address = f"triggers.{trigger['key']}"
        outline = Outline(data)
        for hazard in list(data["hazards"]):
            is_ours, chance = triggered_in(hazard).get("by") == address, chances.get(hazard["key"])
            if chance is not None:
                keeps_its_own = answers.get(("besides",)) and not is_ours and "annual_probability" in hazard
                started = _copy_for(trigger, data, outline, hazard) if keeps_its_own else hazard
                basis = hazard["annual_probability"].get("basis") if is_ours else None
                basis = trigger.get("basis") if basis in (None, self.stored.get("basis")) else basis
                stated = {"triggered": {"by": address, "chance": chance}, "basis": basis}
                started["annual_probability"] = edits.without_nulls(stated)
            elif is_ours and hazard["key"] in chances:
                causes.part_from_cause(data, hazard)
        causes.follow(data)
        return address
