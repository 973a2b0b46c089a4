"""Eastings and northings on the Map Grid of Australia 2020."""

import re

from assessments.engine.questions import quoted

from .position import DECIMALS, Position, PositionError

_ZONES = range(49, 58)  # 57 holds Lord Howe Island
_METRES = {"easting": (100_000, 900_000), "northing": (5_000_000, 9_000_000)}
_DIGITS = {"easting": "six", "northing": "seven"}
_GDA2020, _MGA_ZONE_0 = 7844, 7800  # EPSG codes


def read_mga(easting: str, northing: str, zone: str) -> Position | None:
    if not (easting or northing):
        return None
    metres = {"easting": _metres("easting", easting), "northing": _metres("northing", northing)}
    if _fits("easting", metres["northing"]) and _fits("northing", metres["easting"]):
        raise PositionError("easting", "Easting and northing look swapped: an easting has six digits, a northing seven")
    for field, (low, high) in _METRES.items():
        if not _fits(field, metres[field]):
            raise PositionError(field, f"{field.title()} must be {_DIGITS[field]} digits, from {low:,} to {high:,} m")
    return _unproject(metres["easting"], metres["northing"], _zone(zone))


def in_other_zones(position: Position) -> list[Position]:
    """Where the same easting and northing lie in the zones on either side. A zone is 6° wide."""
    return [Position(position.latitude, round(position.longitude + step, DECIMALS)) for step in (-6, 6)]


def _fits(field: str, metres: float) -> bool:
    return _METRES[field][0] <= metres <= _METRES[field][1]


def _metres(field: str, typed: str) -> float:
    if not typed:
        raise PositionError(field, f"{field.title()} is required with the other MGA coordinates")
    letter = field[0]
    if match := re.fullmatch(rf"{letter}?(\d+(?:,\d{{3}})*(?:\.\d+)?)m?{letter}?", "".join(typed.lower().split())):
        return float(match[1].replace(",", ""))
    raise PositionError(
        field, f"{field.title()}: {quoted(typed)} cannot be read. Give {_DIGITS[field]} digits, in metres"
    )


def _zone(typed: str) -> int:
    """A GPS adds the letter of its band, as in 56H."""
    match = re.fullmatch(r"(?:MGA|ZONE|Z)?\s*(\d\d)\s*[GHJKLS]?", typed.upper())
    if not match or int(match[1]) not in _ZONES:
        raise PositionError("zone", "Zone must be from 49 to 57. Mainland New South Wales is in 54, 55 and 56")
    return int(match[1])


def _unproject(easting: float, northing: float, zone: int) -> Position:
    from pyproj import Transformer  # slow to import, and seldom needed

    latitude, longitude = Transformer.from_crs(_MGA_ZONE_0 + zone, _GDA2020).transform(easting, northing)
    return Position(round(latitude, DECIMALS), round(longitude, DECIMALS))
