"""The page for a trigger, and the hazards that it starts."""

from dataclasses import replace

from assessments.drafts import causes, edits
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.derivations.triggered import CHANCE
from assessments.engine.document.causes import probability_of, triggered_in
from assessments.engine.document.outline import Outline
from assessments.engine.methods.hazard import Trigger
from assessments.engine.working.notation import plain
from assessments.web.forms.controls import CellControl, Control
from assessments.web.forms.parts import controls_for, write

from .base import Answers, Page


def _as_it_is(hazard: JsonObject) -> str:
    """What a chance would take the place of."""
    if held := triggered_in(hazard):
        return f"It now follows “{held.get('cause_name')}”."
    if not (now := probability_of(hazard)):
        return ""
    if (burnt := now.when_burnt()) is None:
        return f"Its P(H) is now {plain(now.best, 3)}."
    return (
        f"Its P(H) is now {plain(now.best, 3)}, and {plain(burnt, 3)} in a burnt year. A chance replaces both, so "
        "then estimate this trigger as “Before and after fire”."
    )


class TriggerPage(Page):
    NOUN = "trigger"
    INTRO = (
        "One event that can start several hazards at once. Give the chance that it starts each: their P(H) is then "
        "its probability times that chance, in place of what they have now. Leave the others blank."
    )

    def controls(self) -> list[Control]:
        chances = []
        for hazard in self.draft.data["hazards"]:
            held = triggered_in(hazard)
            is_ours = bool(self.node and held.get("by") == self.address)
            now = "" if is_ours else _as_it_is(hazard)
            question = replace(CHANCE, label=f"Chance that it starts “{hazard['name']}”", help=now)
            chances.append(CellControl(("starts", hazard["key"]), question, held["chance"] if is_ours else None))
        name, probability, basis = controls_for(Trigger, self.stored)
        basis.question = replace(basis.question, help="Of its probability and of the chances.")
        return [name, probability, *chances, basis]

    def apply(self, data: DraftData, answers: Answers) -> str:
        self._unique_name(data.get("triggers", []), answers)
        own = {path: answer for path, answer in answers.items() if path[0] != "starts"}
        if self.node:
            trigger = write(own, Outline(data).nodes[self.address].data)
        else:
            trigger = edits.add(data, "triggers", write(own, {}), edits.reserved(data, "triggers"))
        address = f"triggers.{trigger['key']}"
        for hazard in data["hazards"]:
            is_ours, chance = triggered_in(hazard).get("by") == address, answers.get(("starts", hazard["key"]))
            if chance is not None:
                basis = hazard["annual_probability"].get("basis") if is_ours else None
                basis = trigger.get("basis") if basis in (None, self.stored.get("basis")) else basis
                stated = {"triggered": {"by": address, "chance": chance}, "basis": basis}
                hazard["annual_probability"] = edits.without_nulls(stated)
            elif is_ours and ("starts", hazard["key"]) in answers:
                causes.part_from_cause(data, hazard)
        causes.follow(data)
        return address
