"""The hazard classes of flood water (AIDR Guideline 7-3), and a vulnerability for each (after Graham, 1999)."""

import numpy as np

from assessments.engine.working.probability import Values

WET_M = 0.05
# The most depth times velocity, depth and velocity of H1 to H5. Anything past those is H6.
LIMITS = ((0.3, 0.3, 2), (0.6, 0.5, 2), (0.6, 1.2, 2), (1.0, 2.0, 2), (4.0, 4.0, 4))
_SEVERITIES = {
    "H6": (0.75, "buildings are swept away"),
    "H5": (0.15, "buildings are destroyed, but some refuge remains"),
}


def class_of(depth: Values, velocity: Values, product: Values) -> Values:
    """From 1 to 6, or 0 where it is dry. Each class takes in those below it, so this counts the ones exceeded."""
    slack = 1 + 1e-6  # for values that were stored in single precision
    exceeded = ((product > p * slack) | (depth > d * slack) | (velocity > v * slack) for p, d, v in LIMITS)
    return sum(exceeded, np.ones(np.shape(depth), np.uint8)) * (depth >= WET_M)


def vulnerability_in(hazard_class: str) -> tuple[float, str]:
    """With no warning given; and what is taken to happen."""
    return _SEVERITIES.get(hazard_class, (0.01, "buildings stand"))
