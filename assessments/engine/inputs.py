"""An input: a number that can carry its basis, a range, or the evidence that it was derived from."""

import copy
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema, core_schema

from .cells import SHAPES, Cell, check_range, number_or, ranged_cells
from .derivations import ESTIMATORS, Derivation, Derived
from .derivations.presence import DAYS, HOURS, Presence
from .derivations.visits import PASSES, VISITS, Visits
from .questions import BASIS, Choice, Number, Part, Table, children, questions
from .working.probability import Values
from .working.terms import Named

DISTRIBUTION = Choice("Distribution", SHAPES | {"evidence": "From the evidence itself"})
FORMS = ("value", "hours_per_day", "visits_per_year", *Derived.model_fields)


class Stated(Derived):
    """An input as the document states it."""

    value: float | None = None
    hours_per_day: Annotated[float | None, HOURS] = None
    days_per_year: Annotated[float | None, DAYS] = None
    visits_per_year: Annotated[float | None, VISITS] = None
    passes_per_visit: Annotated[float | None, PASSES] = None
    low: float | None = None
    high: float | None = None
    distribution: Annotated[str, DISTRIBUTION] = "triangular"
    basis: Annotated[str, BASIS] = ""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.hours_per_day is None) != (self.days_per_year is None):
            raise ValueError("needs both hours_per_day and days_per_year")
        if (self.visits_per_year is None) != (self.passes_per_visit is None):
            raise ValueError("needs both visits_per_year and passes_per_visit")
        if (self.low is None) != (self.high is None):
            raise ValueError("needs both a low and a high value, or neither")
        if not self.forms:
            raise ValueError("needs a value")
        if len(self.forms) > 1:
            raise ValueError(f"is given in more than one way ({', '.join(self.forms)}): keep one")
        if self.distribution == "evidence":
            if self.low is not None:
                raise ValueError("takes its range from the evidence, so it needs no low and high value")
            if not (self.derivation and self.derivation.gamma()):
                raise ValueError("can take its range from the evidence only if that is a record of events or rainfall")
        elif self.low is None and "distribution" in self.model_fields_set:
            raise ValueError("has a distribution but no low and high value")
        if self.low is not None and self.triggered:
            raise ValueError("takes its range from its cause and its chance, so it needs no low and high value")
        if self.low is not None and self.ranged_cells():
            raise ValueError("has a range of its own as well as ranges within its evidence: keep one or the other")
        return self

    def ranged_cells(self, address: str = "") -> list[tuple[Cell, str, str]]:
        """In its tree or its estimator, each with its address and name."""
        tables, own = {"event_tree": self.event_tree or []}, list[tuple[Cell, str, str]]()
        for form, part in children(Derived).items():
            if form in ESTIMATORS and (found := getattr(self, form)) is not None:
                declared = questions(part).items()
                tables |= {f"{form}.{name}": getattr(found, name) for name, q in declared if isinstance(q, Table)}
                cells = ((getattr(found, name), f"{address}.{form}.{name}", q.label.lower()) for name, q in declared)
                own += [each for each in cells if isinstance(each[0], Cell) and each[0].range]
        return own + [cell for name, rows in tables.items() for cell in ranged_cells(rows or (), f"{address}.{name}")]

    @property
    def forms(self) -> list[str]:
        return [form for form in FORMS if getattr(self, form) is not None]

    @property
    def derivation(self) -> Derivation | None:
        if self.hours_per_day is not None and self.days_per_year is not None:
            return Presence(hours_per_day=self.hours_per_day, days_per_year=self.days_per_year)
        if self.visits_per_year is not None and self.passes_per_visit is not None:
            return Visits(visits_per_year=self.visits_per_year, passes_per_visit=self.passes_per_visit)
        return None if self.value is not None else self.evidence(self.forms[0])


class Input(Named):
    """An input as the equations use it. Its value is the best estimate, until sampling puts an array there."""

    digits = 6
    quantity: "Quantity"
    # For an input that an option scales or caps: the input as it was, and what the option does to it.
    origin: "tuple[Input, Callable[[Values], Values]] | None" = None

    # For the P(H) of a hazard that has a cause or is one: each step from the first cause, as an address and a chance.
    lineage: tuple[tuple[str, Values], ...] = ()

    def __init__(self, stated: Stated | float) -> None:
        self.stated = stated if isinstance(stated, Stated) else None
        self.derivation = self.stated.derivation if self.stated else None
        if self.derivation:
            self.best = self._as_stated = self.derivation.value()
        else:
            self.best = float(stated.value or 0 if isinstance(stated, Stated) else stated)
        super().__init__("", self.best)

    @property
    def address(self) -> str:
        return self.addresses[0]

    @property
    def range(self) -> tuple[float, float, str] | None:
        """Low, high and distribution. For `evidence` they are the 5th and 95th percentiles."""
        stated, derivation = self.stated, self.derivation
        if stated and derivation and stated.distribution == "evidence":
            return *derivation.percentiles(), "evidence"
        if stated is None or stated.low is None or stated.high is None:
            return None
        if derivation and self.best != self._as_stated:  # read more cautiously than stated, and the range follows
            scale, most = self.best / self._as_stated, max(stated.high, 1)
            return min(stated.low * scale, most), min(stated.high * scale, most), stated.distribution
        return stated.low, stated.high, stated.distribution

    def when_burnt(self) -> float | None:
        source, adjust = self.origin or (self, float)
        found = source.derivation.when_burnt() if source.derivation else None
        return None if found is None else float(adjust(found))

    def derive_again(self) -> None:
        """After a question about its evidence has been answered another way."""
        if self.origin:
            source, adjust = self.origin
            source.derive_again()
            self.best = self.value = float(adjust(source.best))
        elif self.derivation:
            self.best = self.value = self.derivation.value()

    def detached(self) -> "Input":
        """A copy whose evidence can be read another way without changing this one's."""
        twin = copy.copy(self)
        twin.derivation = self.derivation and self.derivation.model_copy()
        return twin

    def scaled(self, factor: Values) -> "Input":
        twin = copy.copy(self)
        twin.value, twin.best = self.value * factor, self.best * factor
        return twin

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_after_validator_function(cls, number_or(handler(Stated)))


@dataclass(frozen=True, eq=False)
class Quantity(Number):
    """The declaration of an input. `forms` are the derivations that make sense for it."""

    forms: tuple[str, ...] = ()
    suggestions: str = ""  # the name of a table of published values to offer
    usual: tuple[float, float] = (0, math.inf)  # outside this it is more likely a slip than the truth
    measured: bool = False  # neither in doubt nor open to change, so no hint suggests another value

    def check(self, value: Input) -> Input:
        if value.stated and value.stated.forms[0] not in ("value", *self.forms):
            raise ValueError(f"cannot be given as {value.stated.forms[0]}: give a value")
        self.within_bounds(value.best)
        if value.range and value.range[2] != "evidence":
            check_range(self, value.best, *value.range)
        value.quantity, value.symbol = self, self.symbol
        return value


@contextmanager
def standing_in(values: Mapping[Any, Values]) -> Iterator[None]:
    """For the best estimates of inputs and cells, while the block runs."""
    try:
        for each, array in values.items():
            each.value = array
        yield
    finally:
        for each in values:
            each.value = each.best


def default(value: float) -> Any:
    return Field(default=value, validate_default=True)


def default_of(part: type[Part], name: str) -> Any:
    info = part.model_fields[name]
    return None if info.is_required() else info.get_default(call_default_factory=True)
