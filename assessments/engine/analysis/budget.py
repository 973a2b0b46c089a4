"""What a budget buys: the options that save most lives, at most one a site (a multiple-choice knapsack)."""

import numpy as np

from assessments.engine.working.probability import Values

CORE = 60  # sites whose choice is solved exactly


def choose(sites: Values, costs: Values, lives: Values, budget: float) -> list[int]:
    """The indices of the options to buy.

    A price per life is found at which each site's best buy just fits the budget. That settles every site but those
    nearest to changing their choice, which are then solved exactly; up to CORE sites, that is all of them.
    """
    affordable = np.flatnonzero((costs <= budget) & (lives > 0))
    if not affordable.size:
        return []
    order = affordable[np.argsort(sites[affordable], kind="stable")]
    costs, lives = costs[order], lives[order]
    _, starts, site = np.unique(sites[order], return_index=True, return_inverse=True)

    def best_buys(lives_a_dollar: float) -> tuple[Values, Values]:
        worth = lives - lives_a_dollar * costs
        shortfall = np.maximum(np.maximum.reduceat(worth, starts), 0)[site] - worth
        tied = np.flatnonzero(shortfall == 0)
        picked = tied[np.diff(site[tied], prepend=-1) > 0]
        shortfall[picked] = worth[picked]  # what the site would lose by buying nothing
        return picked, shortfall

    cheap, dear = -120.0, 40.0  # the natural log of lives a dollar
    for _ in range(32):
        middle = (cheap + dear) / 2
        cheap, dear = (cheap, middle) if costs[best_buys(np.exp(middle))[0]].sum() <= budget else (middle, dear)
    picked, shortfall = best_buys(np.exp(dear))
    undecided = np.isin(site, np.argsort(np.minimum.reduceat(shortfall, starts), kind="stable")[:CORE])
    settled = picked[~undecided[picked]]
    core = _exactly(np.flatnonzero(undecided), site, costs, lives, budget - costs[settled].sum())
    return order[[*settled, *core]].tolist()


def _exactly(options: Values, site: Values, costs: Values, lives: Values, budget: float) -> list[int]:
    """Site by site, keeping only the plans that no cheaper plan matches."""
    spent, saved, steps = np.zeros(1), np.zeros(1), []
    for choices in np.split(options, np.flatnonzero(np.diff(site[options])) + 1):
        plans = spent.size
        spent = (np.append(0, costs[choices])[:, None] + spent).ravel()
        saved = (np.append(0, lives[choices])[:, None] + saved).ravel()
        ranked = np.argsort(spent, kind="stable")
        ranked = ranked[spent[ranked] <= budget * (1 + 1e-12)]
        kept = ranked[np.diff(np.maximum.accumulate(saved[ranked]), prepend=-1) > 0]
        if kept.size > 20_000:  # only when options are all but equal in value for money, so little is lost
            kept = kept[np.linspace(0, kept.size - 1, 20_000).astype(int)]
        spent, saved = spent[kept], saved[kept]
        steps.append((choices, *np.divmod(kept, plans)))
    bought, plan = [], spent.size - 1
    for choices, choice, before in reversed(steps):
        bought += [choices[choice[plan] - 1]] if choice[plan] else []
        plan = before[plan]
    return bought
