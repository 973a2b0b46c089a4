"""Each example, with the figures that its source prints and where to find ours in the result."""

import json
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.result import Result
from assessments.engine.working.notation import plain, scientific

RISK, VERDICT, SOCIETAL = "individual.risk", "individual.verdict", "societal.verdict"
EXAMPLES_SITE = {"park": "Published sources", "name": "Worked examples"}
ROUNDED = "The source rounds between steps; we do not."


@dataclass(frozen=True)
class Printed:
    label: str
    path: str
    printed: str
    why: str = ""  # it differs from ours

    def ours(self, result: Any) -> float | str:
        for step in self.path.split("."):
            result = result[int(step) if isinstance(result, list) else step]
        return result


@dataclass(frozen=True)
class Example:
    slug: str
    name: str
    shows: str
    figures: tuple[Printed, ...]
    notes: tuple[str, ...] = ()

    @property
    def document(self) -> JsonObject:
        return json.loads((files(__package__) / "documents" / f"{self.slug}.json").read_bytes())

    def compared(self, result: Result) -> list[JsonObject]:
        def shown(ours: float | str) -> str:
            return ours if isinstance(ours, str) else plain(ours, 3) if 0.1 <= ours < 1e4 else scientific(ours, 3)

        return [vars(figure) | {"ours": shown(figure.ours(result))} for figure in self.figures]


def _at(element: str, hazard: str, figure: str) -> str:
    return f"elements.{element}.hazards.{hazard}.{figure}"


