"""Ranges on the branches of a tree and the cells of a table. Expected values are worked by hand beside each."""

import numpy as np
import pytest

from assessments.engine import DocumentError, best_estimate, calculate
from assessments.engine.cells import Cell, StatedCell, balanced, make_siblings
from tests.support.documents import case, close

SAMPLES = {"uncertainty": {"samples": 40_000}}


def uniform(value, low, high):
    return {"value": value, "low": low, "high": high, "distribution": "uniform"}


def hut(annual_probability, **more):
    """The individual risk is P(H) itself."""
    person = {"key": "guest", "name": "Guest", "temporal_probability": 1}
    exposure = {"hazard": "slide", "spatial_probability": 1, "vulnerability": 1}
    element = {"key": "hut", "name": "Hut", "method": "static", "exposed_population": 1}
    return SAMPLES | {
        "format": "riskportal.assessment/1",
        "title": "Hut",
        "development": "existing",
        "hazards": [{"key": "slide", "name": "Slide", "kind": "landslide", "annual_probability": annual_probability}],
        "elements": [element | {"individual": person, "exposures": [exposure]}],
        **more,
    }


def fork(*chances, counting=0):
    branches = [{"name": "ABC"[i], "probability": p, "counts": i == counting} for i, p in enumerate(chances)]
    return {"event_tree": branches}


def bars(result):
    return {bar["label"]: bar["individual"] for bar in result["sensitivity"]["tornado"]}


def test_siblings_without_a_range_share_what_is_left():
    result = calculate(hut(fork(uniform(0.2, 0.1, 0.5), 0.6, 0.2, counting=1)))  # B is 3/4 of 1 − A
    spread = result["uncertainty"]["individual"]
    assert result["individual"]["risk"] == close(0.6)
    assert [spread[name] for name in ("p05", "mean", "p95")] == close([0.75 * 0.52, 0.75 * 0.7, 0.75 * 0.88], 0.005)
    assert bars(result) == close({"Slide: annual probability, A": [0.75 * 0.9, 0.75 * 0.5]})
    assert result["sensitivity"]["tornado"][0]["input"] == "hazards.slide.annual_probability.event_tree.1.probability"


@pytest.mark.parametrize("ranged", [(0,), (0, 1), (0, 1, 2)])
@pytest.mark.parametrize("bests", [(0.5, 0.3, 0.2), (1, 0, 0)])
def test_sampled_siblings_always_add_up_to_one(ranged, bests):
    cells = [Cell(StatedCell(value=p, low=0, high=1) if i in ranged else p) for i, p in enumerate(bests)]
    make_siblings(cells)
    random = np.random.default_rng(0)
    values = np.array(list(balanced({cells[i]: random.uniform(0, 1, 500) for i in ranged}).values()))
    assert values.shape == (3, 500) and values.min() >= 0 and np.allclose(values.sum(axis=0), 1, rtol=0, atol=1e-12)


def test_when_every_branch_has_a_range_they_are_scaled_and_the_tornado_still_reaches_each_end():
    result = calculate(hut(fork(uniform(0.5, 0, 1), uniform(0.5, 0, 1))))
    # A / (A + B) of two uniforms has P(X < x) = x / (2 (1 − x)) below a half, which is 0.05 at 1/11.
    assert result["uncertainty"]["individual"]["p05"] == close(1 / 11, 0.05)
    assert list(bars(result).values()) == [[0, 1], [1, 0]]


def test_an_option_scales_the_same_draws_and_a_new_value_replaces_them():
    options = [
        {
            "key": key,
            "name": key,
            "design_life_years": 1,
            "changes": [{"input": "hazards.slide.annual_probability", key: 0.1}],
        }
        for key in ("factor", "value")
    ]
    sampled = calculate(hut(fork(uniform(0.2, 0.1, 0.5), 0.8), options=options))["uncertainty"]
    assert sampled["options"]["factor"]["individual"]["p95"] == close(sampled["individual"]["p95"] / 10)
    assert sampled["options"]["value"]["individual"]["p95"] == close(0.1)


