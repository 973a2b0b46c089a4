"""The measures that do the same to each hazard of a selection."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from assessments.drafts import edits
from assessments.drafts.edits import keys, names_of
from assessments.drafts.selections import Hazards, Selection
from assessments.engine import JsonObject
from assessments.engine.document.barrier import Barrier, Reliability
from assessments.engine.document.causes import causes_in, chain
from assessments.engine.document.outline import Node
from assessments.engine.questions import Choice, Number, questions
from assessments.engine.working.notation import listed
from assessments.web.forms.controls import Control, NumberControl
from assessments.web.forms.parts import checkboxes, controls_for
from assessments.web.forms.typed import AnswerError

from .choosing import Chooser, Chosen, OneByOne
from .measure import Measure


class OfHazards(Measure):
    """A measure that does the same to each hazard of a selection."""

    VERB: ClassVar[str]  # what its name starts with
    QUESTION: ClassVar[str]
    FIELD: ClassVar[str] = "hazard"
    INPUT: ClassVar[str] = "annual_probability"
    STARTS_WITH_ALL: ClassVar[bool] = False

    @classmethod
    def could_make(cls, change: JsonObject) -> bool:
        lowers = change.get("factor", 2) <= 1 and "protects" not in change
        return lowers and change["input"].endswith(f".{cls.INPUT}") and change.get("measure", "").startswith(cls.VERB)

    @cached_property
    def chooser(self) -> Chooser:
        return Chooser(Hazards(self.draft.document, self._candidates()), self.FIELD, self.QUESTION)

    def _candidates(self) -> Collection[str] | None:
        return None

    @cached_property
    def start(self) -> list[str]:
        names = self.chooser.hazards.names
        given = {change["input"].split(".")[-2] for change in self.replaced} or set(self.suggested)
        return [key for key in names if key in given or (self.STARTS_WITH_ALL and not given)]

    def chosen(self, given: JsonObject) -> Chosen:
        return self.chooser.read(given)

    def controls(self) -> list[Control]:
        return self.chooser.controls(self.start)

    def _name(self, chosen: Chosen, joined_by: str = " ") -> str:
        if self.editing.get("measure") and chosen.keys == self.start:
            return self.editing["measure"]
        if self.STARTS_WITH_ALL and len(chosen.keys) == len(self.chooser.hazards.names):
            return self.VERB
        return f"{self.VERB}{joined_by}{chosen.in_words}"[:200]

    def _share(self, label: str, help: str) -> Control:
        stored = round(1 - self.editing["factor"], 12) if self.editing else None
        return NumberControl(("share",), Number(label, help=help), stored, required=True)

    def _frequencies(self, chosen: Chosen, **change: object) -> list[JsonObject]:
        name = self._name(chosen)
        return [{"input": f"hazards.{key}.annual_probability", "measure": name, **change} for key in chosen.keys]

    def _which_elements(self, label: str, *, required: bool) -> list[Control]:
        """None is ticked to begin with: a measure earns credit only where the practitioner says that it works."""
        help = "Tick only those for which it works. The others keep their present risk."
        places = (address.split(".") for address in edits.pointed_at({"changes": self.replaced}))
        stored = list(dict.fromkeys(place[1] for place in places if place[0] == "elements"))
        return checkboxes("protects", label, names_of(self.draft.data["elements"]), stored, help, required=required)

    def _exposures_of(self, chosen: Chosen, given: JsonObject) -> list[Node]:
        hazards, elements = set(chosen.keys), given.get("protects") or keys(self.draft.data["elements"])
        if found := [node for node in self.exposures if node.key in hazards and _element_of(node) in elements]:
            return found
        raise AnswerError(
            "protects" if given.get("protects") else self.FIELD,
            "Those hazards reach none of those elements, so there is nothing to reduce",
        )

    def _reaching(self, chosen: Chosen, given: JsonObject) -> Chosen:
        """Only those that reach the elements that it protects."""
        reaching = {node.key for node in self._exposures_of(chosen, given)}
        keys = [key for key in chosen.keys if key in reaching]
        return replace(chosen, keys=keys, names=[self.chooser.hazards.names[key] for key in keys])

    def _scaled(self, exposures: list[Node], factor: float, name: str) -> list[JsonObject]:
        return [{"input": f"{node.address}.{self.INPUT}", "factor": factor, "measure": name} for node in exposures]


def _element_of(exposure: Node) -> str:
    return exposure.address.split(".")[1]


def _left(given: JsonObject) -> float:
    return round(1 - given["share"], 12)


class Remove(OfHazards):
    LABEL, GUIDANCE = "Remove a hazard", "Scale off the loose block, or rebuild the fill."
    VERB, QUESTION = "Remove", "Which hazards are removed?"

    @classmethod
    def could_make(cls, change: JsonObject) -> bool:
        return super().could_make(change) and not change["factor"]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        return self._frequencies(self.chosen(given), factor=0)


class Stabilise(OfHazards):
    LABEL, GUIDANCE = "Stabilise a hazard", "Bolts, mesh or drainage make it happen less often."
    VERB, QUESTION = "Stabilise", "Which hazards are stabilised?"

    def controls(self) -> list[Control]:
        return [*super().controls(), self._share("Share of failures prevented", "Such as 90%.")]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        return self._frequencies(self.chosen(given), factor=_left(given))


class Catch(OfHazards):
    LABEL, GUIDANCE = "Build a barrier or net", "It catches a share of the falls or flows."
    VERB, QUESTION = "Barrier below", "Which hazards does it catch?"

    @classmethod
    def could_make(cls, change: JsonObject) -> bool:
        return "barrier" in change and change["input"].startswith("hazards.")

    def controls(self) -> list[Control]:
        barrier = self.editing.get("barrier") or {}
        reliability = controls_for(
            Reliability,
            barrier.get("reliability") or {},
            within=("reliability",),
            fold="Reliability of the barrier",
        )
        for each in reliability:
            each.required = False
        shared = len({node.key for node in self.exposures}) < len(self.exposures) or "protects" in self.editing
        return [
            *super().controls(),
            *(self._which_elements("Which elements does it protect?", required=False) if shared else []),
            *controls_for(Barrier, barrier),
            *reliability,
        ]

    def chosen(self, given: JsonObject) -> Chosen:
        chosen = super().chosen(given)
        return self._reaching(chosen, given) if given.get("protects") and not given.get(self.FIELD) else chosen

    def changes(self, given: JsonObject) -> list[JsonObject]:
        reliability, chosen = given.get("reliability"), self.chosen(given)
        for name, question in questions(Reliability).items():
            if reliability and name not in reliability and Reliability.model_fields[name].is_required():
                raise AnswerError(f"reliability-{name}", f"{question.label} is required to work out reliability")
        barrier = {"catches": given["catches"]} | ({"reliability": reliability} if reliability else {})
        changes = self._frequencies(chosen, barrier=barrier)
        return [change | self._protected(key, given) for key, change in zip(chosen.keys, changes, strict=True)]

    def _protected(self, hazard: str, given: JsonObject) -> JsonObject:
        reached = [_element_of(node) for node in self.exposures if node.key == hazard]
        protects = [key for key in reached if key in given.get("protects", ())]
        if not protects and (len(reached) > 1 or given.get("protects")):
            names, name = names_of(self.draft.data["elements"]), self.chooser.hazards.names[hazard]
            choices = listed([names[key] for key in reached] or ["nothing"])
            raise AnswerError("protects", f"Tick the elements that the barrier protects. “{name}” reaches {choices}")
        return {"protects": protects} if protects else {}


class Close(OfHazards):
    LABEL, GUIDANCE = "Close during rain", "People are kept away when failures are most likely."
    VERB, QUESTION = LABEL, "Which hazards does rain trigger?"
    FIELD, INPUT, STARTS_WITH_ALL = "hazards", "presence_factor", True

    def controls(self) -> list[Control]:
        help = "Allow for people who ignore the closure, and leave out any reduction that f already has."
        closed = self._which_elements("Which elements are closed?", required=True)
        return [
            *super().controls(),
            *(closed if len(self.draft.data["elements"]) > 1 else []),
            self._share("Share of the risk that closing avoids", help),
        ]

    @cached_property
    def _triggers(self) -> dict[str, str]:
        """By hazard, the name of any trigger that leads to it."""
        parts = causes_in(self.draft.document)
        firsts = {key: chain(parts, f"hazards.{key}")[-1] for key in self.chooser.hazards.names}
        return {key: parts[first]["name"] for key, first in firsts.items() if first.startswith("triggers.")}

    @cached_property
    def start(self) -> list[str]:
        """Where there are triggers, rain is not the cause of everything, so nothing is chosen to begin with."""
        return [] if self._triggers and not (self.replaced or self.suggested) else super().start

    def chosen(self, given: JsonObject) -> Chosen:
        chosen = self._reaching(super().chosen(given), given)
        if triggers := list(dict.fromkeys(f"“{self._triggers[key]}”" for key in chosen.keys if key in self._triggers)):
            chosen.caution = f"That includes what {listed(triggers)} can start. Leave out any that comes without rain."
        return chosen

    def changes(self, given: JsonObject) -> list[JsonObject]:
        exposures = self._exposures_of(chosen := self.chosen(given), given)
        elements = names_of(self.draft.data["elements"])
        closed = given.get("protects") or elements
        name = self.VERB + (f": {listed([elements[key] for key in closed])}" if len(closed) < len(elements) else "")
        if len(exposures) < sum(_element_of(node) in closed for node in self.exposures):
            name += f", for {chosen.in_words}"
        if {node.address for node in exposures} == {change["input"].rpartition(".")[0] for change in self.replaced}:
            name = self.editing.get("measure") or name
        return self._scaled(exposures, _left(given), name[:200])


class Reroute(OfHazards):
    LABEL, GUIDANCE = "Reroute or relocate", "Move people out of a hazard's reach."
    VERB, QUESTION = "Reroute", "Which impacts does it avoid?"
    FIELD, INPUT = "avoided", "presence_factor"

    @classmethod
    def could_make(cls, change: JsonObject) -> bool:
        return super().could_make(change) and not change["factor"]

    def controls(self) -> list[Control]:
        """One by one, it is impacts that are ticked: a hazard may be avoided at one element and not at another."""
        options = {node.address: self.draft.outline.name(node) for node in self.exposures}
        help = "Any hazard on the new route needs an assessment of its own."
        ticked = [change["input"].rpartition(".")[0] for change in self.replaced]
        ticked = ticked or [node.address for node in self.exposures if node.key in self.start]
        if not self.chooser.has_filters:
            return checkboxes(self.FIELD, self.QUESTION, options, ticked, help, required=True)
        several = len(self.draft.data["elements"]) > 1
        places = {address.split(".")[1] for address in ticked}
        whole = [node.address for node in self.exposures if node.key in self.start and _element_of(node) in places]
        start = self.chooser.start(self.start) if set(whole) == set(ticked) else Selection()
        elements = self._which_elements("Which elements move, in those sections or sizes?", required=False)
        return [
            *self.chooser.filters(start),
            *(elements if several else []),
            OneByOne((self.FIELD,), Choice(self.QUESTION, options, help=help), [] if start else ticked),
        ]

    def chosen(self, given: JsonObject) -> Chosen:
        return super().chosen(given | {self.FIELD: [at.rpartition(".")[2] for at in given.get(self.FIELD, ())]})

    def changes(self, given: JsonObject) -> list[JsonObject]:
        chosen = self.chosen(given)
        if avoided := given.get(self.FIELD):
            return self._scaled([node for node in self.exposures if node.address in avoided], 0, self.VERB)
        if len(self.draft.data["elements"]) > 1 and not given.get("protects"):
            raise AnswerError("protects", "Tick the elements that move")
        return self._scaled(self._exposures_of(chosen, given), 0, self._name(chosen, " around "))


class Signs(OfHazards):
    LABEL, GUIDANCE = "Warning signs on a road", "Drivers slow down, so running into debris is less often fatal."
    VERB, QUESTION = "Warning signs", "Which hazards do they warn of?"
    INPUT, STARTS_WITH_ALL = "fatal_given_collision", True

    @cached_property
    def _roads(self) -> list[Node]:
        return [node for node in self.exposures if self.INPUT in node.data]

    def _candidates(self) -> Collection[str]:
        return {node.key for node in self._roads}

    @property
    def applies(self) -> bool:
        return bool(self._roads)

    def chosen(self, given: JsonObject) -> Chosen:
        return super().chosen(given if len(hazards := self._candidates()) > 1 else {self.FIELD: hazards})

    def controls(self) -> list[Control]:
        share = self._share("Share of fatal collisions prevented", "Signs do nothing for vehicles that are hit.")
        return [*(super().controls() if len(self._candidates()) > 1 else []), share]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        chosen = self.chosen(given)
        roads = [node for node in self._roads if node.key in chosen.keys]
        return self._scaled(roads, _left(given), self._name(chosen, " for "))
