"""An assessment as an Excel workbook. For the guideline's methods, changing an input moves the risk.

After an edit, a result is either what riskportal would give or is withheld, with the remedy in its place.
"""

from assessments.drafts.edits import without_nulls
from assessments.engine import JsonObject
from assessments.engine.document.validation import validate
from assessments.engine.evaluation.impacts import assess
from assessments.engine.evaluation.readings import Readings
from assessments.engine.methods import Mobile, Static
from assessments.engine.result import Result
from assessments.engine.working.sheet import Sheet

from . import formulas
from .checks import SLOPE, Checks, open_topics
from .elements import elements
from .expressions import IF, TOTAL, Formula
from .hazards import Hazards
from .individual import IndividualRisk
from .inputs import OK, Inputs
from .record import record
from .societal import SocietalRisk
from .summary import notes, summary, working
from .tabs import as_xlsx


def workbook(document: JsonObject, result: Result) -> bytes:
    source = without_nulls(document)
    readings = Readings(validate(source))
    readings.settle()
    # Fixed values are worked afresh: those of an earlier engine, mixed with these formulas, would be neither's result.
    assessed, inputs = assess(readings.document, Sheet(shown=False)), Inputs(source, readings.document)
    for each in assessed:
        if not isinstance(each.element, Static | Mobile):
            inputs.hold_behind(each)

    individual, societal = IndividualRisk(assessed, inputs), SocietalRisk(assessed, inputs)
    totals, lacks_subgroups = elements(assessed, inputs, individual), not all(each.pairs for each in assessed)
    limits = inputs.optional_limit("individual_acceptable"), inputs.limit("individual_tolerable")
    grades = [] if lacks_subgroups else societal.grades()
    inputs.close("a question is open (see Summary)" if SLOPE in open_topics(readings) else "")

    hazards = Hazards(readings.document, inputs)
    checks = Checks(inputs, hazards, readings, TOTAL(totals.column("E")), lacks_subgroups)
    headlines = (
        _unless(checks.individual, individual.highest),
        _unless(checks.individual, formulas.verdict(formulas.grade(individual.highest, *limits))),
        _unless(checks.societal, societal.verdict(grades, checks.societal)) if grades else checks.societal,
        _unless(checks.pll, societal.pll + TOTAL(totals.column("F")) if lacks_subgroups else societal.pll),
    )
    front = summary(source, result, headlines, checks)
    for note in notes(source, result, readings, inputs.any_live):
        front.add(*note)
    tabs = [front, inputs.tab, hazards.tab, individual.tab, societal.tab, individual.people, working(result), totals]
    tabs += [checks.tab, societal.staircases] if societal.staircases.rows else [checks.tab]
    return as_xlsx([*tabs, record(document, tabs)])


def _unless(withheld: Formula, headline: Formula) -> Formula:
    return IF(withheld.equals(OK), headline, withheld)
