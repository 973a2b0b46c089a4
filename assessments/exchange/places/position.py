"""A point on the ground, and the way from it to another."""

from math import asin, atan2, cos, degrees, radians, sin, sqrt
from typing import NamedTuple

DECIMALS = 7  # of a degree: about a centimetre
_RADIUS_KM = 6371.0
_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class PositionError(ValueError):
    """A sentence for the user, and the box that it is about."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class Position(NamedTuple):
    latitude: float
    longitude: float

    def __str__(self) -> str:
        return ", ".join(f"{abs(angle):.6f}".rstrip("0").rstrip(".") + f"°\xa0{side}" for angle, side in self._sides)

    @property
    def _sides(self) -> list[tuple[float, str]]:
        return [(self.latitude, "NS"[self.latitude < 0]), (self.longitude, "EW"[self.longitude < 0])]

    @property
    def in_dms(self) -> str:
        tenths = ((round(abs(angle) * 36_000), side) for angle, side in self._sides)
        return ", ".join(f"{n // 36_000}°{n // 600 % 60:02}′{n % 600 / 10:04.1f}″\xa0{side}" for n, side in tenths)

    @property
    def in_australia(self) -> bool:
        """Within a box that holds the mainland, Tasmania and Lord Howe Island."""
        return -44 <= self.latitude <= -9 and 112 <= self.longitude <= 160

    def km_to(self, other: "Position") -> float:
        """On a sphere, which is right to about half a percent."""
        here, there, across = self._angles(other)
        haversine = sin((there - here) / 2) ** 2 + cos(here) * cos(there) * sin(across / 2) ** 2
        return 2 * _RADIUS_KM * asin(min(1, sqrt(haversine)))

    def direction_to(self, other: "Position") -> str:
        here, there, across = self._angles(other)
        bearing = atan2(sin(across) * cos(there), cos(here) * sin(there) - sin(here) * cos(there) * cos(across))
        return _POINTS[round(degrees(bearing) / 45) % 8]

    def _angles(self, other: "Position") -> tuple[float, float, float]:
        return radians(self.latitude), radians(other.latitude), radians(other.longitude - self.longitude)


class Landmark(NamedTuple):
    name: str
    at: Position
