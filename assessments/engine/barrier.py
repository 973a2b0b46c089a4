"""How much a barrier lets through, given that it may have failed before it is needed (Lee's thesis, chapter 4)."""

import math
from collections.abc import Callable
from itertools import count
from typing import Annotated

import numpy as np

from . import exhibits
from .notation import below, plain
from .probability import Values
from .questions import Number, Part, Tick
from .terms import PRODUCT, SUM, Constant, Named, Operation, Term, at_most
from .working import Sheet

HIDDEN = Number("Hidden failures", "λ_DU", "a year", maximum=100, help="Found only by inspection, such as corrosion.")
EVIDENT = Number("Evident failures", "λ_DD", "a year", maximum=100, help="Noticed at once, such as a fallen tree.")
INTERVAL = Number("Inspection interval", "TI", "years", minimum=1 / 365, maximum=200)
COVERAGE = Number("Inspection coverage", "DC", help="The share of hidden failures that an inspection finds.")
COMMON_CAUSE = Number("Common cause", "β", help="With a second barrier, the share of failures that take out both.")
TARGET = Number("Target PFD", minimum=1e-9, help="To find the longest inspection interval that meets it.")


def _mean_failed(exposure: float) -> float:
    """The mean of 1 − exp(−x) for x from 0 to `exposure`."""
    if exposure < 1e-3:
        return exposure / 2 - exposure**2 / 6 + exposure**3 / 24
    return 1 + math.expm1(-exposure) / exposure


def _mean_both_failed(exposure: float) -> float:
    """The mean of its square."""
    if exposure < 1e-3:
        return exposure**2 / 3 - exposure**3 / 4 + 7 * exposure**4 / 60
    return 2 * _mean_failed(exposure) - _mean_failed(2 * exposure)


def _mean(exposure: Term, barriers: int) -> Term:
    if not exposure.value:
        return Constant(0.0)
    if barriers == 1:
        return Operation(_mean_failed(exposure.value), "1 − (1 − exp(−{0})) / ({0})", SUM, (exposure, PRODUCT))
    pattern = "1 − 2 × (1 − exp(−{0})) / ({0}) + (1 − exp(−2 × {0})) / (2 × {0})"
    return Operation(_mean_both_failed(exposure.value), pattern, SUM, (exposure, PRODUCT))


def safety_integrity_level(pfd: float) -> int:
    """SIL 1 is a PFD from 10⁻² to below 10⁻¹, down to SIL 4; 0 is no SIL."""
    return sum(below(pfd, 10.0**-level) for level in (1, 2, 3, 4))


class Reliability(Part):
    hidden_failures_per_year: Annotated[float, HIDDEN]
    evident_failures_per_year: Annotated[float, EVIDENT] = 0
    inspection_interval_years: Annotated[float, INTERVAL]
    coverage: Annotated[float, COVERAGE] = 1
    repair_days: Annotated[float, Number("Time to repair", "MRT", "days", maximum=3650)] = 0
    second_barrier: Annotated[bool, Tick("There is a second barrier behind the first")] = False
    common_cause: Annotated[float, COMMON_CAUSE] = 0.1
    target_pfd: Annotated[float | None, TARGET] = None

    def _failure(self, sheet: Sheet, hidden: Callable[[Term, int, str], Term]) -> Named:
        """`hidden(rate, barriers, words)` is the chance that so many barriers all lie failed and unnoticed."""
        rate = Named("λ_DU", self.hidden_failures_per_year)
        repairing = Named("λ_DD", self.evident_failures_per_year) * Named("days", self.repair_days) / 365
        down, label = sheet.figure("r", "Share of the time under repair", repairing), "Probability of failure on demand"
        if not self.second_barrier:
            return sheet.figure("PFD", label, at_most(hidden(rate, 1, "The barrier has failed") + down, 1))
        beta = Named("β", self.common_cause)
        own = sheet.figure("u", "Hidden failures a year of one barrier alone", (1 - beta) * rate)
        common = sheet.figure("c", "Hidden failures a year from a common cause", beta * rate)
        q = sheet.figure("q", "One barrier alone is under repair", (1 - beta) * down)
        both = hidden(own, 2, "Both have failed separately") + hidden(common, 1, "Both have failed from one cause")
        either = both + 2 * q * hidden(own, 1, "One has failed") + q * q + beta * down
        return sheet.figure("PFD", label, at_most(either, 1))

    def pfd(self, life: float, interval: float | None = None, sheet: Sheet | None = None) -> Named:
        """The probability of failure on demand, averaged over the barrier's life."""
        spans = Named("TI", min(interval or self.inspection_interval_years, life)), Named("life", life)
        coverage, paper, numbers = Named("DC", self.coverage), sheet or Sheet(shown=False), count(1)

        def hidden(rate: Term, barriers: int, words: str) -> Term:
            found, missed = (_mean(rate * span, barriers) for span in spans)
            mean = coverage * found + (1 - coverage) * missed
            return paper.figure(f"m_{next(numbers)}", f"{words} unnoticed, on average", mean)

        return self._failure(paper, hidden)

    def saw_tooth(self, life: float) -> tuple[Values, Values]:
        """The chance of being failed through the life, or through the first 60 inspections if it has more."""
        interval = min(self.inspection_interval_years, life)
        since = np.linspace(0, interval, 6)
        starts = np.arange(min(math.ceil(life / interval), 60))[:, None] * interval
        years = np.minimum(starts + since, life)

        def hidden(rate: Term, barriers: int, words: str) -> Term:
            found, missed = (-np.expm1(-rate.value * age) for age in (years - starts, years))
            return Constant(self.coverage * found**barriers + (1 - self.coverage) * missed**barriers)

        return years.ravel(), self._failure(Sheet(shown=False), hidden).value.ravel()

    def longest_interval(self, life: float, target: float) -> float | None:
        """None if even daily inspection misses the target."""
        short, long = INTERVAL.minimum, life
        if self.pfd(life, short).value > target:
            return None
        for _ in range(60):
            middle = (short + long) / 2
            short, long = (middle, long) if self.pfd(life, middle).value <= target else (short, middle)
        return short

    def show(self, sheet: Sheet, life: float) -> Named:
        pfd = self.pfd(life, sheet=sheet)
        if not sheet.shown:
            return pfd
        level = safety_integrity_level(pfd.value)
        note = f"The mean PFD of {plain(pfd.value, 3)} " + (
            f"is SIL {level} (safety integrity level; 4 is the best)."
            if level
            else "reaches no safety integrity level."
        )
        if self.target_pfd:
            longest = self.longest_interval(life, self.target_pfd)
            note += f" A target of {plain(self.target_pfd)} " + (
                f"is met by inspecting at least every {math.floor(longest * 365):,} days."
                if longest
                else "cannot be met by inspection alone."
            )
        years, chance = self.saw_tooth(life)
        lines = (
            exhibits.series("Chance of being failed", "line", years, chance),
            exhibits.series("Mean over its life", "limit", (0, years[-1]), [pfd.value] * 2),
        )
        sheet.exhibit(exhibits.chart("Barrier reliability", "Years in service", "PFD", *lines, note=note))
        return pfd


class Barrier(Part):
    catches: Annotated[float, Number("Share of falls caught", "C", help="By a barrier in working order, such as 98%.")]
    reliability: Reliability | None = None

    def lets_through(self, sheet: Sheet, life: float) -> Named:
        caught = Named("C", self.catches)
        through = 1 - caught + caught * self.reliability.show(sheet, life) if self.reliability else 1 - caught
        return sheet.figure("factor", "Share that the barrier lets through", through)
