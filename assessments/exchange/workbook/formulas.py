"""The guideline's equations as spreadsheet formulas.

These are written out again on purpose, not derived from the engine's terms: the workbook is a reviewer's check on
the engine, so it must be able to disagree with it.
"""

from assessments.engine.working.notation import TOLERANCE

from .expressions import AND, CHOOSE, EXP, IF, LN, Formula, literal

# Below this a series is used, since spreadsheets have no log1p or expm1.
SMALL = 1e-4
# Stands for ln(0). It is finite, so that no trials of a certain event give no chance.
CERTAIN = -1e30


def log_miss(p: Formula) -> Formula:
    """ln(1 − p)"""
    return IF(p < SMALL, -p * (1 + p / 2 + p * p / 3), IF(p < 1, LN(1 - p), CERTAIN))


def from_log_miss(log: Formula) -> Formula:
    """1 − exp(log)"""
    return IF(log > -SMALL, -log * (1 + log / 2 + log * log / 6), 1 - EXP(log))


def static_log_miss(p_h: Formula, per_event: Formula) -> Formula:
    """Above 1, P(H) is a number of trials."""
    return IF(p_h > 1, p_h * log_miss(per_event), log_miss(p_h * per_event))


def static_probability(p_h: Formula, per_event: Formula, log: Formula) -> Formula:
    """Equations 5 and 7, extended to a P(H) above 1. `log` is their `static_log_miss`."""
    return IF(p_h > 1, from_log_miss(log), p_h * per_event)


def static_deaths(p_h: Formula, spatial: Formula, f: Formula, deaths: Formula) -> Formula:
    """Equation 9."""
    return deaths * IF(AND(p_h > 1, f > 0), p_h * spatial / f, 1)


def traverse(
    p_h: Formula, w: Formula, f: Formula, d: Formula, speed: Formula, impact: str, vulnerability: Formula | None
) -> Formula:
    """Equations 1 to 4, for one traverse."""
    reach = p_h * w * f * d
    if vulnerability is not None:
        return reach * vulnerability * 1.1e-7 / speed
    return reach * (1.1e-7 if impact == "burial" else IF(d < 0.5, d * 1.6e-7, 8e-8)) / speed


def parts_of_unit(party: Formula, struck: Formula) -> Formula:
    """m / min(k, m): those of a party who are not struck together are still targets."""
    return IF(party > struck, party / struck, 1)


def step(f: Formula, further: Formula) -> Formula:
    """The chance that an event reaches a place, given that it does not reach the next likeliest."""
    return IF(f > further, (f - further) / (1 - further), 0)


def reaches(value: Formula, limit: Formula) -> Formula:
    """A value must be strictly below a limit to pass it."""
    return value >= limit * (1 - literal(TOLERANCE))


def exceeds(value: Formula, limit: Formula) -> Formula:
    return value > limit * (1 + literal(TOLERANCE))


def grade(value: Formula, acceptable: Formula | None, tolerable: Formula) -> Formula:
    """Without a limit for it, nothing is acceptable."""
    return IF(reaches(value, tolerable), 2, 1 if acceptable is None else IF(reaches(value, acceptable), 1, 0))


def verdict(graded: Formula) -> Formula:
    return CHOOSE(graded + 1, "Acceptable", "Tolerable if ALARP", "Unacceptable")
