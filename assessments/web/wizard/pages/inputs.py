"""The pages for hazards, elements, people and impacts."""

from dataclasses import replace

from assessments.drafts import edits, implied
from assessments.drafts.answers import best_of
from assessments.drafts.data import DraftData
from assessments.drafts.edits import names_of
from assessments.engine import JsonObject
from assessments.engine.document.outline import Outline, join
from assessments.engine.document.schema import METHOD
from assessments.engine.document.sizes import sizes_of
from assessments.engine.methods import METHODS, Element
from assessments.engine.methods.hazard import Hazard
from assessments.engine.questions import Choice, Table, children, questions
from assessments.web.forms.controls import ChoiceControl, Control
from assessments.web.forms.parts import MORE, checkboxes, controls_for, write

from .base import GROUP_BASIS, Answers, Page

DIFFERENT = "Different for some people at this hazard"
PLACE = ("section", "chainage_from_m", "chainage_to_m", "size_m")


class HazardPage(Page):
    NOUN = "hazard"
    COMES_IN_RUNS = True
    INTRO = "One source of landslide or rockfall. Give each its own page, and the guideline combines them."

    @property
    def steps(self) -> tuple[int, ...]:
        return (1,)

    @property
    def is_a_row(self) -> bool:
        return bool(self.node)

    @property
    def offers_the_grid(self) -> bool:
        return not self.node or self.draft.several_hazards

    def controls(self) -> list[Control]:
        kind, name, *rest = controls_for(Hazard, self.stored, ("kind", "name", "annual_probability", "description"))
        name.required, name.question = False, replace(name.question, help="Leave blank to name it after its kind.")
        elements, key = self.draft.data["elements"], self.stored.get("key")
        reached = [
            e["key"] for e in elements if not key or any(exposure["hazard"] == key for exposure in e["exposures"])
        ]
        others = {other: name for other, name in names_of(self.draft.data["hazards"]).items() if other != key}
        links = (
            ("shares_trigger_with", "It shares a trigger with", "Such as one storm."),
            ("follows", "It can follow", "As a debris flow follows a slide."),
        )
        choice = len(elements) > 1 or len(reached) < len(elements)
        return [
            kind,
            name,
            *rest,
            *controls_for(Hazard, self.stored, PLACE, fold="Section and size"),
            *checkboxes("reaches", "Which elements can it reach?", names_of(elements) if choice else {}, reached),
            *(
                each
                for link, label, help in links
                for each in checkboxes(
                    link, label, others, self.stored.get(link), help, fold="Links with other hazards"
                )
            ),
            *controls_for(Hazard, self.stored, ["basis"] if self.stored.get("basis") else [], fold=GROUP_BASIS),
        ]

    def apply(self, data: DraftData, answers: Answers) -> str:
        named = implied.name_for(answers["section",] or "", answers["kind",], answers["size_m",])
        answers, was_size = (
            answers | {("name",): answers["name",] or named},
            sizes_of(data).get(self.stored.get("key", "")),
        )
        self._unique_name(data["hazards"], answers)
        before, reached = edits.copy_of(data), answers.pop(("reaches",), ...)
        hazard = (
            write(answers, Outline(data).nodes[self.address].data)
            if self.node
            else edits.add_hazard(data, write(answers, {}))
        )
        for element in data["elements"] if reached is not ... else ():
            edits.set_reach(element, hazard["key"], element["key"] in (reached or ()))
        implied.follow(data, hazard, self.stored.get("kind"), was_size)
        if implied.follow_names(before, data):
            self._unique_name(before["hazards"], {("name",): hazard["name"]})
        return f"hazards.{hazard['key']}"


def own_fields(method: type[Element]) -> list[str]:
    return [name for name in questions(method) if name not in Element.model_fields]


class ElementPage(Page):
    NOUN = "element at risk"
    INTRO = "The place or route where people could be."

    @property
    def steps(self) -> tuple[int, ...]:
        return (2, 5)

    def controls(self) -> list[Control]:
        beyond = [name for name, method in METHODS.items() if method.REFERENCE]
        method = ChoiceControl(
            ("method",),
            METHOD,
            self.stored.get("method"),
            True,
            tucked=beyond,
            tucked_under="Published methods beyond the guideline",
        )
        name, *rest = controls_for(Element, self.stored, ("name", "exposed_population", "description"))
        hazards = names_of(self.draft.data["hazards"])
        reached = [exposure["hazard"] for exposure in self.stored["exposures"]] if self.node else list(hazards)
        choice = (len(hazards) > 1 and len(self.draft.data["elements"]) > bool(self.node)) or len(reached) < len(
            hazards
        )
        return [
            name,
            method,
            *rest,
            *checkboxes("reaches", "Which hazards can reach it?", hazards if choice else {}, reached, required=True),
            *controls_for(self.method, self.stored, () if self.method.DETAILS else own_fields(self.method)),
            *controls_for(
                Element,
                self.stored,
                [] if self.method.DETAILS else ["basis"],
                fold=GROUP_BASIS,
            ),
        ]

    def apply(self, data: DraftData, answers: Answers) -> str:
        self._unique_name(data["elements"], answers := dict(answers))
        reached, method = answers.pop(("reaches",), None), answers.pop(("method",))
        element = (
            Outline(data).nodes[self.address].data
            if self.node
            else edits.add_element(data, {"name": answers["name",], "method": method})
        )
        edits.set_method(write(answers, element), method)
        for key in edits.keys(data["hazards"]) if reached else ():
            edits.set_reach(element, key, key in reached)
        hazards = {hazard["key"]: hazard for hazard in data["hazards"]}
        for exposure in element["exposures"]:
            implied.fill(hazards[exposure["hazard"]], element, exposure)
        return f"elements.{element['key']}"


