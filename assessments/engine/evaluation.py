"""Running each element's method at each of its hazards, and combining the outcomes (guideline steps 12 and 13)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from .document import Document
from .methods import Element
from .methods.base import Outcome, Pair
from .notation import TOLERANCE, plain
from .terms import Named, at_most, total, union
from .working import Json, Sheet


@dataclass
class Assessed:
    """One element, with what each hazard does to it."""

    element: Element
    outcomes: dict[str, Outcome]
    individual: Named
    pll: Named
    details: Json

    @property
    def pairs(self) -> list[Pair]:
        return [pair for outcome in self.outcomes.values() for pair in outcome.pairs]


def _numbered(symbol: str, figures: Sequence[Named]) -> list[Named]:
    """Figures told apart by number. Their inputs are not carried on, since each figure already lists its own."""
    return [Named(f"{symbol}_{number}", figure.value) for number, figure in enumerate(figures, 1)]


def assess(document: Document, sheet: Sheet) -> list[Assessed]:
    hazards = {hazard.key: hazard for hazard in document.hazards}
    assessed = []
    for element in document.elements:
        outcomes = {}
        for exposure in element.exposures:
            hazard = hazards[exposure.hazard]
            sheet.section(f"{hazard.name} at {element.name}", f"elements.{element.key}.exposures.{hazard.key}")
            outcomes[hazard.key] = element.assess(sheet, hazard, exposure)
        assessed.append(_combine_hazards(sheet, element, outcomes))
    return assessed


def _combine_hazards(sheet: Sheet, element: Element, outcomes: dict[str, Outcome]) -> Assessed:
    sheet.section(f"All hazards at {element.name}", f"elements.{element.key}")
    individual, *others = risks = [outcome.individual for outcome in outcomes.values()]
    if others:
        combined = at_most(element.combine(_numbered("R", risks)), 1)
        label = f"Risk to the individual ({element.individual.name}), hazards in the order above"
        individual = sheet.figure("R(LOLC)", label, combined, "12", "" if element.ADDITIVE else "10")
    if pairs := [pair for outcome in outcomes.values() for pair in outcome.pairs]:
        deaths = total(Named(f"F_{i}", p.f.value) * Named(f"N_{i}", p.n.value) for i, p in enumerate(pairs, 1))
        pll = sheet.figure("PLL", "Potential loss of life a year", deaths)
    else:
        label = "Potential loss of life a year: an upper estimate, as if everyone were the individual most at risk"
        pll = sheet.figure("PLL", label, Named(individual.symbol, individual.value) * element.exposed_population)
    details = element.summarise(sheet, list(outcomes.values())) if sheet.shown else {}
    return Assessed(element, outcomes, individual, pll, details)


def personal_risks(assessed: Sequence[Assessed], sheet: Sheet) -> dict[str, Named]:
    """Individuals with the same key are one person."""
    people: dict[str, list[Assessed]] = defaultdict(list)
    for each in assessed:
        people[each.element.individual.key].append(each)
    risks = {}
    for key, places in people.items():
        risks[key] = places[0].individual
        if len(places) > 1:
            label = f"{places[0].element.individual.name}, at {', '.join(each.element.name for each in places)}"
            risks[key] = sheet.figure("R(LOLC)", label, union(_numbered("R", [e.individual for e in places])), "12")
    return risks


def total_pll(assessed: Sequence[Assessed], sheet: Sheet) -> Named:
    if len(assessed) == 1:
        return assessed[0].pll
    return sheet.figure("PLL", "Potential loss of life a year", total(_numbered("PLL", [e.pll for e in assessed])))


def pools(assessed: Sequence[Assessed]) -> list[tuple[bool, list[Pair]]]:
    """The pairs in independent pools, each marked by whether its own frequencies add or combine by union."""
    independent = [pair for each in assessed if not each.element.ADDITIVE for pair in each.pairs]
    found = [(False, independent), *((True, each.pairs) for each in assessed if each.element.ADDITIVE)]
    return [(additive, pairs) for additive, pairs in found if pairs]


def curve(assessed: Sequence[Assessed], sheet: Sheet) -> list[tuple[float, float]]:
    """(N, F of N or more) at each distinct N, rising in N. Worked from the top, each point building on the last."""
    pooled = pools(assessed)
    points = sorted(
        (
            (float(p.n.value), pool, p.f)
            for pool, (_, pairs) in enumerate(pooled)
            for p in pairs
            if p.f.value and p.n.value
        ),
        key=lambda point: -point[0],
    )
    levels: list[tuple[float, list[tuple[int, Named]]]] = []
    for n, pool, f in points:
        if not levels or n < levels[-1][0] * (1 - TOLERANCE):
            levels.append((n, []))
        levels[-1][1].append((pool, f))

    above: dict[int, Named] = {}
    steps = []
    for n, members in levels:
        label = f"{plain(n, 4)} or more deaths"
        for pool, group in groupby(sorted(members, key=lambda member: member[0]), key=lambda member: member[0]):
            terms = _numbered("F", [f for _, f in group])
            terms += [Named("F_above", above[pool].value)] if pool in above else []
            additive = pooled[pool][0]
            name = label if len(pooled) == 1 else f"{label}, group {pool + 1}"
            above[pool] = sheet.figure(
                "F_C", name, (total if additive else union)(terms), "13", "" if additive else "11"
            )
        f_c, *others = reached = list(above.values())
        if others:
            f_c = sheet.figure("F_C", label, union(_numbered("F_C", reached)), "13", "11")
        # A frequency above 1 is no probability, and the union would hide it.
        steps.append((n, max(float(each.value) for each in (f_c, *reached))))
    return steps[::-1]
