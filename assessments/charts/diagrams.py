"""Positions for the event tree, the individual risk scale and the tornado."""

import math
from collections.abc import Iterator
from textwrap import shorten

from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS, Limits
from assessments.engine.result import Result
from assessments.engine.working.notation import plain

from .description import VERDICT_COLOURS, VERDICT_TINTS, Axis

ROW, ROWS_A_SHEET = 34, 22
COLUMN, ALL_COLUMNS = 112, 540  # the narrowest; and the widest that they are together, if they can be
LETTER, MARGINS = 5.6, 10
MOST_BARS = 12


def _columns(branches: list[JsonObject]) -> list[int]:
    """Each as wide as its longest name needs. If they do not all fit, the widest give way."""
    widths = []
    while branches:
        letters = max(len(text) for each in branches for text in (each["name"], each["chance"]))
        widths.append(max(COLUMN, math.ceil(letters * LETTER) + MARGINS))
        branches = [each for branch in branches for each in branch["branches"]]
    widest = ALL_COLUMNS
    while widest > COLUMN and sum(min(width, widest) for width in widths) > ALL_COLUMNS:
        widest -= 1
    return [min(width, widest) for width in widths]


def _fitted(name: str, width: int) -> str:
    """Cut in the middle, since like names often differ only at their ends."""
    room = round((width - MARGINS) / LETTER)
    return name if len(name) <= room else f"{name[: room // 2].rstrip()}…{name[-((room - 1) // 2) :].lstrip()}"


def _chance(probability: float | str | None) -> str:
    """A tree that is being edited has branches with no number yet."""
    return plain(probability, 4) if isinstance(probability, int | float) else probability or ""


def _labelled(branches: list[JsonObject], unit: str, depth: int = 0) -> list[JsonObject]:
    """With a `unit`, a branch on the way shows its product too."""
    found = []
    for each in branches:
        chance = _chance(each["probability"])
        chance += f" ({' to '.join(plain(end, 3) for end in each['range'])})" if "range" in each else ""
        chance += f", so {plain(each['product'], 4)} {unit}" if unit and depth and each["branches"] else ""
        found.append(each | {"chance": chance, "branches": _labelled(each["branches"], unit, depth + 1)})
    return found


def tree(exhibit: JsonObject) -> JsonObject:
    """In slices, since a report cannot break one tall drawing across pages."""
    firsts = _labelled(exhibit["branches"], exhibit["counted"] if exhibit.get("every_step") else "")
    columns = _columns(firsts)
    end = 8 + max(sum(columns), 2 * COLUMN)
    nodes: list[JsonObject] = []
    forks: list[tuple[int, float, float]] = []
    rows = 0

    def place(branches: list[JsonObject], depth: int) -> float:
        nonlocal rows
        heights, x = [], 8 + sum(columns[:depth])
        for branch in branches:
            if branch["branches"]:
                y = place(branch["branches"], depth + 1)
            else:
                y, rows = (rows + 0.5) * ROW, rows + 1
            heights.append(y)
            to = x + columns[depth] if branch["branches"] else end
            nodes.append(
                {
                    **branch,
                    "shown": _fitted(branch["name"], to - x),
                    "x": x,
                    "y": y,
                    "to": to,
                }
            )
        forks.append((x, heights[0], heights[-1]))
        return (heights[0] + heights[-1]) / 2

    if firsts:
        place(firsts, 0)

    def sheets() -> Iterator[JsonObject]:
        for first in range(0, rows, ROWS_A_SHEET):
            top, bottom = first * ROW, min(first + ROWS_A_SHEET, rows) * ROW
            shown = [node | {"y": round(node["y"] - top)} for node in nodes if top <= node["y"] < bottom]
            uprights = [
                f"M{x} {round(max(a, top) - top)}V{round(min(b, bottom) - top)}"
                for x, a, b in forks
                if a < bottom and b >= top
            ]
            yield {
                "height": bottom - top + 4,
                "nodes": shown,
                "lines": "".join(uprights + [f"M{node['x']} {node['y']}H{node['to']}" for node in shown]),
                "description": "".join(f"{node['name']} {node['chance']}. " for node in shown),
            }

    return {"exhibit": exhibit, "width": end + 140, "end": end, "sheets": list(sheets())}


def scale(result: Result) -> JsonObject:
    limits, risk = Limits(**result["criteria"]["limits"]), result["individual"]["risk"]
    spread = [(result.get("uncertainty") or {}).get("individual", {}).get(end) for end in ("p05", "p95")]
    axis = Axis.decades("", [limits.individual[0] / 20, limits.individual[-1] * 20, *filter(None, (risk, *spread))])

    def across(value: float) -> int:
        return round(20 + axis.share(value) * 620)

    edges = [axis.low, limits.individual_acceptable or axis.low, limits.individual_tolerable, axis.high]
    zones = [
        {
            "label": label if across(high) - across(low) > 7.4 * len(label) else label.split()[-1],
            "x": across(low),
            "width": across(high) - across(low),
            "centre": (across(low) + across(high)) // 2,
            "colour": VERDICT_COLOURS[verdict],
            "tint": VERDICT_TINTS[verdict],
        }
        for (verdict, label), low, high in zip(VERDICT_LABELS.items(), edges, edges[1:], strict=False)
        if low < high
    ]
    return {
        "zones": zones,
        "ticks": [(across(value), text) for value, text in axis.ticks],
        "marker": across(risk),
        "caption": min(max(across(risk), 90), 570),
        "spread": [across(end) for end in spread]
        if spread[1] and across(spread[1]) != across(spread[0] or axis.low)
        else None,
    }


def tornado(result: Result, measure: str) -> JsonObject | None:
    """`measure` is individual or pll."""
    best = result["individual"]["risk"] if measure == "individual" else result["pll"]["value"]
    bars = [bar for bar in result.get("sensitivity", {}).get("tornado", ()) if not math.isclose(*bar[measure])]
    bars = sorted(bars, key=lambda bar: -abs(bar[measure][1] - bar[measure][0]))[:MOST_BARS]
    if not bars:
        return None
    axis = Axis.linear("", [0, best, *(end for bar in bars for end in bar[measure])])

    def across(value: float) -> int:
        return round(70 + axis.share(value) * 520)

    rows = []
    for index, bar in enumerate(bars):
        (left, first), (right, last) = sorted(zip(map(across, bar[measure]), bar["values"], strict=True))
        ends = {
            "left": left,
            "right": right,
            "width": max(right - left, 1),
            "first": plain(first),
            "last": plain(last),
        }
        rows.append({"label": shorten(bar["label"], 88, placeholder="…"), "y": 16 + index * 42, **ends})
    bottom, ticks = len(rows) * 42 + 6, [(across(value), text) for value, text in axis.ticks]
    return {
        "title": "Individual risk" if measure == "individual" else "Potential loss of life",
        "rows": rows,
        "best": across(best),
        "bottom": bottom,
        "ticks": ticks,
        "axis": f"M70 {bottom}H590" + "".join(f"M{x} {bottom}v5" for x, _ in ticks),
        "ranking": "".join(f"{row['label']}. " for row in rows),
    }
