"""A measure over a selection of hazards, closing a road, and what the comparison says of them."""

import math

import pytest

from assessments.engine import best_estimate, calculate
from assessments.web.templatetags import money
from tests.support.documents import case, close, fault, sectioned

from .conftest import draft, edit, start
from .test_options import COSTS, options_of

THREE = ["Section 3", "Section 4", "Section 5"]


def measure(user, assessment, kind):
    return user.get(f"/assessments/{assessment.pk}/measures/{kind}")


def changed(assessment):
    return [change["input"].split(".")[-2] for change in draft(assessment).data["options"][-1]["changes"]]


@pytest.mark.parametrize("document", [sectioned(), fault("cliff-track")], ids=["stated", "implied by names"])
def test_rocks_under_a_metre_in_three_sections_are_one_measure(owner, document):
    page = measure(owner, assessment := start(owner, document), "stabilise/")
    shown = page.save({"sections": THREE, "size_under": "1"}, "Show which")
    assert "3 hazards chosen Section 3, 0.2 m rocks Section 4, 0.2" in shown.text
    assert "options" not in draft(assessment).data
    compared = shown.save(COSTS | {"share": "90%"})
    assert changed(assessment) == ["s3-0-2", "s4-0-2", "s5-0-2"]
    assert "“Stabilise rocks under 1 m in Sections 3, 4 and 5” is saved. It applies to 3 hazards" in compared.text
    form = compared.follow("Stabilise rocks").follow("Change Annual probability of 3 hazards")
    assert (form.value("size_under"), form.value("share"), form.form()[0]["sections"]) == ("1", "0.9", THREE)
    form.save({"size_under": "", "size_from": "1", "sections": THREE[:1]})
    assert changed(assessment) == ["s3-1", "s3-3"]
    assert draft(assessment).data["options"][0]["name"] == "Stabilise rocks of 1 m or more in Section 3"


def test_a_barrier_below_all_27_is_one_line_worked_once_and_removed_as_one(owner):
    assessment = start(owner, sectioned())
    reliable = {"reliability-hidden_failures_per_year": "0.02", "reliability-inspection_interval_years": "1"}
    page = measure(owner, assessment, "barrier/").save(
        COSTS | reliable | {"size_from": "0.1", "catches": "0.9", "protects": "track"}
    )
    assert "Barrier below all 27 hazards (annual probability of 27 hazards)" in page.text
    working = best_estimate(draft(assessment).document)["working"][-1]
    assert [figure["symbol"] for figure in working["figures"]].count("PFD") == 1
    page.follow("Barrier below all").follow("Close during rain").save({"share": "0.5", "protects": "track"})
    option = edit(owner, assessment, "options.barrier-below-all-27-hazards")
    assert len(option.tree.xpath("//main//tbody/tr")) == 2
    option.save(button="Remove Annual probability")
    assert {change["measure"] for change in draft(assessment).data["options"][0]["changes"]} == {
        "Close during rain: Track"
    }


def test_a_link_can_start_the_selection_and_a_doubtful_one_is_refused(owner):
    document = sectioned()
    document["elements"][0]["exposures"][0] |= {"impact": "burial"}  # so its length is no size
    assessment = start(owner, document)
    page = measure(owner, assessment, "remove/?hazards=s2-1,s7-3,gone")
    assert page.form()[0]["hazard"] == ["s2-1", "s7-3"] and "2 hazards chosen" in page.text
    assert "but not both" in page.submit(COSTS | {"sections": THREE}).errors[0]
    assert "Choose what it applies to" in page.submit(COSTS | {"hazard": None}).errors[0]
    assert page.submit(COSTS | {"hazard": None, "size_under": "0.2"}).errors == [
        "No hazard there has a size under 0.2 m"
    ]
    saved = page.save(COSTS | {"hazard": None, "size_under": "200 cm", "sections": ["Section 1"]})
    assert changed(assessment) == ["s1-1"] and "no size is known: Section 1, 0.2 m rocks" in saved.text
    measure(owner, assessment, "reroute/?hazards=s9-0-2,s9-1,s9-3").save(COSTS | {"protects": "track"})
    assert draft(assessment).data["options"][1]["name"] == "Reroute around Section 9"


def test_the_comparison_gives_the_governing_point_against_its_limit(owner):
    assessment = start(owner, case("guideline-5-track"))
    societal = case("guideline-5-track.expected")["societal"]
    (point,) = societal["curve"]  # walkers in single file: N is 1, where the guideline's limit is 1e-3
    page = measure(owner, assessment, "close/").save(COSTS | {"share": "0.99"})
    now, after = (" ".join(c.text_content().split()) for c in page.tree.xpath('//tr[th="Governing F a year"]/td'))
    ratio = point["f"] / 1e-3
    assert f"at N = 1 {ratio:.2g} times the limit of 1.00 × 10⁻³" in now and f"{ratio:.2g}% of the limit" in after


def test_money_has_three_figures():
    shown = [money(value) for value in (12.4, 1234, 141_499, 999_600, 1_234_567, -45_678, 999_999_999)]
    assert shown == ["12", "1,230", "141,000", "1 million", "1.23 million", "-45,700", "1 billion"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "counting"), [("road-rockfall", "paper"), ("road-rockfall", "every_rock"), ("road-debris-flow", None)]
)
def test_a_closed_road_has_no_risk(owner, name, counting):
    document = case(name) | {"options": [], "uncertainty": {"samples": 50}}
    road = document["elements"][0]
    road |= {"counting": counting} if counting else {}
    busiest = road.get("subgroups", [road])[0]
    busiest["vehicles_per_day"] = {"value": busiest["vehicles_per_day"], "low": 0, "high": 1e5}
    assessment = start(owner, document)
    measure(owner, assessment, "close-road/").save(COSTS)
    page = measure(owner, assessment, "close/").save(COSTS | {"share": "100%"})
    assert page.text.count("No deaths") == 2 and "the individual makes no trips" in page.text
    result = calculate(draft(assessment).document)
    for key, option in result["options"].items():
        sampled = result["uncertainty"]["options"][key]
        assert option["individual"]["risk"] == option["pll"]["value"] == 0 and option["tolerable"]
        assert sampled["individual"]["mean"] == sampled["pll"]["mean"] == 0
        assert option["pll_saved"] == close(result["pll"]["value"]) and math.isfinite(option["cost_per_life_saved"])


def test_a_patrol_on_a_closed_road_keeps_its_risk(owner):
    document = case("road-rockfall")
    road, before = document["elements"][0], best_estimate(document)["individual"]["risk"]
    at = f"elements.{road['key']}"
    changes = [{"input": f"{at}.vehicles_per_day", "factor": 0}]
    changes.append({"input": f"{at}.individual.traverses_per_year", "factor": 0.1})
    document["options"] = [{"key": "shut", "name": "Shut", "design_life_years": 5, "changes": changes}]
    assert options_of(start(owner, document))[0]["individual"]["risk"] == close(before / 10)


def test_a_barrier_for_one_element_leaves_out_the_hazards_that_do_not_reach_it(owner):
    assessment = start(owner, sectioned())
    measure(owner, assessment, "barrier/").save(
        COSTS | {"sections": ["Section 9"], "catches": "0.9", "protects": "picnic-spot"}
    )
    assert changed(assessment) == ["s9-1", "s9-3"]
