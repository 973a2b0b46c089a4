"""A slope that fails more often for some years after each fire."""

from typing import Annotated

import numpy as np

from assessments.engine.cells import Cell, Uncertain
from assessments.engine.questions import Number
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import ATOM, PRODUCT, SUM, Named, Operation, Term

from .base import Derivation

FIRE_INTERVAL = Number("Time between fires", unit="years", minimum=0.1, maximum=1e4, help="On average, at this site.")
RECOVERY = Number(
    "Time to recover", unit="years", minimum=0.01, maximum=200, help="Until the slope fails no more often than before."
)


def long_run(sheet: Sheet, unburnt: Term, burnt: Term, interval: float, recovery: float) -> Term:
    """Fires come at random, so one can come before the slope has recovered from the last."""
    operands = (Named("recovery", recovery), PRODUCT), (Named("interval", interval), ATOM)
    share = Operation(float(-np.expm1(-recovery / interval)), "1 − exp(−{} / {})", SUM, *operands)
    b = sheet.figure("b", "Share of the years that follow a fire", share)
    return (1 - b) * unburnt + b * burnt


class AfterFire(Derivation):
    LABEL = "Before and after fire"
    GUIDANCE = (
        "It is more frequent for some years after a fire. This gives the long-run risk, and that in a burnt year."
    )

    unburnt: Annotated[Cell, Uncertain("Annual probability, unburnt", unit="a year", maximum=1e6)]
    burnt: Annotated[Cell, Uncertain("Annual probability, burnt", unit="a year", maximum=1e6)]
    years_between_fires: Annotated[float, FIRE_INTERVAL]
    recovery_years: Annotated[float, RECOVERY]

    def when_burnt(self) -> float:
        return self.burnt.best

    def when_unburnt(self) -> float:
        return self.unburnt.best

    def derive(self, sheet: Sheet, address: str) -> Term:
        if self.burnt.best < self.unburnt.best:
            sheet.warn("value_unusual", address, "It is less frequent when burnt than unburnt. Check the two.")
        ends = Named("P_unburnt", self.unburnt.value, [address]), Named("P_burnt", self.burnt.value)
        return long_run(sheet, *ends, self.years_between_fires, self.recovery_years)