class DetailsPage(Page):
    @property
    def slug(self) -> str:
        return f"{self.address}.details"

    @property
    def title(self) -> str:
        return self.method.DETAILS

    def controls(self) -> list[Control]:
        return [
            *controls_for(self.method, self.stored, own_fields(self.method)),
            *controls_for(self.method, self.stored, ["basis"], fold=GROUP_BASIS),
        ]


class IndividualPage(Page):
    TITLE = "The individual most at risk"
    INTRO = "Usually the person who is here longest, passes most often or moves slowest."
    ALONE = "(nobody)"
    is_a_row = True

    @property
    def steps(self) -> tuple[int, ...]:
        return self.method.STEPS[0]

    def controls(self) -> list[Control]:
        name, *rest = self._all_controls(children(self.method)["individual"])
        name.required = False
        name.question = replace(name.question, help=f"{name.question.help} Optional.")
        elsewhere = [
            e for e in self.draft.data["elements"] if e["key"] != self.element["key"] and "key" in e["individual"]
        ]
        people = {e["individual"]["key"]: f"Yes: {e['individual']['name']} at {e['name']}" for e in reversed(elsewhere)}
        choice = Choice(
            "Is this person also exposed at another element?",
            {**people, self.ALONE: "No, this is someone else"},
            help="One person's risks at several elements combine.",
        )
        key = self.stored.get("key")
        same = ChoiceControl(("same_as",), choice, key and (key if key in people else self.ALONE), required=True)
        return [name, *([same] if people else []), *rest]

    def apply(self, data: DraftData, answers: Answers) -> str:
        same_as, node = (answers := dict(answers)).pop(("same_as",), self.ALONE), Outline(data).nodes[self.address]
        known = (e["individual"]["name"] for e in data["elements"] if e["individual"].get("key") == same_as)
        answers["name",] = answers["name",] or next(known, "Individual most at risk")
        assert node.parent
        write(answers, node.data)
        edits.identify_individual(data, node.parent.data, "" if same_as == self.ALONE else same_as)
        return self.address


class SubgroupPage(Page):
    NOUN = "subgroup"
    COMES_IN_RUNS = True
    INTRO = (
        "Societal risk counts everyone exposed. One subgroup is enough unless their numbers, times or speeds differ."
    )
    is_a_row = True

    @property
    def steps(self) -> tuple[int, ...]:
        return (9,) if self.element["method"] == "static" else self.method.STEPS[1]

    @property
    def title(self) -> str:
        return super().title if self.element.get("subgroups") else "The people exposed"

    @property
    def hint(self) -> str:
        return f"Subgroup. {self.steps_in_words}" if self.node else self.steps_in_words

    def controls(self) -> list[Control]:
        name, *rest = self._all_controls(children(self.method)["subgroups"])
        name.required = bool(self.element.get("subgroups"))
        return [name, *rest]

    def apply(self, data: DraftData, answers: Answers) -> str:
        answers = answers | {("name",): answers["name",] or "Everyone exposed"}
        self._unique_name(self.element.get("subgroups", []), answers)
        if self.node:
            return super().apply(data, answers)
        element = Outline(data).nodes[f"elements.{self.element['key']}"].data
        return join(self.address, edits.add_subgroup(data, element, write(answers, {}))["key"])


class ExposurePage(Page):
    @property
    def is_a_row(self) -> bool:
        return not any(isinstance(each, Table) for each in questions(children(self.method)["exposures"]).values())

    @property
    def hazard(self) -> str:
        return self.stored["hazard"]

    @property
    def steps(self) -> tuple[int, ...]:
        return self.method.STEPS[0] + ((7,) if self.element["method"] == "static" and self.draft.societal else ())

    @property
    def title(self) -> str:
        assert self.node
        return self.draft.outline.name(self.node)

    def controls(self) -> list[Control]:
        part, societal = children(self.method)["exposures"], "societal_spatial_probability"
        controls = self._all_controls(
            part, () if self.element.get("subgroups") or societal in self.stored else (societal,)
        )
        for each in controls:
            if each.name == "impact" and self._kind == "rockfall" and each.stored in (None, "rockfall"):
                each.fold, each.default, each.stored = MORE, "rockfall", "rockfall"
        for person in edits.people_at(self.element) if "overrides" in part.model_fields else ():
            given = self.stored.get("overrides", {}).get(person["key"], {})
            for each in controls_for(
                children(part)["overrides"], given, within=("overrides", person["key"]), fold=DIFFERENT
            ):
                each.question = replace(each.question, label=f"{each.question.label}: {person['name']}")
                if each.path[-1] == "people":
                    each.fold = "A small rock strikes only part of a party"
                if each.path[-1] != "people" or each.stored or self._can_be_partly_struck(person):
                    controls.append(each)
        return controls

    @property
    def _kind(self) -> str | None:
        return self.draft.outline.nodes[f"hazards.{self.hazard}"].data.get("kind")

    def _can_be_partly_struck(self, person: JsonObject) -> bool:
        return "rockfall" in (self._kind, self.stored.get("impact")) and (best_of(person.get("people")) or 0) > 1
