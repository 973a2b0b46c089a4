"""What each change between two documents does to the risk, when it alone is made to the earlier one."""

import copy
import math
from dataclasses import dataclass, field
from time import thread_time
from typing import Any

from assessments.engine import DocumentError, JsonObject, Result
from assessments.engine.calculation import check, estimate
from assessments.engine.document.outline import Node, Outline
from assessments.engine.questions import Text
from assessments.engine.result import RISKS, verdict_on

from . import edits
from .answers import Answer
from .comparison import Change, WholePart
from .differences import Difference
from .draft import combinations

# Each effect is a whole calculation, made while the reader waits. Processor time, so that a busy server shows as many.
MOST_EFFECTS, MOST_SECONDS = 50, 3.0
MOST_COMBINATIONS = 2_500  # past this, two calculations would take all that time
_OF_THE_SITE = ("development", "criteria", "toe_length_m")


@dataclass
class Effect:
    figures: list[tuple[str, float, float]]  # each one's name, and its value without and with the change
    verdicts: list[tuple[str, str, str]]  # the same, for each risk whose verdict changes

    @property
    def factors(self) -> list[tuple[str, float | None]]:
        """None where a figure rises from nothing."""
        return [
            (name, 1 if math.isclose(was, now) else now / was if was > 1e-100 else None)
            for name, was, now in self.figures
        ]


@dataclass
class Effects:
    """By the address of the change. One that cannot move a risk or a verdict is in none of these."""

    found: dict[str, Effect] = field(default_factory=dict)
    inseparable: set[str] = field(default_factory=set)  # it makes sense only together with another change
    left_out: set[str] = field(default_factory=set)


def effects(before: JsonObject, after: JsonObject, changes: list[Change]) -> Effects:
    base = {name: value for name, value in before.items() if name not in ("options", "appraisal")}
    # The widest first, since time may run out.
    wanted = sorted(filter(_can_move_a_risk, changes), key=lambda change: change.address.count("."))
    tried = Effects(left_out={change.address for change in wanted})
    began = thread_time()
    if not wanted or max(map(combinations, (before, after))) > MOST_COMBINATIONS or not (start := _result(base)):
        return tried
    each_takes = thread_time() - began
    for change in wanted[:MOST_EFFECTS]:
        if thread_time() - began + each_takes > MOST_SECONDS:
            break
        tried.left_out.remove(change.address)
        if moved := _result(_with(change, base, after)):
            tried.found[change.address] = _effect(start, moved)
        else:
            tried.inseparable.add(change.address)
    return tried


def _can_move_a_risk(change: Change) -> bool:
    if not (change.address.startswith(("triggers.", "hazards.", "elements.")) or change.address in _OF_THE_SITE):
        return False
    if isinstance(change, WholePart):
        return True
    question = next(side.question for side in (change.old, change.new) if side)
    return bool(question) and not isinstance(question, Text) and _stated(change.old) != _stated(change.new)


def _stated(answer: Answer | None) -> Any:
    """Without its note."""
    if not answer:
        return None
    return (answer.raw if isinstance(answer.raw, dict) else {"value": answer.raw}) | {"basis": ""}


def _result(document: JsonObject) -> Result | None:
    try:
        return estimate(check(document), working=False, brief=True)
    except DocumentError:
        return None


def _effect(start: Result, moved: Result) -> Effect:
    verdicts = ((risk, verdict_on(risk, start), verdict_on(risk, moved)) for risk in RISKS)
    return Effect(
        [
            ("Individual risk", start["individual"]["risk"], moved["individual"]["risk"]),
            ("PLL", start["pll"]["value"], moved["pll"]["value"]),
        ],
        [(risk, was, now) for risk, was, now in verdicts if was != now],
    )


def _with(change: Change, base: JsonObject, after: JsonObject) -> JsonObject:
    draft: Any = copy.deepcopy(base)
    outline = Outline(draft)
    if isinstance(change, Difference):
        _answer(outline, change)
    elif change.added:
        _add(outline, change.node, after)
    else:
        edits.remove(draft, outline.nodes[change.address])
    _drop_loose_ends(draft)
    return edits.document_of(draft)


def _answer(outline: Outline, change: Difference) -> None:
    node, rest = outline.holder(change.address)
    *within, name = rest.split(".")
    holder = node.data
    for step in within:  # an override that the earlier document does not have
        holder = holder.setdefault(step, {})
    if change.new:
        holder[name] = copy.deepcopy(change.new.raw)
    else:
        holder.pop(name, None)


def _add(outline: Outline, node: Node, after: JsonObject) -> None:
    assert node.parent
    outline.nodes[node.parent.address].data.setdefault(node.field, []).append(copy.deepcopy(node.data))
    if node.field == "hazards":
        for element in after["elements"]:
            if held := outline.nodes.get(f"elements.{element['key']}"):
                held.data["exposures"] += [copy.deepcopy(e) for e in element["exposures"] if e["hazard"] == node.key]
    elif node.field == "subgroups":
        for exposure in node.parent.within("exposures"):
            override = exposure.data.get("overrides", {}).get(node.key)
            if override and (held := outline.nodes.get(exposure.address)):
                held.data.setdefault("overrides", {})[node.key] = override


def _drop_loose_ends(draft: JsonObject) -> None:
    """An added part may refer to others that are not added with it, and a removed one leave an element unreached."""
    hazards = set(edits.keys(draft["hazards"]))
    for element in draft["elements"]:
        element["exposures"] = [exposure for exposure in element["exposures"] if exposure["hazard"] in hazards]
        people = edits.keys(edits.people_at(element))
        for overrides in (exposure.get("overrides", {}) for exposure in element["exposures"]):
            for key in overrides.keys() - people:
                del overrides[key]
    draft["elements"] = [element for element in draft["elements"] if element["exposures"]]
    for hazard in draft["hazards"]:
        for link in hazard.keys() & {"shares_trigger_with", "follows"}:
            hazard[link] = [key for key in hazard[link] if key in hazards]
