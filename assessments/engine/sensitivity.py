"""Which inputs matter most, and how far one would have to move to change a verdict."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from . import trials
from .criteria import VERDICTS
from .document import Document
from .inputs import Input
from .notation import plain
from .outline import Outline
from .probability import Values
from .validation import inputs_of
from .working import Json

MAIN_HAZARDS = 3
FURTHEST = 1e4  # as a factor on the best estimate
STEPS, PASSES = 24, 4

Move = tuple[Input, Values]


def _one_at_a_time(document: Document, moves: Sequence[Move]) -> dict[str, Values]:
    """Each input through its values (as many for each) while the others stay put: a row a move."""
    width, limits = len(moves[0][1]), document.limits
    found: dict[str, list[Values]] = {"risk": [], "pll": [], "societal": []}
    for start in range(0, len(moves), step := max(min(trials.batch_size(document), 2000) // width, 1)):
        batch = moves[start : start + step]
        size = len(batch) * width
        values = {value: np.full(size, value.best) for value, _ in batch}
        for index, (value, tried) in enumerate(batch):
            values[value][index * width : (index + 1) * width] = tried
        outcome = trials.run(document, values, size)
        found["risk"].append(outcome.individual)
        found["pll"].append(outcome.pll)
        found["societal"].append(outcome.curves.grades(limits) if outcome.curves else np.zeros(size, dtype=int))
    rows = {name: np.concatenate(parts).reshape(-1, width) for name, parts in found.items()}
    return rows | {"individual": limits.grade_individual(rows["risk"])}


def tornado(document: Document, outline: Outline, result: Json) -> list[Json]:
    """Each ranged input at its low and high value, the widest swing first."""
    moves = [(value, value.range[:2]) for value in inputs_of(document).values() if value.range]
    if not moves:
        return []
    found = _one_at_a_time(document, moves)
    bars = [
        {
            "input": value.address,
            "label": outline.describe(value.address),
            "values": list(ends),
            "individual": found["risk"][row].tolist(),
            "pll": found["pll"][row].tolist(),
        }
        for row, (value, ends) in enumerate(moves)
    ]
    best = {"individual": result["individual"]["risk"], "pll": result["pll"]["value"]}
    return sorted(bars, key=lambda bar: -max(float(np.ptp(bar[name])) / (best[name] or 1) for name in best))


def _main_inputs(document: Document, result: Json) -> list[Input]:
    """The frequencies of the hazards that contribute most, and the rest of the leading hazard's working."""
    shares = result["hazards"]
    ranked = sorted(shares, key=lambda key: -max(shares[key]["individual_share"], shares[key]["pll_share"]))
    addresses = [f"hazards.{key}.annual_probability" for key in ranked[:MAIN_HAZARDS]]
    leading = (section for section in result["working"] if section["address"].endswith(f".exposures.{ranked[0]}"))
    addresses += [address for section in leading for figure in section["figures"] for address in figure["inputs"]]
    inputs = inputs_of(document)
    # Speeding is no remedy, and the size of a party is not a matter of degree.
    movable = (
        address
        for address in dict.fromkeys(addresses)
        if not address.endswith(("speed_kmh", ".people", "deaths_per_fatal_accident"))
    )
    return [inputs[address] for address in movable if inputs[address].best > 0][:12]


def tipping_points(document: Document, outline: Outline, result: Json) -> list[Json]:
    """For each verdict, the values of the main inputs at which it first becomes another."""
    searches = [
        (kind, value, value.best, end)
        for kind in ("individual", "societal")
        if result[kind]
        for value in _main_inputs(document, result)
        for end in (
            max(value.best / FURTHEST, value.quantity.minimum),
            min(value.best * FURTHEST, value.quantity.maximum),
        )
        if end not in (0, value.best)
    ]
    verdicts: list[str] = []
    for _ in range(PASSES):  # each pass narrows every search to the step in which its verdict changes
        if not searches:
            return []
        moves = [(value, np.geomspace(near, far, STEPS)) for _, value, near, far in searches]
        found, narrowed, verdicts = _one_at_a_time(document, moves), [], []
        for row, (kind, value, _, _) in enumerate(searches):
            changed = np.flatnonzero(found[kind][row] != VERDICTS.index(result[kind]["verdict"]))
            if changed.size:
                at, tried = changed[0], moves[row][1]
                narrowed.append((kind, value, tried[max(at - 1, 0)], tried[at]))
                verdicts.append(VERDICTS[found[kind][row][at]])
        searches = narrowed
    return list(_worded(outline, result, searches, verdicts))


def _worded(
    outline: Outline, result: Json, searches: list[tuple[str, Input, float, float]], verdicts: list[str]
) -> Iterator[Json]:
    for (kind, value, _, tipping), verdict in zip(searches, verdicts, strict=True):
        rises = tipping > value.best
        # Rounded away from the best estimate, so that the sentence stays true.
        away, back = (math.ceil, math.floor) if rises else (math.floor, math.ceil)
        name = outline.name(outline.holder(value.address)[0])
        if value.address.endswith("annual_probability") and tipping < 0.5:
            often = "as often as" if rises else "less often than"
            condition = f"“{name}” happens {often} 1 in {_rounded(1 / tipping, back)} years"
        else:
            amount = f"{_rounded(tipping, away)} {value.quantity.unit}".strip()
            label = value.quantity.label[0].lower() + value.quantity.label[1:]
            condition = f"the {label} for “{name}” {'rises to' if rises else 'falls below'} {amount}"
        better = VERDICTS.index(verdict) < VERDICTS.index(result[kind]["verdict"])
        yield {
            "better": better,
            "risk": kind,
            "input": value.address,
            "value": float(tipping),
            "factor": float(tipping / value.best),
            "verdict": verdict,
            "sentence": f"{verdict.capitalize() if better else 'No longer ' + result[kind]['verdict']} if {condition}.",
        }


def _rounded(number: float, towards: Callable[[float], int]) -> str:
    """Three digits. The search ends just past the tipping point, so a value that close to round is taken as round."""
    mantissa, exponent = f"{number:.4e}".split("e")
    return plain(float(f"{towards(round(float(mantissa) * 100, 1))}e{int(exponent) - 2}"), 3)
