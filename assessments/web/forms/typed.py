"""Reading what was typed into a box, and saying how it was understood."""

import re
from collections.abc import Mapping
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.cells import SHAPES, Uncertain, check_range
from assessments.engine.questions import Number, Text, quoted
from assessments.engine.working.notation import one_in, parse_amount, plain, scientific, typed

Typed = Mapping[str, Any]
# A hyphen separates the ends of a range unless it is the sign of a power.
_RANGED = re.compile(r"([^(]+)\((.+?)(?:to|–|(?<![eE^])-)(.+?)(?:[,;] *([a-z][a-z_ -]*))?\)", re.IGNORECASE)


class AnswerError(Exception):
    """An error for one field of a form, or for the form as a whole."""

    def __init__(self, name: str | None, message: str) -> None:
        self.name, self.message = name, message


def sentence(label: str, message: str) -> str:
    """A label and a problem's message as one line."""
    if label.endswith("?"):
        return f"{label} " + ("Give an answer" if message == "is required" else f"The answer {message}")
    return f"{label}: {message}" if message.startswith("“") else f"{label} {message}"


def number_in(values: Typed, name: str, label: str, question: Number, *, bounded: bool = True) -> float | None:
    if not values.get(name):
        return None
    try:
        number = parse_amount(values[name], question.unit)
        number = question.within_bounds(number) if bounded else number
    except ValueError as error:
        raise AnswerError(name, sentence(label, str(error))) from None
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def cell_in(values: Typed, name: str, label: str, question: Number) -> float | JsonObject | None:
    """A number; or one with its range, typed as “100 (80 to 120)” or “100 (80 to 120, uniform)”."""
    if "(" not in (text := values.get(name, "")):
        return number_in(values, name, label, question)
    if not isinstance(question, Uncertain):
        raise AnswerError(name, f"{label} takes no range")
    if not (match := _RANGED.fullmatch(text[:200])) or not all(part.strip() for part in match.groups()[:3]):
        raise AnswerError(name, f"{label}: write a range like 0.5 (0.3 to 0.8), not {quoted(text)}")
    best, low, high = (
        number_in({name: part.strip()}, name, label, question, bounded=False) or 0 for part in match.groups()[:3]
    )
    shape = re.sub("[ -]", "_", (match[4] or "triangular").strip().lower())
    try:
        if shape not in SHAPES:
            raise ValueError(f"has the distribution {quoted(match[4])}: use {', '.join(SHAPES).replace('_', '-')}")
        check_range(question, question.within_bounds(best), low, high, shape)
    except ValueError as error:
        raise AnswerError(name, sentence(label, str(error))) from None
    return {"value": best, "low": low, "high": high} | ({} if shape == "triangular" else {"distribution": shape})


def typed_cell(raw: Any) -> Any:
    """Text that `cell_in` reads back as exactly this."""
    if not isinstance(raw, dict):
        return typed(raw) if isinstance(raw, int | float) else raw
    if raw.get("low") is None:
        return typed(raw["value"])
    shape = (
        f", {raw['distribution'].replace('_', '-')}" if raw.get("distribution", "triangular") != "triangular" else ""
    )
    return f"{typed(raw['value'])} ({typed(raw['low'])} to {typed(raw['high'])}{shape})"


def text_in(values: Typed, name: str, question: Text) -> str:
    text = values.get(name, "").replace("\r\n", "\n")
    try:
        return text and question.check(text)
    except ValueError as error:
        raise AnswerError(name, sentence(question.label, str(error))) from None


def understood(number: float, question: Number) -> str:
    """Enough digits that a misread separator would show."""
    if 0 < number < 0.1 and question.unit in ("", "a year"):
        power = plain(number, 4) if number < 1e-3 else scientific(number, len(f"{number:.4g}".strip("0.")))
        return f"{power} ({one_in(number)})" if one_in(number) else power
    if question.unit == "a year" and question.symbol == "P(H)" and 0 < number <= 0.5:
        return f"{plain(number, 4)} ({one_in(number)})"
    if question.symbol == "P(H)" and number > 1:
        return f"{plain(number, 10).replace(',', '')} times a year"
    return f"{plain(number, 10 if number >= 1 else 4).replace(',', '')} {question.unit}".strip()
