"""Mitigation in the user's terms, and the changes to inputs that each measure stands for."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from assessments.drafts import edits
from assessments.drafts.answers import best_of
from assessments.drafts.draft import Draft
from assessments.drafts.edits import keys, names_of
from assessments.drafts.measures import AppliedMeasure, measures_in
from assessments.drafts.selections import Hazards, Selection
from assessments.engine import JsonObject
from assessments.engine.document.barrier import Barrier, Reliability
from assessments.engine.document.outline import Node, join
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.questions import Choice, Number, questions
from assessments.engine.working.notation import listed, plain
from assessments.web.forms.controls import AnswerError, ChoiceControl, Control, NumberControl
from assessments.web.forms.parts import checkboxes, controls_for

from .choosing import Chooser, Chosen, OneByOne


def _choose(name: str, label: str, options: dict[str, str], stored: str | None = None) -> Control:
    return ChoiceControl(
        (name,), Choice(label, options), stored or (next(iter(options)) if len(options) == 1 else None), True
    )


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
        raise AnswerError(self.FIELD, "Those hazards reach none of those elements, so there is nothing to reduce")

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

    def changes(self, given: JsonObject) -> list[JsonObject]:
        chosen = self.chosen(given)
        return self._scaled(self._exposures_of(chosen, given), _left(given), self._name(chosen, ", for "))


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


class CloseRoad(Measure):
    LABEL, GUIDANCE = "Close a road", "For good, so that it has no traffic. Any detour needs an assessment of its own."

    @cached_property
    def _traffic(self) -> dict[str, list[str]]:
        elements = self.draft.checked.document.elements if self.draft.checked else []
        return {element.key: [each.address for each in element.traffic] for element in elements if element.traffic}

    @property
    def applies(self) -> bool:
        return bool(self._traffic)

    @property
    def _roads(self) -> dict[str, str]:
        return {key: name for key, name in names_of(self.draft.data["elements"]).items() if key in self._traffic}

    def controls(self) -> list[Control]:
        only = list(self._roads) if len(self._roads) == 1 else None
        return checkboxes("roads", "Which roads are closed?", self._roads, only, required=True)

    def changes(self, given: JsonObject) -> list[JsonObject]:
        name = f"Close {listed([self._roads[key] for key in given['roads']])}"[:200]
        return [{"input": at, "value": 0, "measure": name} for key in given["roads"] for at in self._traffic[key]]


class AnyInput(Measure):
    LABEL, GUIDANCE = "Change any input", "Multiply it, or give it a new value."

    def _inputs(self) -> Iterator[tuple[str, float | None]]:
        for node in self.draft.outline.nodes.values():
            for name, question in questions(node.part).items():
                if isinstance(question, Quantity):
                    yield join(node.address, name), best_of(node.data.get(name, default_of(node.part, name)))

    def _options(self) -> dict[str, str]:
        describe = self.draft.outline.describe
        return {
            address: f"{describe(address)} ({'not set' if now is None else 'now ' + plain(now)})"
            for address, now in self._inputs()
        }

    def controls(self) -> list[Control]:
        change = self.editing
        return [
            _choose("input", "Which input changes?", self._options(), change.get("input")),
            NumberControl(
                ("factor",),
                Number("Multiply it by", maximum=1e6, help="Any range is multiplied too."),
                change.get("factor"),
            ),
            NumberControl(("value",), Number("Or give it a new value", maximum=1e10), change.get("value")),
        ]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        if ("factor" in given) == ("value" in given):
            raise AnswerError("factor", "Give either a factor or a new value")
        same = self.editing and self.editing["input"] == given["input"]
        measure = self.editing.get("measure") if same else f"{self.draft.outline.describe(given['input'])} changed"
        kept = {"protects": self.editing["protects"]} if same and "protects" in self.editing else {}
        return [
            {name: given[name] for name in ("input", "factor", "value") if name in given}
            | kept
            | {"measure": (measure or "")[:200]}
        ]


class Cap(AnyInput):
    LABEL, GUIDANCE = "Cap the people present", "Limit how many are there together, or pass in a year."

    def _inputs(self) -> Iterator[tuple[str, float | None]]:
        counts = (".people", ".traverses_per_year", ".vehicles_per_day")
        crowds = (each for each in super()._inputs() if each[0].endswith(counts))
        return (each for each in crowds if ".individual." not in each[0] and ".overrides." not in each[0])

    @property
    def applies(self) -> bool:
        return any(self._inputs())

    def controls(self) -> list[Control]:
        change = self.editing
        cap = Number(
            "The cap", maximum=1e10, help="If people then stay longer or come more often, change those inputs too."
        )
        return [
            _choose("input", "Which number is capped?", self._options(), change.get("input")),
            NumberControl(("value",), cap, change.get("at_most"), True),
        ]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        if given["value"] >= (now := dict(self._inputs())[given["input"]] or 0):
            raise AnswerError("value", f"The cap must be below the present {plain(now)}")
        return [{"input": given["input"], "at_most": given["value"], "measure": f"Cap at {plain(given['value'])}"}]


MEASURES: dict[str, type[Measure]] = {
    "remove": Remove,
    "stabilise": Stabilise,
    "barrier": Catch,
    "close": Close,
    "cap": Cap,
    "reroute": Reroute,
    "signs": Signs,
    "close-road": CloseRoad,
    "input": AnyInput,
}


def measures_for(draft: Draft) -> dict[str, type]:
    return {key: measure for key, measure in MEASURES.items() if measure(draft).applies}


def kind_of(changes: Sequence[JsonObject]) -> str:
    """The measure whose form can alter these changes together, if there is one."""
    if found := next((kind for kind, measure in MEASURES.items() if all(map(measure.could_make, changes))), ""):
        return found
    return "" if len(changes) > 1 else "cap" if "at_most" in changes[0] else "input"


def measures_of(draft: Draft, option: JsonObject) -> list[tuple[AppliedMeasure, str]]:
    """Each with the kind of form that alters it."""
    return [(each, kind_of(each.changes)) for each in measures_in(option.get("changes", []), draft.outline)]
