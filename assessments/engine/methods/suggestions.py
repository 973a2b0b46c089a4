"""Published values that are offered beside an input, and never imposed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Suggestion:
    setting: str
    case: str
    value: float
    low: float | None = None
    high: float | None = None
    speed_kmh: float | None = None  # the speed that it holds up to


@dataclass(frozen=True)
class Suggestions:
    source: str
    entries: tuple[Suggestion, ...]


VULNERABILITY = Suggestions(
    "AGS (2007), after Finlay and others (1999), seen second-hand",
    (
        Suggestion("In the open", "Struck by a rockfall", 0.5, 0.1, 0.7),
        Suggestion("In the open", "Buried by debris", 1.0, 0.8, 1.0),
        Suggestion("In the open", "Not buried", 0.1, 0.1, 0.5),
        Suggestion("In a vehicle", "Buried or crushed", 1.0, 0.9, 1.0),
        Suggestion("In a vehicle", "Damaged only", 0.3, 0.0, 0.3),
        Suggestion("In a building", "It collapses", 1.0, 0.9, 1.0),
        Suggestion("In a building", "Inundated, and the person buried", 1.0, 0.8, 1.0),
        Suggestion("In a building", "Struck only", 0.05, 0.0, 0.1),
    ),
)

_SIGHT_DISTANCES = {
    50: (145, 170, 195),
    60: (170, 205, 235),
    70: (200, 235, 275),
    80: (230, 270, 315),
    90: (270, 315, 360),
    100: (315, 355, 400),
    110: (330, 380, 430),
    120: (360, 415, 470),
    130: (390, 450, 510),
}

SUGGESTIONS = {
    "vulnerability": VULNERABILITY,
    "sight_distance": Suggestions(
        "AASHTO (2001), as Table 2 of Peila and Guardini (2008)",
        tuple(
            Suggestion(f"At {speed} km/h", f"{road} road", distance, speed_kmh=speed)
            for speed, distances in _SIGHT_DISTANCES.items()
            for road, distance in zip(("Rural", "Suburban", "Urban"), distances, strict=True)
        ),
    ),
    "stopping_distance": Suggestions(
        "the UK Highway Code, as used by Winter and Wong (2020)",
        tuple(Suggestion("Dry road", f"At {kmh} km/h", metres) for kmh, metres in ((64, 36), (80, 53), (97, 73))),
    ),
}
