"""Seeded Monte Carlo over the inputs that have a range."""

from collections.abc import Callable

import numpy as np

from assessments.engine.distributions import draw, generator, stream_of
from assessments.engine.document.criteria import VERDICTS
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of
from assessments.engine.result import JsonObject
from assessments.engine.working.probability import Values

from . import batches
from .ranges import Move, varied

Progress = Callable[[float], None]
BAND_POINTS = 24


def has_ranges(document: Document) -> bool:
    return any(varied(document))


def simulate(document: Document, progress: Progress | None = None, *, band: bool = True) -> JsonObject:
    """An input that an option adjusts is drawn as it was and then adjusted, so that before and after share draws."""
    size, seed, limits = int(document.uncertainty.samples), int(document.uncertainty.seed), document.limits
    answers = list(varied(document))
    streams = [
        {source.ranged: generator(seed, stream_of(source.ranged, source.address)) for source in each.sources}
        for each in answers
    ]

    def samples(count: int) -> Move:
        drawn = ({ranged: draw(ranged, stream, count) for ranged, stream in own.items()} for own in streams)
        return {
            moved: values for each, own in zip(answers, drawn, strict=True) for moved, values in each.move(own).items()
        }

    individual, pll, grades = np.empty(size), np.empty(size), np.zeros(size, dtype=np.int8)
    grid: list[float] = []
    exceedance = np.empty(0)
    for start in range(0, size, step := batches.batch_size(document)):
        count = min(step, size - start)
        batch = slice(start, start + count)
        outcome = batches.evaluate(document, samples(count), count)
        individual[batch], pll[batch] = outcome.individual, outcome.pll
        if outcome.curves:
            grades[batch] = outcome.curves.grades(limits)
            if band and not start:
                grid = _grid(outcome.curves.n)
                exceedance = np.empty((len(grid), size), dtype=np.float32)
            for row, n in enumerate(grid):
                exceedance[row, batch] = outcome.curves.at(n)
        if progress:
            progress((start + count) / size)
    societal = {
        "chances": _chances(grades),
        "band": [{"n": n, **_percentiles(row)} for n, row in zip(grid, exceedance, strict=True)],
    }
    return {
        "samples": size,
        "seed": seed,
        "inputs": len(inputs_of(document)) + sum(not each.input for each in answers),  # a table with ranges is one more
        "inputs_varied": len(answers),
        "individual": _summary(individual) | {"chances": _chances(limits.grade_individual(individual))},
        "pll": _summary(pll),
        "societal": societal if document.assesses_societal_risk else None,
    }


def _grid(n: Values) -> list[float]:
    """Where to read the curves: at each N if those are few and fixed, otherwise evenly across the log axis."""
    positive = n[n > 0]
    if not positive.size:
        return []
    if n.shape[1] == 1 and (distinct := np.unique(positive)).size <= BAND_POINTS:
        return distinct.tolist()
    return np.unique(np.geomspace(np.quantile(positive, 0.001), positive.max(), BAND_POINTS)).tolist()


def _percentiles(samples: Values) -> JsonObject:
    ordered = np.sort(samples)  # quicker than selecting three ranks, with NumPy's vectorised sort
    return {
        name: float(ordered[round(rank * (ordered.size - 1))])
        for name, rank in (("p05", 0.05), ("p50", 0.5), ("p95", 0.95))
    }


def _summary(samples: Values) -> JsonObject:
    return {"mean": float(samples.mean()), **_percentiles(samples)}


def _chances(grades: Values) -> JsonObject:
    return dict(zip(VERDICTS, (np.bincount(grades, minlength=3) / grades.size).tolist(), strict=True))
