"""The sites in tests/faults. Each right value is worked out here, from the equations in the manual."""

import math

import pytest

from assessments.engine import DocumentError, best_estimate, calculate
from assessments.engine.document.barrier import Reliability
from assessments.engine.document.criteria import published
from assessments.exchange.hazard_table import read_hazard_table
from assessments.findings.terminal import summary
from tests.support.documents import CASES, case, close, fault

PER_ROCK = (5.4 * 0.2 + 0.5 * 0.1 * 270 / 2) / (1000 * 80 * 8760) + 0.3 * 0.5 * 0.0111 * 0.049 / 91_250


def dependencies(result):
    return {(entry["code"], entry["risk"], entry["verdict"]) for entry in result["depends_on"]}


def warnings(result):
    return {warning["code"]: warning["message"] for warning in result["warnings"]}


def curve(result):
    return [(point["n"], point["f"]) for point in result["societal"]["curve"]]


def test_one_slide_strikes_three_huts_together_unless_the_practitioner_says_not():
    result = best_estimate(document := fault("one-slide-three-huts"))
    assert (curve(result), result["societal"]["verdict"]) == ([(55, 2e-5)], "unacceptable")
    assert "worse verdict" in warnings(result)["hazard_reaches_several"]
    assert result["elements"]["hutA"]["societal"]["curve"][0]["n"] == 30
    document["hazards"][0]["strikes"] = "separately"
    apart = best_estimate(document)
    assert (apart["societal"]["verdict"], warnings(apart)) == ("tolerable", {})
    assert apart["pll"]["value"] == close(result["pll"]["value"]) == close(55 * 2e-5)


def test_places_are_struck_in_the_order_of_their_chances():
    document = fault("one-slide-three-huts")
    document["hazards"][0] |= {"strikes": "together", "annual_probability": 0.5}
    for element, chance in zip(document["elements"], (0.2, 1, 0.5), strict=True):
        element["exposures"][0]["spatial_probability"] = chance
    assert curve(best_estimate(document)) == close([(15.0, 0.5), (25.0, 0.25), (55.0, 0.1)])


def test_samples_follow_the_reading_that_the_best_estimate_settles():
    document = fault("one-slide-three-huts")
    document["hazards"][0]["annual_probability"] = {"value": 2e-5, "low": 1e-5, "high": 2e-5, "distribution": "uniform"}
    chances = calculate(document)["uncertainty"]["societal"]["chances"]
    assert chances["unacceptable"] == pytest.approx((2e-5 - 1e-3 / 55) / 1e-5, abs=0.005)


def test_an_option_is_settled_afresh_and_compared_like_with_like():
    document = fault("one-slide-three-huts")
    document["hazards"][0]["annual_probability"] = 2e-3  # unacceptable either way
    change = {"input": "hazards.x.annual_probability", "factor": 0.01}
    result = best_estimate(
        document | {"options": [{"key": "o", "name": "O", "design_life_years": 1, "changes": [change]}]}
    )
    assert len(curve(result)) == 3 and curve(result["options"]["o"]) == close([(55.0, 2e-5)])
    assert not result["options"]["o"]["tolerable"]


@pytest.mark.parametrize(
    ("name", "risk", "verdict", "code"),
    [
        ("level-line", "societal", "tolerable", "level_line"),
        ("nine-people", "societal", None, "population_threshold"),
        ("one-ranger-two-keys", "individual", "tolerable", "same_person"),
        ("four-frequent-hazards", "societal", "tolerable", "union"),
        ("long-toe", "societal", "tolerable", "toe_scaling"),
    ],
)
def test_the_guidelines_verdict_stands_with_what_it_depends_on(name, risk, verdict, code):
    result = calculate(document := fault(name))
    assert (result[risk] and result[risk]["verdict"]) == verdict
    assert {each for each in dependencies(result) if each[0] != "all_frequencies"} == {(code, risk, "unacceptable")}
    (entry,) = (each for each in result["depends_on"] if each["code"] == code)
    assert entry["condition"] in summary(document, result)


