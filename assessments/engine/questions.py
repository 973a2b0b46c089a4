"""How a field of the document is declared: once, for validation, forms, tables, reports and the JSON Schema."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, ClassVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, GetJsonSchemaHandler, StringConstraints
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from .working.notation import plain

KEY = r"[A-Za-z0-9][A-Za-z0-9_-]{0,79}"
Key = Annotated[str, StringConstraints(pattern=f"^{KEY}$")]
LONGEST_TEXT = 20_000
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def suggestion(word: object, known: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(str(word)[:80].lower(), list(known), n=1, cutoff=0.5)
    return f" (did you mean “{nearest[0]}”?)" if nearest else ""


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("?", text)


def quoted(value: object) -> str:
    text = printable(str(value))
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"


@dataclass(frozen=True, eq=False)
class Question:
    label: str
    help: str = field(default="", kw_only=True)
    advanced: bool = field(default=False, kw_only=True)  # folded away until it is used

    def check(self, value: Any) -> Any:
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_after_validator_function(
            lambda value: value if value is None else self.check(value), handler(source)
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return {**handler(schema), "title": self.label, "description": self.help, **self.constraints()}

    def constraints(self) -> dict[str, Any]:
        return {}


@dataclass(frozen=True, eq=False)
class Text(Question):
    long: bool = False
    required: bool = False

    @property
    def max_length(self) -> int:
        return LONGEST_TEXT if self.long else 200

    def check(self, value: str) -> str:
        if self.required and not value.strip():
            raise ValueError("is required")
        if len(value) > self.max_length:
            raise ValueError(f"has {len(value):,} characters; the limit is {self.max_length:,}")
        if _UNPRINTABLE.search(value):
            raise ValueError("contains a control character that cannot be stored or printed")
        return value

    def constraints(self) -> dict[str, Any]:
        return {"maxLength": self.max_length}


@dataclass(frozen=True, eq=False)
class Choice(Question):
    """`options` maps each value to its label, or to its label and a sentence of guidance."""

    options: Mapping[Any, str | tuple[str, str]]

    def check(self, value: str) -> str:
        if value not in self.options:
            hint = suggestion(value, self.options)
            raise ValueError(f"must be one of {', '.join(self.options)}, not {quoted(value)}{hint}")
        return value

    def label_of(self, value: str) -> str:
        option = self.options.get(value, value)
        return option if isinstance(option, str) else option[0]

    def constraints(self) -> dict[str, Any]:
        return {"enum": list(self.options)}


@dataclass(frozen=True, eq=False)
class Reading(Choice):
    """A choice of two ways to read a site, the cautious one first. A document may leave it open: see readings.py."""

    @property
    def cautious(self) -> Any:
        return next(iter(self.options))

    def constraints(self) -> dict[str, Any]:
        return {"enum": [*self.options, None]}


@dataclass(frozen=True, eq=False)
class Tick(Question):
    pass


@dataclass(frozen=True, eq=False)
class Table(Question):
    """A list of rows, entered and shown as a table."""


@dataclass(frozen=True, eq=False)
class Number(Question):
    """A plain number within bounds."""

    symbol: str = ""
    unit: str = ""
    minimum: float = 0
    maximum: float = 1
    whole: bool = False

    def check(self, value: Any) -> Any:
        return self.within_bounds(value)

    def within_bounds(self, number: float) -> float:
        if not math.isfinite(number):
            raise ValueError("must be a finite number")
        if not self.minimum <= number <= self.maximum:
            bounds = f"{plain(self.minimum)} and {plain(self.maximum)} {self.unit}".strip()
            raise ValueError(f"must be between {bounds}, not {plain(number, 12)}")
        if self.whole and number != int(number):
            raise ValueError(f"must be a whole number, not {plain(number, 12)}")
        return number

    def constraints(self) -> dict[str, Any]:
        return {"minimum": self.minimum, "maximum": self.maximum}


NAME = Text("Name", required=True)
BASIS = Text("Basis", long=True, help="Why these values: observations, records, references or judgement.")


class Part(BaseModel):
    """A piece of the document. Strict, since a mistyped optional field would otherwise change a risk silently."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)

    # The field that names this part in an address, when it sits in a list.
    IDENTIFIER: ClassVar[str] = "key"
    # Pages show the labels of these classes, and a template would otherwise try to make an instance.
    do_not_call_in_templates: ClassVar[bool] = True


@cache
def questions(part: type[Part]) -> dict[str, Question]:
    return {
        name: question
        for name, info in part.model_fields.items()
        for question in info.metadata
        if isinstance(question, Question)
    }


@cache
def children(part: type[Part]) -> dict[str, type[Part]]:
    """The fields that hold other parts, singly or in a list or mapping."""
    found = {name: _part_in(info.annotation) for name, info in part.model_fields.items()}
    return {name: child for name, child in found.items() if child}


def _part_in(annotation: Any) -> type[Part] | None:
    if get_origin(annotation) is None:
        return annotation if isinstance(annotation, type) and issubclass(annotation, Part) else None
    return next(filter(None, map(_part_in, get_args(annotation))), None)
