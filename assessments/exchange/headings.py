"""The columns that a table may have, and the headings that name them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .sheets import Cell

_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_END_OF_RANGE = re.compile(r"(?i)[(\[](low|high)[)\]]")  # in brackets, but no unit
_SYMBOL = re.compile(r"(?i)\(?\b[PVR] ?\((?:H|[SDT] ?[:|] ?[HST]|LoL|DI)\)\)?")  # as AGS 2007 writes them


def slug(text: str) -> str:
    return re.sub(r"[\W_]+", "_", text.casefold().replace("³", "3")).strip("_")


class Unit(NamedTuple):
    label: str
    factor: float
    spellings: tuple[str, ...]  # as slugs, of which the first is its name


_OTHER_UNITS = {
    "m": (
        Unit("millimetres", 1e-3, ("mm", "millimetres")),
        Unit("centimetres", 1e-2, ("cm", "centimetres")),
        Unit("kilometres", 1e3, ("km", "kilometres")),
        Unit("feet", 0.3048, ("ft", "feet")),
    ),
    "mm": (
        Unit("inches", 25.4, ("inches", "in", "inch", "ins")),
        Unit("tenths of a millimetre", 0.1, ("tenths", "tenths_of_mm", "tenths_mm", "0_1_mm", "0_1mm", "mm_10")),
        Unit("centimetres", 10, ("cm", "centimetres")),
        Unit("points (hundredths of an inch)", 0.254, ("points", "pts", "hundredths")),
    ),
    "km_h": (Unit("m/s", 3.6, ("m_s", "ms", "m_sec")), Unit("miles an hour", 1.609344, ("mph",))),
    "m3": (
        Unit("litres", 1e-3, ("litres", "l")),
        Unit("thousands of m³", 1e3, ("thousands", "000_m3", "1000_m3")),
        Unit("cubic yards", 0.764554858, ("yd3", "cubic_yards")),
    ),
    "per_year": (
        Unit("numbers a day", 365, ("per_day", "a_day", "day", "daily")),
        Unit("numbers a week", 365 / 7, ("per_week", "a_week", "week", "weekly")),
        Unit("numbers a month", 12, ("per_month", "a_month", "month", "monthly")),
    ),
}
RETURN_PERIOD = Unit("years between events", 1, ("return_period",))
_OF_A_FREQUENCY = (
    RETURN_PERIOD,
    Unit("events in 100 years", 1e-2, ("per_100_years", "per_century")),
    Unit("thousandths", 1e-3, ("thousandths", "per_1000_years")),
)
PERCENT = Unit("per cent", 0.01, ("%",))


@dataclass(frozen=True)
class Column:
    aliases: tuple[str, ...] = ()  # one that several columns share goes to the first that is free
    units: tuple[str, ...] = ()  # as slugs; "%" lets a heading say that its numbers are percentages
    numeric: bool = True
    label: str = ""
    rivals: tuple[str, ...] = ()  # columns that say the same, so that with them this is not free
    states_unit: bool = False  # whether its unit is never assumed

    @property
    def unit(self) -> str:
        """The first of its units; none for a probability or a frequency."""
        return "" if not self.units or self.units[0] in ("%", "per_year") else self.units[0].replace("_", "/")

    @property
    def readable_units(self) -> dict[str, Unit]:
        own = tuple(unit for unit in self.units if unit != "%")
        label = {"m": "metres", "mm": "millimetres", "m3": "m³", "": "plain numbers"}.get(self.unit, self.unit)
        first = Unit(label, 1, own if self.unit else ("plain", *own))
        others = _OF_A_FREQUENCY if "p_h" in own else _OTHER_UNITS.get(own[0] if own else "", ())
        others += (PERCENT,) * ("%" in self.units)
        return {unit.spellings[0]: unit for unit in (first, *others)}

    def unit_named(self, stated: str) -> str | None:
        return next(
            (name for name, unit in self.readable_units.items() if stated.removeprefix("in_") in unit.spellings), None
        )


TEXT = Column(numeric=False)


class Recognised(NamedTuple):
    names: tuple[str, ...] = ()  # the columns that it may be
    unit: str = ""  # as the heading states it


class Vocabulary:
    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.columns = columns
        self.names: dict[str, tuple[str, ...]] = {}
        for name, column in columns.items():
            for alias in (name, *column.aliases):
                self.names[alias] = (*self.names.get(alias, ()), name)

    def label(self, name: str) -> str:
        return self.columns[name].label or re.sub(r" (m|kmh)\b", "", name.replace("_", " "))

    def recognise(self, heading: Cell) -> Recognised:
        if not isinstance(heading, str) or not 0 < len(heading) <= 200:
            return Recognised()
        text = _END_OF_RANGE.sub(r" \1", heading).strip()
        if (found := self._in_words(text)).names or not (symbol := _SYMBOL.search(text)):
            return found
        meant, rest = self.names.get(slug(symbol[0]), ()), text.replace(symbol[0], " ").strip()
        if (words := self._in_words(rest)).names and words.names != meant[-1:]:
            return words
        unit = _BRACKETED.fullmatch(f"x {rest}")
        return Recognised(meant, _unit(unit[2]) if unit else "%" * rest.endswith("%"))

    def _in_words(self, text: str) -> Recognised:
        if (split := _BRACKETED.fullmatch(text)) and (names := self.names.get(slug(split[1]))):
            return Recognised(names, "" if _SYMBOL.fullmatch(split[2]) else _unit(split[2]))
        words = slug(text).split("_")
        # A unit may end the heading without brackets, as in “Rain inches”; or be all of it.
        for cut in range(len(words), max(len(words) - 4, 0), -1):
            if names := self.names.get("_".join(words[:cut])):
                column = self.columns[names[0]]
                stated = "%" if text.endswith("%") else "_".join(words[cut:])
                if cut == len(words) and not stated:
                    return Recognised(names, words[-1] if column.unit_named(words[-1]) else "")
                if column.unit_named(stated) or cut == len(words):
                    return Recognised(names, stated)
        return Recognised()


def _unit(stated: str) -> str:
    return "%" if stated.strip().lower() in ("%", "percent", "per cent") else slug(stated)