def test_the_sentence_for_nine_people():
    result = best_estimate(fault("nine-people"))
    assert result["pll"]["value"] == close(0.027)
    assert "Unacceptable if the nine people exposed are really ten." in [
        each["message"] for each in result["depends_on"]
    ]


def test_a_robust_verdict_depends_on_nothing_and_a_later_version_has_no_doubtful_level_part():
    assert best_estimate(case("guideline-4-ranger"))["depends_on"] == []
    criteria = published()["npws"] | {"version": 2}
    assert {each[0] for each in dependencies(best_estimate(fault("level-line") | {"criteria": criteria}))} == {
        "all_frequencies"
    }


def test_linked_hazards_are_tried_as_one_event_which_kills_nobody_twice():
    document = fault("one-slide-three-huts")
    document["hazards"] = [document["hazards"][0] | {"key": key, "shares_trigger_with": ["a"]} for key in "abc"]
    for element, key in zip(document["elements"], "abc", strict=True):
        element["exposures"][0]["hazard"] = key
    assert ("linked_hazards", "societal", "unacceptable") in dependencies(best_estimate(document))
    hut = document["elements"][0]
    document["elements"] = [hut | {"exposures": [hut["exposures"][0] | {"hazard": key} for key in "abc"]}]
    hut["subgroups"][0]["people"] = hut["exposed_population"] = 2000  # killed thrice, they would pass Hong Kong's 5,000
    document |= {
        "criteria": "hong_kong",
        "hazards": [each | {"annual_probability": 1e-9} for each in document["hazards"]],
    }
    result = best_estimate(document)
    assert result["societal"]["verdict"] == "tolerable" and "linked_hazards" not in {e[0] for e in dependencies(result)}


def test_readings_that_matter_only_together_are_listed_together():
    document = fault("one-ranger-two-keys")
    for hazard in document["hazards"]:
        hazard["annual_probability"] = 2e-4  # 2e-5 each: only twice that and then three times passes 1e-4
    (entry,) = (each for each in best_estimate(document)["depends_on"] if each["risk"] == "individual")
    assert (entry["code"], entry["codes"], entry["verdict"]) == (
        "combined",
        ["same_person", "all_frequencies"],
        "unacceptable",
    )


def test_a_track_imported_by_section_depends_on_its_walker_being_one_person():
    table = (CASES.with_name("faults") / "track-by-section.csv").read_bytes()
    nine, one = (best_estimate(read_hazard_table(table, "T", one_person=each).document) for each in (False, True))
    worst_section = 104 / 2 * (10 * 0.2 * 0.2 * 1.6e-7 + (0.5 * 1 + 0.05 * 3) * 8e-8)
    assert (nine["individual"]["risk"], nine["individual"]["verdict"]) == (close(worst_section, 1e-5), "acceptable")
    assert ("same_person", "individual", "tolerable") in dependencies(nine)
    assert (one["individual"]["risk"], one["individual"]["verdict"]) == (close(3.66 * worst_section, 1e-4), "tolerable")


@pytest.mark.parametrize("length", [3, 20, 50])
def test_a_short_slope_no_longer_hides_its_rocks(length):
    document = fault("road-short-slope")
    document["elements"][0]["exposures"][0]["length_m"] = length
    result = best_estimate(document)
    assert curve(result) == close([(1.0, 2.5 * PER_ROCK * 250 * 365)]) == close([(1.0, 2.75e-3)], 2e-3)
    assert result["societal"]["verdict"] == "unacceptable"
    document["elements"][0]["counting"] = "paper"
    by_paper = best_estimate(document)
    assert by_paper["societal"]["verdict"] == "tolerable"
    assert ("road_counting", "societal", "unacceptable") in dependencies(by_paper)


def test_a_drivers_risk_follows_the_rocks_and_not_the_traffic():
    assert (
        best_estimate(fault("road-rare-rock"))["individual"]["risk"] == close(470e-6 * PER_ROCK) == close(5.7e-12, 0.01)
    )
    result = best_estimate(fault("road-less-traffic"))
    assert (
        result["individual"]["risk"] == result["options"]["cap"]["individual"]["risk"] == close(470 * 0.05 * PER_ROCK)
    )


