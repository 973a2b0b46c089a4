"""Mitigation options as the document states them, and the values that cost-benefit uses."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import BASIS, Key, Number, Part, Table, Text

from .barrier import Barrier

MONEY = 1e13
MOST_CHANGES = 1000
OTHER_LOSSES = (
    "injuries_avoided",
    "cost_of_an_injury",
    "repairs_avoided",
    "closure_days_avoided",
    "cost_of_a_closed_day",
)
ELSE_SAVED = "What else it saves: injuries, repairs and closures"
_AVERAGED = "The failures that it prevents in a year, times what each would bring."
VALUE_OF_LIFE = Number(
    "Value of a statistical life",
    minimum=1,
    maximum=MONEY,
    help="The default is A$5.7 million in 2024 dollars, from the Australian Office of Impact Analysis.",
)
AVERSION = Number("Aversion factor", minimum=0.01, maximum=1000, help="Above 1 to weigh multiple deaths more.")
DISCOUNT_RATE = Number("Discount rate", unit="a year", help="Such as 5%. At 0, future lives and costs count in full.")
ALARP = Text(
    "ALARP argument", long=True, help="Why further reduction would, or would not, be grossly disproportionate."
)


class Change(Part):
    input: Annotated[str, Field(max_length=400)]
    factor: Annotated[float | None, Number("Factor", maximum=1e6)] = None
    value: float | None = None
    at_most: float | None = None
    barrier: Barrier | None = None
    # The elements for which a hazard's frequency is lowered. Without it, that is all of them.
    protects: Annotated[list[Key] | None, Field(max_length=200)] = None
    measure: Annotated[str, Text("Measure")] = ""  # what is done on the ground, in words

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if [self.factor, self.value, self.at_most, self.barrier].count(None) != 3:
            raise ValueError("needs exactly one of factor, value, at_most and barrier")
        if self.protects is not None and not (self.input.startswith("hazards.") and self.value is self.at_most is None):
            raise FieldError(("protects", "is only for a barrier or a factor on a hazard's annual probability"))
        return self


class Option(Part):
    key: Key
    name: Annotated[str, Text("Name of the option", required=True)]
    capital_cost: Annotated[float, Number("Capital cost", maximum=MONEY)] = 0
    annual_cost: Annotated[float, Number("Annual cost", unit="a year", maximum=MONEY)] = 0
    design_life_years: Annotated[float | None, Number("Design life", unit="years", minimum=0.1, maximum=1000)] = None
    injuries_avoided: Annotated[float, Number("Injuries avoided", unit="a year", maximum=1e6, help=_AVERAGED)] = 0
    cost_of_an_injury: Annotated[float, Number("Cost of an injury", maximum=MONEY)] = 0
    repairs_avoided: Annotated[
        float, Number("Cost of repairs avoided", unit="a year", maximum=MONEY, help=_AVERAGED)
    ] = 0
    closure_days_avoided: Annotated[
        float, Number("Days of closure avoided", unit="a year", maximum=365, help=_AVERAGED)
    ] = 0
    cost_of_a_closed_day: Annotated[float, Number("Cost of a day's closure", maximum=MONEY)] = 0
    changes: Annotated[list[Change], Table("Changes"), Field(max_length=MOST_CHANGES)] = []
    combines: list[Key] = []
    basis: Annotated[str, BASIS] = ""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.design_life_years is None and (self.changes or not self.combines):
            raise FieldError(("design_life_years", "is required"))
        priced = ("injuries_avoided", "cost_of_an_injury"), ("closure_days_avoided", "cost_of_a_closed_day")
        FieldError.raise_all(
            (price, "is required, to count them")
            for count, price in priced
            if getattr(self, count) and not getattr(self, price)
        )
        return self


class Appraisal(Part):
    currency: Annotated[str, Text("Currency", required=True)] = "AUD"
    value_of_life: Annotated[float, VALUE_OF_LIFE] = 5_700_000
    value_of_life_basis: Annotated[str, Text("Source and date of that value", help="If it is not the default.")] = ""
    aversion_factor: Annotated[float, AVERSION] = 1
    discount_rate: Annotated[float, DISCOUNT_RATE] = 0
    recommended_option: Key | None = None
    alarp_argument: Annotated[str, ALARP] = ""
