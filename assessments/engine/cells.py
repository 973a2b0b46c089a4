"""A number in a table or an event tree, which can have a range as an input can."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema, core_schema

from .questions import Choice, Number, Part, questions
from .working.notation import plain
from .working.probability import Values

Range = tuple[float, float, str]  # low, high and distribution
SHAPES = {
    "triangular": "Triangular",
    "pert": "PERT",
    "uniform": "Uniform",
    "log_uniform": "Log-uniform",
    "lognormal": "Lognormal (5th to 95th percentile)",
}


def check_range(number: Number, best: float, low: float, high: float, distribution: str) -> None:
    for end, value in (("low", low), ("high", high)):
        try:
            number.within_bounds(value)
        except ValueError as error:
            raise ValueError(f"has a {end} value that {error}") from None
    if not low * (1 - 1e-12) <= best <= high * (1 + 1e-12):
        raise ValueError(f"is {plain(best)}, outside its own range of {plain(low)} to {plain(high)}")
    if low <= 0 and distribution in ("log_uniform", "lognormal"):
        raise ValueError(f"needs a low value above 0 for a {distribution.replace('_', '-')} distribution")


def number_or(stated: CoreSchema) -> CoreSchema:
    return core_schema.tagged_union_schema(
        {"(number)": core_schema.float_schema(strict=True, allow_inf_nan=False), "(object)": stated},
        discriminator=lambda raw: "(object)" if isinstance(raw, dict) else "(number)",
    )


class StatedCell(Part):
    value: float
    low: float | None = None
    high: float | None = None
    distribution: Annotated[str, Choice("Distribution", SHAPES)] = "triangular"

    @model_validator(mode="after")
    def _whole_range(self) -> Self:
        if (self.low is None) != (self.high is None):
            raise ValueError("needs both a low and a high value, or neither")
        if self.low is None and "distribution" in self.model_fields_set:
            raise ValueError("has a distribution but no low and high value")
        return self


class Cell:
    """Its value is the best estimate, until sampling puts an array there."""

    quantity: Number
    range: Range | None = None
    siblings: Sequence["Cell"] = ()  # if it has a range: the probabilities that it must add up to 1 with, and itself

    def __init__(self, stated: StatedCell | float) -> None:
        self.best = float(stated.value if isinstance(stated, StatedCell) else stated)
        self.value: Values = self.best
        if isinstance(stated, StatedCell) and stated.low is not None and stated.high is not None:
            self.range = stated.low, stated.high, stated.distribution

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_after_validator_function(cls, number_or(handler(StatedCell)))


@dataclass(frozen=True, eq=False)
class Uncertain(Number):
    """The declaration of a cell."""

    def check(self, value: Cell) -> Cell:
        self.within_bounds(value.best)
        if value.range:
            check_range(self, value.best, *value.range)
        value.quantity = self
        return value


def best_in(raw: Any) -> Any:
    """Of a cell as a document states it."""
    return raw["value"] if isinstance(raw, dict) else raw


def make_siblings(cells: Sequence[Cell]) -> None:
    """Probabilities of which just one comes about. What they leave of 1 is one more, with no range."""
    if ranged := [cell for cell in cells if cell.range]:
        rest = 1 - math.fsum(cell.best for cell in cells)
        siblings = [*cells, *([Cell(rest)] if rest > 1e-6 else [])]
        if len(siblings) == 1:
            raise ValueError("has a range on its only probability, which has to be 1: add the other case")
        for cell in ranged:
            cell.siblings = siblings


def balanced(moved: Mapping[Any, Values]) -> dict[Any, Values]:
    """These values with those of their siblings, so that each set still adds up to 1.

    The siblings that were not moved share what is left, in proportion to their best estimates. If there are none, or
    the moved ones add up to more than 1, those are scaled to 1 instead.
    """
    values = dict(moved)
    for siblings in {id(cell.siblings): cell.siblings for cell in moved if getattr(cell, "siblings", ())}.values():
        own, others = [cell for cell in siblings if cell in moved], [cell for cell in siblings if cell not in moved]
        taken, weight = sum(moved[cell] for cell in own), math.fsum(cell.best for cell in others)
        scale = np.maximum(taken, 1 if others else 1e-300)
        values |= {cell: moved[cell] / scale for cell in own}
        values |= {cell: (1 - taken / scale) * (cell.best / weight if weight else 1 / len(others)) for cell in others}
    return values


def ranged_cells(rows: Sequence[Part], address: str, above: str = "") -> Iterator[tuple[Cell, str, str]]:
    """Each with its address, and its name within the table or tree."""
    for number, row in enumerate(rows, 1):
        held = vars(row)
        at, name = f"{address}.{held.get('key', number)}", above + held.get("name", held.get("key", f"row {number}"))
        for field, cell in held.items():
            if isinstance(cell, Cell) and cell.range:
                column = "" if "branches" in held else f", {questions(type(row))[field].label.lower()}"
                yield cell, f"{at}.{field}", name + column
        yield from ranged_cells(held.get("branches", ()), f"{at}.branches", f"{name} → ")
