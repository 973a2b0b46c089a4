"""From F-N pairs to the F-N curve (guideline step 13)."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from assessments.engine.methods import Static
from assessments.engine.methods.base import Pair
from assessments.engine.working.notation import TOLERANCE, listed, plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term, at_most, total, union

from .compound import Event, compound_events
from .impacts import Impact


class Pool(NamedTuple):
    """Pairs whose frequencies add, or else combine by union. Pools are independent of each other."""

    additive: bool
    pairs: list[Pair]


def is_static(impact: Impact) -> bool:
    return impact.element.method == "static" and bool(impact.outcome.pairs)


def struck_together(impacts: Sequence[Impact]) -> list[list[Impact]]:
    """The impacts that come in one event: those of a hazard that strikes its static elements together."""
    events = defaultdict(list)
    for impact in impacts:
        if impact.hazard.strikes == "together" and is_static(impact):
            events[impact.hazard.key].append(impact)
    return [event for event in events.values() if len(event) > 1]


def pools(
    impacts: Sequence[Impact],
    sheet: Sheet,
    *,
    events: list[list[Impact]] | None = None,
    together: Collection[str] | None = None,
    added: bool = False,
) -> list[Pool]:
    """`events` replace those that the document states, and `together` the hazards that it says strike so.

    If `added`, all frequencies add.
    """
    compound = compound_events(impacts)
    joined = {id(impact) for event in compound for impact in event}
    events = struck_together(impacts) if events is None else events
    events = [rest for event in events if (rest := [impact for impact in event if id(impact) not in joined])]
    joined |= {id(impact) for event in events for impact in event}
    independent = [pair for event in events for pair in _staircase(event, sheet, added)]
    for event in compound:
        stated = {impact.hazard.key for impact in event if impact.hazard.strikes == "together"}
        independent += Event(event, stated if together is None else together).pairs(sheet, added=added)
    additive: dict[str, list[Pair]] = defaultdict(list)
    for impact in impacts:
        if id(impact) not in joined:
            held = additive[impact.element.key] if impact.element.ADDITIVE and not added else independent
            held += impact.outcome.pairs
    found = [Pool(added, independent), *(Pool(True, pairs) for pairs in additive.values())]
    return [pool for pool in found if pool.pairs]


def _staircase(event: Sequence[Impact], sheet: Sheet, added: bool) -> list[Pair]:
    """An event that reaches a place reaches every likelier one too.

    Each step's F is its chance given no larger step, so that the union of the steps from the kth on is the F of the
    kth place, and the steps can join the other pairs as though independent.
    """
    if not sheet.shown and all(isinstance(t.value, float) for i in event for p in i.outcome.pairs for t in (p.f, p.n)):
        return _quiet_staircase(event, added)
    chances = [impact.outcome.pairs[0].f for impact in event]
    deaths = [total(pair.n for pair in impact.outcome.pairs) for impact in event]
    if any(np.ndim(term.value) for term in (*chances, *deaths)):
        return _sampled_staircase(chances, deaths)
    order = sorted(range(len(event)), key=lambda index: -chances[index].value)
    steps: list[Pair] = []
    counted: list[Term] = []
    at_each: dict[str, float] = defaultdict(float)
    for rank, index in enumerate(order):
        element, f = event[index].element, chances[index]
        assert isinstance(element, Static)
        again = element.key in at_each  # by a linked hazard, which cannot kill anyone twice
        counted.append(
            at_most(deaths[index], max(element.capacity - at_each[element.key], 0)) if again else deaths[index]
        )
        at_each[element.key] += counted[-1].value
        further = chances[order[rank + 1]] if rank + 1 < len(order) else None
        if further and further.value == f.value:
            continue
        only = f if not further else f - further if added else (f - further) / (1 - further)
        names = listed([event[each].element.name for each in order[: rank + 1]])
        label = f"{event[index].hazard.name} strikes {names}"
        n = sheet.number(sheet.figure("N", f"{label}: deaths", total(counted), "13"))
        chance = sheet.figure(
            "F", f"{label}: the chance" + ", given that it goes no further" * bool(further), only, "13"
        )
        steps.append(Pair(sheet.number(chance), n))
        counted = [n]
    return steps


def _quiet_staircase(event: Sequence[Impact], added: bool) -> list[Pair]:
    """The same steps without their working, since a large site's are found thousands of times."""
    places = sorted(event, key=lambda impact: -impact.outcome.pairs[0].f.value)
    chances = [impact.outcome.pairs[0].f.value for impact in places]
    steps, dead, at_each = [], 0.0, dict[str, float]()
    for (_, element, outcome), f, further in zip(places, chances, [*chances[1:], None], strict=True):
        n, earlier = sum([pair.n.value for pair in outcome.pairs]), at_each.get(element.key)
        if earlier is not None and isinstance(element, Static):
            n = min(n, max(element.capacity - earlier, 0))
        at_each[element.key], dead = (earlier or 0) + n, dead + n
        if further != f:
            only = f if further is None else f - further if added else (f - further) / (1 - further)
            steps.append(Pair(Named("F", only), Named("N", dead)))
    return steps


def _sampled_staircase(chances: Sequence[Term], deaths: Sequence[Term]) -> list[Pair]:
    f, n = np.split(np.array(np.broadcast_arrays(*(term.value for term in (*chances, *deaths))), dtype=float), 2)
    order = np.argsort(-f, axis=0, kind="stable")
    f, n = np.take_along_axis(f, order, axis=0), np.take_along_axis(n, order, axis=0).cumsum(axis=0)
    further = np.vstack([f[1:], np.zeros_like(f[:1])])
    only = (f - further) / np.maximum(1 - further, 1e-300)
    return [Pair(Named("F", chance), Named("N", killed)) for chance, killed in zip(only, n, strict=True)]


def curve(pooled: Sequence[Pool], sheet: Sheet) -> list[tuple[float, float]]:
    """(N, F of N or more) at each distinct N, rising in N. Worked from the top, each point building on the last."""
    points = sorted(
        (
            (float(pair.n.value), index, pair.f)
            for index, pool in enumerate(pooled)
            for pair in pool.pairs
            if pair.f.value and pair.n.value
        ),
        key=lambda point: -point[0],
    )
    levels: list[tuple[float, list[tuple[int, Named]]]] = []
    for n, index, f in points:
        if not levels or n < levels[-1][0] * (1 - TOLERANCE):
            levels.append((n, []))
        levels[-1][1].append((index, f))

    above: dict[int, Named] = {}
    steps = []
    for n, members in levels:
        label = f"{plain(n, 4)} or more deaths" if sheet.shown else ""
        for index, group in groupby(sorted(members, key=lambda member: member[0]), key=lambda member: member[0]):
            symbol, name = (
                ("F_C", label) if len(pooled) == 1 else (f"F_group{index + 1}", f"{label}, group {index + 1}")
            )
            terms = [f for _, f in group] + ([Named("F_above", above[index].value)] if index in above else [])
            if pooled[index].additive:
                above[index] = sheet.figure(symbol, name, total(terms), "13")
            else:
                above[index] = sheet.figure(symbol, name, union(at_most(term, 1) for term in terms), "13", "11")
        f_c, *others = reached = list(above.values())
        if others:
            f_c = sheet.figure("F_C", label, union(at_most(term, 1) for term in reached), "13", "11")
        # A frequency above 1 is no probability, and the union would hide it.
        steps.append((n, max(float(each.value) for each in (f_c, *reached))))
    return steps[::-1]
