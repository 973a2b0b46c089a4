"""Ranking slopes that nobody has assessed, by their class and by what stands below them.

The index orders a queue for assessment. It is never a verdict or a PLL.
"""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Tables:
    version: int
    origin: str
    classes: Mapping[str, float]  # failures a year
    groups: Mapping[str, float]  # deaths in a direct hit

    def index(self, slope_class: str, facility_group: str, reach: float | None = None) -> float:
        return self.classes[slope_class] * self.groups[facility_group] * (1 if reach is None else reach)


HONG_KONG = Tables(
    1,
    "Tables 4 and 2 of the Hong Kong paper, for that territory's man-made slopes",
    {"cut": 1 / 100, "fill": 1 / 500, "wall": 1 / 350},
    {"1": 3, "2": 2, "3": 0.25, "4": 0.03, "5": 0.001},
)
