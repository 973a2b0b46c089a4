"""Shapes on a form: coordinates that a map can fill in, or a file."""

import math
import re
from dataclasses import dataclass
from typing import Any

from django import forms

from assessments.engine.questions import quoted
from assessments.web.forms.controls import Control
from assessments.web.forms.typed import AnswerError, Typed

MOST_POINTS = 100_000


@dataclass(eq=False)
class PointsControl(Control):
    """`shape_from` is “line” or “area”, or names the choice that says what they are."""

    shape_from: str = ""

    TEMPLATE = "points"

    def fields(self) -> dict[str, forms.Field]:
        text = "".join(f"{east:.12g}, {north:.12g}\n" for east, north, *_ in self.stored or ())
        widget = forms.Textarea({"rows": 3, "data-points": self.shape_from, "class": "points", "spellcheck": "false"})
        return {self.name: forms.CharField(required=False, initial=text, widget=widget)}

    def read(self, values: Typed) -> Any:
        points, label = [], self.question.label
        for number, line in enumerate(values.get(self.name, "").splitlines(), 1):
            try:
                east, north, *height = map(float, re.split(r"[\s,;]+", line.strip().replace("−", "-")))
                if len(height) > 1 or not math.isfinite(east + north) or max(abs(east), abs(north)) > 1e9:
                    raise ValueError
                points.append([east, north])
            except ValueError:
                is_heading = number == 1 and not re.search(r"\d", line)
                if line.strip() and not is_heading:
                    example = "east and north in metres, such as 250120.5, 6265700"
                    raise AnswerError(
                        self.name, f"{label}, line {number}: give {example}, not {quoted(line)}"
                    ) from None
        if len(points) > MOST_POINTS:
            raise AnswerError(self.name, f"{label} has more than the limit of {MOST_POINTS:,} points")
        return points or None

    def shown(self) -> str:
        return f"{len(self.stored or ()):,} points"
