"""No way of writing a site down may quietly improve its result. Each document is generated from a seed."""

import copy
import random

import pytest

from assessments.engine import best_estimate
from assessments.engine.document.barrier import Reliability
from assessments.engine.document.criteria import VERDICTS
from tests.support.documents import ALL_METHODS, close, generated

SEEDS = range(30)


def site(seed, methods=ALL_METHODS):
    """Answered the cautious way, and scaled so that its PLL is near the lines, where a verdict can tip."""
    chance = random.Random(seed)
    document = generated(seed, [methods[seed % len(methods)], *chance.sample(methods, 1)], population=50)
    for element in document["elements"]:
        element.pop("pairs", None)
        element |= {"counting": "every_rock"} if element["method"] == "road_rockfall" else {}
        element["exposures"] = copy.deepcopy(element["exposures"])
    factor = 10 ** chance.uniform(-4.3, -2.7) / best_estimate(document)["pll"]["value"]
    for hazard in document["hazards"]:
        hazard |= {"strikes": "together", "annual_probability": min(hazard["annual_probability"] * factor, 0.3)}
    return document, chance


def halved(number):
    if isinstance(number, dict):
        return number | {"hours_per_day": number["hours_per_day"] / 2}
    return number / 2


def split_hazard(document, chance, key=None):
    hazard = next((each for each in document["hazards"] if each["key"] == key), chance.choice(document["hazards"]))
    hazard["annual_probability"] /= 2
    document["hazards"].append(hazard | {"key": "half"})
    for element in document["elements"]:
        element["exposures"] += [
            each | {"hazard": "half"} for each in element["exposures"] if each["hazard"] == hazard["key"]
        ]


def split_slope(document, chance):
    """Half the rocks over each half of a road's slope."""
    key = chance.choice(document["hazards"])["key"]
    for road in (element for element in document["elements"] if element["method"] == "road_rockfall"):
        for exposure in road["exposures"]:
            exposure["length_m"] /= 2 if exposure["hazard"] == key else 1
    split_hazard(document, chance, key)


def split_subgroup(document, chance):
    for element in (each for each in document["elements"] if each.get("subgroups")):
        group = chance.choice(element["subgroups"])
        shared = {"static": "people", "mobile": "traverses_per_year", "hillside": "temporal_probability"}
        name = shared.get(element["method"], "vehicles_per_day")
        group[name] = halved(group[name])
        element["subgroups"].append(group | {"key": "half"})
        for overrides in (exposure.get("overrides", {}) for exposure in element["exposures"]):
            overrides |= {"half": overrides[group["key"]]} if group["key"] in overrides else {}


def split_element(document, chance):
    """By its hazards, as a track is cut into sections, with the individual entered afresh; or else by its people."""
    element = chance.choice(document["elements"])
    twin = copy.deepcopy(element) | {"key": "half"}
    if len(element["exposures"]) > 1:
        element["exposures"], twin["exposures"] = element["exposures"][:1], twin["exposures"][1:]
        old, twin["individual"]["key"] = element["individual"]["key"], "afresh"
        for overrides in (exposure.get("overrides", {}) for exposure in twin["exposures"]):
            overrides |= {"afresh": overrides.pop(old)} if old in overrides else {}
    elif element["method"] == "static":
        for group in (*element["subgroups"], *twin["subgroups"]):
            group["people"] /= 2
        twin["individual"] = twin["individual"] | {"temporal_probability": 0}
    else:
        return
    document["elements"].append(twin)


def onto_a_limit(document, risk):
    """Scale the frequencies until a risk is only just unacceptable, where the least loss would tip its verdict."""
    for _ in range(4):
        result = best_estimate(document, working=False)
        point = result["societal"]["governing"]
        tolerable = result["criteria"]["limits"]["individual_tolerable"]
        excess = point["f"] / point["limit"] if risk == "societal" else result["individual"]["risk"] / tolerable
        for hazard in document["hazards"]:
            hazard["annual_probability"] = min(hazard["annual_probability"] * (1 + 1e-7) / excess, 0.9)


def worst(result, risk, ignoring=""):
    entries = (each for each in result["depends_on"] if each["risk"] == risk and ignoring not in each["codes"])
    return max(map(VERDICTS.index, [result[risk]["verdict"], *(each["verdict"] for each in entries)]))


@pytest.mark.parametrize("split", [split_hazard, split_slope, split_subgroup, split_element])
@pytest.mark.parametrize("seed", SEEDS)
def test_cutting_a_site_up_keeps_its_pll_and_betters_no_verdict(seed, split):
    document, chance = site(seed, ("road_rockfall", *ALL_METHODS) if split is split_slope else ALL_METHODS)
    if risk := chance.choice(["individual", "societal", None]):
        onto_a_limit(document, risk)
    before = best_estimate(document)
    split(document, chance)
    after = best_estimate(document)
    # The guideline's equation 8 is a chance of one impact or more, so a mobile PLL moves by a share of F itself.
    mobile = [element for element in before["elements"].values() if element["method"] == "mobile"]
    slack = max((p["f"] for e in mobile for hazard in e["hazards"].values() for p in hazard["pairs"]), default=0)
    assert after["pll"]["value"] == close(before["pll"]["value"], 1e-9 + slack)
    for risk in ("individual", "societal"):
        assert worst(after, risk) >= worst(before, risk)
        assert worst(after, risk, ignoring="all_frequencies") >= VERDICTS.index(before[risk]["verdict"])


