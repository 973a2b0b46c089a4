"""A temporal probability in the user's terms: hours a day and days a year."""

from assessments.engine.questions import Number
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation

HOURS_PER_YEAR = 8760
HOURS = Number("Hours a day", unit="hours", maximum=24)
DAYS = Number("Days a year", unit="days", maximum=365)


class Presence(Derivation):
    LABEL = "Hours a day and days a year"

    hours_per_day: float
    days_per_year: float

    def derive(self, sheet: Sheet, address: str) -> Term:
        return Named("hours", self.hours_per_day, [address]) * Named("days", self.days_per_year) / HOURS_PER_YEAR
