"""The document as each mitigation option would leave it."""

import copy
import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from assessments.engine.document.options import Change, Option
from assessments.engine.document.outline import Outline
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of, validate
from assessments.engine.evaluation.readings import Readings
from assessments.engine.inputs import Input, Quantity
from assessments.engine.problems import DocumentError, Problem
from assessments.engine.questions import questions, quoted
from assessments.engine.result import JsonObject
from assessments.engine.working.probability import Values
from assessments.engine.working.sheet import Sheet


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

    @property
    def document(self) -> Document:
        return self.readings.document

    @property
    def life(self) -> float:
        """A combination lasts as long as its longest-lived part, the others being renewed."""
        return max(part.design_life_years for part in self.parts if part.design_life_years)


def mitigate(source: JsonObject, document: Document) -> list[Mitigated]:
    """Every option applied, or a DocumentError with the problems of them all."""
    if not document.options:
        return []
    by_key = {option.key: option for option in document.options}
    inputs = inputs_of(document)
    base = {name: source[name] for name in source if name not in ("options", "appraisal", "worksheet", "photographs")}
    mitigated, problems = [], []
    for option in document.options:
        address = f"options.{option.key}"
        parts = [option, *(by_key[key] for key in dict.fromkeys(option.combines))]
        if any(part.combines for part in parts[1:]):
            problems.append(Problem(f"{address}.combines", "can only combine options that are not combinations"))
        elif not any(part.changes for part in parts):
            problems.append(Problem(f"{address}.changes", "needs at least one change"))
        else:
            try:
                mitigated.append(Mitigated(option, parts, Readings(_changed(base, inputs, parts))))
            except DocumentError as error:
                problems += [
                    Problem(f"{address}.changes", f"cannot be applied: {p.address} {p.message}") for p in error.problems
                ]
    if problems:
        raise DocumentError(problems)
    return mitigated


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


def _changed(base: JsonObject, inputs: dict[str, Input], parts: list[Option]) -> Document:
    outline, adjustments, adjusted, problems = Outline(copy.deepcopy(base)), _adjustments(parts), {}, []
    for address, adjust in adjustments.items():
        (node, name), source = outline.holder(address), inputs.get(address)
        if not source and name == "societal_spatial_probability" and not adjust.values:  # it follows the individual's
            source = inputs.get(own := f"{node.address}.spatial_probability")
            first = adjustments.get(own, Adjustment())
            adjust = Adjustment(first.values, min(first.cap, adjust.cap), first.factor * adjust.factor)
        if not isinstance(questions(node.part).get(name), Quantity):
            problems.append(Problem(address, "is not an input of this assessment, or has been deleted"))
        elif len(adjust.values) > 1:
            problems.append(Problem(address, "is given two different values"))
        elif adjust.values:
            node.data[name] = float(adjust(min(adjust.values)))
        elif not source:
            problems.append(Problem(address, "has no value for a factor to multiply"))
        else:
            node.data[name] = {"value": float(adjust(source.best))}
            adjusted[address] = source.detached(), adjust
            if source.range and source.range[2] != "evidence":  # so that the bounds are checked
                node.data[name] |= {"low": float(adjust(source.range[0])), "high": float(adjust(source.range[1]))}
    if problems:
        raise DocumentError(problems)
    document = validate(outline.root.data)
    for address, value in inputs_of(document).items():
        value.origin = adjusted.get(address)
    _protect(document, parts)
    return document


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