_SIX_HOURS = "The two office staff's 6 hours were entered as 6 people, giving an average of 1.8 people for 1.068."
_EXAMPLES = (
    Example(
        "guideline-1", "Guideline Example 1", "Static, 10 people or more, one hazard.",
        (
            Printed("Individual risk", RISK, "6.8 × 10⁻⁶"),
            Printed("F", "societal.curve.0.f", "5 × 10⁻³"),
            Printed("N", "societal.curve.0.n", "1.6"),
            Printed("Individual verdict", VERDICT, "acceptable"),
            Printed("Societal verdict", SOCIETAL, "unacceptable"),
        ),
        ("The example uses a P(S:H) of 0.5 for the individual but 1 for the population, and so do we.",),
    ),
    Example(
        "guideline-2", "Guideline Example 2", "Static, with a crowd that keeps changing.",
        (
            Printed("Individual risk", RISK, "2.9 × 10⁻⁹"),
            Printed("F", "societal.curve.0.f", "1.0 × 10⁻⁴"),
            Printed("N", "societal.curve.0.n", "3.4", "P(T:S) was rounded to 0.42 first."),
            Printed("Individual verdict", VERDICT, "acceptable"),
            Printed("Societal verdict", SOCIETAL, "tolerable"),
        ),
    ),
    Example(
        "guideline-3", "Guideline Example 3", "Static, two hazards and two subgroups.",
        (
            Printed("Individual risk from the fill", _at("office", "fill", "individual_risk"), "9.6 × 10⁻⁵", ROUNDED),
            Printed("Individual risk from the boulder", _at("office", "boulder", "individual_risk"), "3.0 × 10⁻⁵"),
            Printed("Combined individual risk", RISK, "1.26 × 10⁻⁴", ROUNDED),
            Printed("N for the fill", "societal.curve.0.n", "0.72", _SIX_HOURS),
            Printed("N for the boulder", "societal.curve.1.n", "0.9", "The same slip."),
            Printed("Cumulative F", "societal.curve.0.f", "1.2 × 10⁻³"),
            Printed("Individual verdict", VERDICT, "unacceptable"),
            Printed("Societal verdict", SOCIETAL, "tolerable"),
        ),
        (
            "The example's later tables give N as 0.68 and 0.85, which do not follow from its own working either.",
            "With one pair for each subgroup, it prints N of 0.41 and 0.51 for the two office staff, where the right "
            "values are 0.142 and 0.178, and a first cumulative F of 4.7 × 10⁻³, where its four pairs give 2.5 × 10⁻³.",
        ),
    ),
    Example(
        "guideline-4", "Guideline Example 4", "Mobile, fewer than 10 people, one hazard.",
        (Printed("Individual risk", RISK, "1.1 × 10⁻⁶"), Printed("Individual verdict", VERDICT, "acceptable")),
        ("The example cites equation 4, but its arithmetic uses equation 3, which is the one for a large rock.",),
    ),
    Example(
        "guideline-5", "Guideline Example 5", "Mobile, 10 people or more, two hazards.",
        (
            Printed("Individual risk from rockfall", _at("track", "rockfall", "individual_risk"), "1.4 × 10⁻⁹"),
            Printed("Combined individual risk", RISK, "1.1 × 10⁻⁷"),
            Printed("F for rockfall", _at("track", "rockfall", "pairs.0.f"), "8.4 × 10⁻⁵", ROUNDED),
            Printed("F for the fill", _at("track", "fill", "pairs.0.f"), "4.3 × 10⁻³", ROUNDED),
            Printed("Combined F", "societal.curve.0.f", "4.4 × 10⁻³", ROUNDED),
            Printed("Individual verdict", VERDICT, "acceptable"),
            Printed("Societal verdict", SOCIETAL, "unacceptable"),
        ),
        ("For the rockfall the example cites equation 1, but its arithmetic uses equation 2, for a small rock.",),
    ),
    Example(
        "guideline-6", "Guideline Example 6", "Mobile, new development, twenty people together.",
        (
            Printed("The driver's risk", RISK, "5.7 × 10⁻⁶"),
            Printed("F", "societal.curve.0.f", "1.1 × 10⁻⁵"),
            Printed("N", "societal.curve.0.n", "20"),
            Printed(
                "Individual verdict", VERDICT, "acceptable",
                "The example judges the risk of one trip, 2.7 × 10⁻⁸. The driver's annual risk is above the 10⁻⁶ "
                "that is acceptable for a new activity.",
            ),
            Printed("Societal verdict", SOCIETAL, "unacceptable"),
        ),
    ),
    Example(
        "road-rockfall", "Peila and Guardini (2008)", "Rockfall on a road, by a twelve-path event tree.",
        (
            Printed("Fatal accident", _at("road", "rockfall", "fatal"), "2.10 × 10⁻³"),
            Printed("Non-fatal accident", _at("road", "rockfall", "non_fatal"), "1.80 × 10⁻²"),
            Printed("No accident", _at("road", "rockfall", "no_accident"), "0.980"),
            Printed("Fatal accident, with the fence", "options.fence.pll.value", "1.42 × 10⁻⁴"),
        ),
        ("The paper prints P1 with the fence as 3.57 × 10⁻⁵. It is 3.54 × 10⁻⁵, which is what its Table 4 uses.",),
    ),
    Example(
        "road-debris-flow", "Winter and Wong (2020)", "Debris flow on a road, with a mix of vehicles.",
        (
            Printed(
                "Risk of one trip at 80 km/h", _at("road", "flow", "per_trip"), "1.742 × 10⁻⁹",
                "Not a reproduction: the paper leaves out inputs that this needs, and ours are made up.",
            ),
        ),
        (
            "The paper prints neither vehicle lengths, traffic, P(wrong time) nor the chances of death, so its Table 1 "
            "cannot be reproduced. The method is checked against an independent calculation of its equations 2 to 4.",
        ),
    ),
    Example(
        "hillside", "Hong Kong GEO, Annex A", "A building below a hillside, by zones and runout.",
        (
            Printed("Individual risk", RISK, "8.85 × 10⁻³"),
            Printed("Potential loss of life", "societal.pll", "2.655 × 10⁻²"),
            Printed("F for 1 or more deaths", "societal.curve.0.f", "8.85 × 10⁻³"),
            Printed("F for 3 or more", "societal.curve.1.f", "6.6375 × 10⁻³"),
            Printed("F for 4 or more", "societal.curve.2.f", "4.425 × 10⁻³"),
            Printed(
                "Justifiable expenditure (HK$)", "options.stabilise.justifiable_expenditure", "7.7 × 10⁷",
                "The annex rounds the PLL to 2.66 × 10⁻² first.",
            ),
        ),
        ("At the higher value of life, HK$33 million, the justifiable expenditure is HK$105 million, as printed.",),
    ),
)  # fmt: skip
EXAMPLES = {example.slug: example for example in _EXAMPLES}
