"""The pages about the assessment as a whole, and about its options."""

from dataclasses import replace

from assessments.drafts import edits
from assessments.drafts.answers import criteria_name
from assessments.drafts.data import DraftData
from assessments.drafts.edits import names_of
from assessments.engine.document.options import ELSE_SAVED, OTHER_LOSSES, Appraisal, Option
from assessments.engine.document.schema import Document, Sampling
from assessments.engine.methods.hazard import Hazard
from assessments.engine.questions import Choice, Tick
from assessments.engine.working.notation import listed
from assessments.services import criteria
from assessments.web.forms.controls import CheckboxControl, ChoiceControl, Control
from assessments.web.forms.parts import MORE, checkboxes, controls_for, write

from .base import Answers, Page


class AboutPage(Page):
    SLUG, TITLE = "about", "About the assessment"
    FIELDS = ("title", "development", "description", "toe_length_m", "criteria")

    def controls(self) -> list[Control]:
        options = {key: criteria_name(each) for key, each in criteria.in_force().items()}
        if not isinstance(stored := criteria.for_storage(self.draft.criteria), str):
            options["uploaded"], stored = f"{criteria_name(stored)}, from the document", "uploaded"
        choice = Choice(
            "Criteria", options, help="Any but the guideline's is a departure, and is flagged to the reviewer."
        )
        return [
            ChoiceControl(("criteria",), choice, stored, True, "npws", MORE),
            *controls_for(Document, self.stored, self.FIELDS[:-1]),
        ]

    def apply(self, data: DraftData, answers: Answers) -> str:
        chosen = answers["criteria",]
        return super().apply(
            data,
            answers | {("criteria",): data["criteria"] if chosen == "uploaded" else criteria.for_document(chosen)},
        )


class IndependencePage(Page):
    SLUG, TITLE = "independence", "Are the hazards independent?"
    INTRO = (
        "If some share a trigger, add it, and they are calculated together. If you cannot give its chances, mark them "
        "under “Links with other hazards” on their own pages, and explain it here."
    )
    OFFERS_A_TRIGGER = True
    FIELDS = ("independent_hazards", "independence_basis")

    @property
    def steps(self) -> tuple[int, ...]:
        return (11,) if self.draft.societal else (10,)


class StrikesPage(Page):
    SLUG, TITLE = "strikes", "Can one event strike several places?"
    INTRO = "Societal risk counts the deaths in one event, so places that are struck together count as one."

    @property
    def steps(self) -> tuple[int, ...]:
        return (9,)

    def controls(self) -> list[Control]:
        places, controls = edits.places_struck(self.draft.data), []
        for hazard in (hazard for hazard in self.draft.data["hazards"] if hazard["key"] in places):
            (each,) = controls_for(Hazard, hazard, ["strikes"], within=("hazards", hazard["key"]))
            names = listed([place["name"] for place in places[hazard["key"]]], 6)
            each.question = replace(
                each.question, label=f"Can one event of “{hazard['name']}” strike {names} together?"
            )
            controls.append(each)
        return controls

    def apply(self, data: DraftData, answers: Answers) -> str:
        for hazard in data["hazards"]:
            if (path := ("hazards", hazard["key"], "strikes")) in answers:
                write({("strikes",): answers[path]}, hazard)
        return ""


class ConclusionsPage(Page):
    SLUG, TITLE = "conclusions", "Certainty and conclusions"
    HOLDS_CONCLUSIONS = True
    FIELDS = ("certainty", "certainty_basis", "departures", "conclusions", "recommendations")

    @property
    def steps(self) -> tuple[int, ...]:
        return (16,)

    def controls(self) -> list[Control]:
        controls = super().controls()
        if changed := self.draft.outdated_conclusions:
            tick = Tick(
                "These conclusions and recommendations still hold", help=f"{changed} Rewrite them, or tick this."
            )
            controls.append(CheckboxControl(("still_hold",), tick))
        return controls

    def apply(self, data: DraftData, answers: Answers) -> str:
        if (answers := dict(answers)).pop(("still_hold",), None):
            data.pop(edits.WRITTEN_FOR, None)
        return super().apply(data, answers)


class OptionPage(Page):
    NOUN = "option"

    def controls(self) -> list[Control]:
        options = self.draft.data.get("options", [])
        controls = controls_for(
            Option, self.stored, ("name", "capital_cost", "annual_cost", "design_life_years", "basis")
        )
        losses = controls_for(Option, self.stored, OTHER_LOSSES, fold=ELSE_SAVED)
        if self.node and not self.stored.get("combines"):
            return controls + losses
        singles = names_of(
            [option for option in options if not option.get("combines") and option["key"] != self.stored.get("key")]
        )
        help = "Their costs add, and the combination lasts as long as the longest-lived, the others being renewed."
        for each in controls[1:4]:
            each.fold = "Costs beyond those of its parts"
        return [
            controls[0],
            *checkboxes(
                "combines",
                "Which options does it combine?",
                singles,
                self.stored.get("combines"),
                help,
                required=True,
            ),
            *controls[1:],
            *losses,
        ]

    @property
    def title(self) -> str:
        return self.stored.get("name", "Combine options")

    def apply(self, data: DraftData, answers: Answers) -> str:
        self._unique_name(data.get("options", []), answers)
        return (
            super().apply(data, answers)
            if self.node
            else f"options.{edits.add(data, 'options', write(answers, {}))['key']}"
        )


class AppraisalPage(Page):
    SLUG, TITLE = "appraisal", "Recommendation and cost-benefit"
    INTRO = (
        "Whether a risk is as low as reasonably practicable is your judgement. The portal only supplies the figures."
    )

    def controls(self) -> list[Control]:
        stored, within = self.stored.get("appraisal", {}), ("appraisal",)
        choice = Choice(
            "Which option do you recommend?",
            {**names_of(self.draft.data.get("options", [])), "(none)": "None of them"},
        )
        values = ("currency", "value_of_life", "value_of_life_basis", "aversion_factor", "discount_rate")
        return [
            ChoiceControl((*within, "recommended_option"), choice, stored.get("recommended_option")),
            *controls_for(Appraisal, stored, ["alarp_argument"], within),
            *controls_for(Appraisal, stored, values, within, fold="Values for cost-benefit"),
        ]

    def apply(self, data: DraftData, answers: Answers) -> str:
        path = ("appraisal", "recommended_option")
        return super().apply(data, answers | {path: None} if answers[path] == "(none)" else answers)


class SamplingPage(Page):
    SLUG, TITLE = "uncertainty", "Sampling of the ranges"

    def controls(self) -> list[Control]:
        return controls_for(Sampling, self.stored.get("uncertainty", {}), within=("uncertainty",))
