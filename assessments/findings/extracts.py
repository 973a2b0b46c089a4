"""What is taken from a frozen revision, once, so that any criteria can judge it later without the engine."""

from collections.abc import Iterator
from typing import NamedTuple

from assessments.engine import VERSION, DocumentError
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
