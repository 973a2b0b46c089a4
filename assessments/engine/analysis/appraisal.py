"""What each mitigation option would leave, save and cost."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

from assessments.engine.document.options import Appraisal, Change, Option
from assessments.engine.document.outline import Outline
from assessments.engine.document.validation import inputs_of
from assessments.engine.evaluation.best_estimate import residual
from assessments.engine.evaluation.impacts import Impact, assess, assess_one, total_pll
from assessments.engine.evaluation.readings import Readings
from assessments.engine.inputs import Input
from assessments.engine.result import RISKS, CostBenefit, JsonObject, OptionResult, Result, Verdicts, verdict_on
from assessments.engine.working.notation import listed, plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import SUM, Named, Operation, Term, at_most, total

from .mitigation import Mitigated, factor_of

# An option that changes more impacts than this shows the largest in full, and the others as a line each.
WORKED_IN_FULL = 2
TERMS_WRITTEN = 12  # in a sum of figures that are all given earlier


def appraise(
    site: Readings, mitigated: list[Mitigated], result: Result, sheet: Sheet, outline: Outline, step: Callable[[], None]
) -> tuple[dict[str, OptionResult], JsonObject]:
    """The `options` and `appraisal` of a result. `step` is called before each option."""
    appraisal = site.document.appraisal
    options: dict[str, OptionResult] = {}
    known = {(warning["code"], warning["address"]) for warning in sheet.warnings}
    settled, inputs = site.cautious, inputs_of(site.document)
    warned = {id(impact.outcome) for impact in site.impacts()}
    for each in mitigated:
        step()
        quiet, address = Sheet(shown=False), f"options.{each.option.key}"
        left = residual(each.readings, quiet, warned)
        tolerable = _tolerable(left)
        if result["societal"] and not left["societal"]:
            message = "This option takes the exposed population below the threshold, so societal risk is not assessed."
            quiet.warn("below_threshold", address, message)
            # That alone must not make it the cheapest way to tolerable.
            worse = {(entry["code"], entry["verdict"]) for entry in left["depends_on"]}
            tolerable &= ("population_threshold", "unacceptable") not in worse
        _warn_of_unstated_protection(each, quiet)
        _warn_of_what_follows(each, quiet)
        for road in each.closed:
            message = f"“{road.name}” is closed to all traffic, so the individual makes no trips on it either."
            quiet.warn("road_closed", f"{address}.changes", message)
        sheet.section(f"Option: {each.option.name}", address)
        # A barrier below many hazards is worked once.
        for change in {repr(change.barrier): change for change in each.option.changes}.values():
            factor_of(change, each.option, sheet)
        # Before and after are read the same way.
        with site.trying(each.readings.cautious | settled.difference(each.readings.open)):
            changes = _changes(inputs, each, outline)
            if sheet.shown:
                _show_residual(sheet, site.impacts(), each)
            now = Named("PLL", result["pll"]["value"]) if site.cautious == settled else _reread(site, sheet)
        options[each.option.key] = {
            "name": each.option.name,
            "changes": changes,
            "individual": left["individual"],
            "societal": left["societal"],
            "pll": left["pll"],
            "depends_on": left["depends_on"],
            "tolerable": tolerable,
            "warnings": [warning for warning in quiet.warnings if (warning["code"], warning["address"]) not in known],
            **_cost_benefit(sheet, each, appraisal, now, Named("PLL_after", left["pll"]["value"])),
        }
        if "burnt_year" in left:
            options[each.option.key]["burnt_year"] = left["burnt_year"]
        each.readings.forget()
    enough = [key for key, option in options.items() if option["tolerable"] and not _tolerable(result)]
    cheapest = min(enough, key=lambda key: options[key]["equivalent_annual_cost"], default=None)
    return options, appraisal.model_dump() | {"cheapest_tolerable": cheapest}


def _tolerable(result: Verdicts) -> bool:
    return all(verdict_on(risk, result) != "unacceptable" for risk in RISKS)


def _reread(site: Readings, sheet: Sheet) -> Named:
    pll = total_pll(assess(site.document, quiet := Sheet(shown=False)), quiet)
    label = "Potential loss of life now, with the open questions answered as for this option"
    return sheet.figure("PLL_before", label, Named("PLL_before", pll.value))


def _warn_of_unstated_protection(each: Mitigated, sheet: Sheet) -> None:
    for change in (change for change in each.option.changes if change.barrier and change.protects is None):
        reached = [
            element.name
            for element in each.document.elements
            if any(change.input == f"hazards.{e.hazard}.annual_probability" for e in element.exposures)
        ]
        if len(reached) > 1:
            message = f"The barrier is taken to protect {listed(reached)} alike. Say which elements it protects."
            sheet.warn("protects_all", f"options.{each.option.key}.changes", message)


def _warn_of_what_follows(each: Mitigated, sheet: Sheet) -> None:
    changed = {change.input for part in each.parts for change in part.changes if change.protects is None}
    following = (h for h in each.document.hazards if h.cause and f"{h.cause.by}.annual_probability" in changed)
    if names := [f"“{hazard.name}”" for hazard in following]:
        message = f"This changes the cause of {listed(names)}, which changes with it, on top of any measure of its own."
        sheet.warn("cause_changed", f"options.{each.option.key}.changes", message)


def _changes(before: dict[str, Input], each: Mitigated, outline: Outline) -> list[JsonObject]:
    elements = {element.key: element for element in each.document.elements}

    def described(change: Change) -> JsonObject:
        value = each.inputs[change.input]
        protected = [elements[key] for key in change.protects or ()]
        shares = (element.lets_through.get(change.input.split(".")[1], 0) for element in protected)
        return {
            "input": change.input,
            "label": outline.describe(change.input)
            + (f" at {listed([e.name for e in protected])}" if protected else ""),
            "measure": change.measure,
            "before": before[change.input].best if change.input in before else None,
            "after": value.best * max(shares, default=1),
        }

    distinct = {(change.input, *(change.protects or ())): change for part in each.parts for change in part.changes}
    return [described(change) for change in distinct.values()]


def _figures(impact: Impact) -> list[float]:
    outcome = impact.outcome
    return [outcome.individual.value, *(term.value for pair in outcome.pairs for term in (pair.f, pair.n))]


def _show_residual(sheet: Sheet, before: Sequence[Impact], each: Mitigated) -> None:
    """The PLL that an option leaves: what it changes worked again, with a prime on each figure, and the rest."""
    after, parts, unchanged = each.readings.impacts(), [], []
    both = zip(before, after, strict=True)
    changed = [new for old, new in both if old.outcome is not new.outcome and _figures(old) != _figures(new)]
    in_full = sorted(changed, key=lambda impact: -impact.outcome.individual.value)[:WORKED_IN_FULL]
    is_changed, exposures = set(map(id, changed)), [e for element in each.document.elements for e in element.exposures]
    for old, impact, exposure in zip(before, after, exposures, strict=True):
        hazard, element, outcome = impact
        if id(impact) not in is_changed:
            unchanged += old.outcome.pairs
            continue
        deaths = [Named("F′", pair.f.value) * Named("N′", pair.n.value) for pair in outcome.pairs]
        if any(impact is worked for worked in in_full):
            sheet.prefix, sheet.prime = f"{hazard.name} at {element.name}, afterwards. ", "′"
            pairs = assess_one(sheet, element, hazard, exposure).pairs
            deaths = [sheet.number(pair.f) * sheet.number(pair.n) for pair in pairs]
            sheet.prefix = sheet.prime = ""
        if deaths:
            label = f"Deaths a year left from {hazard.name} at {element.name}"
            parts.append(sheet.number(sheet.figure("PLL′", label, total(deaths))))
    for _, impacts in groupby(after, lambda impact: impact.element.key):
        here = list(impacts)
        element, own = here[0].element, [impact.outcome for impact in here]
        if not own[0].pairs:
            risk = at_most(element.combine(Named("R(LOL)′", outcome.individual.value) for outcome in own), 1)
            label = f"Deaths a year left at {element.name}: an upper estimate"
            parts.append(sheet.number(sheet.figure("PLL′", label, risk * element.exposed_population)))
    if unchanged:
        rest = total(pair.f * pair.n for pair in unchanged)
        shown = rest if len(unchanged) <= TERMS_WRITTEN else Named("PLL_rest", rest.value)
        parts.append(sheet.figure("PLL_rest", "The sum of F × N over the pairs that the option does not change", shown))
    sheet.figure("PLL_after", "Potential loss of life a year with this option", total(parts))


def _years(life: Named, rate: float) -> Term:
    """A life in years, discounted."""
    if not rate:
        return life
    annuity = -math.expm1(-life.value * math.log1p(rate)) / rate
    return Operation(annuity, f"(1 − (1 + {plain(rate)})^(−{{}})) / {plain(rate)}", SUM, (life, SUM))


def _cost_benefit(sheet: Sheet, each: Mitigated, appraisal: Appraisal, now: Named, after: Named) -> CostBenefit:
    money, rate = appraisal.currency, appraisal.discount_rate
    life: Term = Named("life", each.life)
    if rate:
        life = sheet.figure("life_d", "Design life, discounted", _years(Named("life", each.life), rate))
    now.digits = after.digits = 6  # their difference may be small
    saved = sheet.figure("ΔPLL", "Lives saved a year", now - after)
    worth = saved * Named("VSL", appraisal.value_of_life) * Named("aversion", appraisal.aversion_factor) * life
    justifiable = sheet.figure("J", f"Justifiable expenditure ({money})", worth)
    costed = [part for part in each.parts if part.capital_cost or part.annual_cost] or each.parts[:1]
    yearly = []
    for part in costed:
        own = _years(Named("life", part.design_life_years or each.life), rate)
        yearly.append(Named("capital", part.capital_cost) / own + Named("annual", part.annual_cost))
        if len(costed) > 1:
            yearly[-1] = sheet.number(
                sheet.figure("EAC", f"Equivalent annual cost of {part.name} ({money})", yearly[-1])
            )
    annual = sheet.figure("EAC", f"Equivalent annual cost ({money})", total(yearly))
    cost = sheet.figure("cost", f"Cost over its life ({money})", annual * life)
    per_life = None
    if saved.value > max(now.value * 1e-12, 1e-100):
        per_life = sheet.figure("CPLS", f"Cost per life saved ({money})", annual / saved).value
    found: CostBenefit = {
        "capital_cost": sum(part.capital_cost for part in each.parts),
        "annual_cost": sum(part.annual_cost for part in each.parts),
        "design_life_years": each.life,
        "equivalent_annual_cost": annual.value,
        "renews": any(part.capital_cost and (part.design_life_years or each.life) < each.life for part in each.parts),
        "whole_life_cost": cost.value,
        "pll_saved": saved.value,
        "lives_saved": saved.value * each.life,
        "discounted_lives_saved": saved.value * life.value,
        "justifiable_expenditure": justifiable.value,
        "cost_per_life_saved": per_life,
    }
    if losses := _other_losses(sheet, each, money):
        a_year = sheet.figure("L", f"Other losses avoided a year ({money})", total(losses.values()))
        whole = sheet.figure("L_life", f"Other losses avoided over its life ({money})", a_year * life)
        label = f"Justifiable expenditure, with other losses ({money})"
        found["justifiable_with_other_losses"] = sheet.figure("J_all", label, justifiable + whole).value
        sums = losses | {"a_year": a_year, "over_its_life": whole}
        found["other_losses_avoided"] = {name: figure.value for name, figure in sums.items()}
    return found


def _other_losses(sheet: Sheet, each: Mitigated, money: str) -> dict[str, Named]:
    """Two parts may avoid the same loss, so a combination with no figure of its own takes its parts' largest."""
    kinds: dict[str, tuple[str, Callable[[Option], Term]]] = {
        "injuries": ("Injuries", lambda o: Named("injuries", o.injuries_avoided) * Named("cost", o.cost_of_an_injury)),
        "repairs": ("Repairs", lambda o: Named("repairs", o.repairs_avoided)),
        "closures": (
            "Closures",
            lambda o: Named("days", o.closure_days_avoided) * Named("cost", o.cost_of_a_closed_day),
        ),
    }
    found = {}
    for name, (label, avoided) in kinds.items():
        own = avoided(each.option)
        if (term := own if own.value else max(map(avoided, each.parts), key=lambda term: term.value)).value:
            found[name] = sheet.figure(f"L_{name}", f"{label} avoided a year ({money})", term)
    return found
