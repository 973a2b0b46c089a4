"""Hazards that share a cause, the years after a fire, and what else a failure costs."""

import math

import numpy as np
import pytest

from assessments.engine import DocumentError, calculate
from assessments.engine.calculation import best_estimate
from tests.support.compound import by, hut, site, storm_site


def curve(result):
    return [(point["n"], point["f"]) for point in result["societal"]["curve"]]


def f_at(result, n):
    return max((f for deaths, f in curve(result) if deaths >= n - 1e-9), default=0)


def test_a_storm_that_starts_two_slides():
    result = calculate(storm_site())
    assert np.array(curve(result)) == pytest.approx(np.array([(10, 0.0075), (20, 0.005), (30, 0.0025)]))
    assert result["pll"]["value"] == pytest.approx(0.005 * 30) and result["individual"]["risk"] == pytest.approx(0.005)
    assert not result["warnings"]


def test_nobody_dies_twice_and_first_causes_combine_by_union():
    hazards = {"a": by("triggers.storm", 0.5), "b": by("hazards.a", 0.4), "c": 0.002}
    result = calculate(site(hazards, [hut("hut", 10, a=(1, 0.7), b=(1, 0.7), c=(1, 1))], storm=0.01))
    both = 0.01 * 0.5 * 0.4
    assert np.array(curve(result)) == pytest.approx(np.array([(7, 1 - 0.995 * 0.998), (10, 1 - (1 - both) * 0.998)]))


def test_a_cause_that_comes_several_times_a_year_is_a_trial_each_time():
    result = calculate(storm_site(storm=3))
    assert [f for _, f in curve(result)] == pytest.approx([1 - 0.25**3, 1 - 0.5**3, 1 - 0.75**3])


def random_site(seed, count, huts):
    random = np.random.default_rng(seed)
    hazards, reached = {}, [{} for _ in range(huts)]
    for number in range(count):
        cause = f"hazards.h{random.integers(number)}" if number and random.random() < 0.4 else "triggers.storm"
        hazards[f"h{number}"] = by(cause, round(random.uniform(0.2, 0.9), 2))
        for place in random.choice(huts, random.integers(1, 3), replace=False):
            reached[place][f"h{number}"] = round(random.uniform(0.1, 0.5), 2), round(random.uniform(0.05, 0.6), 3)
    places = [hut(f"hut{n}", int(random.integers(5, 40)), **own) for n, own in enumerate(reached) if own]
    document = site(hazards, places, storm=0.02)
    for hazard in document["hazards"]:
        hazard["strikes"] = str(random.choice(["together", "separately"]))
    return document


def simulated(document, storms=400_000):
    """Storm by storm, with none of the engine."""
    random, happened = np.random.default_rng(1), {"triggers.storm": np.ones(storms, bool)}
    dead = {element["key"]: np.zeros(storms) for element in document["elements"]}
    for hazard in document["hazards"]:
        held, luck, passed = hazard["annual_probability"]["triggered"], random.random(storms), 0
        happened[f"hazards.{hazard['key']}"] = now = happened[held["by"]] & (random.random(storms) < held["chance"])
        for element in document["elements"]:
            for exposure in (each for each in element["exposures"] if each["hazard"] == hazard["key"]):
                struck = now & (passed <= luck) & (luck < passed + exposure["spatial_probability"])
                dead[element["key"]] += struck * element["exposed_population"] * exposure["vulnerability"]
                passed += exposure["spatial_probability"] * (hazard["strikes"] == "separately")
    return sum(np.minimum(dead[each["key"]], each["exposed_population"]) for each in document["elements"])


@pytest.mark.parametrize(
    ("seed", "count", "huts", "rounding"), [(1, 3, 2, 1), (2, 4, 3, 1), (3, 5, 2, 1), (4, 25, 30, 1.08)]
)
def test_the_curve_is_that_of_a_brute_force_simulation(seed, count, huts, rounding):
    """A large one is rounded upwards, so it lies between the simulation and the simulation with larger N."""
    result, deaths = best_estimate(document := random_site(seed, count, huts)), simulated(document)
    for n in np.quantile(deaths[deaths > 0], [0.01, 0.2, 0.5, 0.8, 0.97]):
        least, most = (0.02 * (deaths * factor >= n - 1e-9).mean() for factor in (1, rounding))
        assert least * 0.97 <= f_at(result, n) <= most * 1.03


def test_many_hazards_at_a_few_places_are_never_understated():
    result, deaths = best_estimate(document := random_site(5, 30, 3)), simulated(document)
    assert all(f_at(result, n) >= 0.97 * 0.02 * (deaths >= n).mean() for n in np.quantile(deaths, [0.3, 0.6, 0.95]))
    assert curve(result)[-1][0] <= 1.001 * sum(each["exposed_population"] for each in document["elements"])


