"""How much a barrier lets through, given that it may have failed before it is needed (Lee's thesis, chapter 4)."""

import math
from collections.abc import Callable
from typing import Annotated

import numpy as np

from assessments.engine.questions import Number, Part, Tick
from assessments.engine.working import exhibits
from assessments.engine.working.notation import below, plain
from assessments.engine.working.probability import Values, union
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import ATOM, SUM, Named, Operation, Term, at_most

HIDDEN = Number("Hidden failures", "λ_DU", "a year", maximum=100, help="Found only by inspection, such as corrosion.")
EVIDENT = Number("Evident failures", "λ_DD", "a year", maximum=100, help="Noticed at once, such as a fallen tree.")
INTERVAL = Number("Inspection interval", "TI", "years", minimum=1 / 365, maximum=200)
COVERAGE = Number("Inspection coverage", "DC", help="The share of hidden failures that an inspection finds.")
COMMON_CAUSE = Number("Common cause", "β", help="With a second barrier, the share of failures that take out both.")
TARGET = Number("Target PFD", minimum=1e-9, help="To find the longest inspection interval that meets it.")
# The chance of escaping the failures that no inspection finds: through one interval, and through them all.
_CARRIED, _LASTS = "exp(−{0} × (1 − {4}) × {1})", "exp(−{0} × (1 − {4}) × {1} × {2})"


def _mean_failed(exposure: float) -> float:
    """The mean of 1 − exp(−x) for x from 0 to `exposure`."""
    if exposure < 1e-3:
        return exposure / 2 - exposure**2 / 6 + exposure**3 / 24
    return 1 + math.expm1(-exposure) / exposure


def _failed_unnoticed(rate: float, coverage: float, interval: float, life: float) -> float:
    """The mean over a life of 1 − exp(−rate × (DC × τ + (1 − DC) × t)), in a form that keeps small values' digits."""
    whole, rest = _intervals(interval, life)
    missed = rate * (1 - coverage) * interval
    lingering = (_mean_failed(whole * missed) - _mean_failed(missed)) / (1 - _mean_failed(missed))
    inspected = union([_mean_failed(rate * interval), lingering]) if whole else 0
    last = union([-math.expm1(-whole * missed), _mean_failed(rate * rest)])
    return float(inspected * whole * interval + last * rest) / life


def _intervals(interval: float, life: float) -> tuple[int, float]:
    """The whole intervals between inspections in a life, and the years left over."""
    whole = math.floor(life / interval + 1e-9)
    return whole, max(round(life - whole * interval, 12), 0)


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

    def _combined(self, sheet: Sheet, hidden: Callable[[Term, int, str], Term]) -> Term:
        """`hidden(rate, number, words)` is the chance that a failure at this rate lies unnoticed."""
        rate = Named("λ_DU", self.hidden_failures_per_year)
        repairing = Named("λ_DD", self.evident_failures_per_year) * Named("MRT", self.repair_days) / 365
        down = sheet.figure("U", "Share of the time under repair", at_most(repairing, 1))
        one = hidden(rate, 1, "A barrier has failed")
        if not self.second_barrier:
            return one + down - one * down
        beta = Named("β", self.common_cause)
        rate_of_either = sheet.figure("λ_either", "Hidden failures a year of either barrier", (2 - beta) * rate)
        either = hidden(rate_of_either, 2, "One or the other has failed")
        own = sheet.figure("U_own", "One barrier alone is under repair", (1 - beta) * down)
        # 1 − s(β) × (1 − (1 − s(1 − β))²), multiplied out so that nothing is the difference of numbers near 1.
        both = own * own + (1 - own) * (2 * one - (1 - own) * either)
        return beta * down + (1 - beta * down) * both

    def pfd(self, life: float, interval: float | None = None, sheet: Sheet | None = None) -> Named:
        """The probability of failure on demand, averaged over the barrier's life."""
        paper, every = sheet or Sheet(shown=False), Named("TI", min(interval or self.inspection_interval_years, life))
        whole, rest = _intervals(every.value, life)
        count, last = Named("K", whole), Named("t_last", rest)
        paper.figure("K", "Whole intervals between inspections in its life", count)
        if rest:
            paper.figure("t_last", "Years after the last inspection", last)

        def hidden(rate: Term, number: int, words: str) -> Term:
            label = f"{words} unnoticed, on average"
            if not rate.value:
                return paper.figure(f"m_{number}", label, rate)
            carried, lasts = (
                ("{2}", "") if self.coverage == 1 else (f"(1 − {_LASTS}) / (1 − {_CARRIED})", f"{_LASTS} × ")
            )
            working = f"(1 − exp(−{{0}} × {{1}})) × {carried}" + (
                f" + {lasts}(1 − exp(−{{0}} × {{5}}))" if rest else ""
            )
            given = rate, every, count, Named("life", life), Named("DC", self.coverage), last
            mean = _failed_unnoticed(rate.value, self.coverage, every.value, life)
            pattern = f"1 − ({working}) / ({{0}} × {{3}})"
            return paper.figure(f"m_{number}", label, Operation(mean, pattern, SUM, *((t, ATOM) for t in given)))

        return paper.figure("PFD", "Probability of failure on demand", self._combined(paper, hidden))

    def worst_year(self, life: float) -> tuple[int, float]:
        """The year of service with the highest mean PFD, and that mean."""
        ends = [*range(1, math.ceil(life)), life]
        failed = np.diff([0, *(self.pfd(end).value * end for end in ends)]) / np.diff([0, *ends])
        year = int(np.argmax(failed >= failed.max() * (1 - 1e-6)))
        return year + 1, float(failed[year])

    def saw_tooth(self, life: float) -> tuple[Values, Values]:
        """The chance of being failed through the life, at up to 60 of its inspections."""
        interval = min(self.inspection_interval_years, life)
        inspections = np.unique(np.linspace(0, math.ceil(life / interval - 1e-9) - 1, 60).round())
        starts = inspections[:, None] * interval
        years = np.minimum(starts + np.linspace(0, interval, 6), life)

        def hidden(rate: Term, number: int, words: str) -> Term:
            return Named("m", -np.expm1(-rate.value * (years - self.coverage * starts)))

        return years.ravel(), self._combined(Sheet(shown=False), hidden).value.ravel()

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
        year, worst = self.worst_year(life)
        note += f" It is worst in year {year}, at {plain(worst, 3)}."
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
        return sheet.figure("through", "Share that the barrier lets through", through)
