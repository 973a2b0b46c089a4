"""Mitigation options, through their pages."""

import pytest

from assessments.engine import best_estimate
from assessments.web.options.forms import MEASURES
from tests.support.documents import case, close, example, fault, many_hazards

from .conftest import draft, edit, start

COSTS = {"option-capital_cost": "10,000", "option-design_life_years": "20"}


EVERY_METHOD = ["guideline-3", "guideline-5", "road-rockfall", "road-debris-flow", "hillside"]


@pytest.mark.parametrize("slug", EVERY_METHOD)
def test_every_measure_that_is_offered_lowers_the_risk_of_every_method(owner, slug):
    assessment = start(owner, example(slug, bare=True))
    url, offered = f"/assessments/{assessment.pk}/", []
    for kind, measure in MEASURES.items():
        if measure.LABEL in owner.get(f"{url}options/").text:
            page = owner.get(f"{url}measures/{kind}/")
            names = page.form()[2]
            first = {
                n: page.tree.xpath(f'//input[@name="{n}"]/@value | //select[@name="{n}"]/option[2]/@value')[0]
                for n in names & {"hazard", "avoided", "input"}
            }
            amounts = {"share": "50%", "catches": "0.9", "factor": "0.5"} | ({"value": "0.5"} if kind == "cap" else {})
            page.save(COSTS | first | {name: amounts[name] for name in names & amounts.keys()})
            offered.append(kind)
    options = best_estimate(draft(assessment).document)["options"].values()
    assert len(options) == len(offered) >= 7 and all(option["pll_saved"] > 0 for option in options)
    assert ("signs" in offered) == slug.startswith("road")


def test_a_barrier_with_reliability_a_combination_and_a_recommendation(owner):
    assessment = start(owner, case("road-rockfall"))
    page = (
        owner.get(f"/assessments/{assessment.pk}/options/")
        .follow("Build a barrier")
        .save(COSTS | {"catches": "98%", "option-name": "Fence"})
    )
    assert "1.42 × 10⁻⁴" in page.text
    change = page.follow("Fence").follow("Change Rockfall")
    assert (
        "Inspection interval is required" in change.submit({"reliability-hidden_failures_per_year": "0.02"}).errors[0]
    )
    page = change.save(
        {
            "reliability-hidden_failures_per_year": "0.02",
            "reliability-inspection_interval_years": "1",
            "reliability-target_pfd": "0.005",
        }
    )
    assert "is SIL 2" in owner.get(f"/assessments/{assessment.pk}/results/").text
    page = (
        page.follow("Warning signs")
        .save(COSTS | {"share": "0.5"})
        .follow("Combine options")
        .save({"name": "Both", "combines": ["fence", "warning-signs"]})
    )
    page = page.follow("Record your").save(
        {"appraisal-recommended_option": "both", "appraisal-alarp_argument": "Nothing more is practicable."}
    )
    assert (
        "Recommended: Both" in page.text
        and best_estimate(draft(assessment).document)["options"]["both"]["capital_cost"] == 20_000
    )
    confirmation = owner.get(f"/assessments/{assessment.pk}/remove/options.fence/")
    assert "Both" in confirmation.text
    confirmation.save(button="Remove")
    assert list(best_estimate(draft(assessment).document)["options"]) == ["warning-signs"]


def test_a_change_that_is_invalid_or_orphaned_says_so(owner):
    assessment = start(owner, example("guideline-3"))
    url = f"/assessments/{assessment.pk}/"
    page = owner.get(f"{url}measures/input/").submit(
        COSTS | {"input": "elements.office.exposures.fill.spatial_probability", "factor": "3"}
    )
    assert "must be between 0 and 1, not 1.5" in page.errors[0]
    confirmation = owner.get(f"{url}remove/hazards.boulder/")
    assert "mend or remove them:Remove the boulder" in confirmation.text
    confirmation.save(button="Remove")
    assert (
        "Annual probability of “boulder” (since removed)" in owner.get(f"{url}options/").text
        and "9.5 × 10⁻⁵" in owner.get(f"{url}results/").text
    )
    assert "Submit for review" not in owner.get(f"{url}check/").text
    edit(owner, assessment, "hazards").save({"name": "Boulder", "kind": "rockfall", "annual_probability": "1"})
    assert draft(assessment).data["hazards"][1]["key"] == "boulder-2"  # the option must not latch on to it


def options_of(assessment):
    return list(best_estimate(draft(assessment).document)["options"].values())


def test_a_barrier_and_a_closure_ask_which_elements_they_protect(owner):
    assessment = start(owner, {name: value for name, value in fault("barrier-two-places").items() if name != "options"})
    barrier = owner.get(f"/assessments/{assessment.pk}/measures/barrier/")
    assert "Tick the elements that the barrier protects" in barrier.submit(COSTS | {"catches": "98%"}).errors[0]
    barrier.save(COSTS | {"catches": "98%", "protects": "cabin-below"})
    closure = owner.get(f"/assessments/{assessment.pk}/measures/close/")
    assert closure.submit(COSTS | {"share": "80%"}).errors == ["Which elements are closed? Give an answer"]
    closure.save(COSTS | {"share": "80%", "protects": "lookout-on-top"})
    assert [option["pll_saved"] for option in options_of(assessment)] == close([0.98 * 0.004, 0.8 * 0.004])
    assert (
        "mend or remove them:Barrier below h"
        in owner.get(f"/assessments/{assessment.pk}/remove/elements.cabin-below/").text
    )


@pytest.mark.parametrize("name", ["road-rockfall", "road-debris-flow", "hillside-house", "guideline-3-office"])
def test_a_closure_saves_the_share_that_it_avoids(owner, name):
    assessment = start(owner, document := case(name))
    owner.get(f"/assessments/{assessment.pk}/measures/close/").save(COSTS | {"share": "80%"})
    assert options_of(assessment)[0]["pll_saved"] == close(0.8 * best_estimate(document)["pll"]["value"])


def test_many_options_are_ranked_by_what_they_cost_a_year(owner):
    def names(count):
        change = {"input": "hazards.h0.annual_probability", "factor": 0.5}
        lives = [3, 7, 1, 5, 2, 6, 4][:count]
        options = [
            {"key": f"o{n}", "name": f"{n} years", "capital_cost": 420, "design_life_years": n, "changes": [change]}
            for n in lives
        ]
        page = owner.get(f"/assessments/{start(owner, many_hazards(2) | {'options': options}).pk}/options/")
        rows = page.tree.xpath("//*[@aria-label='The options, cheapest first']//tbody/tr")
        return [(row[0].findtext("a") or row[0].text.strip(), row[4].text) for row in rows]

    assert names(7) == [("As it is now", "–"), *((f"{n} years", str(420 // n)) for n in range(7, 0, -1))]
    assert not names(6)
