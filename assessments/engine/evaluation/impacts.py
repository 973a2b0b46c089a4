"""Running each element's method at each of its hazards, and combining the outcomes (guideline steps 12 and 13)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from assessments.engine.document.schema import Document
from assessments.engine.methods import Element
from assessments.engine.methods.base import Outcome, Pair
from assessments.engine.methods.hazard import Hazard
from assessments.engine.result import JsonObject
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, at_most, total, union

from .causes import as_caused, rained_on


class Impact(NamedTuple):
    """What one hazard does to one element."""

    hazard: Hazard
    element: Element
    outcome: Outcome


@dataclass
class Assessed:
    """One element, with what each hazard does to it."""

    element: Element
    impacts: list[Impact]
    individual: Named
    pll: Named
    details: JsonObject

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return {impact.hazard.key: impact.outcome for impact in self.impacts}

    @property
    def pairs(self) -> list[Pair]:
        return [pair for impact in self.impacts for pair in impact.outcome.pairs]


@dataclass
class Shared:
    """The outcomes that a site and its options have in common, so that an option works out only what it changes."""

    outcomes: dict[tuple[object, ...], Outcome] = field(default_factory=dict)
    # What this option changes: the keys of a hazard, of an element, or of both, with "" for the other.
    changed: frozenset[tuple[str, str]] = frozenset()

    def but_for(self, addresses: Collection[str]) -> "Shared":
        """For an option that changes these inputs."""
        paths = [address.split(".") for address in addresses]
        hazards = {(path[1], "") for path in paths if path[0] == "hazards"}
        places = {(p[3] if p[2] == "exposures" else "", p[1]) for p in paths if p[0] == "elements"}
        return Shared(self.outcomes, frozenset(hazards | places))

    def includes(self, hazard: str, element: Element) -> bool:
        changed = self.changed
        return not (
            (hazard, "") in changed
            or ("", element.key) in changed
            or (hazard, element.key) in changed
            or hazard in element.lets_through
        )


def impacts_of(assessed: Iterable[Assessed]) -> list[Impact]:
    return [impact for each in assessed for impact in each.impacts]


def workload(document: Document) -> int:
    """The combinations of exposure and subgroup that one evaluation works through."""
    started = sum(bool(hazard.cause) for hazard in document.hazards) + len(rained_on(document))
    cases = 2 ** min(started, 10) if started else 0
    return cases + sum(len(element.exposures) * max(len(element.groups), 1) for element in document.elements)


def assess_one(sheet: Sheet, element: Element, hazard: Hazard, exposure: Any, frequencies: float = 1) -> Outcome:
    if (factor := frequencies * element.lets_through.get(hazard.key, 1)) != 1:
        hazard = hazard.model_copy(update={"annual_probability": hazard.annual_probability.scaled(factor)})
    return element.assess(sheet, hazard, exposure)


def assess(document: Document, sheet: Sheet, frequencies: float = 1, shared: Shared | None = None) -> list[Assessed]:
    """`frequencies` is a factor on every P(H)."""
    assessed = []
    for impacts in impacts_by_element(document, sheet, frequencies, shared):
        assessed.append(each := _combine_hazards(sheet, impacts[0].element, impacts))
        if len(document.elements) > 1:
            each.individual, each.pll = sheet.number(each.individual), sheet.number(each.pll)
    return assessed


def impacts_by_element(
    document: Document, sheet: Sheet, frequencies: float = 1, shared: Shared | None = None
) -> Iterator[list[Impact]]:
    hazards = as_caused(document, frequencies)
    several = sheet.shown and workload(document) > 1
    for element in document.elements:
        impacts, reading = [], (element.key, vars(element).get("counting"), sheet.exact, frequencies)
        for exposure in element.exposures:
            hazard = hazards[exposure.hazard]
            known = shared.outcomes if shared and shared.includes(hazard.key, element) else {}
            key = reading, hazard.key, hazard.annual_probability.best  # which an open question can change
            if sheet.shown or key not in known:
                sheet.section(f"{hazard.name} at {element.name}", f"elements.{element.key}.exposures.{hazard.key}")
                known[key] = assess_one(sheet, element, hazard, exposure, frequencies)
            outcome = known[key]
            if several:
                outcome.individual = sheet.number(outcome.individual)
                for pair in outcome.pairs:
                    pair.f, pair.n = sheet.number(pair.f), sheet.number(pair.n)
            impacts.append(Impact(hazard, element, outcome))
        yield impacts


def _combine_hazards(sheet: Sheet, element: Element, impacts: list[Impact]) -> Assessed:
    sheet.section(f"All hazards at {element.name}", f"elements.{element.key}")
    outcomes = [impact.outcome for impact in impacts]
    individual, *others = risks = [outcome.individual for outcome in outcomes]
    if others:
        label = f"Risk to the individual ({element.individual.name}), from all the hazards"
        combined = at_most(element.combine(risks), 1)
        individual = sheet.figure("R(LOLC)", label, combined, "12", "" if element.ADDITIVE else "10")
    if pairs := [pair for outcome in outcomes for pair in outcome.pairs]:
        pll = sheet.figure("PLL", "Potential loss of life a year", total(pair.f * pair.n for pair in pairs))
    else:
        label = "Potential loss of life a year: an upper estimate, as if everyone were the individual most at risk"
        pll = sheet.figure("PLL", label, individual * element.exposed_population)
    details = element.summarise(sheet, outcomes) if sheet.shown else {}
    return Assessed(element, impacts, individual, pll, details)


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
            risks[key] = sheet.figure("R(LOLC)", label, union(each.individual for each in places), "12")
    return risks


def total_pll(assessed: Sequence[Assessed], sheet: Sheet) -> Named:
    if len(assessed) == 1:
        return assessed[0].pll
    return sheet.figure("PLL", "Potential loss of life a year", total(each.pll for each in assessed))
