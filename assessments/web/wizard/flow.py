"""The order of the wizard's pages for one draft, which are done, and which page holds each address."""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.safestring import SafeString

from assessments.charts import flowchart
from assessments.drafts import edits
from assessments.drafts.draft import Draft
from assessments.engine import JsonObject, Problem
from assessments.engine.evaluation.best_estimate import pathway
from assessments.engine.methods import METHODS
from assessments.models import Assessment
from assessments.services import authors, checks, terrain_uses
from assessments.web.forms.controls import ReadingControl
from assessments.web.forms.parts import PartForm
from assessments.web.forms.quantity import QuantityControl
from assessments.web.forms.typed import AnswerError, sentence
from riskportal.accounts.models import User

from . import pages
from .pages import Page

FEW_HAZARDS = 3  # up to this many, a page for each is as quick as the grid


@dataclass
class Task:
    wizard: "Wizard"
    page: Page

    @property
    def url(self) -> str:
        return self.wizard.url(self.page.slug)

    @property
    def is_done(self) -> bool:
        return bool(self.page.node) and self.page.slug not in self.wizard.with_problems

    @property
    def to_submit(self) -> bool:
        """It lacks something that only a submission needs."""
        return self.page.slug in self.wizard.with_gaps

    @property
    def to_answer(self) -> bool:
        """It asks a question that the calculation is answering for the practitioner."""
        return self.page.slug in self.wizard.with_open_questions

    @property
    def state(self) -> dict[str, str]:
        if not self.is_done:
            return {"style": "todo", "words": "To do"}
        if self.to_answer:
            return {"style": "partly", "words": "Has a question to answer"}
        if self.to_submit:
            return {"style": "partly", "words": "To do before submitting" if self.page.SLUG else "Needs notes"}
        return {"style": "done", "words": "Done"}


