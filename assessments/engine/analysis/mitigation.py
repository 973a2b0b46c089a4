"""The document as each mitigation option would leave it, sharing with the site's whatever the option leaves alone."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from assessments.engine.document.options import Change, Option
from assessments.engine.document.outline import Outline, join
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of, missing_subgroups
from assessments.engine.evaluation.readings import Readings
from assessments.engine.inputs import Input, Quantity, Stated
from assessments.engine.methods import Element
from assessments.engine.problems import DocumentError, FieldError, Problem
from assessments.engine.questions import Part, questions, quoted
from assessments.engine.working.notation import below
from assessments.engine.working.probability import Values
from assessments.engine.working.sheet import Sheet

P = TypeVar("P", bound=Part)


@dataclass
class Adjustment:
    """All that an option does to one input: a new value, then a cap, then a factor, whatever order they came in."""

    values: set[float] = field(default_factory=set)
    cap: float = math.inf
    factor: float = 1.0

    def __call__(self, number: Values) -> Values:
        return np.minimum(number, self.cap) * self.factor


@dataclass
class Mitigated:
    """An option with the options that it combines, and the document as they would leave it."""

    option: Option
    parts: list[Option]
    readings: Readings
    inputs: dict[str, Input]  # those that it changes, and every P(H)
    closed: list[Element]  # the roads that it leaves with no traffic, and so with no trips by their individual

    @property
    def document(self) -> Document:
        return self.readings.document

    @property
    def life(self) -> float:
        """A combination lasts as long as its longest-lived part, the others being renewed."""
        return max(part.design_life_years for part in self.parts if part.design_life_years)


def mitigate(site: Readings, outline: Outline) -> list[Mitigated]:
    """Every option applied, or a DocumentError with the problems of them all."""
    if not (document := site.document).options:
        return []
    by_key = {option.key: option for option in document.options}
    inputs = inputs_of(document)
    mitigated, problems = [], []
    for option in document.options:
        address = f"options.{option.key}"
        parts = [option, *(by_key[key] for key in dict.fromkeys(option.combines))]
        parts = [_with_barriers_placed(part, document) for part in parts]
        if any(part.combines for part in parts[1:]):
            problems.append(Problem(f"{address}.combines", "can only combine options that are not combinations"))
        elif not any(part.changes for part in parts):
            problems.append(Problem(f"{address}.changes", "needs at least one change"))
        else:
            try:
                new = _new_inputs(outline, inputs, parts)
                closed = [road for road in document.elements if _closes(new, road)]
                new |= {(trips := _trips(road)).address: _set_to_zero(trips) for road in closed}
                readings = site.variant(_changed(document, new, parts), new)
                frequencies = {h.annual_probability.address: h.annual_probability for h in readings.document.hazards}
                mitigated.append(Mitigated(option, parts, readings, frequencies | new, closed))
            except DocumentError as error:
                problems += [
                    Problem(f"{address}.changes", f"cannot be applied: {p.address} {p.message}") for p in error.problems
                ]
    if problems:
        raise DocumentError(problems)
    return mitigated


def _with_barriers_placed(option: Option, document: Document) -> Option:
    """A barrier keeps a hazard from people, and does not keep it from starting another."""
    causes = {f"{hazard.cause.by}.annual_probability" for hazard in document.hazards if hazard.cause}

    def placed(change: Change) -> Change:
        if not (change.barrier and change.protects is None and change.input in causes):
            return change
        reached = (e.key for e in document.elements if any(x.hazard == change.input.split(".")[1] for x in e.exposures))
        return change.model_copy(update={"protects": keys}) if (keys := list(reached)) else change

    return option.model_copy(update={"changes": [*map(placed, option.changes)]}) if causes else option


def _trips(road: Element) -> Input:
    return inputs_of(road.individual)["traverses_per_year"]


def _closes(new: dict[str, Input], road: Element) -> bool:
    """An option that gives the individual's trips a value of their own, as for a patrol, keeps that."""
    left = [new.get(each.address, each) for each in road.traffic]
    stopped = any(each.address in new for each in road.traffic) and not any(each.best for each in left)
    return stopped and not any(each.range and each.range[1] for each in left) and _trips(road).address not in new


def _set_to_zero(source: Input) -> Input:
    (value := source.quantity.check(Input(0.0))).addresses = source.addresses
    return value


def factor_of(change: Change, part: Option, sheet: Sheet) -> float:
    if change.barrier:
        return float(change.barrier.lets_through(sheet, part.design_life_years or 1).value)
    return 1.0 if change.factor is None else change.factor


def _adjustments(parts: list[Option]) -> dict[str, Adjustment]:
    found: dict[str, Adjustment] = defaultdict(Adjustment)
    for part in parts:
        for change in (change for change in part.changes if change.protects is None):
            adjustment = found[change.input]
            adjustment.factor *= factor_of(change, part, Sheet(shown=False))
            adjustment.cap = min(adjustment.cap, math.inf if change.at_most is None else change.at_most)
            adjustment.values |= set() if change.value is None else {change.value}
    return dict(found)


