"""The shape of a draft, as a type. Its parts depend on their method, and the engine's models check those."""

from typing import Final, NotRequired, TypedDict

from assessments.engine import JsonObject

WRITTEN_FOR: Final = "conclusions_written_for"


class DraftData(TypedDict):
    """A document that may be unfinished, with the fields that code reads by name."""

    format: str
    title: str
    development: str
    hazards: list[JsonObject]
    # Each may hold `set_aside`: answers that a later choice made unneeded, kept so that changing it back restores them.
    elements: list[JsonObject]
    criteria: NotRequired[str | JsonObject]
    site: NotRequired[JsonObject]
    job: NotRequired[JsonObject]
    triggers: NotRequired[list[JsonObject]]
    worksheet: NotRequired[list[JsonObject]]
    photographs: NotRequired[list[JsonObject]]
    terrain: NotRequired[dict[str, JsonObject]]
    options: NotRequired[list[JsonObject]]
    appraisal: NotRequired[JsonObject]
    independent_hazards: NotRequired[bool]
    independence_basis: NotRequired[str]
    conclusions: NotRequired[str]
    import_notes: NotRequired[str]
    conclusions_written_for: NotRequired[dict[str, str]]  # the verdicts by risk; no part of the document
