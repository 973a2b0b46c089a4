"""What must hold for any document. Each is generated from a seed."""

import copy
import json
import random
from itertools import pairwise

import numpy as np
import pytest

from assessments.engine import best_estimate, calculate
from assessments.engine.analysis import batches
from assessments.engine.document.criteria import VERDICTS
from assessments.engine.document.outline import Outline
from assessments.engine.document.validation import inputs_of, validate
from tests.support import reference
from tests.support.documents import ALL_METHODS, answered, close, generated, headlines

SEEDS = range(60)


@pytest.mark.parametrize("seed", SEEDS)
def test_it_agrees_with_an_independent_calculation(seed):
    result = best_estimate(document := answered(generated(seed), seed))
    risk, pll, events = reference.assess(document)
    assert result["individual"]["risk"] == close(float(risk))
    if result["societal"]:
        assert result["societal"]["pll"] == close(float(pll))
        assert len(result["societal"]["curve"]) == len({f"{n:.9e}" for event in events for _, n in event})
        for point in result["societal"]["curve"]:
            assert point["f"] == close(float(reference.exceedance(events, point["n"])))


@pytest.mark.parametrize("seed", SEEDS)
def test_more_hazard_never_lowers_risk(seed):
    before = best_estimate(document := generated(seed))
    random.Random(seed).choice(document["hazards"])["annual_probability"] *= 7
    after = best_estimate(document)
    assert after["individual"]["risk"] >= before["individual"]["risk"]
    assert after["pll"]["value"] >= before["pll"]["value"]
    if before["societal"]:
        assert VERDICTS.index(after["societal"]["verdict"]) >= VERDICTS.index(before["societal"]["verdict"])


@pytest.mark.parametrize("seed", SEEDS)
def test_order_does_not_matter_and_the_curve_never_rises(seed):
    result = best_estimate(document := generated(seed, ALL_METHODS))
    for parts in (
        document["hazards"],
        document["elements"],
        *(e.get(name, []) for e in document["elements"] for name in ("subgroups", "exposures")),
    ):
        random.Random(seed).shuffle(parts)
    assert headlines(best_estimate(document)) == close(headlines(result))
    for near, far in pairwise(result["societal"]["curve"] if result["societal"] else ()):
        assert near["n"] < far["n"] and near["f"] >= far["f"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", SEEDS)
def test_results_stay_finite_at_the_ends_of_every_range(seed):
    document, chance = generated(seed, ALL_METHODS, population=50), random.Random(seed)
    outline = Outline(document)
    for address, value in inputs_of(validate(document)).items():
        node, name = outline.holder(address)
        if name != "hillside_area_m2" and chance.random() < 0.7:
            low, high = value.quantity.minimum, value.quantity.maximum
            node.data[name] = chance.choice([low, high, max(low, 1e-300), {"value": high, "low": low, "high": high}])
    result = calculate(document | {"uncertainty": {"samples": 50}})
    json.dumps(result, allow_nan=False)
    assert 0 <= result["individual"]["risk"] <= 1


@pytest.mark.parametrize("seed", range(30))
def test_each_trial_equals_the_best_estimate_of_the_same_inputs(seed):
    source = answered(generated(seed, ALL_METHODS, population=50), seed)
    document, draw = validate(source), np.random.default_rng(seed)
    inputs = {
        address: value for address, value in inputs_of(document).items() if not address.endswith(("population", "m2"))
    }
    values = {
        v: np.clip(v.best * draw.lognormal(0, 1, 4), v.quantity.minimum, v.quantity.maximum) for v in inputs.values()
    }
    outcome = batches.evaluate(document, values, 4)
    for trial in range(4):
        outline = Outline(copy.deepcopy(source))
        for address, value in inputs.items():
            node, name = outline.holder(address)
            node.data[name] = float(values[value][trial])
        single = best_estimate(outline.root.data)
        assert (outcome.individual[trial], outcome.pll[trial]) == close(
            (single["individual"]["risk"], single["pll"]["value"])
        )
        assert VERDICTS[outcome.curves.grades(document.limits)[trial]] == single["societal"]["verdict"]
        for point in single["societal"]["curve"]:
            assert outcome.curves.at(point["n"])[trial] == close(point["f"])
