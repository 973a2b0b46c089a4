"""Whether more events have happened than an assessed frequency makes likely."""

from collections.abc import Iterable
from typing import NamedTuple

UNLIKELY = 0.05
LEAST_YEARS = 1.0  # or any event in the first weeks would seem too soon


class Surprise(NamedTuple):
    events: int
    years: float
    expected: float
    chance: float  # of so many or more


def surprise(times: Iterable[float], rate: float) -> Surprise | None:
    """`times` are in years since the assessment. Each is judged as it stood then, so quiet years excuse nothing."""
    from scipy.special import gammainc

    found = []
    for count, time in enumerate(sorted(times), 1):
        years = max(time, LEAST_YEARS)
        found.append(Surprise(count, years, rate * years, float(gammainc(count, rate * years))))
    return next((each for each in reversed(found) if each.chance < UNLIKELY), None)
