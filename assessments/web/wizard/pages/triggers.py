"""The page for a trigger, and the hazards that it starts."""

from dataclasses import dataclass, replace
from typing import Any

from django.utils.functional import cached_property

from assessments.drafts import causes, edits, twins
from assessments.drafts.chances import consequences, holders
from assessments.drafts.data import DraftData
from assessments.drafts.selections import Hazards, Selection
from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.derivations.triggered import CHANCE
from assessments.engine.document.causes import probability_of, triggered_in
from assessments.engine.document.outline import Outline
from assessments.engine.methods.hazard import Trigger
from assessments.engine.questions import Choice
from assessments.engine.working.notation import listed, plain
from assessments.web.forms.controls import CellControl, ChoiceControl, Control
from assessments.web.forms.parts import controls_for, write
from assessments.web.forms.typed import AnswerError, Typed
from assessments.web.options.choosing import FEW, NAMED, Chooser

from .base import Answers, Page

SEVERAL = "Give several hazards the same chance"
ALSO = Choice(
    "Do the hazards also happen by themselves?",
    {
        "yes": ("Yes", "Each keeps its P(H), and this trigger starts a copy of it."),
        "no": ("No, only this starts them", "The trigger's probability times the chance replaces their P(H)."),
    },
    help="Of those that you now give a chance for the first time.",
)


def _as_it_is(hazard: JsonObject, started: JsonObject | None) -> str:
    """`started` is the hazard itself or its twin, if this trigger starts either."""
    if (held := triggered_in(hazard)) and not started:
        return f"It now follows “{held.get('cause_name')}”."
    if not (now := probability_of(hazard)):
        return ""
    if started and started is not hazard and (twin := probability_of(started)):
        return f"Its P(H) is {plain(now.best, 3)}, and its copy's {plain(twin.best, 3)}."
    if started or (burnt := now.when_burnt()) is None:
        return f"Its P(H) is now {plain(now.best, 3)}."
    return (
        f"Its P(H) is now {plain(now.best, 3)}, and {plain(burnt, 3)} in a burnt year. If you replace them, "
        "estimate this trigger as “Before and after fire”."
    )


def _to_start(data: DraftData, hazard: JsonObject, trigger: JsonObject, also: str | None) -> JsonObject:
    """The hazard, or a new twin of it. Replacing a P(H) by mistake would lower the risk, so neither is assumed."""
    twin = twins.key_for(hazard, trigger)
    if parted := next((each for each in data["hazards"] if each["key"] == twin), None):  # its P(H) was typed over
        return parted
    if also == "no" or "annual_probability" not in hazard:
        return hazard
    if any(twins.key_for(each, trigger) == hazard["key"] for each in data["hazards"]):  # it is itself that twin
        return hazard
    if not also:
        raise AnswerError("also", f"Say whether “{hazard['name']}” also happens by itself")
    try:
        return edits.add_twin(data, hazard, trigger)
    except ValueError as error:
        raise AnswerError(f"starts-{hazard['key']}", f"“{hazard['name']}” {error}") from None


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
    A_COPY_HAS = "its probability and basis, but starts no hazard until you give the chances"
    INTRO = (
        "One event that can start several hazards at once. Give the chance that it starts each, and leave the "
        "others blank."
    )

    @cached_property
    def _started(self) -> dict[str, JsonObject]:
        return holders(self.draft.data, self.stored)

    @cached_property
    def _rows(self) -> list[JsonObject]:
        """A twin is answered for in its original's row."""
        copies = {twin["key"] for found in twins.of_hazards(self.draft.data).values() for twin in found}
        return [
            each for each in self.draft.data["hazards"] if each["key"] in self._started or each["key"] not in copies
        ]

    @cached_property
    def _free(self) -> Hazards:
        """Those with no other cause. The rest change only in their own rows."""
        keys = {hazard["key"] for hazard in self._rows if hazard["key"] in self._started or not triggered_in(hazard)}
        return Hazards(self.draft.document, keys)

    def _for_several(self) -> list[Control]:
        if len(self._free.names) <= FEW:
            return []
        filters = Chooser(self._free, "", "").filters(Selection())
        unsized = [name for key, name in self._free.names.items() if key not in self._free.sizes]
        notes = (
            "With nothing chosen above, it goes to every hazard." if filters else "It goes to every hazard.",
            "Those with another cause stay as they are." * (len(self._free.names) < len(self._rows)),
            f"Choosing by size leaves out {listed(unsized, NAMED)}." if unsized and self._free.sizes else "",
        )
        question = replace(CHANCE, label="Their chance", help=" ".join(filter(None, notes)))
        return [*filters, _ForSeveral(("their_chance",), question)]

    def controls(self) -> list[Control]:
        rows: list[_Row] = []
        for hazard in self._rows:
            started, name = self._started.get(hazard["key"]), hazard["name"]
            question = replace(CHANCE, label=f"Chance that it starts “{name}”", help=_as_it_is(hazard, started))
            chance = triggered_in(started).get("chance")
            rows.append(_Row(("starts", hazard["key"]), question, chance, hazard=name, is_first=not rows))
        name, probability, basis = controls_for(Trigger, self.stored)
        basis.question = replace(basis.question, help="Of its probability and of the chances.")
        for each in (several := self._for_several()):
            each.fold, each.folds_in_place = SEVERAL, True
        also = [ChoiceControl(("also",), ALSO)] * any(row.stored is None for row in rows)
        return [name, probability, basis, *also, *several, *rows]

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
        chances, before = self._chances(answers), edits.copy_of(data)
        own = {path: answer for path, answer in answers.items() if path[0] in Trigger.model_fields}
        if self.node:
            trigger = write(own, Outline(data).nodes[self.address].data)
        else:
            trigger = edits.add(data, "triggers", write(own, {}), edits.reserved(data, "triggers"))
        address, started = f"triggers.{trigger['key']}", holders(data, trigger)
        for hazard in [each for each in data["hazards"] if chances.get(each["key"]) is not None]:
            basis = held["annual_probability"].get("basis") if (held := started.get(hazard["key"])) else None
            basis = trigger.get("basis") if basis in (None, self.stored.get("basis")) else basis
            stated = {"triggered": {"by": address, "chance": chances[hazard["key"]]}, "basis": basis}
            held = held or _to_start(data, hazard, trigger, answers.get(("also",)))
            held["annual_probability"] = edits.without_nulls(stated)
        for key in (key for key in started if chances.get(key, True) is None):
            if key == started[key]["key"]:
                causes.part_from_cause(data, started[key])
            else:
                edits.remove(data, Outline(data).nodes[f"hazards.{started[key]['key']}"])
        twins.follow_names(before, data)
        causes.follow(data)
        self.remark = " ".join(consequences(before, data, address))
        return address
