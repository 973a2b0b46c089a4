"""All that has a range in a document, and what the equations are given when some of it moves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessments.engine.cells import Cell, balanced, ranged_cells
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of
from assessments.engine.inputs import Input, standing_in
from assessments.engine.questions import Table, questions
from assessments.engine.working.probability import Values
from assessments.engine.working.sheet import Sheet

# Inputs and cells, each with the values to try.
Move = Mapping[Input | Cell, Values]


class Source(NamedTuple):
    """An input or a cell that has a range."""

    ranged: Input | Cell
    address: str
    name: str = ""  # of a cell, within its table or tree


@dataclass
class Varied:
    """One answer of the document that ranges move: an input, or else a table that a method reads directly."""

    address: str
    sources: list[Source]
    input: Input | None = None

    def move(self, drawn: Move) -> Move:
        """From values for some of its sources."""
        if not (value := self.input):
            return balanced(drawn)
        source, adjust = value.origin or (value, None)
        if source in drawn and not adjust:
            return drawn
        found = drawn[source] if source in drawn else _derived(source, balanced(drawn))
        return {value: np.clip(adjust(found) if adjust else found, value.quantity.minimum, value.quantity.maximum)}


def _derived(source: Input, cells: Move) -> Values:
    assert source.derivation
    with standing_in(cells):
        return source.derivation.derive(Sheet(shown=False), "").value


def varied(document: Document) -> Iterator[Varied]:
    """An input that an option adjusts keeps the sources that it had, so that before and after share draws."""
    for address, value in inputs_of(document).items():
        source = value.origin[0] if value.origin else value
        if source.range:
            yield Varied(address, [Source(source, source.address)], value)
        elif source.stated and source.derivation and (cells := source.stated.ranged_cells(source.address)):
            yield Varied(address, [Source(*each) for each in cells], value)
    for element in document.elements:
        declared = questions(type(element.exposures[0]))
        for field in (field for field, question in declared.items() if isinstance(question, Table)):
            for exposure in element.exposures:
                address = f"elements.{element.key}.exposures.{exposure.hazard}.{field}"
                if cells := list(ranged_cells(getattr(exposure, field), address)):
                    yield Varied(address, [Source(*each) for each in cells])
