"""A row of a hazard identification worksheet (HAZOP, after chapter 3 of Lee's thesis)."""

from typing import Annotated

from assessments.engine.derivations.record import Day
from assessments.engine.questions import Choice, Key, Number, Part, Text

PARAMETERS = ("Rain", "Groundwater", "Surface water", "Wind", "Temperature", "Fire", "Vegetation", "Ground", "Use")
GUIDE_WORDS = ("More", "Less", "No", "As well as", "Part of", "Reverse", "Other than")
SEVERITIES = {
    "minor": "Minor injury",
    "serious": "Serious injury",
    "fatal": "One death",
    "multiple": "Several deaths",
}

# A screening aid of this project's own: the rows are annual frequencies, and the columns are SEVERITIES.
MATRIX = (
    (1e-1, "1 in 10 or more often", ("Medium", "High", "High", "High")),
    (1e-2, "1 in 100 or more often", ("Low", "Medium", "High", "High")),
    (1e-3, "1 in 1,000 or more often", ("Low", "Low", "Medium", "High")),
    (0.0, "Less often", ("Low", "Low", "Low", "Medium")),
)


def risk_level(annual_frequency: float, severity: str) -> str:
    levels = next(levels for least, _, levels in MATRIX if annual_frequency >= least)
    return levels[list(SEVERITIES).index(severity)]


def _words(label: str, words: tuple[str, ...]) -> Choice:
    return Choice(label, {word.lower().replace(" ", "_"): word for word in words})


FREQUENCY = Number("Frequency of the cause", unit="a year", maximum=1e6, help="Before safeguards, such as 1 in 50.")


class WorksheetRow(Part):
    key: Key
    node: Annotated[str, Text("Part of the site", required=True, help="Such as the cliff above the stairs.")]
    parameter: Annotated[str, _words("Parameter", PARAMETERS)]
    guide_word: Annotated[str, _words("Guide word", GUIDE_WORDS)]
    deviation: Annotated[str, Text("Deviation", required=True, help="What the two suggest: more rain is a storm.")]
    cause: Annotated[
        str, Text("Cause of harm", required=True, help="The failure that follows, as you would name a hazard.")
    ]
    annual_frequency: Annotated[float, FREQUENCY]
    consequence: Annotated[str, Text("Consequence", long=True, required=True)]
    severity: Annotated[str, Choice("Worst credible harm", SEVERITIES)]
    safeguards: Annotated[str, Text("Existing safeguards", long=True)] = ""
    action: Annotated[str, Text("Action", long=True)] = ""
    owner: Annotated[str, Text("Owner of the action")] = ""
    due: Day | None = None
