"""Latitude and longitude as people write them."""

import re
from contextlib import suppress
from typing import NamedTuple

from assessments.engine.questions import quoted

from .position import DECIMALS, Position, PositionError

_LONGEST = 100
_LIMITS = {"latitude": 90, "longitude": 180}
_AXES = {"N": "latitude", "S": "latitude", "E": "longitude", "W": "longitude"}
_EXAMPLES = {"latitude": "-34.5, 34.5 S or 34°30′00″S", "longitude": "150.25, 150.25 E or 150°15′00″E"}
_SPELLINGS = {
    r"\s+": " ",
    "[−–—‐‑]": "-",
    "[′’‘´`]": "'",
    "[″”“]|''": '"',
    "[º˚]|DEG(?:REES?)?": "°",
    "(?<=[NS])O[RU]TH|(?<=[EW])[AE]ST": "",
}
_ANGLE = re.compile(
    r"""(?P<before>[NSEW])?\ ?(?P<sign>[-+])?\ ?
    (?: (?P<decimal>(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d\d?)?)(?:\ ?°)?
      | (?P<degrees>\d+)(?:\ ?[°:]\ ?|\ )
        (?: (?P<decimal_minutes>\d\d?(?:\.\d+)?)(?:\ ?')?
          | (?P<minutes>\d\d?)(?:\ ?[':]\ ?|\ )(?P<seconds>\d\d?(?:\.\d+)?)(?:\ ?")? )
    )\ ?(?P<after>[NSEW])?""",
    re.VERBOSE,
)


class _Angle(NamedTuple):
    degrees: float
    axis: str | None  # if a letter says which

    def suits(self, axis: str) -> bool:
        return self.axis in (None, axis) and abs(self.degrees) <= _LIMITS[axis]


def read_degrees(latitude: str, longitude: str, saved: Position | None = None) -> Position | None:
    """Either box may hold the pair, if the other is blank, agrees with it, or still holds what was `saved`."""
    boxes = {"latitude": _read("latitude", latitude), "longitude": _read("longitude", longitude)}
    for index, (field, other) in enumerate((("longitude", "latitude"), ("latitude", "longitude"))):
        if len(boxes[field]) == 2:
            north, east = sorted(boxes[field], key=lambda angle: angle.axis == "longitude")
            position = _position(north, east, field)
            harmless = [[], [position[index]], [*position], [saved[index]] if saved else []]
            if [angle.degrees for angle in boxes[other]] not in harmless:
                raise PositionError(field, f"{field.title()} holds both coordinates, so clear the box for {other}")
            return position
    if not any(boxes.values()):
        return None
    for field, angles in boxes.items():
        if not angles:
            raise PositionError(field, "Give both latitude and longitude, or neither")
    return _position(boxes["latitude"][0], boxes["longitude"][0])


def _position(north: _Angle, east: _Angle, box: str = "") -> Position:
    if (
        not (north.suits("latitude") and east.suits("longitude"))
        and east.suits("latitude")
        and north.suits("longitude")
    ):
        raise PositionError(
            box or "latitude",
            f"Latitude and longitude look swapped: the latitude would be {east.degrees:.10g} "
            f"and the longitude {north.degrees:.10g}",
        )
    for axis, angle in (("latitude", north), ("longitude", east)):
        if angle.axis not in (None, axis):
            letters = " or ".join(letter for letter in _AXES if _AXES[letter] == axis)
            raise PositionError(box or axis, f"{axis.title()} takes {letters}, but has the letter of a {angle.axis}")
        if not angle.suits(axis):
            hint = ". An easting or northing goes under MGA coordinates" if abs(angle.degrees) >= 100_000 else ""
            raise PositionError(box or axis, f"{axis.title()} must be from -{_LIMITS[axis]} to {_LIMITS[axis]}{hint}")
    return Position(north.degrees, east.degrees)


def _read(field: str, typed: str) -> list[_Angle]:
    """The angles in one box: none, one or a pair."""
    text = typed.upper()
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    try:
        if len(text) <= _LONGEST and (angles := _angles(text.strip(" (),;"))):
            return angles
    except ValueError as error:
        raise PositionError(field, f"{field.title()}: {quoted(typed)} {error}") from None
    if typed.strip():
        raise PositionError(field, f"{field.title()}: {quoted(typed)} cannot be read. Write it like {_EXAMPLES[field]}")
    return []


def _angles(text: str) -> list[_Angle]:
    if re.fullmatch(r"[^,.]*\d,\d+[°'\" ]*[NSEW]?", text):
        raise ValueError("has a comma in a number: use a decimal point")
    for parts in ([text], re.split(" ?[,;/] ?", text, maxsplit=1)):
        if angles := _each(parts):
            return angles
    # With nothing between the two but a space or a letter, there must be just one place to part them.
    pairs = set()
    for gap in re.finditer(" |(?<=[NSEW])|(?=[NSEW])", text):
        with suppress(ValueError):
            pairs.add(tuple(_each([text[: gap.start()].strip(), text[gap.end() :].strip()])))
    possible = [pair for pair in pairs if pair and all(angle.suits(angle.axis or "longitude") for angle in pair)]
    return list(possible[0]) if len(possible) == 1 else []


def _each(parts: list[str]) -> list[_Angle]:
    matches = [
        match for part in parts if (match := _ANGLE.fullmatch(part)) and not (match["before"] and match["after"])
    ]
    return [_angle(match) for match in matches] if len(matches) == len(parts) else []


def _angle(match: re.Match[str]) -> _Angle:
    letter, sign = match["before"] or match["after"], match["sign"]
    if letter and sign == "-":
        raise ValueError(f"has both a minus sign and {letter}: give one or the other")
    if letter in ("S", "W") and sign == "+":
        raise ValueError(f"has both a plus sign and {letter}: give one or the other")
    minutes, seconds = float(match["minutes"] or match["decimal_minutes"] or 0), float(match["seconds"] or 0)
    for count, unit in ((minutes, "minutes"), (seconds, "seconds")):
        if count >= 60:
            raise ValueError(f"has {count:g} {unit}, which must be less than 60")
    size = float(match["decimal"] or round(int(match["degrees"]) + minutes / 60 + seconds / 3600, DECIMALS))
    return _Angle(-size if size and (sign == "-" or letter in ("S", "W")) else size, _AXES.get(letter))
