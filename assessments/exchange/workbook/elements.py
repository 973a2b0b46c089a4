"""The Elements sheet: the exposed population, and the loss of life where there are no pairs to give it."""

from collections.abc import Sequence

from assessments.engine.evaluation.impacts import Assessed

from . import formulas
from .individual import IndividualRisk
from .inputs import Inputs
from .tabs import Column, Tab, figures


def elements(assessed: Sequence[Assessed], inputs: Inputs, individual: IndividualRisk) -> Tab:
    tab = Tab(
        "Elements",
        Column("Element", 30),
        Column("Method", 26),
        figures("ln(1 − R), all hazards"),
        figures("R(LOLC)"),
        Column("Exposed population, where it counts", 20),
        figures("Upper estimate of loss of life, without subgroups", 26),
    )
    has_threshold = inputs.optional_limit("societal_from") is not None
    for each in assessed:
        row = tab.add(each.element.name, each.element.LABEL, individual.log_miss_at(each.element.key))
        risk = row.put("D", formulas.from_log_miss(row["C"]))
        if has_threshold or not each.pairs:
            row.put("E", inputs[each.element.exposed_population])
        if not each.pairs:
            row.put("F", risk * row["E"])
    return tab
