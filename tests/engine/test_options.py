import pytest

from assessments.engine import DocumentError, best_estimate
from tests.support.documents import case, example

FILL, BOULDER = "hazards.fill.annual_probability", "hazards.boulder.annual_probability"


def office(*changes, **fields):
    return case("guideline-3-office") | {
        "options": [{"key": "x", "name": "X", "design_life_years": 20, "changes": list(changes), **fields}]
    }


def test_removing_example_3s_boulder_is_the_cheapest_way_to_tolerable():
    result = best_estimate(example("guideline-3"))
    assert result["options"]["remove-boulder"]["individual"] == {
        **result["individual"],
        "risk": pytest.approx(9.5e-5, rel=1e-3),
        "verdict": "tolerable",
    }
    assert result["appraisal"]["cheapest_tolerable"] == "remove-boulder"
    both = result["options"]["both"]
    assert (both["capital_cost"], both["individual"]["risk"]) == (
        272_000,
        pytest.approx(0.05 * 9.4977e-5, rel=1e-4),
    )


@pytest.mark.parametrize(("value_of_life", "millions"), [(24e6, 76.5), (33e6, 105.1)])
def test_annex_as_justifiable_expenditure(value_of_life, millions):
    document = example("hillside")
    document["appraisal"]["value_of_life"] = value_of_life
    assert round(best_estimate(document)["options"]["stabilise"]["justifiable_expenditure"] / 1e6, 1) == millions


@pytest.mark.parametrize("rate", [0, 0.07])
def test_costs_and_lives_are_discounted_alike(rate):
    document = office({"input": BOULDER, "factor": 0}, capital_cost=1000, annual_cost=50) | {
        "appraisal": {"discount_rate": rate, "aversion_factor": 2}
    }
    years = sum((1 + rate) ** -year for year in range(1, 21))
    saved = 0.01 * 0.025 * 0.5 * (12 * 2 + 2 * 6) * 260 / 8760
    option = best_estimate(document)["options"]["x"]
    assert option["pll_saved"] == pytest.approx(saved)
    assert option["justifiable_expenditure"] == pytest.approx(saved * 5.7e6 * 2 * years)
    assert option["cost_per_life_saved"] == pytest.approx((1000 + 50 * years) / (saved * years))


def test_an_option_that_saves_nobody_has_no_cost_per_life():
    assert best_estimate(office({"input": FILL, "factor": 2}))["options"]["x"]["cost_per_life_saved"] is None


def test_an_input_left_at_its_default_can_be_changed():
    option = best_estimate(office({"input": "elements.office.exposures.fill.presence_factor", "factor": 0}))["options"][
        "x"
    ]
    assert option["individual"]["risk"] == pytest.approx(2.968e-5, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([{"input": "hazards.gone.annual_probability", "factor": 0}], "has been deleted"),
        ([{"input": "hazards.fill.name", "value": 0}], "not an input"),
        (
            [{"input": "elements.office.exposures.fill.vulnerability", "factor": 3}],
            "must be between 0 and 1, not 1.2",
        ),
        ([{"input": "elements.office.individual.vulnerability", "factor": 0.5}], "no value for a factor"),
        ([{"input": FILL, "value": 0.1}, {"input": FILL, "value": 0.2}], "two different values"),
        ([{"input": FILL, "value": 0.1, "factor": 1}], "exactly one"),
        ([], "at least one change"),
    ],
)
def test_a_change_that_cannot_be_made_says_so(changes, message):
    with pytest.raises(DocumentError, match=rf"options\.x\.changes.*{message}"):
        best_estimate(office(*changes))


@pytest.mark.parametrize(("cap", "people"), [(5, 5), (50, 12)])
def test_a_cap_never_raises_what_it_caps(cap, people):
    option = best_estimate(office({"input": "elements.office.subgroups.all-staff.people", "at_most": cap}))["options"][
        "x"
    ]
    assert option["changes"][0]["after"] == people


def test_dropping_below_the_threshold_is_not_a_way_to_tolerable():
    change = {"input": "elements.cabin.exposed_population", "value": 9}
    result = best_estimate(case("guideline-1-cabin") | {"options": office(change)["options"]})
    assert result["appraisal"]["cheapest_tolerable"] is None
    assert [warning["code"] for warning in result["options"]["x"]["warnings"]] == ["below_threshold"]


def test_the_societal_probability_can_be_scaled_while_it_follows_the_individuals():
    change = {"input": "elements.office.exposures.fill.societal_spatial_probability", "factor": 0.5}
    option = best_estimate(office(change))["options"]["x"]
    assert option["societal"]["curve"][0]["f"] == pytest.approx(1 - (1 - 0.0005) * (1 - 0.00025))
