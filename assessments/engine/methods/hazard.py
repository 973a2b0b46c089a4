from typing import Annotated

from assessments.engine.derivations import DERIVATIONS
from assessments.engine.inputs import Input, Quantity
from assessments.engine.questions import BASIS, Choice, Key, Part, Reading, Text

KIND = Choice(
    "Kind of hazard",
    {
        "rockfall": "Rockfall",
        "debris_flow": "Debris flow",
        "landslide": "Landslide",
        "fill_failure": "Fill failure",
        "cut_failure": "Cut failure",
        "other": "Other",
    },
)
ANNUAL_PROBABILITY = Quantity(
    "Annual probability",
    "P(H)",
    "a year",
    maximum=1e6,
    help="How often it happens, such as 1 in 200. Above 1, it is the number of events a year.",
    forms=tuple(DERIVATIONS),
)
DESCRIPTION = Text("Description", long=True, help="Source, volume, mechanism and trigger. Needed before you submit.")
STRIKES = Reading(
    "Can one event strike several places?",
    {
        "together": ("Yes, together", "One event can reach them all, so their deaths add. If unsure, choose this."),
        "separately": ("No, only one at a time", "Such as a single boulder, or huts on different paths."),
    },
)


class Hazard(Part):
    key: Key
    name: Annotated[str, Text("Name of the hazard", required=True)]
    kind: Annotated[str, KIND]
    annual_probability: Annotated[Input, ANNUAL_PROBABILITY]
    description: Annotated[str, DESCRIPTION] = ""
    strikes: Annotated[str | None, STRIKES] = None  # at its static elements
    # Other hazards that break the guideline's assumption of independence.
    shares_trigger_with: list[Key] = []
    follows: list[Key] = []
    worksheet_row: Key | None = None
    basis: Annotated[str, BASIS] = ""
