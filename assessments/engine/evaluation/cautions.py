"""Warnings about a document as a whole. Those about one method or derivation are in its own file."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from assessments.engine.derivations import MagnitudeFrequency, TerrainFrequency
from assessments.engine.distributions import runaway_mean
from assessments.engine.document.criteria import DEFAULT, Criteria, published
from assessments.engine.document.schema import Document
from assessments.engine.inputs import Input
from assessments.engine.methods import Element, Static
from assessments.engine.methods.hazard import Hazard
from assessments.engine.working.notation import below, plain
from assessments.engine.working.sheet import Sheet

from .causes import unexplained_links
from .impacts import Assessed

# The warnings about an input that is more likely a slip than the truth. A form shows them at its field.
IMPLAUSIBLE = {
    "always_fails",
    "boulder_implausible",
    "deaths_exceed_people",
    "frequency_implausible",
    "frequent_hazard",
    "impacts_exceed_events",
    "law_outdated",
    "laws_overlap",
    "nobody_exposed",
    "range_drives_mean",
    "rock_smaller_than_stated",
    "slope_assumed",
    "small_rock_strikes_many",
    "subgroup_exceeds_population",
    "trips_exceed_traffic",
    "value_unusual",
    "vulnerability_lowered",
}


def caution_input(sheet: Sheet, value: Input, address: str) -> None:
    (low, high), unit = value.quantity.usual, value.quantity.unit
    if value.best and not low <= value.best <= high:
        side = f"under {plain(low)}" if value.best < low else f"over {plain(high)}"
        sheet.warn(
            "value_unusual", address, f"{plain(value.best)} {unit} is {side} {unit}. Check the value and its unit."
        )
    if (mean := runaway_mean(value)) and value.range:
        remedy = (
            "Take the range from the evidence instead" if value.derivation and value.derivation.gamma() else "Narrow it"
        )
        message = (
            f"This range is so wide that it drives the mean to {plain(mean, 3)}, past its own 95th percentile of "
            f"{plain(value.range[1], 3)}. {remedy}, or disregard the means."
        )
        sheet.warn("range_drives_mean", address, message)


def caution(document: Document, assessed: Sequence[Assessed], sheet: Sheet) -> None:
    for each in assessed:
        element = each.element
        if element.REFERENCE:
            message = f"This method is a departure from the guideline. It follows {element.REFERENCE}."
            sheet.warn("method_departs", f"elements.{element.key}.method", message)
        for exposure, impact in zip(element.exposures, each.impacts, strict=True):
            element.caution(sheet, impact.hazard, exposure, impact.outcome)
        population = element.exposed_population.best
        if population < 1:
            message = "The exposed population is under one person, though there is an individual at risk."
            sheet.warn("nobody_exposed", element.exposed_population.address, message)
        elif element.groups and not any(group.people.best for group in element.groups):
            message = "Every subgroup has 0 people, so this element adds nothing to the societal risk."
            sheet.warn("nobody_exposed", element.groups[0].people.address, message)
        for group in element.groups:
            if below(population, group.people.best):
                message = (
                    f"{plain(group.people.best)} people is more than the exposed population of {plain(population)}."
                )
                sheet.warn("subgroup_exceeds_population", group.people.address, message)
    for hazard in (hazard for hazard in document.hazards if hazard.has_outgrown_its_law):
        message = "The magnitude-frequency law gave this for another size or length of section. Work it out again."
        sheet.warn("law_outdated", f"hazards.{hazard.key}.annual_probability", message)
    for hazard in document.hazards:
        if isinstance(found := hazard.annual_probability.derivation, TerrainFrequency) and (
            other := found.mismatch(hazard.size_m, hazard.chainage_from_m, hazard.chainage_to_m)
        ):
            message = f"The terrain study gave this for {other}. Change that in the study, and use it again."
            sheet.warn("law_outdated", f"hazards.{hazard.key}.annual_probability", message)
    elements = {element.key for element in document.elements}
    for run in document.terrain.values():
        for place in (each for each in run.places.values() if each.covered < 1 and each.element in elements):
            message = (
                f"The terrain run “{run.origin.name}” covers only {math.floor(place.covered * 100)}% of it. "
                "The risk is understated unless the rest has hazards of its own."
            )
            sheet.warn("terrain_partly_covers", f"elements.{place.element}", message)
    _about_overlaps(document, sheet)
    _about_independence(document, sheet)
    criteria = document.criteria
    if criteria.version == 1 and criteria.key in published() and criteria != Criteria(**published()[criteria.key]):
        sheet.warn(
            "criteria_altered", "criteria", "The criteria claim to be a published version 1, but differ from it."
        )
    if criteria.key != DEFAULT:
        sheet.warn("other_criteria", "criteria", f"The criteria are not the guideline's: {criteria.name}.")


def _about_overlaps(document: Document, sheet: Sheet) -> None:
    """Rows from a law that bring the same sizes of rock to the same stretch of one element."""
    classes = {
        hazard.key: (law.size_from_m, law.size_to_m or math.inf)
        for hazard in document.hazards
        if isinstance(law := hazard.annual_probability.derivation, MagnitudeFrequency)
    }
    reached: dict[str, set[str]] = defaultdict(set)
    for element in document.elements if classes else ():
        for exposure in element.exposures:
            reached[exposure.hazard].add(element.key)
    earlier: dict[tuple[str, float, float], list[Hazard]] = defaultdict(list)
    for hazard in (hazard for hazard in document.hazards if hazard.key in classes):
        low, high = classes[hazard.key]
        alike = (rows for (kind, a, b), rows in earlier.items() if kind == hazard.kind and a < high and low < b)
        for other in (other for rows in alike for other in rows):
            if hazard.shares_ground_with(other) and reached[hazard.key] & reached[other.key]:
                message = (
                    f"This and “{other.name}” take the same sizes on the same stretch from a magnitude-frequency law, "
                    "so those falls count twice. Check that they come from different sources."
                )
                sheet.warn("laws_overlap", f"hazards.{hazard.key}.annual_probability", message)
                break
        earlier[hazard.kind, low, high].append(hazard)


def _about_independence(document: Document, sheet: Sheet) -> None:
    names = {hazard.key: hazard.name for hazard in document.hazards}
    causes = {hazard.cause.by for hazard in document.hazards if hazard.cause}
    for trigger in (each for each in document.triggers if f"triggers.{each.key}" not in causes):
        sheet.warn("trigger_starts_nothing", f"triggers.{trigger.key}", "This trigger starts no hazard.")
    reached: dict[str, list[Element]] = defaultdict(list)
    for element in document.elements:
        for exposure in element.exposures:
            reached[exposure.hazard].append(element)
    for hazard in document.hazards:
        address = f"hazards.{hazard.key}"
        if not (places := reached.get(hazard.key, [])) and address not in causes:
            sheet.warn("hazard_reaches_nothing", address, "This hazard reaches no element, so it adds no risk.")
        elif len(places) > 1 and hazard.strikes != "separately" and not all(isinstance(p, Static) for p in places):
            message = (
                "Several elements are within reach. Only static ones can be taken as struck together, so any "
                "societal verdict may be understated if one event could strike the others too."
            )
            sheet.warn("hazard_reaches_several", address, message)
        elif sum(bool(place.groups) for place in places) > 1 and hazard.strikes is None:
            message = "Several places are within reach. Say whether one event can strike them together."
            sheet.warn("hazard_reaches_several", f"{address}.strikes", message)
        if (hazard.cause or address in causes) and not all(isinstance(place, Static) for place in places):
            message = (
                "Deaths in one event are added only at static elements. People who are passing are counted as though "
                "each hazard came alone."
            )
            sheet.warn(
                "compound_static_only", hazard.cause.by if hazard.cause else address, message, once_for="triggers"
            )
    for (key, link), links in groupby(unexplained_links(document), lambda each: (each[0].key, each[1])):
        message = (
            f"This hazard {link} {', '.join(names[other] for *_, other in links)}, so the guideline's assumption of "
            "independence does not hold: one event could kill more people than the F-N curve shows. "
            "Give the trigger and its chances to have that calculated."
        )
        sheet.warn("hazards_dependent", f"hazards.{key}", message)
    if len(reached) > 1 and not document.independent_hazards:
        message = "The hazards are combined as though independent, which has not been confirmed."
        sheet.warn("independence_unconfirmed", "independent_hazards", message)
