"""People in a fixed place: guideline steps 4, 7 and 9."""

from typing import Annotated, ClassVar

from assessments.engine.derivations import TerrainImpact
from assessments.engine.inputs import Input, Quantity, default
from assessments.engine.questions import Choice, Key, Part
from assessments.engine.working.notation import below, plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Term, choose, once, total

from . import base
from .base import Blow, Outcome, Pair, candidates
from .hazard import Hazard

SPATIAL_PROBABILITY = Quantity(
    "Probability of spatial impact",
    "P(S:H)",
    help="The chance that the hazard, once it happens, reaches the place where the individual is.",
    forms=("event_tree", "terrain_impact"),
)
SOCIETAL_SPATIAL_PROBABILITY = Quantity(
    "Probability of spatial impact on the population",
    "P(S:H)_pop",
    help="Step 7. Leave blank unless it differs from the individual's.",
    forms=("event_tree", "terrain_impact"),
)
VULNERABILITY = Quantity(
    "Vulnerability", "V", help="The chance that a person who is impacted dies.", suggestions="vulnerability"
)
PAIRS = Choice(
    "F-N pairs for several subgroups",
    {
        "averaged": ("One pair, averaged", "The usual choice: N is the average number of people present."),
        "per_subgroup": ("One pair for each subgroup", "When the numbers present differ too much to average."),
    },
    advanced=True,
)


class StaticPerson(base.Person):
    temporal_probability: Annotated[Input, base.TEMPORAL_PROBABILITY]
    vulnerability: Annotated[Input | None, base.OWN_VULNERABILITY] = None


class StaticSubgroup(base.Subgroup):
    temporal_probability: Annotated[Input, base.TEMPORAL_PROBABILITY]
    vulnerability: Annotated[Input | None, base.OWN_VULNERABILITY] = None


class StaticOverride(Part):
    vulnerability: Annotated[Input | None, base.OVERRIDING_VULNERABILITY] = None


class StaticExposure(base.Exposure):
    spatial_probability: Annotated[Input, SPATIAL_PROBABILITY]
    societal_spatial_probability: Annotated[Input | None, SOCIETAL_SPATIAL_PROBABILITY] = None
    vulnerability: Annotated[Input, VULNERABILITY]
    presence_factor: Annotated[Input, base.PRESENCE_FACTOR] = default(1)
    overrides: dict[Key, StaticOverride] = {}

    def vulnerability_of(self, person: base.Person) -> Input:
        return candidates("vulnerability", person, self)[0]


class Static(base.Element):
    LABEL: ClassVar[str] = "Static"
    GUIDANCE: ClassVar[str] = "People stay in one place: a building, lookout, campsite or work site."
    STEPS: ClassVar = ((4,), (7, 9))

    pairs: Annotated[str, PAIRS] = "averaged"
    individual: StaticPerson
    subgroups: list[StaticSubgroup] = []
    exposures: list[StaticExposure]

    @property
    def capacity(self) -> float:
        """The most people who can be here together."""
        return sum(group.people.best for group in self.subgroups)

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: StaticExposure) -> Outcome:
        p_h, spatial, f = hazard.annual_probability, exposure.spatial_probability, exposure.presence_factor
        present, v = self.individual.temporal_probability, exposure.vulnerability_of(self.individual)
        risk = choose(
            p_h.value > 1, lambda: once(spatial * present * f * v, p_h), lambda: p_h * spatial * present * f * v
        )
        individual = sheet.figure("R(LOL)", f"Risk to the individual ({self.individual.name})", risk, "4", "5")
        if not self.subgroups:
            return Outcome(individual, [])
        return Outcome(
            individual, self._pairs(sheet, p_h, exposure), blow=self._blow(exposure) if p_h.lineage else None
        )

    def _blow(self, exposure: StaticExposure) -> Blow:
        present = total(group.people * group.temporal_probability for group in self.subgroups)
        return Blow(
            (exposure.societal_spatial_probability or exposure.spatial_probability).value,
            total(self._deaths(group, exposure) for group in self.subgroups).value,
            (present * exposure.presence_factor).value,
        )

    def _pairs(self, sheet: Sheet, p_h: Input, exposure: StaticExposure) -> list[Pair]:
        spatial = exposure.societal_spatial_probability or exposure.spatial_probability
        impact = choose(p_h.value > 1, lambda: once(spatial, p_h), lambda: p_h * spatial)
        f = sheet.figure("F", "Probability of impact", impact, "7", "7")

        def pair(label: str, deaths: Term, subgroup: str = "") -> Pair:
            # A year with an impact can hold several: scale N so that F × N stays the expected deaths a year.
            several = (p_h.value > 1) & (f.value > 0)
            scaled = choose(several, lambda: deaths * p_h * spatial / f, lambda: deaths)
            return Pair(f, sheet.figure("N", label, scaled, "9", "9"), subgroup)

        if self.pairs == "averaged":
            return [pair("Expected deaths in an impact", self._averaged_deaths(sheet, exposure))]
        return [pair(f"Expected deaths ({g.name})", self._deaths(g, exposure), g.key) for g in self.subgroups]

    @staticmethod
    def _deaths(group: StaticSubgroup, exposure: StaticExposure) -> Term:
        return group.people * group.temporal_probability * exposure.presence_factor * exposure.vulnerability_of(group)

    def _averaged_deaths(self, sheet: Sheet, exposure: StaticExposure) -> Term:
        if any(exposure.vulnerability_of(group) is not exposure.vulnerability for group in self.subgroups):
            return total(
                sheet.figure(f"D_{i}", f"Expected deaths ({group.name})", self._deaths(group, exposure), "9", "9")
                for i, group in enumerate(self.subgroups, 1)
            )
        present = total(
            g.people.called(f"e_s{i}") * g.temporal_probability.called(f"P(T:S)_{i}")
            for i, g in enumerate(self.subgroups, 1)
        )
        average = sheet.figure("e_av", "People present, averaged over the year", present, "9", "10")
        return average * exposure.presence_factor * exposure.vulnerability

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: StaticExposure, outcome: Outcome) -> None:
        for person in (self.individual, *self.subgroups):
            base.warn_of_lowered_vulnerability(sheet, person, exposure)
        if (p_h := hazard.annual_probability).best > 1:
            from_terrain = isinstance(exposure.spatial_probability.derivation, TerrainImpact)  # which asks for events
            typed = not (p_h.derivation or p_h.origin or from_terrain) and p_h.best <= 100
            slip = f", so if you meant {plain(p_h.best)}%, enter {plain(p_h.best / 100)}" if typed else ""
            sheet.warn(
                "frequent_hazard",
                p_h.address,
                f"P(H) is {plain(p_h.best, 4)} events a year{slip}. Each event is treated as a separate trial. "
                "This extends the guideline's equations 5, 7 and 9, which take P(H) as a probability.",
            )
        if below(self.capacity, deaths := sum(pair.n.value for pair in outcome.pairs)):
            message = (
                f"N is {plain(deaths, 3)} at {self.name}, more than the {plain(self.capacity)} who can be there "
                "together. It adds up the deaths in all of a year's events."
            )
            sheet.warn("deaths_exceed_people", p_h.address, message)
        if self.pairs == "per_subgroup" and len(self.subgroups) > 1:
            sheet.warn(
                "pairs_per_subgroup",
                f"elements.{self.key}.pairs",
                "With one pair for each subgroup, the cumulative F counts the same event once for each of them.",
            )