@pytest.mark.parametrize("count", [4, 14])
def test_ranges_that_hardly_move_give_the_best_estimates_curve(count):
    document = random_site(6, count, 12) | {"uncertainty": {"samples": 300}}
    for exposure in (each for element in document["elements"] for each in element["exposures"]):
        for name in ("vulnerability", "spatial_probability"):
            exposure[name] = {"value": exposure[name], "low": exposure[name] * 0.9999, "high": exposure[name] * 1.0001}
    result = calculate(document)
    for point in result["uncertainty"]["societal"]["band"][1:-1]:
        assert f_at(result, point["n"] * 1.05) * 0.99 <= point["p50"] <= f_at(result, point["n"] / 1.2) * 1.01


def test_a_range_on_the_trigger_moves_all_that_it_starts_and_one_on_a_chance_only_its_own():
    ranged = {"value": 0.01, "low": 0, "high": 0.02, "distribution": "uniform"}
    found = calculate(storm_site(storm=ranged))["uncertainty"]
    assert found["pll"]["p95"] == pytest.approx(0.019 * 15, rel=0.01)
    assert found["societal"]["band"][2] == pytest.approx(
        {"n": 30, "p05": 0.00025, "p50": 0.0025, "p95": 0.00475}, rel=0.05
    )
    document = storm_site()
    document["hazards"][1]["annual_probability"] = by("triggers.storm", ranged | {"value": 0.5, "high": 1})
    result = calculate(document)
    assert result["sensitivity"]["tornado"][0]["pll"] == pytest.approx([0.05, 0.25])
    assert result["uncertainty"]["pll"]["p95"] == pytest.approx(0.05 + 0.95 * 0.2, rel=0.01)


def test_works_on_a_cause_lower_what_follows_it_and_a_barrier_does_not():
    document = site({"a": 0.01, "b": by("hazards.a", 0.5)}, [hut("one", 10, a=(1, 1)), hut("two", 20, b=(1, 1))])
    changes = {
        "anchor": {"input": "hazards.a.annual_probability", "factor": 0.1},
        "fence": {"input": "hazards.a.annual_probability", "barrier": {"catches": 0.9}},
        "drain": {"input": "hazards.b.annual_probability", "value": 0.001},
    }
    document["options"] = [{"key": k, "name": k, "design_life_years": 1, "changes": [c]} for k, c in changes.items()]
    options = calculate(document)["options"]
    assert [f_at(options[key], n) for key in changes for n in (10, 20, 30)] == pytest.approx(
        [0.001, 0.0005, 0.0005, 0.0055, 0.005, 0.0005, 0.01, 0.001, 0.001]
    )
    assert [each["code"] for each in options["anchor"]["warnings"]] == ["cause_changed"]
    changes["drain"]["value"] = 0.02
    with pytest.raises(DocumentError, match="more frequent than its cause"):
        calculate(document)


def test_every_frequency_at_once_is_not_raised_twice_along_a_chain():
    chain = site({"a": 4e-5, "b": by("hazards.a", 0.5)}, [hut("one", 1, b=(1, 1))])
    alone = site({"b": 2e-5}, [hut("one", 1, b=(1, 1))])
    assert calculate(chain)["sensitivity"]["tipping_points"][0]["factor"] == pytest.approx(
        calculate(alone)["sensitivity"]["tipping_points"][0]["factor"], rel=0.01
    )
    for document, value in ((chain, 1e-4), (alone, 5e-5)):
        document["hazards"][0]["annual_probability"] = value
    assert all(" 2 times as frequent" in calculate(each)["depends_on"][0]["message"] for each in (chain, alone))


@pytest.mark.parametrize(
    ("hazards", "fault"),
    [
        ({"a": by("hazards.b", 0.5), "b": by("hazards.a", 0.5)}, "goes round in a circle: “a”, which follows “b”"),
        ({"a": by("hazards.a", 0.5)}, "goes round in a circle"),
        ({"a": by("triggers.strom", 0.5)}, "did you mean “triggers.storm”"),
        ({"a": by("triggers.storm", 1.5)}, "between 0 and 1"),
        ({"a": by("triggers.storm", 0.5) | {"low": 0, "high": 1}}, "takes its range from its cause"),
    ],
)
def test_a_cause_that_cannot_be_is_named(hazards, fault):
    with pytest.raises(DocumentError, match=fault):
        calculate(site(hazards, [hut("hut", 10, a=(1, 1))], storm=0.01))


def test_a_stale_copy_of_the_causes_probability_is_not_believed():
    document = storm_site()
    document["hazards"][0]["annual_probability"]["triggered"]["cause_probability"] = 1e-9
    assert f_at(calculate(document), 30) == pytest.approx(0.0025)


