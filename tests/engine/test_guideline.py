"""Verdicts on their limits, the decisions taken where the guideline is silent, and its warnings."""

import math

import pytest

from assessments.engine import DocumentError, best_estimate
from assessments.engine.document.criteria import published
from assessments.engine.working.notation import risk_text
from assessments.engine.working.probability import once, twice, union
from tests.support.documents import case


def hut(p_h, spatial=1, time=1, people=1, **top):
    document = case("guideline-2-lookout") | top
    element = document["elements"][0]
    document["hazards"][0]["annual_probability"], element["exposures"][0]["spatial_probability"] = p_h, spatial
    element["individual"]["temporal_probability"] = time
    element["subgroups"][0] |= {"people": people, "temporal_probability": 1}
    return document


def codes(document):
    return {warning["code"] for warning in best_estimate(document)["warnings"]}


@pytest.mark.parametrize(
    ("factors", "development", "verdict"),
    [
        ((0.01, 0.1, 0.1), "existing", "unacceptable"),
        ((0.001, 0.1, 0.1), "existing", "tolerable"),
        ((1e-4 * (1 - 1e-12), 1, 1), "existing", "unacceptable"),
        ((1e-4 * (1 - 1e-8), 1, 1), "existing", "tolerable"),
        ((1e-5, 1, 1), "new", "unacceptable"),
        ((1e-6, 1, 1), "new", "tolerable"),
        ((9.99e-7, 1, 1), "new", "acceptable"),
    ],
)
def test_an_individual_risk_on_a_limit_does_not_pass_it(factors, development, verdict):
    assert best_estimate(hut(*factors, development=development))["individual"]["verdict"] == verdict


@pytest.mark.parametrize(
    ("f", "n", "top", "verdict"),
    [
        (1e-4, 10, {}, "unacceptable"),
        (0.99e-4, 10, {}, "tolerable"),
        (1.9e-3, 0.5, {}, "tolerable"),  # the line keeps rising below N = 1
        (0.99e-5, 1000, {}, "tolerable"),  # and levels off
        (1e-5, 1000, {}, "unacceptable"),
        (1e-12, 1, {}, "tolerable"),  # no acceptable zone is claimed
        (0, 1, {}, "acceptable"),
        (1e-5, 10, {"development": "new"}, "unacceptable"),
        (1e-6, 1000, {"criteria": "hong_kong"}, "unacceptable"),
        (1e-12, 5000, {"criteria": "hong_kong"}, "tolerable"),
        (1e-12, 5001, {"criteria": "hong_kong"}, "unacceptable"),
        (1.9e-3, 1, {"criteria": "hong_kong", "toe_length_m": 1000}, "tolerable"),
        (
            0.9e-3,
            1,
            {"criteria": "hong_kong", "toe_length_m": 100},
            "tolerable",
        ),  # a short toe does not tighten them
        (1.9e-3, 1, {"toe_length_m": 1000}, "unacceptable"),
        (0.9e-5, 1, {"criteria": "hong_kong_three_zone"}, "acceptable"),
        (1e-5, 10, {"criteria": "uk_hse"}, "tolerable"),
        (1e-3, 10, {"criteria": "uk_hse"}, "unacceptable"),
    ],
)
def test_societal_verdicts(f, n, top, verdict):
    assert best_estimate(hut(f, people=n, **top))["societal"]["verdict"] == verdict


def test_hong_kong_flags_intense_scrutiny_and_has_no_acceptable_individual_risk():
    assert {"intense_scrutiny", "other_criteria"} <= codes(document := hut(1e-9, people=2000, criteria="hong_kong"))
    assert best_estimate(document)["individual"]["verdict"] == "tolerable"


def test_rounding_never_contradicts_the_verdict():
    assert risk_text(6.849e-6, [1e-5, 1e-4]) == "6.8 × 10⁻⁶ (1 in 146,000)"
    assert risk_text(9.9996e-5, [1e-5, 1e-4]).startswith("9.9996 × 10⁻⁵")