def test_failures_that_inspection_misses_build_up_over_a_barriers_life():
    option = best_estimate(fault("barrier-coverage"))["options"]["b"]
    assert option["changes"][0]["after"] == close(0.004 * (0.02 + 0.98 * 0.247), 2e-3) and not option["tolerable"]
    frail = {"hidden_failures_per_year": 0.5, "inspection_interval_years": 10}
    assert [round(Reliability(**frail, second_barrier=two).pfd(50).value, 3) for two in (False, True)] == [0.801, 0.708]


def test_a_barrier_protects_only_the_elements_that_it_is_said_to():
    document = fault("barrier-two-places")
    assert "protects_all" in warnings(best_estimate(document)["options"]["net"])
    document["options"][0]["changes"][0]["protects"] = ["cabin-below"]
    option = best_estimate(document)["options"]["net"]
    assert (option["pll"]["value"], option["individual"]["risk"]) == close((0.004 * 1.02, 2e-6))
    assert not option["tolerable"] and not warnings(option)
    for protects, problem in ((["gone"], "“gone”, which is not an element"), ([], "protects no element")):
        document["options"][0]["changes"][0]["protects"] = protects
        with pytest.raises(DocumentError, match=problem):
            best_estimate(document)


def test_a_cheap_sign_does_not_shorten_the_life_of_what_it_is_added_to():
    result = best_estimate(fault("cheap-sign"))
    costs = {key: option["equivalent_annual_cost"] for key, option in result["options"].items()}
    assert costs == {"berm": 7500, "close": 20_000, "sign": 250, "close-sign": 20_250, "berm-sign": 7750}
    assert result["appraisal"]["cheapest_tolerable"] == "berm"
    both = result["options"]["close-sign"]
    assert (both["design_life_years"], both["whole_life_cost"]) == (40, 810_000)
    assert both["cost_per_life_saved"] == close(20_250 / (0.005 * 4 * 12 * 300 / 8760 * (1 - 0.099)))


def test_an_options_residual_pll_is_worked_in_its_own_section():
    result = best_estimate(fault("cheap-sign"))
    (berm,) = (section for section in result["working"] if section["address"] == "options.berm")
    lines = {figure["symbol"]: figure for figure in berm["figures"]}
    assert lines["F′"]["value"] == close(0.005 * 0.05) and lines["F′"]["substituted"] == "(2.5 × 10⁻⁴) × 1"
    assert lines["PLL_after"]["value"] == close(0.005 * 0.05 * 4 * 12 * 300 / 8760)


def test_an_empty_record_has_a_sensible_mean_or_a_warning():
    document = fault("empty-record")
    assert "range_drives_mean" in warnings(calculate(document))
    stated = document["hazards"][0]["annual_probability"]
    document["hazards"][0]["annual_probability"] = {"record": stated["record"], "distribution": "evidence"}
    result = calculate(document)
    assert result["uncertainty"]["pll"]["mean"] == close(0.2 / 50 * 2, 0.03) and not warnings(result)


def factors_of_safety(result, column=3):
    (table,) = (each for section in result["working"] for each in section["exhibits"] if each["kind"] == "table")
    return [float(row[column].split()[0]) for row in table["rows"]]


def test_a_slope_on_rock_is_shown_both_ways_until_the_base_is_stated():
    result = best_estimate(document := fault("slope-on-rock"))
    assert [round(factors_of_safety(result, column)[0], 2) for column in (3, 4)] == [1.16, 0.85]
    document["hazards"][0]["annual_probability"]["rain_on_slope"]["base"] = "impermeable"
    assert curve(result := best_estimate(document)) == [(0.3, 1)] and "always_fails" in warnings(result)


def test_suction_cannot_quietly_hold_a_slope_up():
    result = best_estimate(document := fault("slope-suction"))
    dry = math.tan(math.radians(33)) / math.tan(math.radians(40)) + 2 / (19 * 1.5 * math.sin(math.radians(80)) / 2)
    assert factors_of_safety(result)[0] == pytest.approx(dry, abs=5e-4) == pytest.approx(0.92, abs=5e-3)
    assert result["individual"]["verdict"] == "unacceptable" and "slope_assumed" in warnings(result)
    change = {"input": "hazards.h.annual_probability", "factor": 0.01}
    document["options"] = [{"key": "o", "name": "O", "design_life_years": 1, "changes": [change]}]
    assert best_estimate(document)["options"]["o"]["individual"]["risk"] == close(1 * 0.01 * 0.1)


