import csv
import io
import itertools
import json
from datetime import date

import numpy as np
import openpyxl
import pytest
from scipy.optimize import LinearConstraint, milp

from assessments.engine.analysis import budget
from assessments.models import RegisterEntry
from tests.support.documents import close, example

from .conftest import approve, submitted


@pytest.fixture
def register(owner, outsider, reviewer):
    approve(
        reviewer,
        submitted(owner, example("guideline-3"), park="North", name="Office", latitude=-33.5, longitude=150.5),
    )
    approve(reviewer, submitted(owner, example("guideline-5"), park="north", name="Track"))
    approve(reviewer, submitted(outsider, example("hillside"), park="South", name="=House"))
    approve(reviewer, submitted(outsider, example("guideline-4"), park="South", name="Route"))
    submitted(owner, example(bare=True), name="Undecided")
    RegisterEntry.objects.filter(site="Track").update(reassess_by=date(2020, 1, 1))


def sites(user, path):
    return user.get(f"/register/{path}").tree.xpath("//main//tbody//th/a/text()")


def test_ranking_filters_and_who_sees_what(register, reviewer, owner):
    expected = {
        "": ["=House", "Track", "Office", "Route"],
        "?order=individual_risk": ["=House", "Office", "Route", "Track"],
        "?park=North": ["Track", "Office"],
        "?kind=rockfall": ["Track", "Office", "Route"],
        "?verdict=acceptable": ["Route"],
        "?q=nor+OFF": ["Office"],
        "?overdue=on": ["Track"],
        "?verdict=nonsense": [],
    }
    assert {query: sites(reviewer, query) for query in expected} == expected
    assert sites(owner, "") == ["Track", "Office"] and "South" not in owner.get("/register/summary/").text


def test_the_summary_adds_up(register, reviewer):
    text = reviewer.get("/register/summary/").text
    assert "0.0316 a year" in text  # 0.02655 + 0.00448 + 0.00056 + 0.000001
    assert (
        "The worst 1 site holds 84% of the risk" in text
        and "North2 16% 5.0 × 10⁻³" in text
        and "Fill failure2 15% 4.8 × 10⁻³" in text
    )


def test_spending_is_ranked_by_cost_per_life_and_in_one_currency(register, reviewer):
    assert sites(reviewer, "spending/") == ["Track", "Office", "Route"]
    assert len(sites(reviewer, "spending/?every=1")) == 6
    text = reviewer.get("/register/spending/?budget=$141,000").text
    assert "buys 2 options" in text and "Close the track in storms" in text and "Remove the boulder" in text
    assert "1 site stays unacceptable" in text and "It has no option costed in AUD" in text
    assert "is not a number" in reviewer.get("/register/spending/?budget=lots").text
    assert "buys 0 options" in reviewer.get("/register/spending/?budget=0").text


def test_exports_and_the_map(register, reviewer, owner):
    rows = list(csv.DictReader(io.StringIO(reviewer.get("/register/export.csv").content.decode("utf-8-sig"))))
    assert (rows[0]["site"], float(rows[0]["pll"]), len(rows)) == ("'=House", close(0.02655), 4)
    cell = openpyxl.load_workbook(io.BytesIO(reviewer.get("/register/export.xlsx").content)).active["B2"]
    assert (cell.value, cell.data_type) == ("=House", "s")
    features = json.loads(owner.get("/register/export.geojson").content)["features"]
    assert [feature["geometry"] for feature in features] == [None, {"type": "Point", "coordinates": [150.5, -33.5]}]
    assert reviewer.client.get("/register/export.csv").streaming
    assert "1 of 4 sites have coordinates" in reviewer.get("/register/map/").text


def offers(seed, count):
    draw = np.random.default_rng(seed)
    return (
        np.repeat(np.arange(count), 2),
        np.round(draw.lognormal(11, 1, 2 * count)) * (draw.random(2 * count) > 0.05),
        draw.lognormal(-4, 2, 2 * count),
    )


@pytest.mark.parametrize("seed", range(10))
def test_a_budget_buys_the_best_of_all_plans(seed):
    site, costs, lives = offers(seed, 6)
    plans = (
        [i for i in plan if i is not None] for plan in itertools.product(*((None, 2 * s, 2 * s + 1) for s in range(6)))
    )
    bought = budget.choose(site, costs, lives, 200_000)
    assert lives[bought].sum() == pytest.approx(
        max(lives[plan].sum() for plan in plans if costs[plan].sum() <= 200_000)
    )
    assert costs[bought].sum() <= 200_000 and len(set(site[bought])) == len(bought)


def test_with_many_sites_it_matches_an_integer_programme():
    site, costs, lives = offers(1, 400)
    limits = [LinearConstraint(costs, ub=5e6), LinearConstraint(np.kron(np.eye(400), [1, 1]), ub=1)]
    best = -milp(-lives, constraints=limits, integrality=1, bounds=(0, 1)).fun
    bought = budget.choose(site, costs, lives, 5e6)
    assert (
        lives[bought].sum() == pytest.approx(best, rel=2e-4)
        and costs[bought].sum() <= 5e6
        and len(set(site[bought])) == len(bought)
    )
