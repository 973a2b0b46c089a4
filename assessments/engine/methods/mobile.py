"""People passing through: guideline steps 3, 6 and 8."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from assessments.engine.inputs import Input, Quantity, default
from assessments.engine.problems import FieldError
from assessments.engine.questions import Choice, Key, Part
from assessments.engine.working.notation import below, plain
from assessments.engine.working.probability import twice
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import SUM, Constant, Operation, Term, at_most, choose, once

from . import base
from .base import Outcome, Pair, candidates
from .hazard import Hazard

# As printed in equations 1 and 4, 2, and 3, so that a reviewer's hand check agrees; then unrounded.
PRINTED = (1.1e-7, 1.6e-7, 8.0e-8)
EXACT = (1 / 8_760_000, 1.4 / 8_760_000, 0.7 / 8_760_000)
SMALL_ROCK_M = 0.5
# Past these, an input is more likely a slip than the truth.
LARGEST_BOULDER_M, LARGE_M, MOST_LARGE_FALLS, MOST_STRUCK_BY_A_SMALL_ROCK = 10, 1, 12, 5
VEHICLE_KMH = 15
DIRECT_HITS = (
    "The mobile equations cover direct hits only. For vehicles that run into debris, the guideline refers "
    "to the RMS Guide to Slope Risk Analysis (2014)."
)

IMPACT = Choice(
    "How would people be harmed?",
    {
        "rockfall": ("Struck by a rock", "Equations 2 and 3. Vulnerability follows from the size of the rock."),
        "burial": ("Buried by debris", "Equation 4. Vulnerability is 1."),
        "general": ("Some other way", "Equation 1. You give the vulnerability."),
    },
)
LENGTH = Quantity(
    "Length of track impacted",
    "d",
    "m",
    maximum=1e5,
    help="In one event. For a rockfall this is the diameter of the boulder, not the length of the zone.",
    usual=(0.02, math.inf),
)
WIDTH_FRACTION = Quantity("Share of the width impacted", "w", help="1 is the full width. If unsure, use 1.")
VULNERABILITY = Quantity(
    "Vulnerability",
    "V",
    help="The chance that a person who is impacted dies. Leave blank to use the guideline's for a rock or burial.",
    suggestions="vulnerability",
)
PEOPLE_IN_UNIT = Quantity(
    "People in one unit", "N", "people", maximum=1e6, help="Those struck together: 1 in single file, 20 in a bus."
)
PEOPLE_STRUCK = Quantity(
    "People struck together",
    "k",
    "people",
    minimum=1,
    maximum=1e6,
    help="A small rock cannot strike a whole party. Leave blank if all would be struck, which is the cautious answer.",
)
UNIT_TRAVERSES = Quantity(
    "Traverses by all units",
    "n",
    "a year",
    maximum=1e10,
    help="Count units, not people: a bus or a party that keeps together is one visit.",
    forms=("visits_per_year", "visitor_counter"),
)


class MobilePerson(base.Person):
    traverses_per_year: Annotated[Input, base.INDIVIDUAL_TRAVERSES]
    speed_kmh: Annotated[Input, base.speed("Speed", "s_i", "The slowest person is usually the most at risk.")]
    vulnerability: Annotated[Input | None, base.OWN_VULNERABILITY] = None


class MobileSubgroup(base.Subgroup):
    people: Annotated[Input, PEOPLE_IN_UNIT]
    traverses_per_year: Annotated[Input, UNIT_TRAVERSES]
    speed_kmh: Annotated[Input, base.speed("Average speed", "s", "Walkers typically average 2 to 3 km/h.")]
    vulnerability: Annotated[Input | None, base.OWN_VULNERABILITY] = None


class MobileOverride(Part):
    speed_kmh: Annotated[Input | None, base.speed("Speed at this hazard", "s")] = None
    vulnerability: Annotated[Input | None, base.OVERRIDING_VULNERABILITY] = None
    people: Annotated[Input | None, PEOPLE_STRUCK] = None


class MobileExposure(base.Exposure):
    impact: Annotated[str, IMPACT]
    length_m: Annotated[Input, LENGTH]
    width_fraction: Annotated[Input, WIDTH_FRACTION] = default(1)
    presence_factor: Annotated[Input, base.PRESENCE_FACTOR] = default(1)
    vulnerability: Annotated[Input | None, VULNERABILITY] = None
    overrides: dict[Key, MobileOverride] = {}

    @property
    def implied_vulnerability(self) -> float:
        """The vulnerability built into the guideline's constant."""
        return {"rockfall": 1.4 * min(self.length_m.best, SMALL_ROCK_M), "burial": 1.0}.get(self.impact, 0.0)

    def struck_of(self, group: MobileSubgroup) -> Input | None:
        return override.people if (override := self.overrides.get(group.key)) else None


