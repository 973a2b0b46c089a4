"""Warnings about a document as a whole. Those about one method or derivation are in its own file."""

from collections import Counter

from .criteria import DEFAULT, Criteria, published
from .document import Document
from .notation import below, plain
from .working import Sheet


def caution(document: Document, sheet: Sheet) -> None:
    hazards = {hazard.key: hazard for hazard in document.hazards}
    for element in document.elements:
        if element.REFERENCE:
            message = f"This method is a departure from the guideline. It follows {element.REFERENCE}."
            sheet.warn("method_departs", f"elements.{element.key}.method", message)
        for exposure in element.exposures:
            element.caution(sheet, hazards[exposure.hazard], exposure)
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
    _about_independence(document, sheet)
    criteria = document.criteria
    if criteria.version == 1 and criteria.key in published() and criteria != Criteria(**published()[criteria.key]):
        sheet.warn(
            "criteria_altered", "criteria", "The criteria claim to be a published version 1, but differ from it."
        )
    if criteria.key != DEFAULT:
        sheet.warn("other_criteria", "criteria", f"The criteria are not the guideline's: {criteria.name}.")


def _about_independence(document: Document, sheet: Sheet) -> None:
    names = {hazard.key: hazard.name for hazard in document.hazards}
    reached = Counter(exposure.hazard for element in document.elements for exposure in element.exposures)
    for hazard in document.hazards:
        address = f"hazards.{hazard.key}"
        if not reached[hazard.key]:
            sheet.warn("hazard_reaches_nothing", address, "This hazard reaches no element, so it adds no risk.")
        elif reached[hazard.key] > 1:
            sheet.warn(
                "hazard_reaches_several",
                address,
                "This hazard reaches several elements, which are combined as though they were struck separately, so "
                "the societal verdict may be understated. Places that are struck together belong in one element.",
            )
        for link, keys in (("shares a trigger with", hazard.shares_trigger_with), ("can follow", hazard.follows)):
            if keys:
                message = (
                    f"This hazard {link} {', '.join(names[key] for key in keys)}, so the guideline's assumption of "
                    "independence does not hold: one event could kill more people than the F-N curve shows."
                )
                sheet.warn("hazards_dependent", address, message)
    if len(reached) > 1 and not document.independent_hazards:
        message = "The hazards are combined as though independent, which has not been confirmed."
        sheet.warn("independence_unconfirmed", "independent_hazards", message)