@dataclass
class Wizard:
    assessment: Assessment
    draft: Draft

    @cached_property
    def author(self) -> User:
        return authors.of(self.assessment)

    @cached_property
    def check(self) -> checks.Check | None:
        return checks.latest(self.assessment, self.draft.document)

    @cached_property
    def sections(self) -> list[JsonObject]:
        """The pages on this draft's pathway, by heading. A page that adds a part is there while one is needed."""
        draft, data = self.draft, self.draft.data
        hazards = [pages.HazardPage(draft, f"hazards.{hazard['key']}") for hazard in data["hazards"]]
        sections: list[JsonObject] = [
            {"heading": "The assessment", "pages": [pages.AboutPage(draft)]},
            {
                "heading": "Hazards",
                "pages": hazards or [pages.HazardPage(draft, "hazards")],
                "add": hazards and ("hazards", "Add a hazard"),
                "element": {},
                "can_import": bool(hazards),
            },
        ]
        if triggers := [pages.TriggerPage(draft, f"triggers.{each['key']}") for each in data.get("triggers", ())]:
            sections.append({"heading": "Triggers", "pages": triggers, "add": ("triggers", "Add a trigger")})
        for element in data["elements"]:
            address, has_subgroups = (
                f"elements.{element['key']}",
                "subgroups" in METHODS[element["method"]].model_fields,
            )
            add = has_subgroups and (element.get("subgroups") or not self._needs_subgroups(element))
            heading = f"Element at risk: {element['name']}"
            sections.append(
                {
                    "heading": heading,
                    "element": element,
                    "pages": list(self._of(element)),
                    "add": add and (f"{address}.subgroups", "Add a subgroup"),
                }
            )
        if data["elements"]:
            sections[-1]["add_element"] = True
        else:
            sections.append({"heading": "Elements at risk", "pages": [pages.ElementPage(draft, "elements")]})
        closing = [
            *([pages.StrikesPage(draft)] if edits.places_struck(data) else []),
            *([pages.IndependencePage(draft)] if draft.several_hazards else []),
            pages.ConclusionsPage(draft),
        ]
        return [*sections, {"heading": "The report", "pages": closing, "photographs": True}]

    def _needs_subgroups(self, element: JsonObject) -> bool:
        field = METHODS[element["method"]].model_fields.get("subgroups")
        return bool(field and (field.is_required() or self.draft.societal))

    def _of(self, element: JsonObject) -> Iterator[Page]:
        draft, address = self.draft, f"elements.{element['key']}"
        yield pages.ElementPage(draft, address)
        if METHODS[element["method"]].DETAILS:
            yield pages.DetailsPage(draft, address)
        yield pages.IndividualPage(draft, f"{address}.individual")
        yield from (
            pages.SubgroupPage(draft, f"{address}.subgroups.{group['key']}") for group in element.get("subgroups", ())
        )
        if not element.get("subgroups") and self._needs_subgroups(element):
            yield pages.SubgroupPage(draft, f"{address}.subgroups")
        yield from (
            pages.ExposurePage(draft, f"{address}.exposures.{exposure['hazard']}") for exposure in element["exposures"]
        )

    @cached_property
    def pages(self) -> dict[str, Page]:
        """Every page that can be opened, by its slug."""
        draft, data = self.draft, self.draft.data
        grouped = (e for e in data["elements"] if "subgroups" in METHODS[e["method"]].model_fields)
        optional = [
            pages.HazardPage(draft, "hazards"),
            pages.TriggerPage(draft, "triggers"),
            pages.ElementPage(draft, "elements"),
            *(pages.SubgroupPage(draft, f"elements.{element['key']}.subgroups") for element in grouped),
            *(pages.OptionPage(draft, f"options.{option['key']}") for option in data.get("options", ())),
            pages.OptionPage(draft, "options"),
            pages.IndependencePage(draft),
            pages.AppraisalPage(draft),
            pages.SamplingPage(draft),
        ]
        return {
            page.slug: page for page in (*optional, *(page for section in self.sections for page in section["pages"]))
        }

    def holding(self, address: str) -> tuple[Page | None, str]:
        """The page that asks for an address, and the name of its field there."""
        if address.startswith("hazards.") and address.endswith(".strikes") and "strikes" in self.pages:
            return self.pages["strikes"], address.replace(".", "-")
        head = address
        while head and head not in self.pages:
            head = head.rpartition(".")[0]
        rest = address[len(head) :].lstrip(".")
        if not head:
            asking = (page for page in self.pages.values() if rest.partition(".")[0] in page.FIELDS)
            return next(asking, None), rest
        page = self.pages[head]
        if not page.node and rest:  # in a part that is no longer there
            return None, ""
        if isinstance(page, pages.ElementPage) and page.method.DETAILS and rest in pages.own_fields(page.method):
            page = self.pages[f"{head}.details"]
        return page, (address if page.SLUG else rest).replace(".", "-")

    def url(self, slug: str) -> str:
        return reverse("edit", args=[self.assessment.pk, slug])

    def grid_url(self, element: str) -> str:
        """Of the element with this key; or, with none, of the hazards alone."""
        pk = self.assessment.pk
        return reverse("element-grid", args=[pk, element]) if element else reverse("hazard-grid", args=[pk])

    @property
    def many_hazards(self) -> bool:
        return len(self.draft.data["hazards"]) > FEW_HAZARDS

    def part_at(self, address: str) -> str:
        """The address of the part whose page asks for an address."""
        node = self.draft.outline.holder(address)[0]
        return node.parent.address if node.field == "overrides" and node.parent else node.address

    def link(self, address: str, back: str = "") -> str:
        """Where to change what is at an address. `back` names the page to return to."""
        page, field = self.holding(address)
        if address.startswith(("site", "worksheet")):
            return reverse(
                "edit-project" if address.startswith("site") else "worksheet", args=[self.assessment.project_id]
            )
        if address.partition(".")[0] == "terrain":
            return reverse("terrain", args=[self.assessment.project_id])
        if address.partition(".")[0] == "job":
            return reverse("job-details", args=[self.assessment.pk]) + (back and f"?back={back}")
        if not page:
            name = (
                "photographs"
                if address.startswith("photographs")
                else "results"
                if address in ("results", "working")
                else "assessment"
            )
            return reverse(name, args=[self.assessment.pk])
        return self.url(page.slug) + (back and f"?back={back}") + (field and f"#field_{field}")

    @cached_property
    def outdated_terrain(self) -> list[JsonObject]:
        return terrain_uses.outdated(self.assessment.project, self.draft.data)

    def _holding_any(self, problems: list[Problem]) -> set[str]:
        return {page.slug for problem in problems if (page := self.holding(problem.address)[0])}

    @cached_property
    def with_problems(self) -> set[str]:
        return self._holding_any(self.draft.problems)

    @cached_property
    def with_gaps(self) -> set[str]:
        return self._holding_any(self.draft.missing)

    @cached_property
    def with_open_questions(self) -> set[str]:
        unanswered = self.draft.result["unanswered"] if self.draft.result else []
        return self._holding_any([Problem(question["address"], "") for question in unanswered])

    @cached_property
    def tasks(self) -> dict[str, Task]:
        weakly = weakref.proxy(self)  # or the draft would be freed only by the garbage collector
        return {page.slug: Task(weakly, page) for section in self.sections for page in section["pages"]}

    @cached_property
    def unfinished(self) -> list[Task]:
        """What the calculation still needs."""
        return [task for task in self.tasks.values() if not task.is_done]

    def after(self, page: Page | None = None) -> str:
        """Where Save and continue leads."""
        if isinstance(page, pages.OptionPage | pages.AppraisalPage):
            return reverse("options", args=[self.assessment.pk])
        if self.unfinished:
            return self.next_url
        if self.draft.strikes_is_open and page and page.address:
            return self.url("strikes")
        if self.draft.independence_is_open and isinstance(page, pages.ExposurePage | pages.StrikesPage):
            return self.url("independence")
        return reverse("check" if isinstance(page, pages.ConclusionsPage) else "results", args=[self.assessment.pk])

    @property
    def next_url(self) -> str:
        """Where the first unfinished task is done: with many hazards, in the grid if that can do it."""
        page = self.unfinished[0].page
        if self.many_hazards and page.is_a_row:
            reached = (
                e for e in self.draft.data["elements"] for x in e["exposures"] if x["hazard"] == page.stored.get("key")
            )
            return self.grid_url((page.element or next(reached, {})).get("key", ""))
        return self.unfinished[0].url

    def after_grid(self, element: str) -> str:
        if self.unfinished:
            return self.unfinished[0].url if self.next_url == self.grid_url(element) else self.next_url
        if self.draft.strikes_is_open or self.draft.independence_is_open:
            return self.url("strikes" if self.draft.strikes_is_open else "independence")
        return self.after()

    def explained(self, problems: list[Problem], back: str = "") -> list[JsonObject]:
        describe, in_words = self.draft.outline.describe, self.draft.outline.in_words
        return [
            {"text": sentence(describe(p.address), in_words(p.message)), "url": self.link(p.address, back)}
            for p in problems
        ]

    def caution(self, form: PartForm, address: str) -> list[JsonObject]:
        """Put the likely slips in the part at `address` beside their fields. Those in its hazard are returned."""
        node = self.draft.outline.nodes.get(address)
        hazard, elsewhere = node.key if node and node.field in ("hazards", "exposures") else "", []
        for warning in self.draft.implausible(hazard) if address else ():
            if (field := warning["address"].removeprefix(f"{address}.").replace(".", "-")) in form.names_of:
                form.cautions.setdefault(field, []).append(warning["message"])
            elif hazard and warning["address"] == f"hazards.{hazard}.annual_probability":
                label = self.draft.outline.describe(warning["address"])
                elsewhere.append(warning | {"label": label, "url": self.link(warning["address"])})
        return elsewhere

    def flowchart(self, page: Page | None = None) -> SafeString:
        """With the pathway of this page's element lit, or of every element; as far as the answers so far decide it."""
        elements = [page.element] if page and page.element else self.draft.data["elements"]
        methods = ((METHODS[element["method"]], len(element["exposures"]) > 1) for element in elements)
        routes = [
            [1, 2] if method.REFERENCE else pathway(method, self.draft.societal, several) for method, several in methods
        ]
        return _drawn(frozenset(map(tuple, routes or [[1, 2]])), tuple(page.steps) if page else ())


