"""The options of many sites, costed again at one discount rate, and the plan that a budget buys."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
from django.db.models import Exists, OuterRef, Q, QuerySet

from assessments.engine.analysis import spending
from assessments.engine.document.criteria import DEFAULT
from assessments.engine.working.probability import Values
from assessments.findings.judging import NEEDS_ASSESSING, Figures, judge
from assessments.findings.wording import money
from assessments.models import RegisterEntry, RegisterOption, SiteRecord

from . import register, site_standing

_COLUMNS = ("pk", "entry_id", "capital_cost", "annual_cost", "life", "pll_saved", "tolerable")


@dataclass
class Costed:
    option: RegisterOption
    cost: float  # over its life, as a present value
    cost_per_life_saved: float
    is_enough: bool
    is_needed: bool = False  # the plan buys it to make its site tolerable

    @property
    def lives_saved(self) -> float:
        return self.option.pll_saved * self.option.life


class Market:
    """`entries` has one for each site, and `others` those sites' further approvals.

    A site where works are built offers nothing until it is reassessed, since its options were costed without them.
    """

    def __init__(self, entries: QuerySet[RegisterEntry], others: QuerySet[RegisterEntry], rate: float) -> None:
        self.entries = entries
        works = site_standing.records(SiteRecord.Kind.WORKS).filter(
            revision__assessment=OuterRef("assessment"), revision__number=OuterRef("revision_number")
        )
        self.built = set(entries.filter(Exists(works)).values_list("pk", flat=True))
        options = RegisterOption.objects.filter(entry__in=entries.order_by().values("pk")).exclude(entry__in=self.built)
        table = np.fromiter(chain.from_iterable(options.values_list(*_COLUMNS)), float).reshape(-1, len(_COLUMNS))
        self.ids, sites, capital, annual, life, self.pll_saved, tolerable = table[np.argsort(table[:, 0])].T
        years = spending.years(life, rate)
        self.lives, costs = self.pll_saved * life, capital + annual * years
        for pk, parts in options.filter(renewals__isnull=False).values_list("pk", "renewals"):
            place = np.searchsorted(self.ids, pk)
            costs[place] += sum(cost * (years[place] / spending.years(own, rate) - 1) for cost, own in parts or ())
        urgent = entries.filter(register.UNACCEPTABLE).order_by("-pll", "pk")
        doubled = set(others.filter(register.UNACCEPTABLE).values_list("agency_site", flat=True))
        rows = list(urgent.values_list("pk", "agency_site", *register.JUDGED[-2:]))
        self.unacceptable = [row[0] for row in rows]
        self.doubtful = {pk for pk, site, *recalculated in rows if site in doubled or "unacceptable" in recalculated}
        enough = self._judged_again(tolerable.astype(bool)) & ~np.isin(sites, list(self.doubtful))
        self.offers = spending.Offers(sites, costs, self.pll_saved * years, np.isin(sites, self.unacceptable), enough)
        self.needed = spending.cheapest_enough(self.offers)

    def _judged_again(self, enough: Values) -> Values:
        """Where a site was approved under other criteria than those in force, and the answer may differ."""
        criteria = register.npws_in_force()
        other = self.entries.exclude(criteria_key=DEFAULT, criteria_version=criteria.version).exclude(pk__in=self.built)
        in_question = Q(entry__in=other.filter(register.UNACCEPTABLE).order_by()) | Q(tolerable=False)
        options = RegisterOption.objects.filter(in_question, entry__in=other.order_by())
        held = list(options.filter(pk__lte=self.ids.max(initial=0)).values_list("pk", "figures"))  # none approved since
        for (pk, _), verdicts in zip(held, judge([Figures(*row[1]) for row in held], criteria), strict=True):
            enough[np.searchsorted(self.ids, pk)] = verdicts.worse not in ("unacceptable", NEEDS_ASSESSING)
        return enough

    @property
    def cost_of_all_tolerable(self) -> float:
        return float(self.offers.costs[self.needed].sum())

    def by_value(self, places: Iterable[int] | None = None, *, best_at_each: bool = False) -> list[int]:
        chosen = np.arange(self.ids.size) if places is None else np.array(list(places), dtype=int)
        lives = self.offers.lives[chosen]
        chosen = chosen[np.lexsort((-lives, self.offers.costs[chosen] / lives))]
        if best_at_each:
            chosen = chosen[np.sort(np.unique(self.offers.sites[chosen], return_index=True)[1])]
        return chosen.tolist()

    def costed(self, places: Iterable[int], needed: frozenset[int] = frozenset()) -> Iterator[Costed]:
        remaining, offers = iter(places), self.offers
        while batch := list(islice(remaining, 500)):
            found = RegisterOption.objects.select_related("entry__agency_site", "entry__organisation")
            options = found.defer("figures", "entry__figures", "entry__rates").in_bulk(
                self.ids[batch].astype(int).tolist()
            )
            for place in batch:
                if option := options.get(int(self.ids[place])):
                    cost, lives = float(offers.costs[place]), float(offers.lives[place])
                    yield Costed(option, cost, cost / lives, bool(offers.is_enough[place]), place in needed)

    def why_left(self, entries: Iterable[int]) -> Iterator[tuple[RegisterEntry, str]]:
        """Why each of these unacceptable sites is not made tolerable."""
        prices = dict(zip(self.offers.sites[self.needed].tolist(), self.offers.costs[self.needed], strict=True))
        remaining, offered = iter(entries), set(self.offers.sites[self.offers.is_urgent].tolist())
        while batch := list(islice(remaining, 500)):
            found = (
                RegisterEntry.ever.select_related("agency_site", "organisation")
                .defer("figures", "rates")
                .in_bulk(batch)
            )
            for pk in (pk for pk in batch if pk in found):
                if pk in self.built:
                    reason = "Works are built. It needs reassessing"
                elif pk in self.doubtful:
                    reason = "It needs reassessing: it is worse when recalculated, or has two unacceptable approvals"
                elif pk in prices:
                    reason = f"Making it tolerable costs ${money(prices[pk])}"
                else:
                    reason = "No option makes it tolerable" if pk in offered else "It has no option costed in AUD"
                yield found[pk], reason


class Purchase:
    def __init__(self, market: Market, budget: float, ceiling: float) -> None:
        plan = spending.plan(market.offers, budget, ceiling)
        self.needed = frozenset(plan.to_be_tolerable)
        self.places = market.by_value(plan.to_be_tolerable) + market.by_value(plan.to_save_lives)
        self.cost, self.lives, self.pll = (
            float(each[self.places].sum()) for each in (market.offers.costs, market.lives, market.pll_saved)
        )
        self.unspent = max(budget - self.cost, 0)
        mended = set(market.offers.sites[plan.to_be_tolerable].tolist())
        self.left = [pk for pk in market.unacceptable if pk not in mended]
