"""Mitigation in the user's terms, and the changes to inputs that each measure stands for."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from assessments.drafts.answers import best_of
from assessments.drafts.draft import Draft
from assessments.drafts.edits import names_of
from assessments.drafts.measures import AppliedMeasure, measures_in
from assessments.engine import JsonObject
from assessments.engine.document.outline import join
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.questions import Choice, Number, questions
from assessments.engine.working.notation import listed, plain
from assessments.web.forms.controls import ChoiceControl, Control, NumberControl
from assessments.web.forms.parts import checkboxes
from assessments.web.forms.typed import AnswerError

from .measure import Measure
from .of_hazards import Catch, Close, Remove, Reroute, Signs, Stabilise


def _choose(name: str, label: str, options: dict[str, str], stored: str | None = None) -> Control:
    return ChoiceControl(
        (name,), Choice(label, options), stored or (next(iter(options)) if len(options) == 1 else None), True
    )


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
