"""Sampling against closed forms. Example 2's individual risk and F are both proportional to P(H)."""

import math

import pytest
from scipy import stats

from assessments.engine import best_estimate, calculate
from tests.support.documents import ALL_METHODS, case, generated

TIME, DEATHS = 0.25 / 8760, 8 * 10 / 24
SIGMA = math.log(100) / (2 * stats.norm.ppf(0.95))
SHAPES = {
    "triangular": stats.triang(9 / 99, 1e-5, 99e-5),
    "pert": stats.beta(1 + 4 * 9 / 99, 1 + 4 * 90 / 99, 1e-5, 99e-5),
    "uniform": stats.uniform(1e-5, 99e-5),
    "log_uniform": stats.loguniform(1e-5, 1e-3),
    "lognormal": stats.lognorm(SIGMA, scale=1e-4),
}


def lookout(distribution="triangular", **top):
    document = case("guideline-2-lookout") | top
    document["hazards"][0]["annual_probability"] = {
        "value": 1e-4,
        "low": 1e-5,
        "high": 1e-3,
        "distribution": distribution,
    }
    return document


@pytest.mark.parametrize("name", SHAPES)
def test_each_distribution(name):
    shape, result = SHAPES[name], calculate(lookout(name))
    expected = {"mean": shape.mean(), "p05": shape.ppf(0.05), "p50": shape.median(), "p95": shape.ppf(0.95)}
    found = result["uncertainty"]
    for figure, value in expected.items():
        assert found["individual"][figure] == pytest.approx(value * TIME, rel=0.03, abs=0)
        assert found["pll"][figure] == pytest.approx(value * DEATHS, rel=0.03)
    assert found["societal"]["chances"]["unacceptable"] == pytest.approx(shape.sf(1e-3 / DEATHS), abs=0.006)
    assert found["societal"]["band"] == [
        pytest.approx({"n": DEATHS, **{p: expected[p] for p in ("p05", "p50", "p95")}}, rel=0.03)
    ]
    assert result["societal"]["verdict"] == "tolerable"  # the best estimate still decides


def test_a_lognormal_is_truncated_to_the_valid_range_not_piled_at_its_end():
    document = case("guideline-2-lookout")
    document["elements"][0]["exposures"][0]["vulnerability"] = {
        "value": 0.1,
        "low": 0.01,
        "high": 1,
        "distribution": "lognormal",
    }
    p95 = stats.lognorm(SIGMA, scale=0.1).ppf(0.95 * 0.95)
    assert calculate(document)["uncertainty"]["individual"]["p95"] == pytest.approx(1e-4 * TIME * p95, rel=0.03, abs=0)


def test_the_band_when_n_varies():
    document = case("guideline-2-lookout")
    document["elements"][0]["exposures"][0]["vulnerability"] = {
        "value": 0.5,
        "low": 0.1,
        "high": 1,
        "distribution": "uniform",
    }
    for point in calculate(document)["uncertainty"]["societal"]["band"]:
        reached = (1 - point["n"] / DEATHS) / 0.9
        for name, rank in (("p05", 0.05), ("p50", 0.5), ("p95", 0.95)):
            assert abs(reached - (1 - rank)) < 0.01 or point[name] == pytest.approx(1e-4 * (reached > 1 - rank))


def test_one_draw_is_shared_by_everything_that_uses_the_input():
    document = lookout("uniform")
    document["elements"].append(document["elements"][0] | {"key": "twin"})
    assert calculate(document)["uncertainty"]["pll"]["p05"] == pytest.approx(
        2 * SHAPES["uniform"].ppf(0.05) * DEATHS, rel=0.03
    )


def test_the_seed_decides_the_samples():
    first, again, other = (
        calculate(lookout(uncertainty={"samples": 500, "seed": seed}))["uncertainty"]["pll"] for seed in (1, 1, 2)
    )
    assert first == again != other


def test_an_options_factor_scales_the_range_and_its_value_replaces_it():
    address = "hazards.ledge.annual_probability"
    options = [
        {"key": key, "name": key, "design_life_years": 1, "changes": [{"input": address, key: number}]}
        for key, number in (("factor", 0.1), ("value", 2e-5))
    ]
    found = calculate(lookout(options=options))["uncertainty"]
    assert found["options"]["factor"]["pll"]["p95"] == pytest.approx(found["pll"]["p95"] / 10)
    assert list(found["options"]["value"]["pll"].values()) == pytest.approx([2e-5 * DEATHS] * 4)


def test_the_tornado_ranks_by_swing():
    document = lookout()
    document["elements"][0]["exposures"][0]["vulnerability"] = {"value": 1, "low": 0.5, "high": 1}
    wide, narrow = calculate(document)["sensitivity"]["tornado"]
    assert (wide["input"], narrow["input"]) == (
        "hazards.ledge.annual_probability",
        "elements.lookout.exposures.ledge.vulnerability",
    )
    assert wide["pll"] == pytest.approx([1e-5 * DEATHS, 1e-3 * DEATHS])


def test_without_ranges_it_says_in_words_what_would_change_the_verdict():
    result = calculate(case("guideline-3-office"))
    time = 8 * 260 / 8760
    boulder = 0.01 * 0.025 * time * 0.5
    limit = (1e-4 - boulder) / (1 - boulder) / (0.5 * time * 0.4)
    point = result["sensitivity"]["tipping_points"][0]
    assert point["value"] == pytest.approx(limit, rel=1e-4)
    assert (
        point["sentence"]
        == f"Tolerable if “Road fill failure” happens less often than 1 in {math.ceil(1 / limit)} years."
    )
    assert "uncertainty" not in result


@pytest.mark.parametrize("seed", range(12))
def test_a_tipping_point_does_tip(seed):
    document = generated(seed, ALL_METHODS, population=50)
    for point in calculate(document)["sensitivity"]["tipping_points"]:
        option = {
            "key": "x",
            "name": "x",
            "design_life_years": 1,
            "changes": [{"input": point["input"], "value": point["value"]}],
        }
        if not point["input"].endswith("m2"):
            assert (
                best_estimate(document | {"options": [option]})["options"]["x"][point["risk"]]["verdict"]
                == point["verdict"]
            )


def test_an_option_scales_the_same_draws_even_of_a_truncated_lognormal():
    document = case("guideline-2-lookout")
    stated = {"value": 0.5, "low": 0.1, "high": 1, "distribution": "lognormal"}
    document["elements"][0]["exposures"][0]["spatial_probability"] = stated
    change = {"input": "elements.lookout.exposures.ledge.spatial_probability", "factor": 0.5}
    found = calculate(document | {"options": [{"key": "x", "name": "X", "design_life_years": 1, "changes": [change]}]})[
        "uncertainty"
    ]
    assert found["options"]["x"]["pll"] == pytest.approx({name: value / 2 for name, value in found["pll"].items()})
