"""Traverses in the user's terms: visits, and whether they come back the same way."""

from assessments.engine.questions import Number
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation

VISITS = Number("Visits a year", maximum=1e10)
PASSES = Number("Passes on each visit", minimum=1, maximum=1000)


class Visits(Derivation):
    LABEL = "Visits and passes"

    visits_per_year: float
    passes_per_visit: float

    def derive(self, sheet: Sheet, address: str) -> Term:
        visits = Named("visits", self.visits_per_year, [address])
        visits.digits = 12
        return visits * Named("passes", self.passes_per_visit)
