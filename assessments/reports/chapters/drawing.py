"""Charts and diagrams as figures. Their templates are those of the pages."""

import re
from collections.abc import Iterator
from typing import Any

from django.template.loader import render_to_string

from assessments.charts import diagrams, vector
from assessments.charts.description import Chart, from_exhibit
from assessments.engine import JsonObject
from assessments.reports.description import Block, Figure, Words

from .tables import plain_table


def drawn(template: str, **context: Any) -> list[str]:
    return re.findall(r"(?s)<svg.*?</svg>", render_to_string(f"charts/{template}", context))


def chart(shown: Chart, height: int, caption: str = "", note: Words = "") -> Figure:
    return Figure(caption or shown.title, drawn("chart.svg", **vector.layout(shown, height))[0], note=note)


def exhibit(shown: JsonObject, of: str = "") -> Iterator[Block]:
    caption, note = shown["title"] + f" ({of})" * bool(of), shown.get("note", "")
    if shown["kind"] == "chart":
        yield chart(from_exhibit(shown), 230, caption, note)
    elif shown["kind"] == "tree":
        tree = diagrams.tree(shown)
        for index, sheet in enumerate(drawn("tree.html", **tree)):
            yield Figure(caption + ", continued" * bool(index), sheet, width_mm=min(tree["width"] / 4, 170), note=note)
    else:
        yield plain_table(caption, shown["columns"], shown["rows"], note)
