"""A plan of works over many sites: make them tolerable first, then buy lives."""

from typing import NamedTuple

import numpy as np

from assessments.engine.working.probability import Values

from . import budget


class Offers(NamedTuple):
    """An array each, with an item for each option. Costs and lives are discounted alike."""

    sites: Values
    costs: Values
    lives: Values
    is_urgent: Values  # its site is unacceptable
    is_enough: Values  # it leaves every risk tolerable


class Plan(NamedTuple):
    """By their places among the offers."""

    to_be_tolerable: list[int]
    to_save_lives: list[int]


def years(life: Values, rate: float) -> Values:
    """A life in years, discounted."""
    return -np.expm1(-life * np.log1p(rate)) / rate if rate else life


def cheapest_enough(offers: Offers) -> Values:
    """For each unacceptable site that has one, its cheapest way to tolerable. The cheapest of them comes first."""
    found = np.flatnonzero(offers.is_urgent & offers.is_enough)
    found = found[np.lexsort((-offers.lives[found], offers.costs[found]))]
    return found[np.sort(np.unique(offers.sites[found], return_index=True)[1])]


def plan(offers: Offers, money: float, ceiling: float) -> Plan:
    """At most one option a site.

    As many sites as the money allows are made tolerable, whatever that costs a life. The rest buys the most lives,
    by other options or by better ones at those sites, while each further life costs no more than `ceiling`.
    """
    needed = cheapest_enough(offers)
    first = needed[np.cumsum(offers.costs[needed]) <= money * (1 + 1e-12)]
    names, site = np.unique(offers.sites, return_inverse=True)
    in_hand = np.full(names.size, -1)
    in_hand[site[first]] = first
    is_funded = in_hand[site] >= 0
    costs, lives = (each - np.where(is_funded, each[in_hand[site]], 0) for each in (offers.costs, offers.lives))
    free = np.flatnonzero(offers.is_enough | (offers.is_urgent & ~is_funded))
    free = free[_worth_the_step(site[free], costs[free], lives[free], ceiling)]
    left = max(money - offers.costs[first].sum(), 0)
    more = free[budget.choose(site[free], costs[free], lives[free], left)]
    better = more[is_funded[more]]
    in_hand[site[better]] = better
    return Plan(in_hand[site[first]].tolist(), more[~is_funded[more]].tolist())


def _worth_the_step(site: Values, costs: Values, lives: Values, ceiling: float) -> Values:
    """The options whose extra lives, over nothing and over each cheaper one at the site, are within the ceiling."""
    surplus = lives * ceiling - costs
    order = np.lexsort((-lives, costs, site))
    # Ranks, raised site by site, so that one running maximum serves every site.
    rank = np.unique(surplus, return_inverse=True)[1][order] + site[order] * site.size
    return order[(rank == np.maximum.accumulate(rank)) & (surplus[order] >= 0)]
