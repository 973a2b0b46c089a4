"""Shares and counts in words."""

from collections.abc import Mapping, Sequence
from typing import Any

from assessments.engine.working.notation import below, digits_needed, plain


def percent(share: float) -> str:
    """Never 0% or 100% for something that is not."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 - 1e-12 else f"{share:.0%}"


def shares_of(parts: Sequence[Mapping[str, Any]]) -> str:
    """What some hazards or sections hold between them."""
    pll, individual = (percent(sum(part[share] for part in parts)) for share in ("pll_share", "individual_share"))
    return f"{pll} of the potential loss of life and {individual} of the individual risk"


def the_others(parts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """One row for those that a table leaves out, so that its shares still add to the whole."""
    shares = {share: sum(part[share] for part in parts) for share in ("individual_share", "pll_share")}
    return {"name": f"The other {len(parts)}", **shares}


def lead_in(label: str) -> str:
    """A label as it stands before its answer."""
    return label if label.endswith("?") else f"{label}:"


def counted(count: int, noun: str) -> str:
    """1 site, 2 sites."""
    return f"{count} {noun}{'s' * (count != 1)}"


def money(value: float | None) -> str:
    """To three figures, and never finer than whole units."""
    if value is None:
        return "–"
    value = float(f"{value:.3g}")
    size, word = (1e9, "billion") if abs(value) >= 1e9 else (1e6, "million")
    return f"{plain(value / size, 3)} {word}" if abs(value) >= 1e6 else f"{round(value):,}"


def against(value: float, limit: float, name: str = "limit") -> str:
    """“6.5 times the limit”, with the digits that keep it on its own side of that."""
    ratio = value / limit
    digits = digits_needed(ratio, [1], 3 if ratio >= 10 else 2)
    while below(1, ratio) and float(f"{ratio:.{digits}g}") == 1:
        digits += 1
    shown = float(f"{ratio:.{digits}g}")
    if shown >= 1:
        return f"{plain(shown, digits)} times the {name}" if shown > 1 else f"at the {name}"
    return f"{plain(shown * 100, digits)}% of the {name}" if shown >= 0.001 else f"under 0.1% of the {name}"
