"""Numbers as engineers type and read them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Literal

DecimalMark = Literal[".", ","]

TOLERANCE = 1e-9  # relative: this close to a limit is on it
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_RAISE = str.maketrans("0123456789-+", SUPERSCRIPTS)
_LOWER = str.maketrans(SUPERSCRIPTS, "0123456789-+")
_RATIO = re.compile(r"(.+?)\s*(?:/|:|\bin\b|(?<=\d)in(?=\d))\s*(.+?)( years?| yrs?)?")
_POWER = re.compile(r"(?:(.+?)\s*[x×*·]\s*)?10\s*(?:\^|\*\*)\s*\(?([-+]?\d{1,3})\)?")
_EXPONENT = re.compile(r"(.+?)e([-+]?\d{1,3})")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Units that can stand in for one another, by their powers of ten.
_LENGTHS, _AREAS = {"mm": -3, "cm": -2, "m": 0, "km": 3}, {"m²": 0, "m2": 0, "ha": 4, "km²": 6, "km2": 6}
_CHAINAGE = re.compile(r"(?i)(?:ch\.? ?)?([0-9]{1,5}) ?\+ ?([0-9]{3})(?:[.,]([0-9]{1,9}))?")
_WITH_UNIT = re.compile(r"(?i)(.*[\d⁰¹²³⁴⁵⁶⁷⁸⁹.)])\s*([a-z]+[²2]?)")


def below(value: float, limit: float) -> bool:
    """Strictly below: 0.01 × 0.1 × 0.1 must not pass 10⁻⁴ through floating-point luck."""
    return value < limit * (1 - TOLERANCE)


@lru_cache(maxsize=4096)  # a long table repeats its values
def parse_number(text: str, decimal_mark: DecimalMark | None = ".") -> float:
    """Read 0.005, 5e-3, 5 × 10⁻³, 1/200, 1 in 200, 0.5%, 120,000 or 0,005.

    `decimal_mark` settles 1,250 and 1.250, which can be read either way; None refuses them.
    """
    shown = text.strip() if len(text) <= 60 else text[:20] + "…"
    tidy = " ".join(text.lower().replace("−", "-").replace("–", "-").split())
    tidy = re.sub(f"[{SUPERSCRIPTS}]+", lambda power: "^" + power[0].translate(_LOWER), tidy)
    try:
        number = _expression(tidy, decimal_mark) if len(tidy) <= 60 else math.nan
    except ZeroDivisionError:
        raise ValueError(f"“{shown}” divides by zero") from None
    if not math.isfinite(number):
        raise ValueError(f"“{shown}” is not a number: write it like 0.005, 5e-3 or 1 in 200")
    return number + 0.0  # never −0


def parse_amount(text: str, unit: str = "", decimal_mark: DecimalMark | None = ".") -> float:
    """A number of something, perhaps typed with its unit: 1.5 m, $250,000, 35°, or 8:30 hours; 200 mm is 0.2 m.

    Metres may be written as a chainage: 1+050 is 1050.
    Odds are refused, as is a fraction above 1. Read as ratios, 8:30 and 24/7 would quietly understate a risk.
    """
    powers = _LENGTHS if unit in _LENGTHS else _AREAS if unit in _AREAS else {}
    if powers and len(text) <= 80 and (given := _WITH_UNIT.fullmatch(text.strip())) and given[2].lower() in powers:
        shift = powers[given[2].lower()] - powers[unit]
        return float(Decimal(repr(parse_amount(given[1], given[2].lower(), decimal_mark))).scaleb(shift))
    bare = re.sub(rf"(?i)^A?\$|(°|{re.escape(unit)})$" if unit else r"(?i)^A?\$", "", text.strip()).strip()
    if unit in ("", "a year"):  # a probability or a frequency may be either
        if re.fullmatch(r"(?i)[0-9.,]{1,20} ?(k|m|million)", bare):
            raise ValueError(f"“{bare}” is not a number: write it out, like 90,000")
        return parse_number(bare, decimal_mark)
    if unit == "m" and (chainage := _CHAINAGE.fullmatch(bare)):
        return float(f"{chainage[1]}{chainage[2]}.{chainage[3] or 0}")
    if unit == "hours" and (clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])", bare)):
        return int(clock[1]) + int(clock[2]) / 60
    if re.search(r":|\bin\b|%", bare) or ("/" in bare and parse_number(bare, decimal_mark) > 1):
        raise ValueError(f"“{bare[:60]}” is not a number of {unit}: write it like 8.5")
    try:
        return parse_number(bare, decimal_mark)
    except ValueError as error:
        raise ValueError(str(error).replace("0.005, 5e-3 or 1 in 200", "8.5 or 30,000")) from None


def _expression(text: str, mark: DecimalMark | None) -> float:
    if text.endswith("%"):
        return _decimal(text[:-1].strip(), mark, -2)
    if ratio := _RATIO.fullmatch(text):
        return _scientific(ratio[1], mark) / _scientific(ratio[2], mark)
    return _scientific(text, mark)


def _scientific(text: str, mark: DecimalMark | None) -> float:
    if power := _POWER.fullmatch(text) or _EXPONENT.fullmatch(text):
        # Nobody groups thousands in a mantissa.
        return _decimal((power[1] or "1").strip().replace(",", "."), ".", int(power[2]))
    return _decimal(text, mark)


def _decimal(text: str, mark: DecimalMark | None, exponent: int = 0) -> float:
    sign, digits = (text[0], text[1:]) if text[:1] in ("-", "+") else ("", text)
    if mark is None and _EITHER_WAY.fullmatch(digits):
        raise ValueError(f"“{text}” could mean thousands or decimals: write it without a thousands separator")
    for point in ",." if mark == "," else ".,":
        groups = "[, ]" if point == "." else "[. ]"
        if re.fullmatch(rf"(?=.*\d)(\d*|[1-9]\d{{0,2}}({groups}\d{{3}})+)([{point}]\d*)?", digits, re.ASCII):
            return float(f"{sign}{re.sub(groups, '', digits).replace(',', '.')}e{exponent}")
    return math.nan


def scientific(value: float, digits: int = 2) -> str:
    """6.8 × 10⁻⁶, keeping trailing zeros."""
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return mantissa if int(exponent) == 0 else f"{mantissa} × {power_of_ten(int(exponent))}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISE)


@lru_cache(maxsize=4096)
def plain(value: float, digits: int = 6) -> str:
    """0.005 or 120,000 where that is easy to read, otherwise 6.849 × 10⁻⁶; no trailing zeros."""
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e12:
        return re.sub(r"\.?0* ×", " ×", scientific(value, digits), count=1)
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def typed(value: float) -> str:
    """Text for a form field that reads back as exactly this value."""
    text = repr(float(value)).removesuffix(".0")
    if len(text) > 12 and 0 < value < 1 and value > 1e-9 and 1 / round(1 / value) == value:
        return f"1/{round(1 / value)}"
    return re.sub(r"e([-+])0", r"e\1", text)


def one_in(probability: float, digits: int = 3) -> str:
    """1 in 146,000; nothing where that reading does not help."""
    if not 1e-15 <= probability <= 0.5:
        return ""
    return f"1 in {plain(float(f'{1 / probability:.{digits - 1}e}'), digits)}"


def digits_needed(value: float, limits: Iterable[float | None], least: int = 2) -> int:
    """The fewest significant digits that leave a value, and each limit, visibly on the side where it lies."""
    bounds = [limit for limit in limits if limit]
    for digits in range(least, 12):
        shown = _rounder(digits)
        if all(below(shown(value), shown(limit)) == below(value, limit) for limit in bounds):
            return digits
    return 12


def _rounder(digits: int) -> Callable[[float], float]:
    return lambda value: float(f"{value:.{digits - 1}e}")


def risk_text(risk: float, limits: Iterable[float | None] = ()) -> str:
    """6.8 × 10⁻⁶ (1 in 146,000), with more digits where rounding would contradict the verdict."""
    digits = digits_needed(risk, limits)
    odds = one_in(risk, digits + 1)
    return scientific(risk, digits) + (f" ({odds})" if odds else "")


def listed(names: Sequence[str], most: int = 4) -> str:
    """A, B and C; or A, B, C and 6 others. Names that hold commas are set apart by semicolons."""
    if not names:
        return ""
    *first, last = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} others"]
    between = "; " if any(", " in name and not name.startswith("“") for name in names) else ", "
    return f"{between.join(first)} and {last}" if first else last


def spelt(number: float) -> str:
    """A small whole number in a word."""
    words = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
    return words[int(number) - 1] if number in range(1, 11) else plain(number)


def rounded(number: float, towards: Callable[[float], int], digits: int = 3) -> str:
    """Up or down. A search ends just past its answer, so a value that close to round is taken as round."""
    mantissa, exponent = f"{number:.4e}".split("e")
    whole = towards(round(float(mantissa) * 10 ** (digits - 1), 4 - digits))
    return plain(float(f"{whole}e{int(exponent) - digits + 1}"), digits)
