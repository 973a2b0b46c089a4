"""One event that starts several hazards: the F-N pairs of its deaths at static elements."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from assessments.engine.methods.base import Blow, Pair
from assessments.engine.working import exhibits
from assessments.engine.working.notation import listed, plain
from assessments.engine.working.probability import Values, once
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named

from .causes import STORMS
from .impacts import Impact
from .tolls import Bounds, Toll

MOST_STEPS = 200


@dataclass
class Cause:
    """A trigger or a hazard, with its chance given its own cause; or, for the first, how often it happens."""

    chance: Values
    impacts: list[Impact] = field(default_factory=list)
    starts: dict[str, "Cause"] = field(default_factory=dict)


def compound_events(impacts: Sequence[Impact]) -> list[list[Impact]]:
    """The static impacts of each first cause that leads to more than one hazard with any."""
    events = defaultdict(list)
    for impact in impacts:
        if impact.outcome.blow:
            events[impact.hazard.annual_probability.lineage[0][0]].append(impact)
    return [event for event in events.values() if len({impact.hazard.key for impact in event}) > 1]


def _blow(impact: Impact) -> Blow:
    blow = impact.outcome.blow
    assert blow
    return blow._replace(chance=blow.chance * impact.element.lets_through.get(impact.hazard.key, 1))


def _best(values: Values) -> float:
    return float(np.ravel(values)[0])


def _rows(values: Sequence[Values]) -> Values:
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, values)), float)


class Event:
    """`together` has the keys of the hazards that strike their places together."""

    def __init__(self, impacts: Sequence[Impact], together: Collection[str]) -> None:
        self.impacts, self.together, self.root = impacts, together, Cause(1.0)
        present: dict[str, Values] = {}
        for impact in impacts:
            cause, key = self.root, impact.element.key
            for address, chance in impact.hazard.annual_probability.lineage:
                cause = cause.starts.setdefault(address, Cause(chance))
            cause.impacts.append(impact)
            present[key] = np.maximum(present.get(key, 0), _blow(impact).present)
        (self.first,) = self.root.starts.values()
        self.places = {key: number for number, key in enumerate(present)}
        deaths, people = _rows([_blow(each).deaths for each in impacts]), _rows([*present.values()])
        least = max(float(deaths[deaths > 0].min(initial=deaths.max())), 1e-9)
        self.bounds = Bounds(people, least, float(np.minimum(deaths.sum(0), people.sum(0)).max()))

    def _struck(self, impacts: list[Impact]) -> Toll:
        """One hazard's places are stretches of a circle, on which it falls anywhere.

        Struck together, they all start at one point. Struck separately, they lie end to end, and overlap only if their
        chances add up to more than 1.
        """
        blows, places = [_blow(each) for each in impacts], [self.places[each.element.key] for each in impacts]
        chances, deaths = _rows([each.chance for each in blows]), _rows([each.deaths for each in blows])
        starts = np.zeros_like(chances) if impacts[0].hazard.key in self.together else chances.cumsum(0) - chances
        cuts = np.sort(np.concatenate([(starts + chances) % 1, np.zeros_like(chances[:1])]), axis=0)
        lengths = np.diff(cuts, axis=0, append=1)
        hit = ((cuts + lengths / 2)[:, None] - starts) % 1 < chances
        hit = hit[..., :1] if (hit == hit[..., :1]).all() else hit
        killed = np.zeros((len(cuts), len(self.places), max(hit.shape[2], deaths.shape[1])))
        killed[:, places] = hit * deaths
        return Toll(self.bounds, lengths, killed, frozenset(places)).merged()

    def _parts(self, cause: Cause) -> list[Toll]:
        """What follows once it has happened. These are independent of each other."""
        own = [self._struck(cause.impacts)] if cause.impacts else []
        return own + [reduce(Toll.plus, self._parts(each)).given(each.chance) for each in cause.starts.values()]

    def toll(self) -> Toll:
        """Parts that share no place are summed apart, which keeps most sites exact."""
        groups: list[Toll] = []
        for part in self._parts(self.first):
            sharing = [each for each in groups if each.places & part.places]
            groups = [each for each in groups if not each.places & part.places] + [reduce(Toll.plus, sharing, part)]
        return reduce(Toll.plus, (each.summed() for each in groups)).thinned(MOST_STEPS)

    def pairs(self, sheet: Sheet, *, added: bool = False) -> list[Pair]:
        """Each step's F is its chance given no larger step, so the steps can join other pairs as though independent."""
        toll, p = self.toll(), self.first.chance
        order = np.argsort(-(n := toll.deaths[:, 0]), axis=0, kind="stable")
        chances = (
            toll.chances[order[:, 0]]
            if order.shape[1] == 1
            else np.take_along_axis(np.broadcast_to(toll.chances, n.shape), order, 0)
        )
        n, at_least = np.take_along_axis(n, order, 0), np.minimum(chances.cumsum(0), 1)
        f = p * at_least if added else np.where(p > 1, once(at_least, p), p * at_least)
        above = np.vstack([np.zeros_like(f[:1]), f[:-1]])
        only = f - above if added else (f - above) / np.maximum(1 - above, 1e-300)
        kills = np.flatnonzero(n.any(1))
        if sheet.shown:
            self._show(sheet, toll, [tuple(float(each[row, 0]) for each in (n, at_least, f, only)) for row in kills])
        named = (
            [Named(symbol, row if len(row) > 1 else float(row[0])) for row in values[kills]]
            for symbol, values in (("F_event", only), ("N", n))
        )
        return [Pair(*each) for each in zip(*named, strict=True)]

    def _show_parts(self, sheet: Sheet) -> None:
        """What a checker needs to work out the steps."""
        rows: list[list[str | float]] = []
        for each in self.impacts:
            follows = math.prod(chance for _, chance in each.hazard.annual_probability.lineage[1:])
            rows.append([each.hazard.name, each.element.name, *map(_best, (follows, *_blow(each)))])
        nearest = min((each.hazard for each in self.impacts), key=lambda each: len(each.annual_probability.lineage))
        steps = len(nearest.annual_probability.lineage)
        name = nearest.name if steps == 1 else nearest.cause.cause_name if nearest.cause and steps == 2 else ""
        named = f"“{name}”" if name and not next(iter(self.root.starts)).startswith(STORMS) else "their first cause"
        note = f"The annual probability of {named} is {plain(_best(self.first.chance), 4)}."
        columns = ("Hazard", "Element", "Chance that it follows", "Then, that it strikes", "Deaths", "People present")
        sheet.exhibit(exhibits.table(f"What can follow {named}", columns, rows, note))

    def _show(self, sheet: Sheet, toll: Toll, rows: list[tuple[float, ...]]) -> None:
        self._show_parts(sheet)
        names = listed([f"“{name}”" for name in dict.fromkeys(each.hazard.name for each in self.impacts)], 4)
        cause = "Once their cause has happened, the hazards are independent"
        if any(address.startswith(STORMS) for address in self.root.starts):
            cause = "The cause is the commonest storm that reaches any of them. A severer one also starts the likelier"
        note = (
            f"{cause}, and their deaths add up to at most the people present. F is how often the cause happens times "
            "that chance. These pairs stand in for the hazards' own."
        )
        note += " There are too many cases to list, so N is rounded upwards." * (not toll.is_exact)
        columns = ("N", "Chance of N or more, given the cause", "F of N or more", "F_event: of N, given no more")
        sheet.exhibit(exhibits.table(f"One event that leads to {names}", columns, rows, note))
