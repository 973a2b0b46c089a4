"""The frequency of one class of size in one section, from one rate for the slope (Hong Kong paper, section 3.1.2)."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import Number, Part
from assessments.engine.working.notation import plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import ATOM, SUM, Named, Operation, Term

from .base import Derivation
from .record import YEARS, SourceFile

FEWEST_TO_FIT = 5
USUAL_EXPONENTS = (0.1, 1.2)  # beyond these it is more likely the exponent for diameters, or a slip


def _size(label: str, help: str = "") -> Number:
    return Number(label, unit="m", minimum=0.001, maximum=1e5, help=help)


RATE = Number(
    "Falls a year", unit="a year", minimum=1e-12, maximum=1e6, help="Of every size from the smallest counted."
)
SMALLEST = _size("Smallest size counted", "The rate counts every fall of at least this diameter.")
EXPONENT = Number(
    "Exponent of the law",
    "b",
    minimum=0.01,
    maximum=5,
    help="By volume: falls of at least V number in proportion to V to the power −b. "
    "If yours is by diameter, give a third of it.",
)
ACTIVITY = Number("Activity of this section", maximum=1e6, help="2 is twice as active as 1.")


class Fit(Part):
    """The inventory that the rate and exponent were fitted to."""

    file: SourceFile
    events: Annotated[float, Number("Falls counted", minimum=FEWEST_TO_FIT, maximum=1e7, whole=True)]
    years: Annotated[float, YEARS]
    # Over those falls, of the natural logarithm of each one's volume over the smallest counted.
    log_sum: Annotated[float, Number("Sum of logarithms", minimum=1e-9, maximum=1e10)]

    @property
    def rate(self) -> float:
        return self.events / self.years

    @property
    def exponent(self) -> float:
        """The maximum-likelihood estimate, with n − 1 for n to take out its bias towards too few large falls."""
        return (self.events - 1) / self.log_sum


def log_sum(diameters: Sequence[float], smallest: float) -> float:
    return math.fsum(3 * math.log(diameter / smallest) for diameter in diameters)


def unusual(exponent: float) -> str:
    """A warning, if one is called for."""
    if USUAL_EXPONENTS[0] <= exponent <= USUAL_EXPONENTS[1]:
        return ""
    return f"An exponent of {plain(exponent, 3)} is unusual by volume. One by diameter is three times as large."


def share_at_least(size: float, smallest: float, exponent: float) -> float:
    """Volume goes as the cube of the diameter."""
    return float((size / smallest) ** (-3 * exponent))


class MagnitudeFrequency(Derivation):
    LABEL = "A magnitude-frequency law"
    GUIDANCE = "You have one rate for a whole slope, to share among its sections and sizes of rock."

    rate: Annotated[float, RATE]
    smallest_m: Annotated[float, SMALLEST]
    exponent: Annotated[float, EXPONENT]
    size_from_m: Annotated[float, _size("Sizes in this class, from")]
    size_to_m: Annotated[float | None, _size("Sizes in this class, up to", "Leave blank for the largest class.")] = None
    length_m: Annotated[float | None, Number("Length of this section", unit="m", maximum=1e7)] = None
    activity: Annotated[float, ACTIVITY] = 1
    whole: Annotated[
        float,
        Number(
            "All that the rate covers", minimum=1e-9, maximum=1e13, help="Length × activity, over all the sections."
        ),
    ] = 1
    fit: Fit | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.size_from_m < self.smallest_m:
            raise FieldError(("size_from_m", f"must be at least {plain(self.smallest_m)} m, the smallest counted"))
        if self.size_to_m is not None and self.size_to_m <= self.size_from_m:
            raise FieldError(("size_to_m", f"must be more than {plain(self.size_from_m)} m"))
        if self.length_m is not None and "whole" not in self.model_fields_set:
            raise FieldError(("whole", "is required, since the section has a length"))
        for name in ("rate", "exponent") if self.fit else ():
            if not math.isclose(getattr(self, name), fitted := getattr(self.fit, name), rel_tol=1e-9):
                raise FieldError((name, f"must be {plain(fitted, 12)}, as fitted to the inventory"))
        return self

    def derive(self, sheet: Sheet, address: str) -> Term:
        rate, exponent = Named("rate", self.rate, [address]), Named("b", self.exponent)
        if self.fit and sheet.shown:
            events = Named("falls", self.fit.events)
            rate = sheet.figure("rate", f"Falls a year. {self.fit.file}", events / Named("years", self.fit.years))
            exponent = sheet.figure("b", "Exponent, fitted", (events - 1) / Named("Σ ln(V / V_min)", self.fit.log_sum))
        if message := unusual(self.exponent):
            sheet.warn("value_unusual", address, message, once_for=message)

        def at_least(symbol: str, size: float) -> Term:
            operands = (Named(symbol, size), ATOM), (Named("D_min", self.smallest_m), ATOM), (exponent, SUM)
            return Operation(
                share_at_least(size, self.smallest_m, self.exponent), "({} / {})^(−3 × {})", ATOM, *operands
            )

        share = at_least("D_from", self.size_from_m)
        share = share if self.size_to_m is None else share - at_least("D_to", self.size_to_m)
        part: Term = Named("activity", self.activity)
        part = part if self.length_m is None else Named("length", self.length_m) * part
        return (
            rate
            * sheet.figure("share", "Share of the falls in this class of size", share)
            * part
            / Named("whole", self.whole)
        )

    def covers(self, size: float | None, length: float | None) -> bool:
        """Whether it is for a hazard of this size, in a section of this length."""
        sized = size is None or self.size_from_m < size <= (self.size_to_m or math.inf)
        return sized and (length is None or self.length_m is None or math.isclose(length, self.length_m, abs_tol=1e-6))
