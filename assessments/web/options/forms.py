"""Mitigation in the user's terms, and the changes to inputs that each measure stands for."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from assessments.drafts.answers import best_of
from assessments.drafts.draft import Draft
from assessments.drafts.edits import keys, names_of
from assessments.engine import JsonObject
from assessments.engine.document.barrier import Barrier, Reliability
from assessments.engine.document.outline import Node, join
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.questions import Choice, Number, questions
from assessments.engine.working.notation import listed, plain
from assessments.web.forms.controls import AnswerError, ChoiceControl, Control, NumberControl
from assessments.web.forms.parts import checkboxes, controls_for


def _choose(name: str, label: str, options: dict[str, str], stored: str | None = None) -> Control:
    return ChoiceControl(
        (name,), Choice(label, options), stored or (next(iter(options)) if len(options) == 1 else None), True
    )


def _share(label: str, help: str) -> Control:
    return NumberControl(("share",), Number(label, help=help), required=True)


@dataclass
class Measure:
    draft: Draft
    editing: JsonObject | None = None  # the change that it replaces

    LABEL: ClassVar[str]
    GUIDANCE: ClassVar[str]
    do_not_call_in_templates: ClassVar[bool] = True

    @property
    def applies(self) -> bool:
        return True

    def controls(self) -> list[Control]:
        raise NotImplementedError

    def changes(self, given: JsonObject) -> list[JsonObject]:
        raise NotImplementedError

    @cached_property
    def hazards(self) -> dict[str, str]:
        return names_of(self.draft.data["hazards"])

    @cached_property
    def exposures(self) -> list[Node]:
        return [node for node in self.draft.outline.nodes.values() if node.field == "exposures"]

    def _frequency(self, hazard: str, measure: str, **change: object) -> list[JsonObject]:
        return [
            {
                "input": f"hazards.{hazard}.annual_probability",
                "measure": f"{measure} {self.hazards[hazard]}"[:200],
                **change,
            }
        ]

    def _which_elements(self, label: str, stored: list[str] | None = None, *, required: bool) -> list[Control]:
        """None is ticked to begin with: a measure earns credit only where the practitioner says that it works."""
        help = "Tick only those for which it works. The others keep their present risk."
        return checkboxes("protects", label, names_of(self.draft.data["elements"]), stored, help, required=required)

    @staticmethod
    def _keep_away(field: str, exposures: list[Node], factor: float, measure: str) -> list[JsonObject]:
        if not exposures:
            raise AnswerError(field, "Those hazards reach none of those elements, so there is nothing to reduce")
        return [
            {"input": f"{node.address}.presence_factor", "factor": factor, "measure": measure} for node in exposures
        ]


def _element_of(exposure: Node) -> str:
    return exposure.address.split(".")[1]


class Remove(Measure):
    LABEL, GUIDANCE = "Remove a hazard", "Scale off the loose block, or rebuild the fill."

    def controls(self) -> list[Control]:
        return [_choose("hazard", "Which hazard is removed?", self.hazards)]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        return self._frequency(given["hazard"], "Remove", factor=0)


class Stabilise(Measure):
    LABEL, GUIDANCE = "Stabilise a hazard", "Bolts, mesh or drainage make it happen less often."

    def controls(self) -> list[Control]:
        return [
            _choose("hazard", "Which hazard is stabilised?", self.hazards),
            _share("Share of failures prevented", "Such as 90%."),
        ]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        return self._frequency(given["hazard"], "Stabilise", factor=round(1 - given["share"], 12))


class Catch(Measure):
    LABEL, GUIDANCE = "Build a barrier or net", "It catches a share of the falls or flows."

    def controls(self) -> list[Control]:
        change = self.editing or {}
        barrier, hazard = change.get("barrier") or {}, change.get("input", ".").split(".")[1]
        reliability = controls_for(
            Reliability,
            barrier.get("reliability") or {},
            within=("reliability",),
            fold="Reliability of the barrier",
        )
        for each in reliability:
            each.required = False
        shared = len({node.key for node in self.exposures}) < len(self.exposures) or "protects" in change
        protects = self._which_elements("Which elements does it protect?", change.get("protects"), required=False)
        return [
            _choose("hazard", "Which hazard does it catch?", self.hazards, hazard),
            *(protects if shared else []),
            *controls_for(Barrier, barrier),
            *reliability,
        ]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        reliability = given.get("reliability")
        for name, question in questions(Reliability).items():
            if reliability and name not in reliability and Reliability.model_fields[name].is_required():
                raise AnswerError(f"reliability-{name}", f"{question.label} is required to work out reliability")
        barrier = {"catches": given["catches"]} | ({"reliability": reliability} if reliability else {})
        reached = [_element_of(node) for node in self.exposures if node.key == given["hazard"]]
        protects = [key for key in reached if key in given.get("protects", ())]
        if not protects and (len(reached) > 1 or given.get("protects")):
            names = names_of(self.draft.data["elements"])
            choices = listed([names[key] for key in reached] or ["nothing"])
            raise AnswerError("protects", f"Tick the elements that the barrier protects. This hazard reaches {choices}")
        which = {"protects": protects} if protects else {}
        return self._frequency(given["hazard"], "Barrier below", barrier=barrier, **which)


class Close(Measure):
    LABEL, GUIDANCE = "Close during rain", "People are kept away when failures are most likely."

    def controls(self) -> list[Control]:
        help = "Allow for people who ignore the closure, and leave out any reduction that f already has."
        closed = self._which_elements("Which elements are closed?", required=True)
        return [
            *checkboxes("hazards", "Which hazards does rain trigger?", self.hazards, list(self.hazards), required=True),
            *(closed if len(self.draft.data["elements"]) > 1 else []),
            _share("Share of the risk that closing avoids", help),
        ]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        elements = given.get("protects") or keys(self.draft.data["elements"])
        closed = [node for node in self.exposures if node.key in given["hazards"] and _element_of(node) in elements]
        return self._keep_away("hazards", closed, round(1 - given["share"], 12), "Close during rain")


class Reroute(Measure):
    LABEL, GUIDANCE = "Reroute or relocate", "Move people out of a hazard's reach."

    def controls(self) -> list[Control]:
        options = {node.address: self.draft.outline.name(node) for node in self.exposures}
        help = "Any hazard on the new route needs an assessment of its own."
        return checkboxes("avoided", "Which impacts does it avoid?", options, None, help, required=True)

    def changes(self, given: JsonObject) -> list[JsonObject]:
        return self._keep_away(
            "avoided", [node for node in self.exposures if node.address in given["avoided"]], 0, "Reroute"
        )


class Signs(Measure):
    LABEL, GUIDANCE = "Warning signs on a road", "Drivers slow down, so running into debris is less often fatal."

    @property
    def applies(self) -> bool:
        return any("fatal_given_collision" in node.data for node in self.exposures)

    def controls(self) -> list[Control]:
        return [_share("Share of fatal collisions prevented", "Signs do nothing for vehicles that are hit.")]

    def changes(self, given: JsonObject) -> list[JsonObject]:
        roads = (node for node in self.exposures if "fatal_given_collision" in node.data)
        factor = round(1 - given["share"], 12)
        return [
            {"input": f"{node.address}.fatal_given_collision", "factor": factor, "measure": "Warning signs"}
            for node in roads
        ]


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
        change = self.editing or {}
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
        measure = (
            self.editing.get("measure")
            if self.editing and same
            else f"{self.draft.outline.describe(given['input'])} changed"
        )
        kept = {"protects": self.editing["protects"]} if same and self.editing and "protects" in self.editing else {}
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
        change = self.editing or {}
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
    "input": AnyInput,
}


def measures_for(draft: Draft) -> dict[str, type]:
    return {key: measure for key, measure in MEASURES.items() if measure(draft).applies}
