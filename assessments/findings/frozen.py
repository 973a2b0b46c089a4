"""The shape of a submission as it is frozen."""

from typing import NotRequired, TypedDict

from assessments.engine import JsonObject, Result


class TitleBlock(TypedDict):
    """As `reports.issue.Issue` takes them. Revisions of earlier releases have none."""

    firm: NotRequired[JsonObject]
    author: NotRequired[JsonObject]
    checker: NotRequired[JsonObject]


class Frozen(TitleBlock):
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
