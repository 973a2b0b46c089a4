"""The distribution of the deaths in one event: exact while it is small, and otherwise on a grid, rounded upwards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from assessments.engine.working.probability import Values

MOST_CASES, MOST_CELLS = 1024, 4_000_000
# Steps of the grid, which are even in the logarithm of N. Samples that differ in N each need their own distribution.
FINE, COARSE = 1000, 120


def _stacked(arrays: Sequence[Values]) -> Values:
    """One after another, where some have a column for each sample and some have one for all."""
    width = max(each.shape[-1] for each in arrays)
    return np.concatenate([np.broadcast_to(each, (*each.shape[:-1], width)) for each in arrays])


@dataclass(frozen=True)
class Bounds:
    """What all the tolls of one event share. The last axis of every array here is the samples, or has one for all."""

    present: Values  # at each place
    least: float  # that any one impact kills
    most: float  # that all of them do

    def grid(self, steps: int) -> Values:
        return np.concatenate([[0], np.geomspace(self.least, max(self.most, self.least * 1.001), steps)])


@dataclass(frozen=True)
class Toll:
    """Cases of which just one comes about."""

    bounds: Bounds
    chances: Values  # by case
    deaths: Values  # by case and place; or, once it is `summed`, with all its places as one
    places: frozenset[int] = frozenset()
    is_exact: bool = True

    @classmethod
    def nobody(cls, bounds: Bounds) -> Self:
        return cls(bounds, np.ones((1, 1)), np.zeros((1, len(bounds.present), 1)))

    def summed(self) -> "Toll":
        return replace(self, deaths=self.deaths.sum(1, keepdims=True)).merged() if self.deaths.shape[1] > 1 else self

    def merged(self) -> "Toll":
        """Cases with the same deaths are one, and those that cannot happen are none."""
        rows: dict[bytes, int] = {}
        firsts = [rows.setdefault(each.astype(np.float32).tobytes(), row) for row, each in enumerate(self.deaths)]
        chances = np.zeros_like(self.chances)
        for first, chance in zip(firsts, self.chances, strict=True):
            chances[first] += chance
        kept = chances.any(1)
        return replace(self, chances=chances[kept], deaths=self.deaths[kept])

    def given(self, chance: Values) -> "Toll":
        """If it happens only with this chance."""
        chance = np.atleast_2d(chance)
        chances, deaths = (
            _stacked([1 - chance, self.chances * chance]),
            _stacked([self.deaths[:1, :, :1] * 0, self.deaths]),
        )
        return replace(self, chances=chances, deaths=deaths).merged()

    def plus(self, other: "Toll") -> "Toll":
        """With another that is independent of it. Nobody dies twice."""
        places, cases = self.places | other.places, len(self.chances) * len(other.chances)
        width = max(self.deaths.shape[2], other.deaths.shape[2], self.bounds.present.shape[1])
        apart = min(self.deaths.shape[1], other.deaths.shape[1])
        if cases <= MOST_CASES and cases * apart * width <= MOST_CELLS and apart == len(self.bounds.present):
            return self._exactly(other, places, self.bounds.present, self.is_exact and other.is_exact)
        one, two, present = self.summed(), other.summed(), self.bounds.present[sorted(places)].sum(0, keepdims=True)
        if (cases := len(one.chances) * len(two.chances)) > MOST_CASES or cases * width > MOST_CELLS:
            return one._on_the_grid(two, places, present)
        holds = len(places) == 1 or not self.places & other.places  # each place to its own people, and not only the sum
        return one._exactly(two, places, present, self.is_exact and other.is_exact and holds)

    def _exactly(self, other: "Toll", places: frozenset[int], present: Values, is_exact: bool) -> "Toll":
        chances, deaths = (
            self.chances[:, None] * other.chances,
            np.minimum(self.deaths[:, None] + other.deaths, present),
        )
        flat = (each.reshape(-1, *each.shape[2:]) for each in (chances, deaths))
        return Toll(self.bounds, next(flat), next(flat), places, is_exact).merged()

    def _on_the_grid(self, other: "Toll", places: frozenset[int], present: Values) -> "Toll":
        few, many = sorted((self, other), key=lambda each: len(each.chances))
        sampled = max(few.deaths.shape[2], many.deaths.shape[2], present.shape[1])
        width = max(few.chances.shape[1], many.chances.shape[1], sampled)
        grid = self.bounds.grid(FINE if sampled == 1 else COARSE)
        chances = np.zeros(len(grid) * width)
        for chance, deaths in zip(few.chances, few.deaths[:, 0], strict=True):
            steps = np.searchsorted(grid, np.minimum(many.deaths[:, 0] + deaths, present) * (1 - 1e-9))
            cells = steps.clip(max=len(grid) - 1) * width + np.arange(width)
            chances += np.bincount(
                cells.ravel(), np.broadcast_to(many.chances * chance, cells.shape).ravel(), chances.size
            )
        kept = (chances := chances.reshape(-1, width)).any(1)
        return Toll(self.bounds, chances[kept], grid[kept, None, None], places, False)

    def thinned(self, most: int) -> "Toll":
        """To no more than so many cases, as a curve that is to be read."""
        if len((whole := self.summed()).chances) <= most or whole.deaths.shape[2] > 1:
            return whole
        deaths = whole.deaths[:, 0, 0]
        grid = np.concatenate([[0], np.geomspace(deaths[deaths > 0].min(), deaths.max(), most - 1)])
        rounded = grid[np.searchsorted(grid, deaths * (1 - 1e-9))]
        return replace(whole, deaths=rounded[:, None, None], is_exact=False).merged()
