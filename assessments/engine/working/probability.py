"""Combining probabilities without losing the digits of very small ones."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

# A float for the best estimate, or an array of samples.
Values = Any


def log_miss(p: Values) -> Values:
    """ln(1 − p), finite even at p = 1 so that multiplying by zero trials gives zero."""
    if isinstance(p, float):  # NumPy takes twenty times as long over one number
        return math.log1p(-p) if p < 1 else -1e30
    with np.errstate(divide="ignore"):
        return np.maximum(np.log1p(-np.minimum(p, 1.0)), -1e30)


def once(p: Values, trials: Values) -> Values:
    """The chance of one success or more: 1 − (1 − p)^trials."""
    missed = trials * log_miss(p)
    return 0.0 - (math.expm1(missed) if isinstance(missed, float) else np.expm1(missed))


def union(chances: Iterable[Values]) -> Values:
    """The chance of one or more of several independent events: 1 − ∏(1 − p)."""
    either: Values = 0.0
    for p in chances:
        # Nothing cancels in this form, so it keeps its digits as log1p would, at a fraction of the cost.
        either = either + (min(p, 1.0) if isinstance(p, float) else np.minimum(p, 1.0)) * (1 - either)
    return either


def twice(p: float, trials: float) -> float:
    """The binomial chance of two successes or more."""
    if trials <= 1:
        return 0.0
    if trials * p < 1e-4:  # the direct form below would be the difference of two nearly equal numbers
        return trials * (trials - 1) / 2 * p * p * (1 - 2 * (trials - 2) * p / 3)
    return max(float(once(p, trials) - trials * p * np.exp((trials - 1) * log_miss(p))), 0.0)
