"""How far an input, or all those that share a source of doubt, would have to move to change a verdict."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from assessments.engine.document.criteria import VERDICTS
from assessments.engine.document.outline import Outline
from assessments.engine.document.schema import Document
from assessments.engine.document.validation import inputs_of
from assessments.engine.evaluation.readings import Readings
from assessments.engine.inputs import Input
from assessments.engine.methods.mobile import LARGEST_BOULDER_M
from assessments.engine.result import RISKS, JsonObject, Result, Risk, verdict_on
from assessments.engine.working.notation import listed, rounded
from assessments.engine.working.probability import Values

from .ranges import Move
from .sensitivity import one_at_a_time

MAIN_HAZARDS, MAIN_INPUTS, MAIN_SOURCES = 3, 12, 3
# As factors on the best estimate. A frequency can be out by orders of magnitude; nothing else plausibly is.
FURTHEST_FREQUENCY, FURTHEST = 1000, 10
STEPS, PASSES = 24, 4
_FREQUENCIES = ("hazards.", "triggers.")
# Speeding is no remedy, and the size of a party is not a matter of degree.
_FIXED = ("speed_kmh", ".people", "deaths_per_fatal_accident", "exposed_population")
_KINDS_OF_DOUBT = {
    "every probability of spatial impact is": ("spatial_probability",),
    "every vulnerability is": ("vulnerability", "fatal_given_hit", "fatal_given_collision"),
    "the traverses and traffic of every subgroup are": ("traverses_per_year", "vehicles_per_day"),
}


@dataclass(frozen=True)
class Search:
    """For the factor on some inputs, between `near` and `far`, at which the verdict on a risk changes."""

    risk: Risk
    inputs: tuple[Input, ...]
    subject: str  # what they are, if there are several
    near: float
    far: float
    verdict: str = ""

    @property
    def span(self) -> tuple[object, ...]:
        return self.inputs, self.near, self.far

    def move(self, factors: Values) -> Move:
        return {
            each: np.clip(each.best * factors, each.quantity.minimum, each.quantity.maximum) for each in self.inputs
        }


def _main_inputs(inputs: dict[str, Input], result: Result) -> list[Input]:
    """The frequencies of the hazards that contribute most, and the rest of the leading hazard's working."""
    shares = result["hazards"]
    ranked = sorted(shares, key=lambda key: -max(shares[key]["individual_share"], shares[key]["pll_share"]))
    addresses = [f"hazards.{key}.annual_probability" for key in ranked[:MAIN_HAZARDS]]
    addresses += [address for address in inputs if address.startswith("triggers.")][:MAIN_HAZARDS]
    leading = (section for section in result["working"] if section["address"].endswith(f".exposures.{ranked[0]}"))
    addresses += [address for section in leading for figure in section["figures"] for address in figure["inputs"]]
    movable = (inputs[address] for address in dict.fromkeys(addresses) if not address.endswith(_FIXED))
    return [each for each in movable if each.best > 0 and (each.range or not each.quantity.measured)][:MAIN_INPUTS]


def _sources(document: Document, inputs: dict[str, Input]) -> Iterator[tuple[str, list[Input]]]:
    """Inputs that would be wrong together: all frequencies, those with one basis, and those of one kind."""
    hazards = [hazard for hazard in document.hazards if hazard.annual_probability.best and not hazard.cause]
    triggers = [each.annual_probability for each in document.triggers if each.annual_probability.best]
    yield "every hazard is", [*(hazard.annual_probability for hazard in hazards), *triggers]  # the rest follow these
    by_basis = defaultdict(list)
    for hazard in hazards:
        stated = hazard.annual_probability.stated
        by_basis[" ".join(((stated and stated.basis) or hazard.basis).split())].append(hazard)
    shared = [found for basis, found in by_basis.items() if basis and 1 < len(found) < len(hazards)]
    for found in sorted(shared, key=len, reverse=True)[:MAIN_SOURCES]:
        names = listed([f"“{hazard.name}”" for hazard in found], 3)
        yield f"{names}, which share a basis, are", [hazard.annual_probability for hazard in found]
    for subject, names_ in _KINDS_OF_DOUBT.items():
        own = (each for address, each in inputs.items() if address.endswith(names_) and each.best)
        yield subject, [each for each in own if not each.address.endswith("individual.traverses_per_year")]


def _plausible(value: Input, document: Document) -> tuple[float, float]:
    """The least and greatest factors on one input that anyone could believe."""
    furthest = FURTHEST_FREQUENCY if value.address.startswith(_FREQUENCIES) else FURTHEST
    low = max(value.best / furthest, value.quantity.minimum)
    # What happens yearly would have been noticed, so a frequency is less in doubt from there on.
    high = min(value.best * furthest, max(value.best * FURTHEST, 1), value.quantity.maximum)
    for element in document.elements:
        if value is getattr(element, "vehicles_per_day", None):  # the individual's own trips are part of the traffic
            low = max(low, inputs_of(element.individual)["traverses_per_year"].best / 365)
        if any(
            getattr(e, "impact", "") == "rockfall" and value is getattr(e, "length_m", None) for e in element.exposures
        ):
            high = min(high, LARGEST_BOULDER_M)
    return min(low / value.best, 1), max(high / value.best, 1)