def test_a_range_follows_a_slope_that_is_read_more_cautiously_than_it_was_stated():
    document = fault("slope-suction")
    document["hazards"][0]["annual_probability"] |= {"low": 2.5e-4, "high": 5e-4, "distribution": "uniform"}
    assert calculate(document)["uncertainty"]["individual"]["mean"] == close(0.75 * 0.1, 0.01)


def test_surviving_short_storms_is_no_upper_bound():
    document = fault("slope-short-storms")
    assert "only durations of 1 h" in warnings(best_estimate(document))["upper_bound"]
    storm = {"annual_exceedance": 0.5, "rainfall_mm": 5, "duration_h": 48}
    document["hazards"][0]["annual_probability"]["rain_on_slope"]["storms"].append(storm)
    assert "duration" not in warnings(best_estimate(document))["upper_bound"]


def test_more_impacts_than_events_keeps_the_guidelines_figure_with_a_warning():
    result = best_estimate(fault("more-impacts-than-events"))
    assert curve(result) == close([(1.0, 1 - math.exp(-0.001 * 200 * 1.1e-7 / 2 * 1e6))], 1e-6)
    assert "several units" in warnings(result)["impacts_exceed_events"]


def test_hints_are_only_for_inputs_that_can_be_doubted_or_changed():
    points = calculate(fault("needless-hints"))["sensitivity"]["tipping_points"]
    named = {point["input"].rpartition(".")[2] for point in points}
    assert {"annual_probability", "vehicles_per_day"} <= named
    assert not named & {"channels", "channel_width_m", "carriageway_width_m", "length_m", "stopping_distance_m"}
    road = calculate(fault("road-less-traffic"))["sensitivity"]["tipping_points"]
    assert all(point["value"] >= 470 / 365 for point in road if point["input"].endswith("vehicles_per_day"))


def test_a_real_track_tips_only_when_its_frequencies_move_together():
    result = calculate(document := fault("cliff-track"))
    assert not [point for point in result["sensitivity"]["tipping_points"] if point["risk"] == "societal"]
    (point,) = (
        p for p in result["sensitivity"]["shared_tipping_points"] if p["risk"] == "societal" and len(p["inputs"]) == 27
    )
    for margin, verdict in ((1, "tolerable"), (1.001, "unacceptable")):
        hazards = [
            h | {"annual_probability": h["annual_probability"] * point["factor"] * margin} for h in document["hazards"]
        ]
        assert best_estimate(document | {"hazards": hazards})["societal"]["verdict"] == verdict


def test_frequencies_that_share_a_basis_move_together():
    document = fault("cliff-track")
    for hazard in document["hazards"][::3]:
        hazard["basis"] = "The ranger's log."
    shared = calculate(document)["sensitivity"]["shared_tipping_points"]
    assert [f"hazards.{h['key']}.annual_probability" for h in document["hazards"][::3]] in [p["inputs"] for p in shared]


def test_a_small_rock_strikes_part_of_a_party_and_the_rest_are_still_targets():
    document = fault("cliff-track")
    before = best_estimate(document)
    assert [each["code"] for each in before["warnings"]].count("small_rock_strikes_many") == 1
    for exposure in document["elements"][0]["exposures"][::3]:
        exposure["overrides"] = {"schools": {"people": 2}}
    after = best_estimate(document)
    pair = after["elements"]["track"]["hazards"]["s1-0-2"]["pairs"][2]
    assert (pair["n"], pair["f"]) == close((2.0, 2 * 0.2 * 0.2 * 1.6e-7 / 1.5 * 160 * 25 / 2), 1e-4)
    assert after["pll"]["value"] == close(before["pll"]["value"], 1e-4)
    assert not warnings(after).keys() & {"small_rock_strikes_many", "direct_hits_only"}
    document["elements"][0]["exposures"][0]["overrides"] = {"ranger": {"people": 1}}
    with pytest.raises(DocumentError, match="only for a subgroup"):
        best_estimate(document)


