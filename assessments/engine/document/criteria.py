"""Risk criteria as versioned data, and the verdicts that they give (guideline steps 14 and 15)."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cache
from importlib.resources import files
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import NAME, Key, Number, Part, Text
from assessments.engine.result import JsonObject
from assessments.engine.working.notation import TOLERANCE
from assessments.engine.working.probability import Values

VERDICTS = ("acceptable", "tolerable", "unacceptable")
VERDICT_LABELS = {"acceptable": "Acceptable", "tolerable": "Tolerable if ALARP", "unacceptable": "Unacceptable"}
DEFAULT = "npws"


def worst(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=VERDICTS.index, default="acceptable")


def _limit(label: str, help: str = "") -> Number:
    return Number(label, unit="a year", minimum=1e-12, help=help)


def _deaths(label: str, help: str) -> Number:
    return Number(label, unit="deaths", minimum=1, maximum=1e7, help=help)


class Lines(Part):
    """The limits for one kind of development. The F-N lines fall as 1 / N."""

    individual_tolerable: Annotated[float, _limit("Individual risk is tolerable below")]
    individual_acceptable: Annotated[float | None, _limit("Individual risk is acceptable below")] = None
    unacceptable_f: Annotated[float, _limit("F is unacceptable from", "At N = 1.")]
    unacceptable_floor: Annotated[float | None, _limit("That line levels off at", "Blank if it keeps falling.")] = None
    acceptable_f: Annotated[float | None, _limit("F is acceptable below", "At N = 1. Blank for no such zone.")] = None
    max_n: Annotated[float | None, _deaths("Any N is unacceptable above", "Blank for no such limit.")] = None
    scrutiny_n: Annotated[float | None, _deaths("Intense scrutiny from", "Blank for no such zone.")] = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        ordered = (
            ("individual_acceptable", self.individual_acceptable, self.individual_tolerable, "the tolerable limit"),
            ("acceptable_f", self.acceptable_f, self.unacceptable_f, "the unacceptable line"),
            ("unacceptable_floor", self.unacceptable_floor, self.unacceptable_f, "the line's value at N = 1"),
            ("scrutiny_n", self.scrutiny_n, self.max_n, "the largest N allowed"),
        )
        FieldError.raise_all(
            (name, f"must be below {what}") for name, low, high, what in ordered if low and high and low >= high
        )
        return self


class Criteria(Part):
    key: Key
    version: Annotated[int, Number("Version", minimum=1, maximum=1e6, whole=True)]
    name: Annotated[str, NAME]
    origin: Annotated[str, Text("Origin", long=True, required=True, help="Printed under every F-N chart.")]
    societal_from: Annotated[float, Number("Societal risk is assessed from", unit="people a year", maximum=1e6)]
    reference_toe_length_m: Annotated[
        float | None,
        Number("F-N lines scale up for a slope toe longer than", unit="m", minimum=1, maximum=1e6),
    ] = None
    existing: Lines
    new: Lines

    def limits(self, development: str, toe_length_m: float | None = None) -> "Limits":
        lines = self.new if development == "new" else self.existing
        scale = max((toe_length_m or 0) / self.reference_toe_length_m, 1) if self.reference_toe_length_m else 1
        scaled = {
            name: value * scale
            for name in ("unacceptable_f", "unacceptable_floor", "acceptable_f")
            if (value := getattr(lines, name))
        }
        return Limits(**lines.model_dump() | scaled)


@dataclass(frozen=True)
class Limits:
    """The lines that judge one assessment. A grade is an index into VERDICTS, for a float or an array."""

    individual_tolerable: float
    individual_acceptable: float | None
    unacceptable_f: float
    unacceptable_floor: float | None
    acceptable_f: float | None
    max_n: float | None
    scrutiny_n: float | None

    def as_json(self) -> JsonObject:
        return asdict(self)

    @property
    def individual(self) -> list[float]:
        return [limit for limit in (self.individual_acceptable, self.individual_tolerable) if limit]

    def unacceptable_from(self, n: Values) -> Values:
        return np.maximum(self.unacceptable_f / np.maximum(n, 1e-30), self.unacceptable_floor or 0.0)

    def acceptable_below(self, n: Values) -> Values:
        return (self.acceptable_f or 0.0) / np.maximum(n, 1e-30)

    def grade_individual(self, risk: Values) -> Values:
        return _grade(risk, self.individual_acceptable or 0.0, self.individual_tolerable)

    def grade_point(self, n: Values, f: Values) -> Values:
        grade = _grade(f, self.acceptable_below(n) if self.acceptable_f else 0.0, self.unacceptable_from(n))
        return np.where(n > self.max_n * (1 + TOLERANCE), 2, grade) if self.max_n else grade


def _grade(value: Values, acceptable: Values, tolerable: Values) -> Values:
    """A value must be strictly below a limit to pass it."""
    return np.add(value >= acceptable * (1 - TOLERANCE), value >= tolerable * (1 - TOLERANCE), dtype=np.int8)


@cache
def published() -> dict[str, JsonObject]:
    """Version 1 of each set. A document that names a set, rather than carrying one, means these for ever."""
    return {entry["key"]: entry for entry in json.loads((files(__package__) / "criteria.json").read_bytes())}