def test_rainfall_scenarios():
    rows = [{"name": "Big", "landslides_per_km2": uniform(10, 5, 25), "annual_frequency": uniform(0.01, 0.01, 0.03)}]
    rows.append({"name": "Small", "landslides_per_km2": 1, "annual_frequency": 0.1})
    result = calculate(hut({"rainfall_scenarios": {"area_km2": 0.01, "scenarios": rows}}))
    assert result["uncertainty"]["individual"]["mean"] == close(0.01 * (15 * 0.02 + 0.1), 0.01)
    assert bars(result)["Slide: annual probability, Big, landslide density"] == close([0.0015, 0.0035])


def slope(**tables):
    """One zone, a tenth of the hillside. The risk is 0.1 × 0.1 × (0.75 V(10) + 0.25 V(30)), with V = 0.2 and 0.6."""
    document = case("hillside-house") | SAMPLES
    document["hazards"] = document["hazards"][1:]
    document["elements"][0]["exposures"] = [
        {
            "hazard": "large",
            "hillside_area_m2": 1000,
            "zones": [{"key": "a", "area_m2": 100, "distance_m": 10}],
            "runout": [{"distance_m": 20, "probability": 0.75}, {"distance_m": 40, "probability": 0.25}],
            "vulnerability_curve": [{"beyond_m": 0, "vulnerability": 0}, {"beyond_m": 40, "vulnerability": 0.8}],
        }
    ]
    for table, (row, column, cell) in tables.items():
        document["elements"][0]["exposures"][0][table][row][column] = cell
    return document


@pytest.mark.parametrize(
    ("tables", "ends", "mean"),
    [
        ({"zones": (0, "area_m2", uniform(100, 50, 250))}, [0.15, 0.75], 0.45),
        # From 30 m the short runout stops short: 0.25 × V(10). It passes in half the draws, by 5 m on average.
        ({"zones": (0, "distance_m", uniform(10, 10, 30))}, [0.3, 0.05], 0.75 * 0.5 * 0.1 + 0.25 * 0.4),
        ({"runout": (1, "probability", uniform(0.25, 0.1, 0.9))}, [0.24, 0.56], 0.4),
        ({"runout": (1, "distance_m", uniform(40, 30, 70))}, [0.25, 0.35], 0.15 + 0.25 * 0.7),
        ({"vulnerability_curve": (1, "vulnerability", uniform(0.8, 0.2, 1))}, [0.075, 0.375], 0.225),
    ],
)
def test_each_column_of_the_hillside(tables, ends, mean):
    result = calculate(slope(**tables))
    assert result["individual"]["risk"] == close(0.003)
    assert list(bars(result).values()) == [close([end / 100 for end in ends])]
    assert result["uncertainty"]["individual"]["mean"] == close(mean / 100, 0.01)
    assert result["uncertainty"]["inputs_varied"] == 1


def test_a_sampled_distance_reads_a_sampled_curve():
    document = slope(
        zones=(0, "distance_m", uniform(10, 0, 20)), vulnerability_curve=(1, "vulnerability", uniform(0.8, 0, 0.8))
    )
    assert calculate(document)["uncertainty"]["individual"]["mean"] == close(0.0015, 0.015)  # linear in each


def test_runout_that_falls_short_is_a_sibling_too():
    document = slope(runout=(1, "probability", uniform(0.25, 0, 1)))
    del document["elements"][0]["exposures"][0]["runout"][0]
    assert list(bars(calculate(document)).values()) == [close([0.0, 0.006])]


@pytest.mark.parametrize(
    ("document", "problem"),
    [
        (hut(fork(uniform(0.2, 0.3, 0.5), 0.8)), "event_tree.1.probability: is 0.2, outside its own range"),
        (hut(fork(uniform(0.2, 0.1, 1.5), 0.8)), "has a high value that must be between 0 and 1"),
        (hut(fork({"value": 0.2, "low": 0.1}, 0.8)), "needs both a low and a high"),
        (hut(fork(uniform(1, 0.5, 1))), "has a range on its only probability"),
        (hut(fork(uniform(0.2, 0.1, 0.5), 0.8) | {"low": 0.1, "high": 0.3}), "keep one or the other"),
        (slope(zones=(0, "area_m2", {"value": 1, "hihg": 2})), "zones.a.area_m2.hihg: is not a known field"),
        (slope(vulnerability_curve=(0, "beyond_m", uniform(0, 0, 1))), "beyond_m: must be a number"),
    ],
)
def test_bad_ranges_are_refused_by_address(document, problem):
    with pytest.raises(DocumentError, match=problem):
        best_estimate(document)
