from dataclasses import replace
from functools import cached_property
from typing import Annotated, Self

from pydantic import model_validator

from assessments.engine.derivations import DERIVATIONS, MagnitudeFrequency, Triggered
from assessments.engine.derivations.terrain import TerrainStorm
from assessments.engine.inputs import Input, Quantity
from assessments.engine.problems import FieldError
from assessments.engine.questions import BASIS, Choice, Key, Number, Part, Reading, Text
from assessments.engine.working.notation import plain

KIND = Choice(
    "Kind of hazard",
    {
        "rockfall": "Rockfall",
        "debris_flow": "Debris flow",
        "landslide": "Landslide",
        "fill_failure": "Fill failure",
        "cut_failure": "Cut failure",
        "flood": "Flood",
        "other": "Other",
    },
)
ANNUAL_PROBABILITY = Quantity(
    "Annual probability",
    "P(H)",
    "a year",
    maximum=1e6,
    help="How often it happens, such as 1 in 200. Above 1, it is the number of events a year.",
    forms=tuple(form for form in DERIVATIONS if form not in ("visitor_counter", "terrain_impact")),
)
DESCRIPTION = Text("Description", long=True, help="Source, volume, mechanism and trigger. Needed before you submit.")
STRIKES = Reading(
    "Can one event strike several places?",
    {
        "together": ("Yes, together", "One event can reach them all, so their deaths add. If unsure, choose this."),
        "separately": ("No, only one at a time", "Such as a single boulder, or huts on different paths."),
    },
)
SECTION = Text("Section", help="The stretch of the site that it threatens. Results are subtotalled by section.")
CHAINAGE_FROM = Number("Chainage from", unit="m", maximum=1e7)
CHAINAGE_TO = Number("Chainage to", unit="m", maximum=1e7)
SIZE = Number("Size", unit="m", minimum=0.001, maximum=1e5, help="The diameter of a rock, or the width of debris.")


class Trigger(Part):
    key: Key
    name: Annotated[str, Text("Name of the trigger", required=True, help="Such as a storm, an earthquake or a fire.")]
    annual_probability: Annotated[
        Input,
        replace(
            ANNUAL_PROBABILITY,
            symbol="P(T)",
            forms=("event_tree", "record", "rainfall_threshold", "after_fire"),
        ),
    ]
    basis: Annotated[str, BASIS] = ""


class Hazard(Part):
    key: Key
    name: Annotated[str, Text("Name of the hazard", required=True)]
    kind: Annotated[str, KIND]
    annual_probability: Annotated[Input, ANNUAL_PROBABILITY]
    description: Annotated[str, DESCRIPTION] = ""
    section: Annotated[str, SECTION] = ""
    chainage_from_m: Annotated[float | None, CHAINAGE_FROM] = None
    chainage_to_m: Annotated[float | None, CHAINAGE_TO] = None
    size_m: Annotated[float | None, SIZE] = None
    strikes: Annotated[str | None, STRIKES] = None  # at its static elements
    # Other hazards that break the guideline's assumption of independence.
    shares_trigger_with: list[Key] = []
    follows: list[Key] = []
    worksheet_row: Key | None = None
    basis: Annotated[str, BASIS] = ""

    @cached_property
    def is_rained_on(self) -> bool:
        """Whether it is an area's, from storms on the terrain. Like `cause`, it outlasts an option's new P(H)."""
        return isinstance(storm := self.annual_probability.derivation, TerrainStorm) and storm.from_m is None

    @cached_property
    def cause(self) -> Triggered | None:
        """Once read, it passes to the copies that options make, whose P(H) no longer says where it came from."""
        return found if type(found := self.annual_probability.derivation) is Triggered else None

    @property
    def has_outgrown_its_law(self) -> bool:
        law, start, end = self.annual_probability.derivation, self.chainage_from_m, self.chainage_to_m
        length = None if start is None or end is None else end - start
        return type(law) is MagnitudeFrequency and not law.covers(self.size_m, length)

    def shares_ground_with(self, other: Self) -> bool:
        """By chainage, or by section where either has none. Stretches that only meet do not."""
        start, end, other_start, other_end = (
            self.chainage_from_m,
            self.chainage_to_m,
            other.chainage_from_m,
            other.chainage_to_m,
        )
        if start is None or end is None or other_start is None or other_end is None:
            return bool(self.section) and self.section.casefold() == other.section.casefold()
        return start < other_end and other_start < end

    @model_validator(mode="after")
    def _chainage_runs_forward(self) -> Self:
        start, end = self.chainage_from_m, self.chainage_to_m
        if start is None and end is not None:
            raise FieldError(("chainage_from_m", "is required, since the other end is given"))
        if start is not None and end is not None and end < start:
            raise FieldError(("chainage_to_m", f"must be at least {plain(start, 10)} m, where it starts"))
        return self
