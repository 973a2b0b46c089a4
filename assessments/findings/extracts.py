"""What is taken from a frozen revision, once, so that any criteria can judge it later without the engine."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from assessments.drafts.answers import best_of
from assessments.engine import VERSION, DocumentError, JsonObject
from assessments.engine.document.validation import validate
from assessments.engine.evaluation.alternatives import in_one_sentence
from assessments.engine.evaluation.best_estimate import residual
from assessments.engine.evaluation.curves import curve, pools
from assessments.engine.evaluation.grading import highest_risk
from assessments.engine.evaluation.readings import Readings
from assessments.engine.result import RISKS, Dependency
from assessments.engine.working.sheet import Sheet

from .frozen import Frozen
from .judging import Figures


class Extract(NamedTuple):
    figures: list[Figures]  # those that were stored, then any that today's engine would choose between
    depends_on: list[Dependency]
    recalculable: bool = True


def extract(frozen: Frozen) -> Extract:
    document, result = frozen["document"], frozen["result"]
    societal, current = result["societal"], result["engine_version"] == VERSION
    stored = Figures(
        document["development"],
        document.get("toe_length_m"),
        result["exposed_population"],
        result["individual"]["risk"],
        [(point["n"], point["f"]) for point in societal["curve"]] if societal else None,
    )
    depends_on = result.get("depends_on", [])
    if current and societal and not result.get("unanswered"):
        return Extract([stored], depends_on)
    try:
        readings = Readings(validate(document))
        if not current:
            depends_on = residual(readings, Sheet(shown=False))["depends_on"]
        today = list(_each_reading(readings, stored))
    except DocumentError:
        return Extract([stored], depends_on, recalculable=False)
    if not societal:  # a lower threshold may yet call for the curve
        stored = stored._replace(curve=today[0].curve)
    return Extract([stored, *today], depends_on)


def _each_reading(readings: Readings, stored: Figures) -> Iterator[Figures]:
    """An open question takes the answer with the worse verdict, and which that is depends on the criteria."""
    readings.settle()
    quiet, elements = Sheet(shown=False), readings.document.elements
    whole = all(element.groups or "subgroups" not in type(element).model_fields for element in elements)
    for cautious in readings.extremes:
        with readings.trying(cautious):
            impacts = readings.impacts()
            yield stored._replace(
                exposed_population=readings.document.exposed_population,
                individual_risk=highest_risk(impacts),
                curve=curve(pools(impacts, quiet), quiet) if whole else None,
            )


def sentences(depends_on: list[Dependency]) -> dict[str, str]:
    """What each risk's verdict depends on, if anything."""
    return {risk: in_one_sentence([entry for entry in depends_on if entry["risk"] == risk]) for risk in RISKS}


def rates(frozen: Frozen) -> list[list[Any]]:
    """Each hazard's key, name, kind and P(H), for comparing with the events that follow."""
    stated = {hazard["key"]: hazard["annual_probability"] for hazard in frozen["document"]["hazards"]}
    worked = {
        section["address"]: section["figures"][-1]["value"]
        for section in frozen["result"]["working"]
        if section["figures"] and section["figures"][-1]["symbol"] == "P(H)"
    }
    return [
        [key, each["name"], each["kind"], worked.get(f"hazards.{key}.annual_probability") or best_of(stated[key]) or 0]
        for key, each in frozen["result"]["hazards"].items()
    ]


def residual_figures(frozen: Frozen, key: str) -> Figures:
    """What an option leaves. One that takes the population below the threshold has no societal risk to judge."""
    document, result = frozen["document"], frozen["result"]
    option = result["options"][key]
    societal = option["societal"]
    return Figures(
        document["development"],
        document.get("toe_length_m"),
        result["exposed_population"] if societal or not option["tolerable"] or not result["societal"] else 0,
        option["individual"]["risk"],
        [(point["n"], point["f"]) for point in societal["curve"]] if societal else None,
    )


def options(frozen: Frozen) -> list[JsonObject]:
    """Those that save lives. Costs in another currency cannot be ranked beside these, or paid from the same budget."""
    result, stated = frozen["result"], {option["key"]: option for option in frozen["document"].get("options") or ()}
    if result.get("appraisal", {}).get("currency", "").strip().upper() not in ("AUD", "A$", "$"):
        return []

    def renewals(key: str, life: float) -> list[list[float]]:
        parts = (stated[each] for each in dict.fromkeys((key, *(stated[key].get("combines") or ()))))
        costed = ([part.get("capital_cost") or 0, part.get("design_life_years") or life] for part in parts)
        return [[capital, own] for capital, own in costed if capital and own < life]

    return [
        {
            "key": key,
            "name": option["name"],
            "capital_cost": option["capital_cost"],
            "annual_cost": option["annual_cost"],
            "life": option["design_life_years"],
            "renewals": renewals(key, option["design_life_years"]) or None,
            "pll_saved": option["pll_saved"],
            "tolerable": option["tolerable"],
            "figures": residual_figures(frozen, key),
        }
        for key, option in result["options"].items()
        if option["cost_per_life_saved"] is not None
    ]
