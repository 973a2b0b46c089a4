"""Tables, charts and trees that go into the working as plain data, for pages and reports to draw."""

from collections.abc import Iterable, Sequence
from typing import Literal

from assessments.engine.result import JsonObject

Style = Literal["line", "points", "bars", "limit"]


def table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str | float]], note: str = "") -> JsonObject:
    return {
        "kind": "table",
        "title": title,
        "columns": list(columns),
        "rows": [list(r) for r in rows],
        "note": note,
    }


def series(name: str, style: Style, x: Iterable[float], y: Iterable[float]) -> JsonObject:
    return {"name": name, "style": style, "x": [float(v) for v in x], "y": [float(v) for v in y]}


def chart(title: str, x_label: str, y_label: str, *drawn: JsonObject, note: str = "") -> JsonObject:
    return {"kind": "chart", "title": title, "x": x_label, "y": y_label, "series": list(drawn), "note": note}


def tree(title: str, branches: list[JsonObject], counted: str = "counts") -> JsonObject:
    """`branches` as in an event tree of the document. Each gains the product of the path that leads to it."""
    return {"kind": "tree", "title": title, "counted": counted, "branches": _with_products(branches, 1.0)}


def _with_products(branches: list[JsonObject], before: float) -> list[JsonObject]:
    return [
        {
            "name": branch["name"],
            "probability": float(branch["probability"]),
            **({"range": list(branch["range"][:2])} if branch.get("range") else {}),
            "product": (product := before * float(branch["probability"])),
            "counts": bool(branch.get("counts")),
            "branches": _with_products(branch.get("branches", []), product),
        }
        for branch in branches
    ]