@lru_cache(maxsize=512)
def _drawn(pathways: frozenset[tuple[int, ...]], current: tuple[int, ...]) -> SafeString:
    return render_to_string("charts/flowchart.svg", {"flowchart": flowchart.layout(sorted(pathways), current)})


def try_out(page: Page, form: PartForm) -> tuple[Draft, str] | None:
    """The draft as it would be with the form's answers, and the address of their part; or None, with the reasons."""
    if not form.is_valid() and any(
        each.required and form.answers.get(each.path) is None
        for each in form.controls
        if not isinstance(each, QuantityControl)
    ):
        return None
    data = edits.copy_of(page.draft.data)
    try:
        address = page.apply(data, {each.path: form.answers.get(each.path, each.stored) for each in form.controls})
    except AnswerError as fault:
        if fault.name not in form.errors:  # or it was left out for its own fault, and is not missing
            form.add_error(fault.name, fault.message)
        return None
    form.complain((trial := Draft(data, page.draft.kept)).problems, address)
    return None if form.errors else (trial, address)


def with_cautious_answers(page: Page, form: PartForm) -> Draft | None:
    """The draft as the page shows it, if that has a cautious answer chosen for a question that is still open."""
    chosen = {
        each.path: each.question.cautious
        for each in form.controls
        if isinstance(each, ReadingControl) and each.stored is None
    }
    if not (chosen and page.node and page.draft.result):
        return None
    page.apply(data := edits.copy_of(page.draft.data), {each.path: each.stored for each in form.controls} | chosen)
    return Draft(data)
