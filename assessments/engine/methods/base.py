"""What every method is given, and what it returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, NamedTuple

from assessments.engine.inputs import Input, Quantity
from assessments.engine.questions import BASIS, Key, Part, Text
from assessments.engine.result import JsonObject
from assessments.engine.working.notation import below, plain
from assessments.engine.working.probability import Values
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term, total, union

from .hazard import Hazard

EXPOSED_POPULATION = Quantity(
    "Exposed population",
    "e",
    "people a year",
    maximum=1e9,
    help="Separate people exposed in a year. From 10 people, the guideline also assesses societal risk.",
)
TEMPORAL_PROBABILITY = Quantity(
    "Time present",
    "P(T:S)",
    help="The share of the year spent here.",
    forms=("hours_per_day", "event_tree"),
)
PEOPLE_PRESENT = Quantity("People present together", "e_s", "people", maximum=1e6, help="How many, at these times.")
INDIVIDUAL_TRAVERSES = Quantity(
    "Traverses by this person", "n_i", "a year", maximum=1e6, help="Each pass counts.", forms=("visits_per_year",)
)
PRESENCE_FACTOR = Quantity(
    "Reduction factor",
    "f",
    help="Below 1 only if fewer people are about when the hazard is triggered, as in storms. If unsure, use 1.",
)
# For the methods whose sources have no such factor.
ADDED_PRESENCE_FACTOR = replace(PRESENCE_FACTOR, advanced=True)
OWN_VULNERABILITY = Quantity(
    "Own vulnerability",
    "V",
    help="Only if it differs from other people's. It replaces the vulnerability at every hazard.",
    advanced=True,
)
OVERRIDING_VULNERABILITY = Quantity("Vulnerability at this hazard", "V")


def speed(label: str, symbol: str, help: str = "") -> Quantity:
    return Quantity(label, symbol, "km/h", minimum=0.01, maximum=400, help=help, usual=(0, 130))


class Person(Part):
    key: Key
    name: Annotated[str, Text("Who is most at risk?", required=True, help="Such as a guest, a ranger or a driver.")]
    basis: Annotated[str, BASIS] = ""


class Subgroup(Person):
    name: Annotated[str, Text("Name of the subgroup", required=True, help="Such as guests, walkers or night staff.")]
    people: Annotated[Input, PEOPLE_PRESENT]


class Exposure(Part):
    IDENTIFIER: ClassVar[str] = "hazard"

    hazard: Key
    basis: Annotated[str, BASIS] = ""


@dataclass
class Pair:
    """The annual probability F of an event that kills N people."""

    f: Named
    n: Named
    subgroup: str = ""


class Blow(NamedTuple):
    """What one occurrence of a hazard does at a static element."""

    chance: Values
    deaths: Values
    present: Values


@dataclass
class Outcome:
    """What one hazard does to one element."""

    individual: Named
    pairs: list[Pair]
    details: JsonObject = field(default_factory=dict)  # figures of this method that go into the result beside them
    blow: Blow | None = None  # if the hazard may come with others


class Element(Part):
    """An element at risk. A method is a subclass: its inputs, and its equations in `assess`."""

    LABEL: ClassVar[str]
    GUIDANCE: ClassVar[str]
    # The publication behind a method that is not the guideline's, which makes using it a departure.
    REFERENCE: ClassVar[str] = ""
    # The heading for the element's own inputs, if it has enough for a page of the wizard.
    DETAILS: ClassVar[str] = ""
    # The guideline's steps for individual risk, and for the F-N pairs.
    STEPS: ClassVar[tuple[tuple[int, ...], tuple[int, ...]]] = ((), ())
    # Whether the pairs are frequencies that add, rather than probabilities of independent events.
    ADDITIVE: ClassVar[bool] = False

    key: Key
    name: Annotated[str, Text("Name of the element", required=True, help="Such as a cabin, a lookout or a track.")]
    method: str
    exposed_population: Annotated[Input, EXPOSED_POPULATION]
    description: Annotated[str, Text("Description", long=True, advanced=True)] = ""
    basis: Annotated[str, BASIS] = ""
    individual: Person
    exposures: Sequence[Exposure]

    @cached_property
    def lets_through(self) -> dict[str, float]:
        """By hazard, the share that gets past an option's barrier where that protects only some elements."""
        return {}

    @property
    def groups(self) -> Sequence[Subgroup]:
        return vars(self).get("subgroups", ())

    @property
    def traffic(self) -> Sequence[Input]:
        """Of a road: the inputs that are all 0 once it is closed."""
        return ()

    def assess(self, sheet: Sheet, hazard: Hazard, exposure: Any) -> Outcome:
        raise NotImplementedError

    def caution(self, sheet: Sheet, hazard: Hazard, exposure: Any, outcome: Outcome) -> None:
        """Warn about the best estimates at one hazard."""

    def summarise(self, sheet: Sheet, outcomes: Sequence[Outcome]) -> JsonObject:
        """Figures of this method that span the hazards."""
        return {}

    def combine(self, terms: Iterable[Term]) -> Term:
        return total(terms) if self.ADDITIVE else union(terms)


def candidates(name: str, person: Person, exposure: Any) -> list[Input]:
    """A person's values of an input at one hazard, the one that wins first: override, own, exposure's."""
    found = []
    for holder in (exposure.overrides.get(person.key), person, exposure):
        if holder is not None and (value := holder.__dict__.get(name)) is not None:
            found.append(value)
    return found


def warn_of_lowered_vulnerability(sheet: Sheet, person: Person, exposure: Any, implied: float = 0.0) -> None:
    if not (given := candidates("vulnerability", person, exposure)):
        return
    used, *others = given
    replaced = max([implied, *(other.best for other in others)])
    if below(used.best, replaced):
        source = "given for everyone at this hazard"
        if replaced == implied:
            source = "that the guideline gives for this kind and size of impact"
        elif any(other.best == replaced and other is vars(person).get("vulnerability") for other in others):
            source = f"given for “{person.name}” at every hazard"
        message = f"A vulnerability of {plain(used.best)} is lower than the {plain(replaced)} {source}."
        sheet.warn("vulnerability_lowered", used.address, message)


def warn_of_more_impacts_than_events(sheet: Sheet, hazard: Hazard, outcome: Outcome, address: str, why: str) -> None:
    impacts, events = sum(pair.f.value for pair in outcome.pairs), hazard.annual_probability.best
    if below(events, impacts):
        figures = f"F is {plain(impacts, 3)}, more than the hazard's own {plain(events, 3)} a year."
        sheet.warn("impacts_exceed_events", address, f"{figures} {why}")