def _new_inputs(outline: Outline, inputs: dict[str, Input], parts: list[Option]) -> dict[str, Input]:
    adjustments, found, problems = _adjustments(parts), {}, []
    for address, adjust in adjustments.items():
        (node, name), source = outline.holder(address), inputs.get(address)
        if not source and name == "societal_spatial_probability" and not adjust.values:  # it follows the individual's
            source = inputs.get(own := f"{node.address}.spatial_probability")
            first = adjustments.get(own, Adjustment())
            adjust = Adjustment(first.values, min(first.cap, adjust.cap), first.factor * adjust.factor)
        try:
            if not isinstance(quantity := questions(node.part).get(name), Quantity):
                raise ValueError("is not an input of this assessment, or has been deleted")
            found[address] = quantity.check(_adjusted(source, adjust))
            found[address].addresses = [address]
        except ValueError as error:
            problems.append(Problem(address, str(error)))
    if problems:
        raise DocumentError(problems)
    return found


def _adjusted(source: Input | None, adjust: Adjustment) -> Input:
    if len(adjust.values) > 1:
        raise ValueError("is given two different values")
    if adjust.values:
        return Input(float(adjust(min(adjust.values))))
    if not source:
        raise ValueError("has no value for a factor to multiply")
    stated: dict[str, Any] = {"value": float(adjust(source.best))}
    if source.range and source.range[2] != "evidence":  # so that the bounds are checked
        stated |= {"low": float(adjust(source.range[0])), "high": float(adjust(source.range[1]))}
    value = Input(Stated.model_construct(**stated))
    value.origin = source.detached(), adjust
    return value


def _changed(site: Document, new: dict[str, Input], parts: list[Option]) -> Document:
    # An option answers the open questions for itself, so it needs its own hazards and elements to answer them in.
    hazards = [each.model_copy() for each in site.hazards]
    for hazard in hazards:
        if hazard.annual_probability.derivation:
            hazard.annual_probability = hazard.annual_probability.detached()
    elements = [each.model_copy(update={"lets_through": {}}) for each in site.elements]
    tree: dict[str, Any] = {}
    for address, value in new.items():
        *path, name = address.split(".")
        reduce(lambda branch, step: branch.setdefault(step, {}), path, tree)[name] = value
    document = _replaced(site.model_copy(update={"hazards": hazards, "elements": elements, "options": []}), tree)
    problems = [
        Problem(hazard.annual_probability.address, "would be more frequent than its cause")
        for hazard in document.hazards
        if hazard.cause and below(hazard.cause.cause_probability, hazard.annual_probability.best)
    ]
    if problems := problems + list(missing_subgroups(document)):
        raise DocumentError(problems)
    _protect(document, parts)
    return document


def _replaced(part: P, tree: dict[str, Any], address: str = "") -> P:
    """A copy with other inputs, which `tree` holds under the steps of their addresses."""

    def item(name: str, key: str, held: Part) -> Part:
        return _replaced(held, tree[name][key], join(address, name, key)) if key in tree[name] else held

    update: dict[str, Any] = {}
    for name, within in tree.items():
        if isinstance(within, Input):
            update[name] = within
        elif isinstance(held := getattr(part, name), list):
            update[name] = [item(name, getattr(each, each.IDENTIFIER), each) for each in held]
        elif isinstance(held, dict):
            update[name] = {key: item(name, key, each) for key, each in held.items()}
        else:
            update[name] = _replaced(held, within, join(address, name))
    changed = part.model_copy(update=update)
    try:
        for validator in type(part).__pydantic_decorators__.model_validators.values():
            validator.func(changed)
    except FieldError as error:
        raise DocumentError(Problem(join(address, name), message) for name, message in error.faults) from None
    return changed


def _protect(document: Document, parts: list[Option]) -> None:
    """Apply the changes that protect only some of the elements."""
    elements = {element.key: element for element in document.elements}
    hazards = {hazard.annual_probability.address: hazard.key for hazard in document.hazards}
    partial = [(part, change) for part in parts for change in part.changes if change.protects is not None]
    for part, change in partial:
        if not (hazard := hazards.get(change.input)):
            raise DocumentError([Problem(change.input, "is not an input of this assessment, or has been deleted")])
        if unknown := [key for key in change.protects or () if key not in elements]:
            raise DocumentError([Problem(change.input, f"protects {quoted(unknown[0])}, which is not an element")])
        named = (elements[key] for key in dict.fromkeys(change.protects or ()))
        if not (protected := [each for each in named if any(e.hazard == hazard for e in each.exposures)]):
            raise DocumentError([Problem(change.input, "protects no element that the hazard reaches")])
        for element in protected:
            through = factor_of(change, part, Sheet(shown=False))
            element.lets_through[hazard] = element.lets_through.get(hazard, 1) * through
