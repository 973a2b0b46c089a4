"""The shape of a result, as types. docs/format.md describes each field.

A revision keeps the result that it was submitted with, so a field added since engine 1.0.0 is `NotRequired`.
"""

from typing import Any, Literal, NotRequired, TypedDict

JsonObject = dict[str, Any]
Risk = Literal["individual", "societal"]
RISKS: tuple[Risk, ...] = ("individual", "societal")


class Judged(TypedDict):
    verdict: str


class JudgedRisk(Judged):
    risk: float


class IndividualRisk(JudgedRisk):
    person: str
    name: str


class CurvePoint(Judged):
    n: float
    f: float
    limit: float


class SocietalRisk(Judged):
    curve: list[CurvePoint]
    pll: float
    governing: CurvePoint | None


class Pll(TypedDict):
    value: float
    upper_estimate: bool


class Dependency(Judged):
    code: str
    codes: list[str]
    risk: Risk
    condition: str
    message: str


class Unanswered(TypedDict):
    address: str
    cautious: bool
    cautious_answer: object


class Caution(TypedDict):
    """One of a result's `warnings`."""

    code: str
    address: str
    message: str


class OnItsOwn(TypedDict):
    individual: JudgedRisk
    societal: Judged | None


class HazardResult(TypedDict):
    name: str
    kind: str
    individual_risk: float
    individual_share: float
    pll: float
    pll_share: float
    most_at_risk: NotRequired[str]  # the name of whoever has its highest individual risk
    alone: NotRequired[OnItsOwn]


class Subtotal(TypedDict):
    name: str  # blank for the hazards that have no section, or no size
    hazards: list[str]
    individual_risk: float  # to the person most at risk on the whole site
    individual_share: float
    most_at_risk: NotRequired[str]  # the name of whoever has the highest
    highest_individual_risk: float  # to anyone
    pll: float
    pll_share: float


class SectionResult(Subtotal):
    """A section of the site. `Section` is one of the working."""

    implied: bool  # by its hazards' names
    stretches: list[list[float]]
    length_m: float | None
    individual_risk_per_100_m: float | None
    pll_per_100_m: float | None


class SizeResult(Subtotal):
    size_m: float | None  # of a class of sizes, the least


class Stretch(TypedDict):
    """The risk in each 100 m between two chainages; or, if they are the same, the whole risk at that point."""

    from_m: float
    to_m: float
    individual_risk: float
    pll: float


class CriteriaUsed(TypedDict):
    key: str
    version: int
    name: str
    origin: str
    societal_from: float
    development: str
    limits: JsonObject


class Figure(TypedDict):
    step: str
    equation: str
    label: str
    symbol: str
    numbered: NotRequired[str]
    formula: str
    substituted: str
    value: float
    inputs: list[str]


class Section(TypedDict):
    heading: str
    address: str
    figures: list[Figure]
    exhibits: list[JsonObject]


class BurntYear(TypedDict):
    individual: IndividualRisk
    societal: SocietalRisk | None
    pll: Pll
    hazards: list[str]  # the keys of those whose P(H) has a value for such a year


class Verdicts(TypedDict):
    """What the site has as it is, and as each option would leave it."""

    individual: IndividualRisk
    societal: SocietalRisk | None
    pll: Pll
    depends_on: NotRequired[list[Dependency]]
    burnt_year: NotRequired[BurntYear]
    warnings: list[Caution]


class CostBenefit(TypedDict):
    capital_cost: float
    annual_cost: float
    design_life_years: float
    equivalent_annual_cost: NotRequired[float]
    renews: NotRequired[bool]
    whole_life_cost: float
    pll_saved: float
    lives_saved: float
    discounted_lives_saved: NotRequired[float]
    justifiable_expenditure: float
    cost_per_life_saved: float | None
    # In money: `injuries`, `repairs` and `closures` a year, their sum `a_year`, and that `over_its_life`.
    other_losses_avoided: NotRequired[dict[str, float]]
    justifiable_with_other_losses: NotRequired[float]


class OptionResult(Verdicts, CostBenefit):
    name: str
    changes: list[JsonObject]
    tolerable: bool


class Result(Verdicts):
    engine_version: str
    criteria: CriteriaUsed
    exposed_population: float
    hazards: dict[str, HazardResult]
    elements: dict[str, JsonObject]  # each method adds figures of its own
    sections: NotRequired[list[SectionResult]]
    sizes: NotRequired[list[SizeResult]]
    chainage: NotRequired[list[Stretch]]
    unanswered: NotRequired[list[Unanswered]]
    working: list[Section]
    options: NotRequired[dict[str, OptionResult]]
    appraisal: NotRequired[JsonObject]
    sensitivity: NotRequired[JsonObject]
    uncertainty: NotRequired[JsonObject]


def verdict_on(risk: Risk, judged: Verdicts | OnItsOwn) -> str:
    """Nothing if that risk is not assessed."""
    return found["verdict"] if (found := judged[risk]) else ""