class Mobile(base.Element):
    LABEL: ClassVar[str] = "Mobile"
    GUIDANCE: ClassVar[str] = "People pass through on foot or in vehicles, and could be hit as they do."
    STEPS: ClassVar = ((3,), (6, 8))

    individual: MobilePerson
    subgroups: list[MobileSubgroup] = []
    exposures: list[MobileExposure]

    @model_validator(mode="after")
    def _general_case_has_a_vulnerability(self) -> Self:
        FieldError.raise_all(
            (
                f"exposures.{exposure.hazard}.vulnerability",
                "is required unless people are struck by a rock or buried",
            )
            for exposure in self.exposures
            if exposure.impact == "general"
            and exposure.vulnerability is None
            and not all(candidates("vulnerability", person, exposure) for person in (self.individual, *self.subgroups))
        )
        return self

    @model_validator(mode="after")
    def _only_a_party_is_partly_struck(self) -> Self:
        FieldError.raise_all(
            (f"exposures.{exposure.hazard}.overrides.{key}.people", "is only for a subgroup, not for the individual")
            for exposure in self.exposures
            for key, override in exposure.overrides.items()
            if override.people and key == self.individual.key
        )
        return self

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: MobileExposure) -> Outcome:
        person = self.individual
        risk, equation = self._risk(sheet, hazard.annual_probability * person.traverses_per_year, person, exposure)
        individual = sheet.figure("R(LOL)", f"Risk to the individual ({person.name})", risk, "3", equation)
        return Outcome(individual, [self._pair(sheet, hazard, exposure, group) for group in self.subgroups])

    def _pair(self, sheet: Sheet, hazard: Hazard, exposure: MobileExposure, group: MobileSubgroup) -> Pair:
        n: Term = group.traverses_per_year
        deaths: Term = group.people
        who = PEOPLE_IN_UNIT.label
        if struck := exposure.struck_of(group):  # the rest of the party are still targets
            party = group.people.called("m")
            deaths, who = at_most(struck, party), PEOPLE_STRUCK.label
            parts = choose(party.value > struck.value, lambda: party / struck, lambda: Constant(1.0))
            n = sheet.figure("n_k", f"Traverses by those struck together ({group.name})", n * parts, "8")
        risk, _ = self._risk(sheet, hazard.annual_probability, group, exposure)
        average = sheet.figure("AvR(LOL)", f"Average risk of one traverse ({group.name})", risk, "6", "6")
        f = sheet.figure("F", f"Probability of a fatal impact ({group.name})", once(average, n), "8", "8")
        if sheet.shown and not sheet.prime:
            pattern = "1 − (1 − {1})^{0} − {0} × {1} × (1 − {1})^({0} − 1)"
            repeated = Operation(twice(average.value, n.value), pattern, SUM, (n, SUM), (average, SUM))
            sheet.figure("P_twice", "Two or more fatal impacts in a year, for information", repeated, "8", "8.5")
        return Pair(f, sheet.figure("N", f"{who} ({group.name})", deaths, "8"), group.key)

    @staticmethod
    def _risk(sheet: Sheet, events: Term, person: base.Person, exposure: MobileExposure) -> tuple[Term, str]:
        """The risk to a person, and the number of the guideline's equation that gives it."""
        general, small_rock, large_rock = EXACT if sheet.exact else PRINTED
        d, speed = exposure.length_m, candidates("speed_kmh", person, exposure)[0]
        reach = events * exposure.width_fraction * exposure.presence_factor * d
        if given := candidates("vulnerability", person, exposure):
            fatal, equation = reach * given[0] * general, "1"
        elif exposure.impact == "burial":
            fatal, equation = reach * general, "4"
        else:
            small = d.value < SMALL_ROCK_M
            fatal = choose(small, lambda: reach * d * small_rock, lambda: reach * large_rock)
            equation = "2" if sheet.shown and small else "3"
        return at_most(fatal / speed, 1), equation

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: MobileExposure, outcome: Outcome) -> None:
        for person in (self.individual, *self.subgroups):
            base.warn_of_lowered_vulnerability(sheet, person, exposure, exposure.implied_vulnerability)
            if candidates("speed_kmh", person, exposure)[0].best > VEHICLE_KMH:
                sheet.warn("direct_hits_only", f"elements.{self.key}.method", DIRECT_HITS)
        d, p_h = exposure.length_m, hazard.annual_probability
        if exposure.impact == "rockfall" and d.best > LARGEST_BOULDER_M:
            message = f"This is a boulder {plain(d.best)} m across. Give its diameter in metres, not the zone's length."
            sheet.warn("boulder_implausible", d.address, message)
        if exposure.impact == "rockfall" and hazard.size_m and below(d.best, hazard.size_m):
            message = (
                f"This is {plain(d.best)} m, but the hazard's size is {plain(hazard.size_m)} m. "
                "The risk is worked out from this length, so it is understated unless the rock breaks up on the way."
            )
            sheet.warn("rock_smaller_than_stated", d.address, message)
        if d.best >= LARGE_M and p_h.best > MOST_LARGE_FALLS:
            message = (
                f"This is {plain(p_h.best, 4)} falls of {plain(d.best)} m a year. "
                "A return period is entered with “1 in” before it."
            )
            sheet.warn("frequency_implausible", p_h.address, message)
        why = "One event would then strike several units, so N is understated: check it with the static method."
        base.warn_of_more_impacts_than_events(sheet, hazard, outcome, d.address, why)
        for group in self.subgroups:
            self._caution_party(sheet, exposure, group)

    def _caution_party(self, sheet: Sheet, exposure: MobileExposure, group: MobileSubgroup) -> None:
        party, struck = group.people.best, exposure.struck_of(group)
        if struck and below(party, struck.best):
            message = f"A unit has only {plain(party)} people, so no more than that are taken to be struck."
            sheet.warn("deaths_exceed_people", struck.address, message)
        together = min(struck.best, party) if struck else party
        if (
            exposure.impact == "rockfall"
            and exposure.length_m.best < LARGE_M
            and together > MOST_STRUCK_BY_A_SMALL_ROCK
        ):
            address = f"elements.{self.key}.exposures.{exposure.hazard}.overrides.{group.key}.people"
            message = (
                f"A rock under {LARGE_M} m is taken to strike {plain(together)} people at once. "
                "If it would strike fewer, say how many at each such hazard."
            )
            sheet.warn("small_rock_strikes_many", address, message, once_for=group.people.address)
