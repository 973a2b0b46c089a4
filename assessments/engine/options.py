"""What each mitigation option would leave, save and cost."""

import copy
import math
from collections import defaultdict
from dataclasses import dataclass

from .document import Document
from .inputs import Input, Quantity
from .measures import Appraisal, Change, Option
from .notation import plain
from .outline import Outline
from .problems import DocumentError, Problem
from .questions import questions
from .result import work_out
from .terms import SUM, Named, Operation, Term
from .validation import inputs_of, validate
from .working import Json, Sheet


@dataclass
class Mitigated:
    """An option with the options that it combines, and the document as they would leave it."""

    option: Option
    parts: list[Option]
    document: Document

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
                mitigated.append(Mitigated(option, parts, validate(_changed(base, inputs, parts))))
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


def _changed(base: Json, inputs: dict[str, Input], parts: list[Option]) -> Json:
    """New values come first and factors after them, so that the order of changes does not matter."""
    values: dict[str, set[float]] = defaultdict(set)
    factors: dict[str, float] = defaultdict(lambda: 1.0)
    for part in parts:
        for change in part.changes:
            factors[change.input] *= _factor(change, part, Sheet(shown=False))
            values[change.input] |= set() if change.value is None else {change.value}
    outline, problems = Outline(copy.deepcopy(base)), []
    for address, factor in factors.items():
        node, field = outline.holder(address)
        if not isinstance(questions(node.part).get(field), Quantity):
            problems.append(Problem(address, "is not an input of this assessment, or has been deleted"))
        elif len(values[address]) > 1:
            problems.append(Problem(address, "is given two different values"))
        elif values[address]:
            node.data[field] = values[address].pop() * factor
        elif address not in inputs:
            problems.append(Problem(address, "has no value for a factor to multiply"))
        else:
            node.data[field] = scaled = {"value": inputs[address].best * factor}
            if (ranged := inputs[address].range) and factor:
                node.data[field] = scaled | {
                    "low": ranged[0] * factor,
                    "high": ranged[1] * factor,
                    "distribution": ranged[2],
                }
    if problems:
        raise DocumentError(problems)
    return outline.root.data


def appraise(document: Document, mitigated: list[Mitigated], result: Json, sheet: Sheet, outline: Outline) -> Json:
    """The `options` and `appraisal` of a result."""
    before, known = inputs_of(document), sheet.warnings
    options = {}
    for each in mitigated:
        quiet = Sheet(shown=False)
        residual, after = work_out(each.document, quiet), inputs_of(each.document)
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
                for part in each.parts
                for change in part.changes
            ],
            **{name: residual[name] for name in ("individual", "societal", "pll")},
            "tolerable": _tolerable(residual),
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
