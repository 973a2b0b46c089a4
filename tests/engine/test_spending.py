"""Plans of works, against every possible plan; screening; and the test of events against a frequency."""

import itertools
import math

import numpy as np
import pytest

from assessments.engine.analysis import spending
from assessments.engine.analysis.recurrence import surprise
from assessments.engine.analysis.screening import HONG_KONG


def offers(*rows):
    sites, costs, lives, urgent, enough = map(np.array, zip(*rows, strict=True))
    return spending.Offers(sites, costs.astype(float), lives.astype(float), urgent.astype(bool), enough.astype(bool))


def test_an_unacceptable_site_comes_before_better_value_and_nothing_dear_is_bought():
    market = offers((1, 100_000, 0.001, 1, 1), (2, 50_000, 0.1, 0, 1), (3, 6_440, 1e-5, 0, 1))  # the last, $644M a life
    assert spending.plan(market, 120_000, 5.7e6) == ([0], [])
    assert spending.plan(market, 1e6, 5.7e6) == ([0], [1])
    assert spending.plan(market, 60_000, 5.7e6) == ([], [1])


def test_a_better_option_replaces_the_cheapest_only_if_its_extra_lives_are_within_the_ceiling():
    market = offers((1, 10_000, 0.10, 1, 1), (1, 70_000, 0.11, 1, 1), (1, 20_000, 0.5, 1, 0))
    assert spending.plan(market, 1e6, 5.7e6) == ([0], [])  # $6 million for each extra life, though $636,000 on average
    assert spending.plan(market, 1e6, 6.1e6) == ([1], [])


@pytest.mark.parametrize("seed", range(25))
def test_it_matches_a_search_of_every_plan(seed):
    draw, ceiling, money = np.random.default_rng(seed), 5e6, 250_000
    urgent = draw.random(5) < 0.5
    rows = [
        (s, draw.lognormal(11, 1), draw.lognormal(-4, 1.5), urgent[s], not urgent[s] or draw.random() < 0.6)
        for s in range(5)
        for _ in range(2)
    ]
    plans = [
        [i for i in plan if i is not None] for plan in itertools.product(*((None, 2 * s, 2 * s + 1) for s in range(5)))
    ]
    plans = [plan for plan in plans if sum(rows[i][1] for i in plan) <= money]

    def mended(plan):
        return {rows[i][0] for i in plan if rows[i][3] and rows[i][4]}

    def is_justified(i):
        site, cost, lives = rows[i][:3]
        rivals = [row[1:3] for row in rows if row[0] == site and row[1] < cost and (row[4] or site not in first)]
        rivals += [(0, 0)] * (site not in first)
        return all(cost - less <= ceiling * (lives - fewer) for less, fewer in rivals)

    found = spending.plan(offers(*rows), money, ceiling)
    first, bought = mended(found.to_be_tolerable), [*found.to_be_tolerable, *found.to_save_lives]
    assert sorted(bought) in plans and len(first) == max(len(mended(plan)) for plan in plans)
    allowed = (plan for plan in plans if mended(plan) >= first and all(map(is_justified, plan)))
    assert sum(rows[i][2] for i in bought) == pytest.approx(max(sum(rows[i][2] for i in plan) for plan in allowed))


def test_a_life_is_discounted_as_an_annuity():
    assert spending.years(np.array([20.0]), 0.05)[0] == pytest.approx(sum(1.05**-year for year in range(1, 21)))


def test_the_screening_index_is_the_product_of_the_papers_tables():
    found = [HONG_KONG.index(*given) for given in (("cut", "1"), ("fill", "3", 0.5), ("wall", "5"), ("cut", "2", 0))]
    assert found == pytest.approx([0.03, 0.00025, 0.001 / 350, 0])


def test_events_are_a_surprise_only_when_a_poisson_count_makes_them_so():
    assert surprise([0.5, 2], 0.2) is None  # 1 − e^−0.4 (1 + 0.4) is 6.2%
    found = surprise([0.5, 1.9, 2], 0.2)
    assert found[:3] == (3, 2, 0.4) and found.chance == pytest.approx(1 - math.exp(-0.4) * (1 + 0.4 + 0.08))
    assert surprise([0.001], 2) is None and surprise([], 0.001) is None
    assert surprise([0.1, 0.2, 30], 0.1).events == 2  # later quiet years do not excuse it
