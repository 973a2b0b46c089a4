"""What each mitigation option would leave, save and cost."""

import copy
import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from .document import Document
from .evaluation import assess, curve
from .inputs import Input, Quantity
from .measures import Appraisal, Change, Option
from .notation import plain
from .outline import Outline
from .probability import Values
from .problems import DocumentError, Problem
from .questions import questions
from .result import work_out
from .terms import SUM, Named, Operation, Term
from .validation import inputs_of, validate
from .working import Json, Sheet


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
    document: Document
    # The ranged inputs that it adjusts. Their samples are adjusted, so that before and after share the same draws.
    adjusted: dict[str, tuple[Input, Adjustment]]

    @property
    def life(self) -> float:
        """A combination lasts as long as its shortest-lived part."""
        return min(part.design_life_years for part in self.parts if part.design_life_years)


def mitigate(source: Json, document: Document) -> list[Mitigated]:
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
                changed, adjusted = _changed(base, inputs, parts)
                mitigated.append(Mitigated(option, parts, validate(changed), adjusted))
            except DocumentError as error:
                problems += [
                    Problem(f"{address}.changes", f"cannot be applied: {p.address} {p.message}") for p in error.problems
                ]
    if problems:
        raise DocumentError(problems)
    return mitigated


def _factor(change: Change, part: Option, sheet: Sheet) -> float:
    if change.barrier:
        return float(change.barrier.lets_through(sheet, part.design_life_years or 1).value)
    return 1.0 if change.factor is None else change.factor


def _adjustments(parts: list[Option]) -> dict[str, Adjustment]:
    found: dict[str, Adjustment] = defaultdict(Adjustment)
    for part in parts:
        for change in part.changes:
            adjustment = found[change.input]
            adjustment.factor *= _factor(change, part, Sheet(shown=False))
            adjustment.cap = min(adjustment.cap, math.inf if change.at_most is None else change.at_most)
            adjustment.values |= set() if change.value is None else {change.value}
    return dict(found)


def _changed(
    base: Json, inputs: dict[str, Input], parts: list[Option]
) -> tuple[Json, dict[str, tuple[Input, Adjustment]]]:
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
            if source.range:
                node.data[name] |= {"low": float(adjust(source.range[0])), "high": float(adjust(source.range[1]))}
                adjusted[address] = source, adjust
    if problems:
        raise DocumentError(problems)
    return outline.root.data, adjusted


def appraise(document: Document, mitigated: list[Mitigated], result: Json, sheet: Sheet, outline: Outline) -> Json:
    """The `options` and `appraisal` of a result."""
    before, known = inputs_of(document), sheet.warnings
    options = {}
    for each in mitigated:
        quiet = Sheet(shown=False)
        residual, after = work_out(each.document, quiet), inputs_of(each.document)
        tolerable = _tolerable(residual)
        if result["societal"] and not residual["societal"]:
            message = "This option takes the exposed population below the threshold, so societal risk is not assessed."
            quiet.warn("below_threshold", f"options.{each.option.key}", message)
            # That alone must not make it the cheapest way to tolerable.
            points = curve(assess(each.document, quiet), quiet)
            tolerable &= all(document.limits.grade_point(n, f) < 2 for n, f in points)
        sheet.section(f"Option: {each.option.name}", f"options.{each.option.key}")
        for change in each.option.changes:
            _factor(change, each.option, sheet)
        options[each.option.key] = {
            "name": each.option.name,
            "changes": [
                {
                    "input": change.input,
                    "label": outline.describe(change.input),
                    "measure": change.measure,
                    "before": before[change.input].best if change.input in before else None,
                    "after": after[change.input].best,
                }
                for change in {change.input: change for part in each.parts for change in part.changes}.values()
            ],
            **{name: residual[name] for name in ("individual", "societal", "pll")},
            "tolerable": tolerable,
            "warnings": [warning for warning in quiet.warnings if warning not in known],
            **_cost_benefit(sheet, each, document.appraisal, result["pll"]["value"], residual["pll"]["value"]),
        }
    enough = [key for key, option in options.items() if option["tolerable"] and not _tolerable(result)]
    cheapest = min(enough, key=lambda key: options[key]["whole_life_cost"], default=None)
    return {"options": options, "appraisal": document.appraisal.model_dump() | {"cheapest_tolerable": cheapest}}


def _tolerable(result: Json) -> bool:
    return all(result[kind]["verdict"] != "unacceptable" for kind in ("individual", "societal") if result[kind])


def _cost_benefit(sheet: Sheet, each: Mitigated, appraisal: Appraisal, before: float, after: float) -> Json:
    capital = Named("capital", sum(part.capital_cost for part in each.parts))
    annual = Named("annual", sum(part.annual_cost for part in each.parts))
    life: Term = Named("life", each.life)
    if rate := appraisal.discount_rate:
        annuity = -math.expm1(-each.life * math.log1p(rate)) / rate
        pattern = f"(1 − (1 + {plain(rate)})^(−{{}})) / {plain(rate)}"
        life = sheet.figure("life_d", "Design life, discounted", Operation(annuity, pattern, SUM, (life, SUM)))
    saved = sheet.figure("ΔPLL", "Lives saved a year", Named("PLL", before) - Named("PLL_after", after))
    worth = saved * Named("VSL", appraisal.value_of_life) * Named("aversion", appraisal.aversion_factor) * life
    justifiable = sheet.figure("J", f"Justifiable expenditure ({appraisal.currency})", worth)
    cost = sheet.figure("cost", f"Cost over its life ({appraisal.currency})", capital + annual * life)
    per_life = None
    if saved.value > max(before * 1e-12, 1e-100):
        per_life = sheet.figure("CPLS", f"Cost per life saved ({appraisal.currency})", cost / (saved * life)).value
    return {
        "capital_cost": capital.value,
        "annual_cost": annual.value,
        "design_life_years": each.life,
        "whole_life_cost": cost.value,
        "pll_saved": saved.value,
        "lives_saved": saved.value * each.life,
        "justifiable_expenditure": justifiable.value,
        "cost_per_life_saved": per_life,
    }
