"""The verdicts of some impacts, without the working: for trying a site one way after another."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from assessments.engine.document.criteria import Limits
from assessments.engine.working.probability import Values, log_miss, union

from .curves import Pool
from .impacts import Impact


def highest_risk(impacts: Sequence[Impact], people: Mapping[str, str] | None = None, *, added: bool = False) -> float:
    """The risk to the person most at risk. `people` maps the keys of individuals who are one person to one of them."""
    return float(min(max(_risks(impacts, people, added).values(), default=0), 1))


def most_at_risk(impacts: Sequence[Impact]) -> str:
    """That person's name."""
    names = {impact.element.individual.key: impact.element.individual.name for impact in reversed(impacts)}
    risks = _risks(impacts, None, False) if len(names) > 1 else dict.fromkeys(names, 0.0)
    return names[max(risks, key=risks.__getitem__)] if names else ""


def _risks(impacts: Sequence[Impact], people: Mapping[str, str] | None, added: bool) -> dict[str, float]:
    at_each: dict[str, list[Impact]] = defaultdict(list)
    for impact in impacts:
        at_each[impact.element.key].append(impact)
    risks: dict[str, list[float]] = defaultdict(list)
    for here in at_each.values():
        element, each = here[0].element, [impact.outcome.individual.value for impact in here]
        person = (people or {}).get(element.individual.key, element.individual.key)
        risks[person] += [sum(each)] if element.ADDITIVE else each
    return {person: float(sum(each) if added else union(each)) for person, each in risks.items()}


def grade_curve(pooled: Sequence[Pool], limits: Limits) -> int:
    """The grade of the curve's worst point, as an index into VERDICTS."""
    n, f = points(pooled)
    return int(limits.grade_point(n, f).max()) if n.size else 0


def points(pooled: Sequence[Pool]) -> tuple[Values, Values]:
    """Each N, and the F of that many deaths or more."""
    rows = [(pair.n.value, pair.f.value, index) for index, pool in enumerate(pooled) for pair in pool.pairs]
    if not (rows := sorted((row for row in rows if row[0] and row[1]), reverse=True)):
        return np.empty(0), np.empty(0)
    n, f, owner = np.array(rows, dtype=float).T
    each = [
        np.cumsum(f * (owner == index)) if pool.additive else -np.expm1(np.cumsum(log_miss(f * (owner == index))))
        for index, pool in enumerate(pooled)
    ]
    return n, reduce(np.maximum, each, union(each))
