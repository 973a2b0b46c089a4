"""The Hazards sheet: a row for each hazard at an element, in which hazards are renamed, added and deleted.

Its numbers are those on Inputs, and no result is calculated from it. Its last column notices an edit.
"""

from assessments.engine.document.schema import Document
from assessments.engine.inputs import Input
from assessments.engine.methods.base import Exposure
from assessments.engine.methods.hazard import Hazard
from assessments.exchange.columns import CHOICES

from .expressions import AND, IF, Formula
from .inputs import CHANGED, EDITED, Inputs
from .tabs import Column, Tab

OF_HAZARD = {
    "name": Column("Hazard", 26),
    "section": Column("Section", 14),
    "chainage_from_m": Column("Chainage from (m)", 11),
    "chainage_to_m": Column("Chainage to (m)", 11),
    "kind": Column("Kind", 12),
    "size_m": Column("Size (m)", 8),
    "annual_probability": Column("P(H), a year", 11),
    "description": Column("Description", 56),
    "basis": Column("Basis of the hazard", 32),
}
OF_EXPOSURE = {
    "impact": Column("Impact", 10),
    "length_m": Column("Length (m)", 10),
    "width_fraction": Column("Share of width", 10),
    "spatial_probability": Column("P(S:H)", 10),
    "societal_spatial_probability": Column("P(S:H), population", 13),
    "presence_factor": Column("Reduction factor", 13),
    "vulnerability": Column("Vulnerability", 15),
    "basis": Column("Basis of the impact", 32),
}
ELEMENT, ADDRESS, CHECK = Column("Element", 16), Column("Address", 40), Column("Row as exported", 11)


class Hazards:
    def __init__(self, document: Document, inputs: Inputs) -> None:
        places = [(element, exposure) for element in document.elements for exposure in element.exposures]
        used = {field for _, exposure in places for field in vars(exposure)}
        columns = [*OF_HAZARD.values(), *(column for field, column in OF_EXPOSURE.items() if field in used)]
        columns.sort(key=lambda column: column.width > 30)  # the long texts last
        self.inputs, self.tab = inputs, Tab("Hazards", ELEMENT, *columns, ADDRESS, CHECK)
        self.letters = {column: letter for letter, column in self.tab.columns.items()}
        self.tab.protected, self.tab.frozen_columns = False, 2
        lists = (OF_HAZARD["kind"], CHOICES["kind"]), (OF_EXPOSURE["impact"], CHOICES["impact"])
        self.tab.choices = {self.letters[column]: choices for column, choices in lists if column in self.letters}
        hazards = {hazard.key: hazard for hazard in document.hazards}
        for element, exposure in places:
            self._add(element.name, hazards[exposure.hazard], exposure, f"elements.{element.key}.exposures")
        for key in sorted(hazards.keys() - {exposure.hazard for _, exposure in places}):
            self._add("", hazards[key], None, "hazards")
        check = self.letters[CHECK]
        self.tab.highlights.append((f"A2:B{len(self.tab.rows) + 1}", f'=${check}2="{CHANGED}"', EDITED))

    def _add(self, element: str, hazard: Hazard, exposure: Exposure | None, within: str) -> None:
        row, as_exported = self.tab.add(element), []
        row.put(self.letters[ADDRESS], f"{within}.{hazard.key}")
        for part, columns in ((hazard, OF_HAZARD), (exposure, OF_EXPOSURE)):
            for field, column in columns.items():
                if column in self.letters:
                    held = getattr(part, field, None)
                    content = self.inputs.shown(held) if isinstance(held, Input) else "" if held is None else held
                    cell = row.put(self.letters[column], content)
                    if isinstance(held, Input) or (columns is OF_EXPOSURE and field != "basis"):
                        as_exported.append(cell.equals(content))
        row.put(self.letters[CHECK], IF(AND(*as_exported), row.number, CHANGED))

    @property
    def changed(self) -> Formula:
        """Whether a row has been added or deleted, or a value that matters typed over. Sorting changes nothing."""
        count, check = len(self.tab.rows) + 1, self.letters[CHECK]
        numbers = f'SUMIF(Hazards!${check}:${check},">0")<>{sum(row.number for row in self.tab.rows)}'
        return Formula(f"OR(COUNTA(Hazards!$B:$B)<>{count},{numbers})", False)