def _searches(document: Document, result: Result) -> list[Search]:
    inputs = inputs_of(document)
    spans: list[tuple[tuple[Input, ...], str, tuple[float, float]]] = [
        ((value,), "", _plausible(value, document)) for value in _main_inputs(inputs, result)
    ]
    for subject, found in _sources(document, inputs):
        if len(found) > 1:
            frequency = found[0].address.startswith(_FREQUENCIES)
            ends = (
                _plausible(max(found, key=lambda each: each.best), document) if frequency else (1 / FURTHEST, FURTHEST)
            )
            spans.append((tuple(found), subject, ends))
    return [
        Search(risk, moved, subject, 1, end)
        for risk in RISKS
        if result[risk]
        for moved, subject, ends in spans
        for end in ends
        if end != 1
    ]


def tipping_points(readings: Readings, outline: Outline, result: Result, step: Callable[[], None]) -> JsonObject:
    """For each verdict, where it first becomes another: of single inputs, and of those that move together."""
    searches = _searches(readings.document, result)
    for _ in range(PASSES):  # each pass narrows every search to the step in which its verdict changes
        if not searches:
            break
        step()
        distinct = list({search.span: search for search in searches}.values())  # both risks start with the same
        rows = {search.span: row for row, search in enumerate(distinct)}
        factors, tried = [np.geomspace(search.near, search.far, STEPS) for search in distinct], []
        for cautious in readings.extremes:  # an open question would be settled afresh for other values
            with readings.trying(cautious):
                moves = [search.move(each) for search, each in zip(distinct, factors, strict=True)]
                tried.append(one_at_a_time(readings.document, moves, STEPS))
        narrowed = []
        for search in searches:
            row = rows[search.span]
            grades = np.max([found[search.risk][row] for found in tried], axis=0)
            if (changed := np.flatnonzero(grades != VERDICTS.index(verdict_on(search.risk, result)))).size:
                at = changed[0]
                near, far = factors[row][max(at - 1, 0)], factors[row][at]
                narrowed.append(replace(search, near=near, far=far, verdict=VERDICTS[grades[at]]))
        searches = narrowed
    return {
        "tipping_points": [_worded(search, outline, result) for search in searches if not search.subject],
        "shared_tipping_points": [_worded(search, outline, result) for search in searches if search.subject],
    }


def _worded(search: Search, outline: Outline, result: Result) -> JsonObject:
    now, value = verdict_on(search.risk, result), search.inputs[0]
    if search.subject:
        moved: JsonObject = {"inputs": [each.address for each in search.inputs]}
        condition = _together(search)
    else:
        moved = {"input": value.address, "value": float(search.move(search.far)[value])}
        condition = _alone(value, moved["value"], outline)
    better = VERDICTS.index(search.verdict) < VERDICTS.index(now)
    return {
        "better": better,
        "risk": search.risk,
        **moved,
        "factor": float(search.far),
        "verdict": search.verdict,
        "sentence": f"{search.verdict.capitalize() if better else 'No longer ' + now} if {condition}.",
    }


def _together(search: Search) -> str:
    frequency = search.inputs[0].address.startswith(_FREQUENCIES)
    if search.far > 1:
        times = rounded(search.far, math.ceil, 3 if search.far < 3 else 2)
        return f"{search.subject} {times} times as {'frequent' if frequency else 'high'} as estimated"
    share = rounded(search.far * 100, math.floor, _digits(search.far))
    return f"{search.subject} below {share}% of the estimated {'frequency' if frequency else 'value'}"


def _digits(factor: float) -> int:
    """A third only where the margin is so slight that two would misstate it."""
    return 3 if 2 / 3 < factor < 1.5 else 2


def _alone(value: Input, tipping: float, outline: Outline) -> str:
    rises, digits = tipping > value.best, _digits(tipping / value.best)
    # Rounded away from the best estimate, so that the sentence stays true.
    away, back = (math.ceil, math.floor) if rises else (math.floor, math.ceil)
    name = outline.name(outline.holder(value.address)[0])
    if value.address.endswith("annual_probability") and tipping < 0.5:
        often = "as often as" if rises else "less often than"
        return f"“{name}” happens {often} 1 in {rounded(1 / tipping, back, digits)} years"
    amount = f"{rounded(tipping, away, digits)} {value.quantity.unit}".strip()
    label = value.quantity.label[0].lower() + value.quantity.label[1:]
    if label.startswith(("traverses", "trips", "people", "occupants", "deaths", "channels")):
        label = f"number of {label.removesuffix(' by this person')}"
    return f"the {label} for “{name}” {'rises to' if rises else 'falls below'} {amount}"
