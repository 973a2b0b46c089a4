"""The best estimate: risks, verdicts (guideline steps 14 and 15), warnings and the working."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from assessments.engine.document.criteria import VERDICTS, Limits, worst
from assessments.engine.document.outline import Outline
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of
from assessments.engine.inputs import Input, standing_in
from assessments.engine.methods import Element
from assessments.engine.result import (
    BurntYear,
    CurvePoint,
    HazardResult,
    JsonObject,
    JudgedRisk,
    OnItsOwn,
    Result,
    SocietalRisk,
    Verdicts,
)
from assessments.engine.version import VERSION
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named

from .alternatives import Alternatives
from .causes import as_caused
from .cautions import caution, caution_input
from .curves import curve, pools
from .grading import grade_curve, highest_risk, most_at_risk
from .impacts import Assessed, Impact, assess, impacts_of, personal_risks, total_pll
from .readings import Readings
from .subtotals import Subtotals


def pathway(method: type[Element], societal: bool, several: bool) -> list[int]:
    """The guideline's steps that an element passes through (its Figure 1)."""
    individual, pairs = method.STEPS
    if societal:
        return [1, 2, *individual, 5, *pairs, 11, *((12, 13) if several else ()), 14, 15, 16]
    return [1, 2, *individual, 5, 10, *((12,) if several else ()), 14, 16]


def work_out(readings: Readings, sheet: Sheet, outline: Outline, *, brief: bool = False) -> Result:
    """A `brief` result leaves out what the verdicts depend on, each hazard's own, and the subtotals."""
    document = readings.document
    readings.settle()
    unanswered = readings.report(sheet)
    caused = {each.annual_probability.address: each.annual_probability for each in as_caused(document).values()}
    for address, value in (inputs_of(document) | caused).items():
        if value.derivation:
            show_derivation(sheet, value, outline.describe(address) if sheet.shown else "", address)
        caution_input(sheet, value, address)
    assessed = assess(document, sheet, shared=readings.shared)
    readings.remember(impacts_of(assessed))
    caution(document, assessed, sheet)
    criteria, limits, assesses = document.criteria, document.limits, document.assesses_societal_risk
    elements = {each.element.key: _element(each, sheet, limits, assesses, len(assessed) == 1) for each in assessed}
    sheet.section("All elements together", "elements")
    verdicts = _verdicts(document, assessed, sheet, next(iter(elements.values())) if len(assessed) == 1 else None)
    places = [each for each in assessed if each.element.individual.key == verdicts["individual"]["person"]]
    result: Result = {
        "engine_version": VERSION,
        "criteria": {
            "key": criteria.key,
            "version": criteria.version,
            "name": criteria.name,
            "origin": criteria.origin,
            "societal_from": criteria.societal_from,
            "development": document.development,
            "limits": limits.as_json(),
        },
        "exposed_population": document.exposed_population,
        "individual": verdicts["individual"],
        "societal": verdicts["societal"],
        "pll": verdicts["pll"],
        "hazards": _shares(document, assessed, places),
        "elements": elements,
        "unanswered": unanswered,
        "warnings": [],  # these two are the sheet's, once the options have added to it
        "working": [],
    }
    if not brief:
        _qualify(result, readings, sheet, assessed)
        subtotals = Subtotals(outline.root.data, document.hazards, impacts_of(assessed), result)
        for key, alone in _each_alone(document, impacts_of(assessed)).items():
            result["hazards"][key]["alone"] = alone
            result["hazards"][key]["most_at_risk"] = most_at_risk(subtotals.impacts[key])
        result["sections"], result["sizes"] = subtotals.by_section(), subtotals.by_size()
        result["chainage"] = subtotals.along_the_chainage()
        if burnt := in_a_burnt_year(document):
            result["burnt_year"] = burnt
    _warn_of_scrutiny(result, limits, sheet)
    return result


def residual(readings: Readings, sheet: Sheet, warned: Collection[int] = ()) -> Verdicts:
    """The verdicts and no more, as an option leaves them. `warned` has the ids of outcomes that need no warning."""
    readings.settle()
    readings.report(sheet)
    assessed = assess(readings.document, sheet, shared=readings.shared)
    readings.remember(impacts_of(assessed))
    changed = [each for each in assessed if any(id(impact.outcome) not in warned for impact in each.impacts)]
    caution(readings.document, changed, sheet)
    verdicts = _verdicts(readings.document, assessed, sheet)
    _qualify(verdicts, readings, sheet, changed)
    _warn_of_scrutiny(verdicts, readings.document.limits, sheet)
    if burnt := in_a_burnt_year(readings.document):
        verdicts["burnt_year"] = burnt
    return verdicts


def in_a_burnt_year(document: Document) -> BurntYear | None:
    """If any frequency is known to differ after a fire."""
    frequencies = [each.annual_probability for each in document.triggers] + [
        h.annual_probability for h in document.hazards
    ]
    if not (burnt := {each: value for each in frequencies if (value := each.when_burnt()) is not None}):
        return None
    with standing_in(burnt):
        found = _verdicts(document, assess(document, quiet := Sheet(shown=False)), quiet)
    changed = {each.address.rpartition(".")[0] for each in burnt}
    keys = [
        key
        for key, hazard in as_caused(document).items()
        if changed & {f"hazards.{key}", *(address for address, _ in hazard.annual_probability.lineage)}
    ]
    return {"individual": found["individual"], "societal": found["societal"], "pll": found["pll"], "hazards": keys}