def test_tiny_and_certain_probabilities_keep_their_digits():
    assert once(1e-15, 1000) == pytest.approx(1e-12, rel=1e-11, abs=0)
    assert union([1e-15, 2e-15]) == pytest.approx(3e-15, rel=1e-13, abs=0)
    assert (once(1, 0.5), once(1, 0), union([1, 0.3])) == (1, 0, 1)


@pytest.mark.parametrize(("p", "n"), [(0.1, 5), (1e-9, 1000), (3e-8, 3400), (1, 2)])
def test_two_or_more_impacts_is_binomial(p, n):
    terms = (math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(2, min(n, 20) + 1))
    assert twice(p, n) == pytest.approx(sum(terms), rel=1e-7, abs=0)


def test_a_static_hazard_more_often_than_yearly_keeps_the_expected_deaths():
    result = best_estimate(document := hut(3, spatial=0.5, time=0.2, people=4))
    assert result["individual"]["risk"] == pytest.approx(1 - 0.9**3)
    assert result["societal"]["curve"][0]["f"] == pytest.approx(0.875)
    assert result["societal"]["pll"] == pytest.approx(3 * 0.5 * 4)
    assert "frequent_hazard" in codes(document)


def test_societal_risk_starts_when_the_elements_add_up_to_ten_people():
    document = case("guideline-4-ranger")
    document["elements"] = [document["elements"][0] | {"key": key, "exposed_population": 5} for key in "ab"]
    with pytest.raises(DocumentError, match=r"elements\.b\.subgroups: needs at least one"):
        best_estimate(document)
    document["elements"][0]["exposed_population"] = 4
    result = best_estimate(document)
    one = 0.2 * 104 * 2 * 8e-8 / 3
    assert result["societal"] is None
    assert result["pll"] == {"value": pytest.approx(9 * one), "upper_estimate": True}
    assert result["individual"]["risk"] == pytest.approx(2 * one - one**2, rel=1e-9, abs=0)  # one key, so one person
    assert "hazard_reaches_several" in codes(document)


def test_it_warns_when_the_rounded_constant_decides_a_verdict():
    document = case("guideline-6-bus")
    assert "verdict_rests_on_simplification" not in codes(document)
    document["elements"][0]["individual"]["traverses_per_year"] = 360  # 9.9e-6 as printed, 1.03e-5 exactly
    assert "verdict_rests_on_simplification" in codes(document)


@pytest.mark.parametrize(
    ("length", "given", "warned"), [(2, 0.69, True), (2, 0.7, False), (0.2, 0.27, True), (0.2, 0.28, False)]
)
def test_it_warns_of_a_vulnerability_below_the_one_it_replaces(length, given, warned):
    document = case("guideline-4-ranger")
    document["elements"][0]["exposures"][0] |= {"length_m": length, "vulnerability": given}
    assert ("vulnerability_lowered" in codes(document)) == warned


def test_the_remaining_warnings():
    document = case("guideline-3-office-per-subgroup")
    document["hazards"][0]["shares_trigger_with"] = ["boulder"]
    document["hazards"].append(document["hazards"][1] | {"key": "spare"})
    document["elements"][0] |= {"exposed_population": 10}
    document["elements"][0]["individual"]["vulnerability"] = 0.1
    assert codes(document) == {
        "pairs_per_subgroup",
        "subgroup_exceeds_population",
        "vulnerability_lowered",
        "hazards_dependent",
        "hazard_reaches_nothing",
        "independence_unconfirmed",
    }
    assert codes(case("guideline-1-cabin")) == set()


def test_criteria_that_only_claim_to_be_the_published_ones_are_warned_of():
    genuine = published()["npws"]
    assert codes(hut(1e-6, criteria=genuine)) == set()
    assert codes(hut(1e-6, criteria=genuine | {"existing": genuine["existing"] | {"unacceptable_f": 0.1}})) == {
        "criteria_altered"
    }


def test_inputs_that_leave_nobody_exposed_are_warned_of():
    assert "nobody_exposed" in codes(hut(1e-3, people=0))