def test_the_long_run_after_fire_and_the_burnt_year():
    fire = {"after_fire": {"unburnt": 1e-5, "burnt": 4e-4, "years_between_fires": 20, "recovery_years": 3}}
    document = storm_site(storm=fire)
    halved = {"input": "triggers.storm.annual_probability", "factor": 0.25}
    document["options"] = [{"key": "o", "name": "O", "design_life_years": 1, "changes": [halved]}]
    result, b = calculate(document), 1 - math.exp(-3 / 20)
    assert result["individual"]["risk"] == pytest.approx(0.5 * ((1 - b) * 1e-5 + b * 4e-4))
    burnt = result["burnt_year"]
    assert (result["individual"]["verdict"], burnt["individual"]["verdict"]) == ("tolerable", "unacceptable")
    assert (burnt["individual"]["risk"], f_at(burnt, 30)) == pytest.approx((2e-4, 1e-4))
    assert result["options"]["o"]["burnt_year"]["individual"]["risk"] == pytest.approx(5e-5)
    assert "burnt_year" not in calculate(storm_site())


def test_other_losses_are_counted_apart_from_lives():
    """As in the Hong Kong paper, lives justify 25 million, and works of 30 million pay only with the other losses."""
    stopped = {"input": "triggers.storm.annual_probability", "factor": 0}
    works = {"name": "Works", "capital_cost": 30e6, "design_life_years": 50, "changes": [stopped]}
    losses = {"injuries_avoided": 0.2, "cost_of_an_injury": 1e5, "repairs_avoided": 4e4}
    closures = {"closure_days_avoided": 2, "cost_of_a_closed_day": 3e4}
    options = [
        works | {"key": "plain"},
        works | {"key": "all", **losses, **closures},
        works | {"key": "some", **closures},
        {"key": "both", "name": "Both", "combines": ["all", "some"]},
    ]
    found = calculate(storm_site() | {"options": options, "appraisal": {"value_of_life": 25e6 / 7.5}})["options"]
    assert found["all"]["other_losses_avoided"] == pytest.approx(
        {"injuries": 2e4, "repairs": 4e4, "closures": 6e4, "a_year": 1.2e5, "over_its_life": 6e6}
    )
    assert (found["all"]["justifiable_expenditure"], found["all"]["justifiable_with_other_losses"]) == pytest.approx(
        (25e6, 31e6)
    )
    assert found["all"]["cost_per_life_saved"] == found["plain"]["cost_per_life_saved"] == pytest.approx(4e6)
    assert found["both"]["other_losses_avoided"] == found["all"]["other_losses_avoided"]
    assert "other_losses_avoided" not in found["plain"]
    with pytest.raises(DocumentError, match="cost_of_an_injury"):
        calculate(storm_site() | {"options": [works | {"key": "o", "injuries_avoided": 1}]})


def rained_on(place, survived, **more):
    origin = {"run": "rain", "name": "Rain", "settings": "", "grid_sha256": "0" * 64, "engine_version": "1.1.0"}
    return {"terrain_storm": {"origin": origin, "place": place, "mildest": survived / 2, "survived": survived, **more}}


def test_a_storm_on_the_terrain_that_reaches_one_area_reaches_every_likelier_one():
    """One storm in 50 years reaches the small hut, and half of those the large, which is then hit half the time."""
    hazards = {"east": rained_on("small", 0.02), "west": rained_on("large", 0.01) | {"low": 0.005, "high": 0.04}}
    document = site(hazards, [hut("small", 10, east=(1, 1)), hut("large", 20, west=(0.5, 1))])
    changes = [{"input": "hazards.east.annual_probability", "value": 0.002}]
    result = calculate(document | {"options": [{"key": "o", "name": "O", "design_life_years": 1, "changes": changes}]})
    assert [f_at(result, n) for n in (10, 20, 30)] == pytest.approx([0.02, 0.005, 0.005])
    assert [f_at(result["options"]["o"], n) for n in (10, 20, 30)] == pytest.approx([0.006, 0.005, 0.001])
    band = {point["n"]: point["p95"] for point in result["uncertainty"]["societal"]["band"]}
    assert band[30] == pytest.approx(0.01)  # however often the large is reached, the small is once in 50 years


def test_a_link_that_a_trigger_accounts_for_is_not_warned_of():
    document = storm_site()
    document["hazards"][1]["shares_trigger_with"] = ["east"]
    assert "hazards_dependent" not in {each["code"] for each in best_estimate(document)["warnings"]}
    document["hazards"][0]["annual_probability"] = 0.005
    assert "hazards_dependent" in {each["code"] for each in best_estimate(document)["warnings"]}