@pytest.mark.parametrize("seed", SEEDS)
def test_leaving_a_question_open_is_never_better_than_either_answer(seed):
    document, _ = site(seed, ("static", "road_rockfall"))

    def societal(strikes, counting):
        hazards = [hazard | {"strikes": strikes} for hazard in document["hazards"]]
        elements = [each | {"counting": counting} if "counting" in each else each for each in document["elements"]]
        return VERDICTS.index(
            best_estimate(document | {"hazards": hazards, "elements": elements})["societal"]["verdict"]
        )

    assert societal(None, None) >= max(
        societal(s, c) for s in ("together", "separately") for c in ("paper", "every_rock")
    )


@pytest.mark.parametrize("counting", ["paper", "every_rock"])
@pytest.mark.parametrize("seed", SEEDS)
def test_less_traffic_or_a_rarer_rock_never_raises_a_risk(seed, counting):
    document, chance = site(seed)
    for element in document["elements"]:
        element |= {"counting": counting} if "counting" in element else {}
    before, share = best_estimate(document), chance.choice([0.9, 0.5, 0.01])
    if seed % 2:
        chance.choice(document["hazards"])["annual_probability"] *= share
    else:
        for part in (part for element in document["elements"] for part in (element, *element.get("subgroups", ()))):
            part |= {name: part[name] * share for name in ("vehicles_per_day", "traverses_per_year") if name in part}
    after = best_estimate(document)
    assert after["individual"]["risk"] <= before["individual"]["risk"] * (1 + 1e-12)
    assert after["pll"]["value"] <= before["pll"]["value"] * (1 + 1e-12)
    assert VERDICTS.index(after["societal"]["verdict"]) <= VERDICTS.index(before["societal"]["verdict"])


@pytest.mark.parametrize("seed", range(120))
def test_a_second_barrier_or_more_inspection_never_raises_the_pfd(seed):
    chance = random.Random(seed)
    life = chance.uniform(1, 100)
    given = {
        "hidden_failures_per_year": 10 ** chance.uniform(-5, 1.5),
        "evident_failures_per_year": chance.choice([0, 10 ** chance.uniform(-2, 2)]),
        "repair_days": chance.uniform(0, 100),
        "inspection_interval_years": chance.uniform(0.1, life),
        "coverage": chance.choice([0, 1, chance.random()]),
        "common_cause": chance.choice([0, 1, chance.random()]),
        "second_barrier": chance.random() < 0.5,
    }
    improvements = (
        {"second_barrier": True},
        {"inspection_interval_years": given["inspection_interval_years"] / chance.randint(2, 5)},
        {"coverage": (given["coverage"] + 1) / 2},
    )
    now = Reliability(**given).pfd(life).value
    assert all(
        0 <= Reliability(**given | better).pfd(life).value <= now * (1 + 1e-9) <= 1.000001 for better in improvements
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_a_measure_never_lowers_a_cost(seed):
    document, chance = site(seed)
    change = {"input": "hazards.h0.annual_probability", "factor": 0.5}
    document["appraisal"] = {"discount_rate": chance.choice([0, 0.07])}
    document["options"] = [
        {
            "key": key,
            "name": key,
            "capital_cost": chance.choice([0, 10 ** chance.uniform(2, 7)]),
            "annual_cost": chance.choice([0, 10 ** chance.uniform(2, 5)]),
            "design_life_years": chance.choice([0.5, 2, 40, 120]),
            "changes": [change],
        }
        for key in "ab"
    ] + [{"key": "both", "name": "both", "combines": ["a", "b"]}]
    a, b, both = best_estimate(document)["options"].values()
    assert both["equivalent_annual_cost"] == close(float(a["equivalent_annual_cost"] + b["equivalent_annual_cost"]))
    assert both["whole_life_cost"] >= max(a["whole_life_cost"], b["whole_life_cost"]) * (1 - 1e-12)


@pytest.mark.parametrize("counting", ["paper", "every_rock", None])
@pytest.mark.parametrize("seed", range(20))
def test_a_closure_that_avoids_four_fifths_of_a_risk_saves_four_fifths(seed, counting):
    document, _ = site(seed)
    changes = []
    for element in document["elements"]:
        element |= {"counting": counting} if "counting" in element else {}
        within = (f"elements.{element['key']}.exposures.{each['hazard']}" for each in element["exposures"])
        changes += [{"input": f"{address}.presence_factor", "factor": 0.2} for address in within]
    result = best_estimate(
        document | {"options": [{"key": "c", "name": "C", "design_life_years": 1, "changes": changes}]}
    )
    closed = result["options"]["c"]
    assert closed["pll_saved"] == close(4 * closed["pll"]["value"], 5e-3)
    assert closed["individual"]["risk"] == close(0.2 * result["individual"]["risk"], 5e-3)