def _verdicts(
    document: Document, assessed: Sequence[Assessed], sheet: Sheet, only: JsonObject | None = None
) -> Verdicts:
    """`only` is the result of the only element, whose curve is the site's."""
    limits, societal = document.limits, None
    person, risk = max(personal_risks(assessed, sheet).items(), key=lambda item: item[1].value)
    name = next(each.element.individual.name for each in assessed if each.element.individual.key == person)
    if document.assesses_societal_risk:
        societal = only["societal"] if only else _societal(assessed, sheet, limits)
    return {
        "individual": {**_individual(risk.value, limits), "person": person, "name": name},
        "societal": societal,
        "pll": {
            "value": float(total_pll(assessed, sheet).value),
            "upper_estimate": not all(each.pairs for each in assessed),
        },
        "warnings": [],
    }


def _qualify(verdicts: Verdicts, readings: Readings, sheet: Sheet, assessed: Sequence[Assessed]) -> None:
    verdicts["depends_on"] = (alternatives := Alternatives(readings)).depends_on(verdicts)
    alternatives.warn_of_simplifications(verdicts, sheet, [each.element.key for each in assessed])


def _warn_of_scrutiny(verdicts: Verdicts, limits: Limits, sheet: Sheet) -> None:
    societal = verdicts["societal"]
    if societal and limits.scrutiny_n and any(point["n"] >= limits.scrutiny_n for point in societal["curve"]):
        sheet.warn("intense_scrutiny", "criteria", "The F-N curve reaches the zone that calls for intense scrutiny.")


def show_derivation(sheet: Sheet, value: Input, heading: str, address: str) -> None:
    if value.derivation:
        sheet.section(heading, address)
        if (ends := value.range) and ends[2] == "evidence":
            for rank, end in zip((5, 95), ends[:2], strict=True):
                label = f"{rank}th percentile of the gamma distribution that is sampled"
                sheet.figure(f"P_{rank}th", label, Named(f"P_{rank}th", end))
        label = f"{value.quantity.label}, from {value.derivation.LABEL.lower()}"
        sheet.figure(value.symbol, label, value.derivation.derive(sheet, address))


def _individual(risk: float, limits: Limits) -> JudgedRisk:
    return {"risk": float(risk), "verdict": VERDICTS[limits.grade_individual(risk)]}


def _societal(assessed: Sequence[Assessed], sheet: Sheet, limits: Limits) -> SocietalRisk:
    steps = curve(pools(impacts_of(assessed), sheet), sheet)
    deaths, chances = np.array(steps, dtype=float).reshape(-1, 2).T
    judged = zip(steps, limits.grade_point(deaths, chances), limits.unacceptable_from(deaths).tolist(), strict=True)
    points: list[CurvePoint] = [
        {"n": n, "f": f, "verdict": VERDICTS[grade], "limit": limit} for (n, f), grade, limit in judged
    ]
    return {
        "curve": points,
        "verdict": worst(point["verdict"] for point in points),
        "pll": float(sum(each.pll.value for each in assessed)),
        "governing": max(points, key=lambda p: (VERDICTS.index(p["verdict"]), p["f"] / p["limit"]), default=None),
    }


def _element(each: Assessed, sheet: Sheet, limits: Limits, societal: bool, alone: bool) -> JsonObject:
    element = each.element
    groups = {group.key: group.name for group in element.groups}
    sheet.section("F-N curve" if alone else f"F-N curve of {element.name}", f"elements.{element.key}")
    return {
        "name": element.name,
        "method": element.method,
        "steps": pathway(type(element), societal, len(each.impacts) > 1),
        "individual": _individual(each.individual.value, limits),
        "societal": _societal([each], sheet, limits) if societal else None,
        "hazards": {
            key: {
                "individual_risk": float(outcome.individual.value),
                "pairs": [
                    {"f": float(pair.f.value), "n": float(pair.n.value), "subgroup": groups.get(pair.subgroup, "")}
                    for pair in outcome.pairs
                ],
                **(outcome.details if sheet.shown else {}),
            }
            for key, outcome in each.outcomes.items()
        },
        **each.details,
    }


def _shares(document: Document, assessed: Sequence[Assessed], places: Sequence[Assessed]) -> dict[str, HazardResult]:
    """Each hazard's part in the risk to the person most at risk, who is at `places`, and in the PLL."""
    risks: dict[str, float] = defaultdict(float)
    deaths: dict[str, float] = defaultdict(float)
    for each in places:
        for key, outcome in each.outcomes.items():
            risks[key] += float(outcome.individual.value)
    for each in assessed:
        weights = {
            key: sum(pair.f.value * pair.n.value for pair in outcome.pairs)
            if outcome.pairs
            else outcome.individual.value
            for key, outcome in each.outcomes.items()
        }
        whole = sum(weights.values()) or 1
        for key, weight in weights.items():
            deaths[key] += float(each.pll.value * (weight / whole))
    all_risk, all_deaths = sum(risks.values()) or 1, sum(deaths.values()) or 1
    return {
        hazard.key: {
            "name": hazard.name,
            "kind": hazard.kind,
            "individual_risk": min(risks[hazard.key], 1),
            "individual_share": risks[hazard.key] / all_risk,
            "pll": deaths[hazard.key],
            "pll_share": deaths[hazard.key] / all_deaths,
        }
        for hazard in document.hazards
    }


def _each_alone(document: Document, impacts: Sequence[Impact]) -> dict[str, OnItsOwn]:
    """The verdicts that each hazard would have if it were the only one."""
    limits, societal, quiet = document.limits, document.assesses_societal_risk, Sheet(shown=False)
    by_hazard: dict[str, list[Impact]] = {hazard.key: [] for hazard in document.hazards}
    for impact in impacts:
        by_hazard[impact.hazard.key].append(impact)
    return {
        key: {
            "individual": _individual(highest_risk(own), limits),
            "societal": {"verdict": VERDICTS[grade_curve(pools(own, quiet), limits)]} if societal else None,
        }
        for key, own in by_hazard.items()
    }
