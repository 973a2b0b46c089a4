"""A hazard that is started by a trigger, or by another hazard."""

from typing import Annotated

from pydantic import Field

from assessments.engine.cells import Cell, Uncertain
from assessments.engine.questions import KEY
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation

CHANCE = Uncertain(
    "Chance that this follows", help="Each time that its cause happens. A range is like 0.5 (0.2 to 0.8)."
)


class Triggered(Derivation):
    LABEL = "A trigger or another hazard"
    GUIDANCE = "It is started by a storm, earthquake or fire that can start others too, or it follows another hazard."

    by: Annotated[str, Field(pattern=rf"^(triggers|hazards)\.{KEY}$")]
    chance: Annotated[Cell, CHANCE]
    # These repeat what `by` names, so that the input can be read alone. They are always filled in afresh.
    cause_name: Annotated[str, Field(max_length=200)] = ""
    cause_probability: Annotated[float, Field(ge=0)] = 0

    def derive(self, sheet: Sheet, address: str) -> Term:
        return Named("P(cause)", self.cause_probability) * Named("chance", self.chance.value, [address])
