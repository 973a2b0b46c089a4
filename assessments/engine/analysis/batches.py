"""The whole assessment for many sets of inputs at once, through the same equations as the best estimate."""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from assessments.engine.document.criteria import Limits
from assessments.engine.document.schema import Document
from assessments.engine.evaluation.curves import Pool, pools
from assessments.engine.evaluation.impacts import assess, impacts_of, personal_risks, total_pll, workload
from assessments.engine.inputs import standing_in
from assessments.engine.working.notation import TOLERANCE
from assessments.engine.working.probability import Values, union
from assessments.engine.working.sheet import Sheet

from .ranges import Move


@dataclass
class Curves:
    """An F-N curve for each trial: `n` and `f` have a row a pair, falling in N, and a column a trial."""

    n: Values  # one column, when N is the same in every trial
    f: Values

    def grades(self, limits: Limits) -> Values:
        return (limits.grade_point(self.n, self.f) * ((self.n > 0) & (self.f > 0))).max(axis=0)

    def at(self, n: float) -> Values:
        """Each trial's F of `n` or more deaths."""
        reached = np.add.reduce(self.n >= n * (1 - TOLERANCE), axis=0, dtype=np.int16)
        if self.n.shape[1] == 1:
            return self.f[reached[0] - 1] * (reached[0] > 0)
        cells = np.arange(-reached.size, 0) + reached * np.intp(reached.size)  # flat indexing is twice as quick
        return self.f.take(cells) * (reached > 0)


@dataclass
class Batch:
    individual: Values
    pll: Values
    curves: Curves | None


def batch_size(document: Document) -> int:
    """Trials to a batch: enough to keep NumPy busy, few enough to stay in the processor's cache or in memory."""
    return int(np.clip(4_000_000 // workload(document), 200, 10_000))


def evaluate(document: Document, values: Move, size: int) -> Batch:
    """`values` stand in for those inputs' best estimates while it runs."""
    with standing_in(values):
        quiet = Sheet(shown=False)
        assessed = assess(document, quiet)
    individual = reduce(np.maximum, (risk.value for risk in personal_risks(assessed, quiet).values()))
    return Batch(
        np.broadcast_to(individual, size),
        np.broadcast_to(total_pll(assessed, quiet).value, size),
        _curves(pools(impacts_of(assessed), quiet), size) if document.assesses_societal_risk else None,
    )


def _rows(values: list[Values], size: int) -> Values:
    rows = np.empty((len(values), size))
    for row, value in zip(rows, values, strict=True):
        row[:] = value
    return rows


def _curves(pooled: list[Pool], size: int) -> Curves:
    pairs = [pair for _, members in pooled for pair in members]
    pool = np.repeat(np.arange(len(pooled)), [len(members) for _, members in pooled])
    f = _rows([pair.f.value for pair in pairs], size)
    if all(np.ndim(pair.n.value) == 0 for pair in pairs):
        n = np.array([[pair.n.value] for pair in pairs], dtype=float)
        order = np.argsort(-n, axis=0)
        n, f = n[order[:, 0]], f[order[:, 0]]
    else:
        n = _rows([pair.n.value for pair in pairs], size)
        order = np.argsort(-n, axis=0)
        cells = order * size + np.arange(size)
        n = n.take(cells)
        f = f.take(cells)
        del cells
    cumulative = [
        _accumulate(f if len(pooled) == 1 else f * (pool[order] == index), additive)
        for index, (additive, _) in enumerate(pooled)
    ]
    if len(cumulative) == 1:
        return Curves(n, cumulative[0])
    return Curves(n, reduce(np.maximum, cumulative, union(cumulative)))


def _accumulate(f: Values, additive: bool) -> Values:
    if additive:
        return np.cumsum(f, axis=0)
    running = np.minimum(f, 1.0)
    for above, row in pairwise(running):
        row *= 1 - above
        row += above
    return running
