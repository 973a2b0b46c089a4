"""Fitting the ground to boulders that have been mapped."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from assessments.engine import DocumentError

from .grid import Array
from .paths import Rock
from .runs import Run
from .sources import check_boulders

ROCKS = 1500
SOFTEST, HARDEST, WIDEST = -3.0, 5.0, 2.0
PERCENTILES = (5, 25, 50, 75, 95)
POOR = 0.25  # the share by which the fitted runouts may typically miss


@dataclass
class Fit:
    rock: Rock
    softer: Rock  # with `harder`, the grounds that fit the ends of the 90% interval of the boulders' median
    harder: Rock
    observed: Array  # each one's distance from the nearest source
    simulated: Array
    misfit: float
    boulders: Array

    @property
    def is_poor(self) -> bool:
        return self.misfit > POOR


def fit(run: Run, rock: Rock, boulders: Array) -> Fit:
    """Where a boulder came from is not known, so both it and a simulated rock are measured from the nearest source."""
    check_boulders(boulders, run.grid)
    sources, floor = KDTree(run.sources.points[:, :2]), max(run.grid.cell)
    observed = np.sort(sources.query(boulders)[0])
    if np.median(observed) < floor:
        raise DocumentError("Most of the boulders lie on the sources, so they show no runout. Narrow the sources.")
    # The same ranks of each, so that a few boulders are not taken to show the tails.
    ranks = (np.arange(len(observed)) + 0.5) / len(observed)
    tried: dict[tuple[float, float], Array] = {}

    def simulated(harder: float, spread: float) -> Array:
        if (harder, spread) not in tried:
            rests = run.tally(rock._replace(harder=harder, spread=spread), ROCKS, rests=ROCKS).rests
            tried[harder, spread] = sources.query(rests)[0]
        return tried[harder, spread]

    def misfit(pair: tuple[float, float]) -> float:
        return float(np.abs(np.quantile(simulated(*pair), ranks) - observed).mean() / (observed.mean() + floor))

    best = min(product(np.arange(SOFTEST, HARDEST + 0.1).tolist(), (0.0, 0.75, 1.5)), key=misfit)
    for step in (0.5, 0.25, 0.125, 0.0625):
        near = product(*((each - step, each, each + step) for each in best))
        best = min(((h, s) for h, s in near if SOFTEST <= h <= HARDEST and 0 <= s <= WIDEST), key=misfit)

    def matching(rank: float, direction: int) -> Rock:
        """By halving, up to two steps from the best."""
        wanted, near, far = np.quantile(observed, min(max(rank, 0), 1)), best[0], best[0] + 2 * direction
        for _ in range(5):
            middle = (near + far) / 2
            near, far = (
                (middle, far) if (wanted - np.median(simulated(middle, best[1]))) * direction > 0 else (near, middle)
            )
        return rock._replace(harder=far, spread=best[1])

    margin = 1.645 * 0.5 / math.sqrt(len(observed))
    fitted = rock._replace(harder=best[0], spread=best[1])
    return Fit(
        fitted,
        matching(0.5 - margin, -1),
        matching(0.5 + margin, 1),
        observed,
        simulated(*best),
        misfit(best),
        boulders,
    )
