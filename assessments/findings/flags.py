"""Points that deserve a reviewer's second look. None is an error, and the practitioner sees the same ones."""

from collections.abc import Iterator
from typing import Any

from assessments.drafts.terrain.using import departures
from assessments.engine import JsonObject
from assessments.engine.calculation import Checked
from assessments.engine.document.criteria import VERDICTS, Limits
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of
from assessments.engine.evaluation.alternatives import Alternatives
from assessments.engine.methods import Element
from assessments.engine.methods.suggestions import VULNERABILITY
from assessments.engine.result import RISKS, Result, verdict_on
from assessments.engine.working.notation import plain

Flag = tuple[str, str, str]  # code, address, message
SLACK = 1.01  # for counts that were rounded

# The document does not say whether people are indoors, so a vulnerability is compared by the kind of hazard.
_CASES = {
    "rockfall": ("Struck by a rockfall", "Buried or crushed"),
    "debris_flow": ("Buried by debris",),
}


def flags(checked: Checked, result: Result, current_criteria: JsonObject | None = None) -> list[JsonObject]:
    document, outline = checked.document, checked.outline
    found = [(warning["code"], warning["address"], warning["message"]) for warning in result["warnings"]]
    found += [*_about_inputs(document), *_near_limits(result), *departures(outline)]
    for question in result.get("unanswered", ()):
        if not (question["cautious"] or question["address"].endswith(".strikes")):  # those have a warning
            message = "A question about how to read this is not answered. The cautious answer changes no verdict."
            found.append(("question_open", question["address"].partition(".rain_on_slope")[0], message))
    for element in document.elements:
        found += [*_about_people(element), *_about_regulars(element)]
    found += _about_strikes(checked, result)
    if shortfall := shortfall_in(result):
        found.append(("recommended_not_enough", "appraisal.recommended_option", shortfall))
    if document.departures.strip():
        found.append(("departure", "departures", "The practitioner declares a departure from the guideline."))
    if current_criteria is None or document.criteria != type(document.criteria).model_validate(current_criteria):
        message = "The criteria came with an uploaded document, and are not a version in force in this portal."
        found.append(("criteria_not_current", "criteria", message))
    return [
        {"code": code, "address": address, "label": outline.describe(address), "message": message}
        for code, address, message in dict.fromkeys(found)
    ]


def shortfall_in(result: Result) -> str:
    """What the recommended option leaves unacceptable, as a sentence."""
    option = result.get("options", {}).get(result.get("appraisal", {}).get("recommended_option") or "")
    risks = [risk for risk in RISKS if option and verdict_on(risk, option) == "unacceptable"]
    return f"It leaves the {' and '.join(risks)} risk{'s' * (len(risks) - 1)} unacceptable." if risks else ""


def _about_inputs(document: Document) -> Iterator[Flag]:
    kinds = {hazard.key: hazard.kind for hazard in document.hazards}
    inputs = inputs_of(document)
    for address, value in inputs.items():
        *place, name = address.split(".")
        if name == "presence_factor" and value.best < 1:
            yield "reduced_presence", address, f"f is {plain(value.best)}. The guideline asks for caution below 1."
        elif name == "societal_spatial_probability":
            own = inputs[".".join([*place, "spatial_probability"])].best
            if own != value.best:
                yield (
                    "societal_spatial_differs",
                    address,
                    f"It is {plain(value.best)}, but {plain(own)} for the individual.",
                )
        elif name == "vulnerability" and (kind := kinds[place[3]] if place[2] == "exposures" else "") != "flood":
            cases = _CASES.get(kind, ("Not buried", "Buried by debris"))
            usual = [entry for entry in VULNERABILITY.entries if entry.case in cases]
            if not any((entry.low or 0) <= value.best <= (entry.high or 1) for entry in usual):
                ranges = " or ".join(f"{entry.low:g} to {entry.high:g} ({entry.case.lower()})" for entry in usual)
                yield "vulnerability_unusual", address, f"{plain(value.best)} is outside the suggested {ranges}."


def _about_people(element: Element) -> Iterator[Flag]:
    population, person, groups = element.exposed_population, element.individual, element.groups
    if not groups or not population.best:
        return

    def best(part: Any, name: str) -> float:
        return getattr(part, name).best

    if element.method == "mobile":
        passes = sum(group.people.best * best(group, "traverses_per_year") for group in groups)
        most = population.best * best(person, "traverses_per_year")
        if passes * SLACK < population.best or passes > most * SLACK:
            message = (
                f"The subgroups make {plain(passes)} person-traverses a year. That does not fit "
                f"{plain(population.best)} people who each make from 1 to the individual's "
                f"{plain(best(person, 'traverses_per_year'))}."
            )
            yield "population_inconsistent", population.address, message
        own = best(person, "traverses_per_year") / best(person, "speed_kmh")
        shared = sum(g.people.best * best(g, "traverses_per_year") / best(g, "speed_kmh") for g in groups)
    elif hasattr(person, "temporal_probability"):
        own = best(person, "temporal_probability")
        shared = sum(group.people.best * best(group, "temporal_probability") for group in groups)
    else:
        return
    if own * SLACK < (average := shared / population.best):
        message = f"The individual most at risk is exposed for only {own / average:.0%} as long as the average person."
        yield "individual_below_average", f"elements.{element.key}.individual", message


def _about_regulars(element: Element) -> Iterator[Flag]:
    """A subgroup of one, or of people who hardly change, may hold someone more at risk than the individual."""
    if not (own := getattr(element.individual, "temporal_probability", None)):
        return
    regulars = element.exposed_population.best <= 2 * sum(group.people.best for group in element.groups)
    for group in element.groups:
        time = inputs_of(group)["temporal_probability"].best
        if group.people.best and (regulars or group.people.best == 1) and own.best * SLACK < time:
            message = (
                f"“{group.name}” is here {time:.1%} of the year, and the individual most at risk only {own.best:.1%}. "
                "If that is the same person each time, they are the individual to assess."
            )
            yield "subgroup_more_exposed", f"elements.{element.key}.individual", message


def _about_strikes(checked: Checked, result: Result) -> Iterator[Flag]:
    apart = [hazard for hazard in checked.document.hazards if hazard.strikes == "separately"]
    if apart and result["societal"]:
        together = Alternatives(checked.readings).grade("societal", frozenset(["struck_together"]))
        if together > VERDICTS.index(result["societal"]["verdict"]):
            message = f"The societal verdict rests on this answer. Struck together, it would be {VERDICTS[together]}."
            yield from (("rests_on_separately", f"hazards.{hazard.key}.strikes", message) for hazard in apart)


def _near_limits(result: Result) -> Iterator[Flag]:
    limits = Limits(**result["criteria"]["limits"])
    for limit in limits.individual:
        if 0.5 <= result["individual"]["risk"] / limit <= 2:
            yield "near_limit", "", f"Individual risk is within a factor of two of the limit of {plain(limit)}."
    for point in result["societal"]["curve"] if result["societal"] else ():
        lines = (limits.unacceptable_from(point["n"]), limits.acceptable_below(point["n"]))
        if any(line and 0.5 <= point["f"] / line <= 2 for line in lines):
            yield "near_limit", "", "The F-N curve comes within a factor of two of a criterion line."
