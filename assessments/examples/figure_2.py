"""The event tree in the guideline's Figure 2: the share of the year that a cabin is occupied."""

from assessments.engine import JsonObject


def _cabin(booked: float, vacant: float) -> list[JsonObject]:
    day = [{"name": "Inside", "probability": 0.2, "counts": True}, {"name": "Out", "probability": 0.8}]
    times = [
        {"name": "Day", "probability": 0.66, "branches": day},
        {"name": "Night", "probability": 0.34, "counts": True},
    ]
    return [{"name": "Booked", "probability": booked, "branches": times}, {"name": "Vacant", "probability": vacant}]


FIGURE_2 = [
    {"name": "Winter", "probability": 0.25, "branches": _cabin(0.6, 0.4)},
    {"name": "Rest of year", "probability": 0.75, "branches": _cabin(0.9, 0.1)},
]
