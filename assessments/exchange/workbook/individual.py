"""The Individual and People sheets: each person's risk from each hazard, and from them all (steps 3, 4 and 12)."""

from collections.abc import Sequence
from typing import Any

from assessments.engine.evaluation.impacts import Assessed
from assessments.engine.methods import Mobile, Static

from . import formulas
from .exposures import exposed, source_of, traverse
from .expressions import MAX, MIN, SUMIF, TOTAL, Formula
from .inputs import Inputs
from .tabs import Column, Row, Tab, figures


class IndividualRisk:
    def __init__(self, assessed: Sequence[Assessed], inputs: Inputs) -> None:
        self.inputs = inputs
        self.tab = Tab(
            "Individual",
            Column("Element", 24),
            Column("Hazard", 28),
            Column("Person", 24),
            Column("Person number", 10),
            figures("Per event or traverse"),
            figures("R(LOL)"),
            figures("ln(1 − R)"),
            Column("By", 30),
        )
        self.people = Tab("People", Column("Person", 30), figures("ln(1 − R), all hazards", 22), figures("R(LOLC)"))
        names = {each.element.individual.key: each.element.individual.name for each in assessed}
        self._numbers = {key: number for number, key in enumerate(names, 1)}
        self._rows = {each.element.key: self._add(each) for each in assessed}
        numbers, logs = self.tab.column("D"), self.tab.column("G")
        for key, name in names.items():
            row = self.people.add(name, SUMIF(numbers, self._numbers[key], logs))
            row.put("C", formulas.from_log_miss(row["B"]))

    @property
    def highest(self) -> Formula:
        return MAX(self.people.column("C"))

    def log_miss_at(self, element: str) -> Formula:
        return TOTAL(self.tab.column("G", self._rows[element]))

    def _add(self, each: Assessed) -> list[Row]:
        element, person, at = each.element, each.element.individual, self.inputs

        def start(hazard: str, source: str) -> Row:
            return self.tab.add(element.name, hazard, person.name, self._numbers[person.key], "", "", "", source)

        if not isinstance(element, Static | Mobile):
            row = start("All its hazards", source_of(element))
            risk = at.result(element.name, f"Risk to the individual ({person.name})", "R(LOLC)", each.individual.value)
            row.put("G", formulas.log_miss(row.put("F", risk)))
            return [row]
        rows = []
        for impact, exposure in zip(each.impacts, element.exposures, strict=True):
            rows.append(row := start(impact.hazard.name, source_of(element, exposure, person)))
            p_h = at[impact.hazard.annual_probability]
            if isinstance(element, Static):
                self._static(row, p_h, element, exposure)
            else:
                once = row.put("E", traverse(at, p_h, exposure, element.individual))
                risk = row.put("F", MIN(1, at[element.individual.traverses_per_year] * once))
                row.put("G", formulas.log_miss(risk))
        return rows

    def _static(self, row: Row, p_h: Formula, element: Static, exposure: Any) -> None:
        at = self.inputs
        per_event = row.put("E", exposed(at, at[exposure.spatial_probability], exposure, element.individual))
        log = row.put("G", formulas.static_log_miss(p_h, per_event))
        row.put("F", formulas.static_probability(p_h, per_event, log))
