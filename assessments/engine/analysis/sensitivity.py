"""Which inputs matter most: each is moved while the others stay put."""

from collections.abc import Sequence

import numpy as np

from assessments.engine.document.outline import Outline
from assessments.engine.document.schema import Document
from assessments.engine.result import JsonObject, Result
from assessments.engine.working.probability import Values

from . import batches
from .ranges import Move, varied


def one_at_a_time(document: Document, moves: Sequence[Move], width: int) -> dict[str, Values]:
    """The risks and grades through each move's `width` values: a row a move."""
    limits = document.limits
    found: dict[str, list[Values]] = {"risk": [], "pll": [], "societal": []}
    for start in range(0, len(moves), step := max(min(batches.batch_size(document), 2000) // width, 1)):
        batch = moves[start : start + step]
        size = len(batch) * width
        values = {value: np.full(size, value.best) for move in batch for value in move}
        for index, move in enumerate(batch):
            for value, tried in move.items():
                values[value][index * width : (index + 1) * width] = tried
        outcome = batches.evaluate(document, values, size)
        found["risk"].append(outcome.individual)
        found["pll"].append(outcome.pll)
        found["societal"].append(outcome.curves.grades(limits) if outcome.curves else np.zeros(size, dtype=int))
    rows = {name: np.concatenate(parts).reshape(-1, width) for name, parts in found.items()}
    return rows | {"individual": limits.grade_individual(rows["risk"])}


def tornado(document: Document, outline: Outline, result: Result) -> list[JsonObject]:
    """Each ranged input or cell at its low and high value, the widest swing first."""
    ranged = [
        (each, source, ends[:2])
        for each in varied(document)
        for source in each.sources
        if (ends := source.ranged.range)
    ]
    if not ranged:
        return []
    found = one_at_a_time(document, [each.move({source.ranged: np.array(ends)}) for each, source, ends in ranged], 2)
    bars = [
        {
            "input": source.address,
            "label": ", ".join(filter(None, (outline.describe(each.address), source.name))),
            "values": list(ends),
            "individual": found["risk"][row].tolist(),
            "pll": found["pll"][row].tolist(),
        }
        for row, (each, source, ends) in enumerate(ranged)
    ]
    best = {"individual": result["individual"]["risk"], "pll": result["pll"]["value"]}
    return sorted(bars, key=lambda bar: -max(float(np.ptp(bar[name])) / (best[name] or 1) for name in best))