def test_example_3s_two_tolerable_risks_make_an_unacceptable_one():
    result = calculate(document := case("guideline-3-office"))
    assert [hazard["alone"]["individual"]["verdict"] for hazard in result["hazards"].values()] == ["tolerable"] * 2
    assert "No hazard alone makes the individual risk worse than tolerable" in summary(document, result)


@pytest.mark.parametrize(
    ("name", "hazard", "exposure", "code"),
    [
        ("guideline-4-ranger", {}, {"length_m": 200}, "boulder_implausible"),
        ("guideline-4-ranger", {}, {"length_m": 0.0002}, "value_unusual"),
        ("guideline-4-ranger", {}, {"overrides": {"ranger": {"speed_kmh": 300}}}, "value_unusual"),
        ("guideline-4-ranger", {"annual_probability": 200}, {}, "frequency_implausible"),
        ("guideline-2-lookout", {"annual_probability": 5}, {}, "frequent_hazard"),
        ("guideline-2-lookout", {"annual_probability": 5}, {}, "deaths_exceed_people"),
        ("road-rockfall", {}, {"deaths_per_fatal_accident": 300}, "deaths_exceed_people"),
    ],
)
def test_what_is_implausible_is_flagged_and_still_calculated(name, hazard, exposure, code):
    document = case(name)
    assert code not in warnings(best_estimate(document))
    document["hazards"][0] |= hazard
    document["elements"][0]["exposures"][0] |= exposure
    assert code in warnings(best_estimate(document))


def test_a_reader_meets_each_matter_once():
    document = fault("road-short-slope")
    road = document["elements"][0] | {"counting": "paper"}
    document["hazards"] = [document["hazards"][0] | {"key": f"h{i}", "annual_probability": i + 1} for i in range(16)]
    document["elements"] = [road | {"exposures": [road["exposures"][0] | {"hazard": f"h{i}"} for i in range(16)]}]
    codes = [warning["code"] for warning in best_estimate(document)["warnings"]]
    assert {"road_cap", "road_floor", "road_saturation"} <= set(codes) and len(codes) == len(set(codes))
    track = fault("cliff-track")
    for exposure in track["elements"][0]["exposures"]:
        exposure["vulnerability"] = 0.1
    text = summary(track, best_estimate(track))
    assert text.count("is lower than the 0.7") == text.count("Several elements are within reach") == 1
    track["elements"][0]["subgroups"][0]["speed_kmh"] = 16
    assert "vehicles" not in text and "direct_hits_only" in warnings(best_estimate(track))


def test_answering_together_cannot_quietly_better_a_verdict():
    document = fault("one-slide-three-huts")
    document["hazards"][0] |= {"annual_probability": 1e-3, "strikes": "together"}
    for element, chance in zip(document["elements"], (0.2, 0.1, 0.06), strict=True):
        element["exposures"][0]["spatial_probability"], element["subgroups"][0]["people"] = chance, 4
    result = best_estimate(document)  # at N = 4 the limit is 2.5e-4, and F is 2e-4 together but 3.6e-4 apart
    assert result["societal"]["verdict"] == "tolerable"
    assert ("struck_separately", "societal", "unacceptable") in dependencies(result)


def test_a_pair_for_each_subgroup_cannot_quietly_better_a_verdict():
    document = fault("one-slide-three-huts")
    hut, document["hazards"][0]["annual_probability"] = document["elements"][0], 2e-4
    groups = [hut["subgroups"][0] | {"key": f"g{i}", "people": n} for i, n in enumerate((4.4, 2, 1.2, 0.4))]
    result = best_estimate(document | {"elements": [hut | {"subgroups": groups, "pairs": "per_subgroup"}]})
    assert result["societal"]["verdict"] == "tolerable"  # 4.4 × 2e-4, where together they are 8 × 2e-4
    assert ("subgroups_together", "societal", "unacceptable") in dependencies(result)
