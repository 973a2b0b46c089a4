"""The shape of a submission as it is frozen."""

from typing import NotRequired, TypedDict

from assessments.engine import JsonObject, Result


class Frozen(TypedDict):
    format: str
    assessment: int
    number: int
    submitted_at: str
    practitioner: dict[str, str]
    declaration: str
    document: JsonObject
    result: Result
    flags: list[JsonObject]
    reassessment: NotRequired[JsonObject]  # the fields of a `Reassessment`, if there was an approval to compare with
