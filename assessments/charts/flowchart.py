"""The guideline's flowchart (its Figure 1), with pathways lit."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from assessments.engine import JsonObject

ROW, HEIGHT = 41, 27
# step: the centre of its box, its row, its width and its words
_BOXES = {
    1: (160, 0, 150, "Hazards"),
    2: (160, 1, 150, "Static or mobile?"),
    4: (82, 2, 146, "Individual risk: static"),
    3: (238, 2, 146, "Individual risk: mobile"),
    5: (160, 3, 150, "Exposed population?"),
    7: (52, 4.3, 98, "Impact, F"),
    6: (160, 4.3, 98, "Average risk"),
    9: (52, 5.3, 98, "F-N pair"),
    8: (160, 5.3, 98, "F-N pair"),
    11: (106, 6.3, 150, "How many hazards?"),
    10: (266, 6.3, 102, "How many?"),
    13: (52, 7.3, 98, "Combine"),
    12: (216, 7.3, 98, "Combine"),
    14: (160, 8.3, 280, "Evaluate individual risk"),
    15: (82, 9.3, 146, "Evaluate societal risk"),
    16: (160, 10.3, 280, "Report"),
}
_COLOURS = {
    "current": {"fill": "#0b5c66", "ink": "#ffffff"},
    "lit": {"fill": "#e2f0f1", "ink": "#0a434b"},
    "unlit": {"fill": "#ffffff", "ink": "#62737a"},
}
# from, to, and where the line leaves and arrives if not at the centres
_EDGES = (
    (1, 2), (2, 4), (2, 3), (4, 5), (3, 5), (5, 7), (5, 6), (5, 10, 215, 266), (7, 9), (6, 8), (9, 11), (8, 11),
    (11, 13, 52, 52), (11, 14, 134, 134), (10, 12, 240, 240), (10, 14, 286, 286), (13, 14, 52, 52), (12, 14, 216, 216),
    (14, 15, 82, 82), (14, 16, 238, 238), (15, 16, 82, 82),
)  # fmt: skip


def layout(pathways: Iterable[Sequence[int]], current: Collection[int] = ()) -> JsonObject:
    # On the societal side steps 12 and 13 share a box.
    routes = [[step for step in steps if not (step == 12 and 13 in steps)] for steps in pathways]
    lit, travelled = (
        {step for route in routes for step in route},
        {edge for route in routes for edge in pairwise(route)},
    )
    edges = []
    for start, end, *ends in _EDGES:
        (x1, x2), top, bottom = (
            ends or (_BOXES[start][0], _BOXES[end][0]),
            _BOXES[start][1] * ROW + HEIGHT,
            _BOXES[end][1] * ROW,
        )
        edges.append({"path": f"M{x1} {top + 1:.0f}v7H{x2}V{bottom + 1:.0f}", "lit": (start, end) in travelled})
    boxes = [
        {
            "number": "12, 13" if step == 13 else step,
            "words": words,
            "x": x - width // 2,
            "y": round(row * ROW) + 1,
            "centre": x,
            "width": width,
            "lit": step in lit,
            **_COLOURS["unlit" if step not in lit else "current" if step in current else "lit"],
        }
        for step, (x, row, width, words) in _BOXES.items()
    ]
    steps = sorted(lit | ({12} if 13 in lit else set()))
    return {
        "boxes": boxes,
        "edges": sorted(edges, key=lambda edge: edge["lit"]),
        "steps": ", ".join(map(str, steps)),
    }
