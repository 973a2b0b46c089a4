"""Each page of the wizard: what it asks, and how its answers go into the draft."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

from ..documents import edits
from ..documents.answers import criteria_name
from ..documents.progress import Draft
from ..engine import Json
from ..engine.document import METHOD, Document, Sampling
from ..engine.hazard import KIND, Hazard
from ..engine.measures import Appraisal, Option
from ..engine.methods import METHODS, Element
from ..engine.outline import Node, Outline, join
from ..engine.questions import Choice, Part, children, questions
from ..forms.asked import Asked, AskedChoice, AskedSeveral, Fault
from ..forms.parts import MORE, ask, write
from ..services import criteria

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
        if name != self.stored.get("name", "").casefold() and any(
            part["name"].casefold() == name for part in siblings
        ):
            raise Fault(
                "name",
                f"Another {self.NOUN} is already called “{answers['name',]}”: give this one a name of its own",
            )


class AboutPage(Page):
    SLUG, TITLE = "about", "About the assessment"
    FIELDS = ("title", "development", "description", "toe_length_m", "criteria")

    def asked(self) -> list[Asked]:
        options = {key: criteria_name(each) for key, each in criteria.in_force().items()}
        if not isinstance(stored := criteria.for_storage(self.draft.criteria), str):
            options["uploaded"], stored = f"{criteria_name(stored)}, as uploaded", "uploaded"
        choice = Choice(
            "Criteria", options, help="Any but the guideline's is a departure, and is flagged to the reviewer."
        )
        return [
            AskedChoice(("criteria",), choice, stored, True, "npws", MORE),
            *ask(Document, self.stored, self.FIELDS[:-1]),
        ]

    def apply(self, data: Json, answers: Answers) -> str:
        chosen = answers["criteria",]
        return super().apply(
            data,
            answers | {("criteria",): data["criteria"] if chosen == "uploaded" else criteria.for_document(chosen)},
        )


class HazardPage(Page):
    NOUN = "hazard"
    INTRO = "One source of landslide or rockfall. Give each its own page, and the guideline combines them."

    @property
    def steps(self) -> tuple[int, ...]:
        return (1,)

    def asked(self) -> list[Asked]:
        kind, name, *rest = ask(Hazard, self.stored, ("kind", "name", "annual_probability", "description"))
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
            *several("reaches", "Which elements can it reach?", names_of(elements) if choice else {}, reached),
            *(
                each
                for link, label, help in links
                for each in several(
                    link, label, others, self.stored.get(link), help, fold="Links with other hazards"
                )
            ),
            *ask(Hazard, self.stored, ["basis"] if self.stored.get("basis") else [], fold=GROUP_BASIS),
        ]

    def apply(self, data: Json, answers: Answers) -> str:
        answers = answers | {("name",): answers["name",] or KIND.label_of(answers["kind",])}
        self._unique_name(data["hazards"], answers)
        reached = answers.pop(("reaches",), ...)
        hazard = (
            write(answers, Outline(data).nodes[self.address].data)
            if self.node
            else edits.add_hazard(data, write(answers, {}))
        )
        for element in data["elements"] if reached is not ... else ():
            edits.set_reach(element, hazard["key"], element["key"] in (reached or ()))
        return f"hazards.{hazard['key']}"


def own_fields(method: type[Element]) -> list[str]:
    return [name for name in questions(method) if name not in Element.model_fields]


class ElementPage(Page):
    NOUN = "element at risk"
    INTRO = "The place or route where people could be. Places that one event would strike together are one element."

    @property
    def steps(self) -> tuple[int, ...]:
        return (2, 5)

    def asked(self) -> list[Asked]:
        beyond = [name for name, method in METHODS.items() if method.REFERENCE]
        method = AskedChoice(
            ("method",),
            METHOD,
            self.stored.get("method"),
            True,
            tucked=beyond,
            tucked_under="Published methods beyond the guideline",
        )
        name, *rest = ask(Element, self.stored, ("name", "exposed_population", "description"))
        hazards = names_of(self.draft.data["hazards"])
        reached = [exposure["hazard"] for exposure in self.stored["exposures"]] if self.node else list(hazards)
        choice = (len(hazards) > 1 and len(self.draft.data["elements"]) > bool(self.node)) or len(reached) < len(
            hazards
        )
        return [
            name,
            method,
            *rest,
            *several("reaches", "Which hazards can reach it?", hazards if choice else {}, reached, required=True),
            *ask(self.method, self.stored, () if self.method.DETAILS else own_fields(self.method)),
            *ask(
                Element,
                self.stored,
                [] if self.method.DETAILS else ["basis"],
                fold=GROUP_BASIS,
            ),
        ]

    def apply(self, data: Json, answers: Answers) -> str:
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
        return f"elements.{element['key']}"


class DetailsPage(Page):
    @property
    def slug(self) -> str:
        return f"{self.address}.details"

    @property
    def title(self) -> str:
        return self.method.DETAILS

    def asked(self) -> list[Asked]:
        return [
            *ask(self.method, self.stored, own_fields(self.method)),
            *ask(self.method, self.stored, ["basis"], fold=GROUP_BASIS),
        ]


class IndividualPage(Page):
    TITLE = "The individual most at risk"
    INTRO = "Usually the person who is here longest, passes most often or moves slowest."
    ALONE = "(nobody)"

    @property
    def steps(self) -> tuple[int, ...]:
        return self.method.STEPS[0]

    def asked(self) -> list[Asked]:
        name, *rest = self._ask_all(children(self.method)["individual"])
        name.required = False
        name.question = replace(name.question, help=f"{name.question.help} Optional.")
        elsewhere = [
            e for e in self.draft.data["elements"] if e["key"] != self.element["key"] and "key" in e["individual"]
        ]
        people = {
            e["individual"]["key"]: f"Yes: {e['individual']['name']} at {e['name']}" for e in reversed(elsewhere)
        }
        choice = Choice(
            "Is this person also exposed at another element?",
            {**people, self.ALONE: "No, this is someone else"},
            help="One person's risks at several elements combine.",
        )
        key = self.stored.get("key")
        same = AskedChoice(("same_as",), choice, key and (key if key in people else self.ALONE), required=True)
        return [name, *([same] if people else []), *rest]

    def apply(self, data: Json, answers: Answers) -> str:
        same_as, node = (answers := dict(answers)).pop(("same_as",), self.ALONE), Outline(data).nodes[self.address]
        known = (e["individual"]["name"] for e in data["elements"] if e["individual"].get("key") == same_as)
        answers["name",] = answers["name",] or next(known, "Individual most at risk")
        assert node.parent
        write(answers, node.data)
        edits.identify_individual(data, node.parent.data, "" if same_as == self.ALONE else same_as)
        return self.address


class SubgroupPage(Page):
    NOUN = "subgroup"
    INTRO = "Societal risk counts everyone exposed. One subgroup is enough unless their numbers, times or speeds differ."

    @property
    def steps(self) -> tuple[int, ...]:
        return (9,) if self.element["method"] == "static" else self.method.STEPS[1]

    @property
    def title(self) -> str:
        return super().title if self.element.get("subgroups") else "The people exposed"

    def asked(self) -> list[Asked]:
        name, *rest = self._ask_all(children(self.method)["subgroups"])
        name.required = bool(self.element.get("subgroups"))
        return [name, *rest]

    def apply(self, data: Json, answers: Answers) -> str:
        answers = answers | {("name",): answers["name",] or "Everyone exposed"}
        self._unique_name(self.element.get("subgroups", []), answers)
        if self.node:
            return super().apply(data, answers)
        element = Outline(data).nodes[f"elements.{self.element['key']}"].data
        return join(self.address, edits.add_subgroup(data, element, write(answers, {}))["key"])


class ExposurePage(Page):
    @property
    def steps(self) -> tuple[int, ...]:
        return self.method.STEPS[0] + ((7,) if self.element["method"] == "static" and self.draft.societal else ())

    @property
    def title(self) -> str:
        assert self.node
        return self.draft.outline.name(self.node)

    def asked(self) -> list[Asked]:
        part, societal = children(self.method)["exposures"], "societal_spatial_probability"
        asked = self._ask_all(part, () if self.element.get("subgroups") or societal in self.stored else (societal,))
        for person in edits.people_at(self.element) if "overrides" in part.model_fields else ():
            given, fold = (
                self.stored.get("overrides", {}).get(person["key"], {}),
                "Different for some people at this hazard",
            )
            for each in ask(children(part)["overrides"], given, within=("overrides", person["key"]), fold=fold):
                each.question = replace(each.question, label=f"{each.question.label}: {person['name']}")
                asked.append(each)
        return asked


class IndependencePage(Page):
    SLUG, TITLE = "independence", "Are the hazards independent?"
    FIELDS = ("independent_hazards", "independence_basis")

    @property
    def steps(self) -> tuple[int, ...]:
        return (11,) if self.draft.societal else (10,)


class ConclusionsPage(Page):
    SLUG, TITLE = "conclusions", "Certainty and conclusions"
    FIELDS = ("certainty", "certainty_basis", "departures", "conclusions", "recommendations")

    @property
    def steps(self) -> tuple[int, ...]:
        return (16,)


class OptionPage(Page):
    NOUN = "option"

    def asked(self) -> list[Asked]:
        options = self.draft.data.get("options", [])
        asked = ask(Option, self.stored, ("name", "capital_cost", "annual_cost", "design_life_years", "basis"))
        if self.node and not self.stored.get("combines"):
            return asked
        singles = names_of(
            [option for option in options if not option.get("combines") and option["key"] != self.stored.get("key")]
        )
        help = "Their costs add, and the combination lasts as long as the shortest-lived."
        for each in asked[1:4]:
            each.fold = "Costs beyond those of its parts"
        return [
            asked[0],
            *several(
                "combines",
                "Which options does it combine?",
                singles,
                self.stored.get("combines"),
                help,
                required=True,
            ),
            *asked[1:],
        ]

    @property
    def title(self) -> str:
        return self.stored.get("name", "Combine options")

    def apply(self, data: Json, answers: Answers) -> str:
        self._unique_name(data.get("options", []), answers)
        return (
            super().apply(data, answers)
            if self.node
            else f"options.{edits.add(data, 'options', write(answers, {}))['key']}"
        )


class AppraisalPage(Page):
    SLUG, TITLE = "appraisal", "Recommendation and cost-benefit"
    INTRO = "Whether a risk is as low as reasonably practicable is your judgement. The portal only supplies the figures."

    def asked(self) -> list[Asked]:
        stored, within = self.stored.get("appraisal", {}), ("appraisal",)
        choice = Choice(
            "Which option do you recommend?",
            {**names_of(self.draft.data.get("options", [])), "(none)": "None of them"},
        )
        values = ("currency", "value_of_life", "value_of_life_basis", "aversion_factor", "discount_rate")
        return [
            AskedChoice((*within, "recommended_option"), choice, stored.get("recommended_option")),
            *ask(Appraisal, stored, ["alarp_argument"], within),
            *ask(Appraisal, stored, values, within, fold="Values for cost-benefit"),
        ]

    def apply(self, data: Json, answers: Answers) -> str:
        path = ("appraisal", "recommended_option")
        return super().apply(data, answers | {path: None} if answers[path] == "(none)" else answers)


class SamplingPage(Page):
    SLUG, TITLE = "uncertainty", "Sampling of the ranges"

    def asked(self) -> list[Asked]:
        return ask(Sampling, self.stored.get("uncertainty", {}), within=("uncertainty",))
