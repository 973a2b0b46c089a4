"""Traverses a year, from the passes that a counter saw in part of one or more."""

from calendar import month_name
from typing import Annotated

from pydantic import Field

from assessments.engine.questions import Number
from assessments.engine.working import exhibits
from assessments.engine.working.notation import listed, plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .base import Derivation
from .record import Day, SourceFile

SHORT = 90  # days
SHARE = Number("Share of the passes that are this subgroup's", help="1 if it is the only subgroup.")
COUNTED = Number(
    "Passes counted for each unit",
    minimum=1,
    maximum=1e4,
    help="A counter on a track counts people, so this is the size of the party. One on a road counts vehicles: use 1.",
)


class VisitorCounter(Derivation):
    LABEL = "A visitor counter"
    GUIDANCE = "You have a counter's dated counts. Each pass is a traverse, so there and back is two."

    share: Annotated[float, SHARE] = 1
    passes_per_unit: Annotated[float, COUNTED] = 1
    file: SourceFile
    passes: Annotated[float, Number("Passes counted", maximum=1e12)]
    days: Annotated[float, Number("Days seen", minimum=1, maximum=1e7)]
    first_day: Day
    last_day: Day
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1, max_length=12)]

    def derive(self, sheet: Sheet, address: str) -> Term:
        self.file.warn(sheet, address)
        seen = f"The counter saw {plain(self.days)} day{'s' * (self.days != 1)}"
        if len(self.months) < 12:
            seen += f", all in {listed([month_name[month] for month in self.months], 11)}"
        if self.days < SHORT:
            sheet.warn("counter_short", address, f"{seen}. That is too few to stand for a year with any confidence.")
        elif len(self.months) < 12:
            sheet.warn("counter_seasonal", address, f"{seen}. The other months may be busier or quieter.")
        if sheet.shown:
            row = self.first_day, self.last_day, self.days, self.passes
            sheet.exhibit(exhibits.table("The period seen", ("From", "To", "Days", "Passes"), [row], str(self.file)))
        passes = Named("passes", self.passes, [address])
        passes.digits = 12
        return passes / Named("days", self.days) * 365 * Named("share", self.share) / Named("k", self.passes_per_unit)
