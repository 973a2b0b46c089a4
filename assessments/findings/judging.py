"""The verdicts that figures already worked out get under a set of criteria. Nothing is recalculated."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from assessments.engine.document.criteria import VERDICT_LABELS, VERDICTS, Criteria, Limits
from assessments.engine.document.schema import reaches_threshold

NOT_ASSESSED, NEEDS_ASSESSING = "", "needs_assessing"
LABELS = VERDICT_LABELS | {NEEDS_ASSESSING: "Needs assessing", NOT_ASSESSED: "Not assessed"}
# A risk that nobody has assessed may be unacceptable, so it outranks a tolerable one.
SEVERITY = {NOT_ASSESSED: 0, "acceptable": 0, "tolerable": 1, NEEDS_ASSESSING: 2, "unacceptable": 3}


class Figures(NamedTuple):
    """All that a site's verdicts rest on."""

    development: str
    toe_length_m: float | None
    exposed_population: float
    individual_risk: float
    curve: Sequence[Sequence[float]] | None  # (N, F) at each point; None if an element has no subgroups


class Verdicts(NamedTuple):
    individual: str
    societal: str
    n: float | None = None  # with f, the point of the curve that governs
    f: float | None = None

    @property
    def worse(self) -> str:
        return max(self.individual, self.societal, key=SEVERITY.__getitem__)


class Standing(NamedTuple):
    """A site's verdicts on its stored figures, and today's engine's where they are worse."""

    stored: Verdicts
    recalculated: Verdicts = Verdicts("", "")


def judge(sites: Sequence[Figures], criteria: Criteria) -> list[Verdicts]:
    """Sites that share their limits are graded as arrays, which is what makes a whole register quick."""
    alike: dict[tuple[str, float | None], list[int]] = defaultdict(list)
    for index, site in enumerate(sites):
        alike[site.development, site.toe_length_m if criteria.reference_toe_length_m else None].append(index)
    found: dict[int, Verdicts] = {}
    for kind, indices in alike.items():
        verdicts = _against([sites[index] for index in indices], criteria.limits(*kind), criteria.societal_from)
        found.update(zip(indices, verdicts, strict=True))
    return [found[index] for index in range(len(sites))]


def _against(sites: Sequence[Figures], limits: Limits, societal_from: float) -> Iterator[Verdicts]:
    grades = limits.grade_individual(np.array([site.individual_risk for site in sites])).tolist()
    n, f = np.array([point for site in sites for point in site.curve or ()], dtype=float).reshape(-1, 2).T
    columns = (limits.grade_point(n, f), f / limits.unacceptable_from(n), n, f)
    points = zip(*(column.tolist() for column in columns), strict=True)
    for site, grade in zip(sites, grades, strict=True):
        governing = max(islice(points, len(site.curve or ())), key=itemgetter(0, 1), default=(0, 0, None, None))
        if not reaches_threshold(site.exposed_population, societal_from):
            yield Verdicts(VERDICTS[grade], NOT_ASSESSED)
        elif site.curve is None:
            yield Verdicts(VERDICTS[grade], NEEDS_ASSESSING)
        else:
            yield Verdicts(VERDICTS[grade], VERDICTS[governing[0]], *governing[2:])


def standings(sites: Sequence[Sequence[Figures]], criteria: Criteria) -> list[Standing]:
    """Each site gives its stored figures, then any that today's engine would choose between."""
    judged = iter(judge([figures for site in sites for figures in site], criteria))
    return [_standing(*islice(judged, len(site))) for site in sites]


def _standing(stored: Verdicts, *readings: Verdicts) -> Standing:
    if not readings:
        return Standing(stored)
    today = max(readings, key=lambda each: SEVERITY[each.individual] + SEVERITY[each.societal])
    individual = today.individual if SEVERITY[today.individual] > SEVERITY[stored.individual] else ""
    societal = today.societal if SEVERITY[today.societal] > SEVERITY[stored.societal] else ""
    return Standing(stored, Verdicts(individual, societal))


class Badge(NamedTuple):
    label: str
    colour: str  # a class of the stylesheet


def badge(verdict: str) -> Badge:
    return Badge(LABELS[verdict], verdict if verdict in VERDICTS else "none")
