"""The assessment document: every input, in one JSON object."""

import operator
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from assessments.engine.derivations.record import Sha256
from assessments.engine.methods import METHODS, Element
from assessments.engine.methods.hazard import Hazard, Trigger
from assessments.engine.questions import Choice, Key, Number, Part, Question, Text, Tick, quoted, suggestion

from .criteria import DEFAULT, Criteria, Limits, published
from .options import Appraisal, Option
from .terrain import RunUsed, TerrainRecord
from .worksheet import WorksheetRow

FORMAT = "riskportal.assessment/1"

DEVELOPMENT = Choice(
    "Is the development existing or new?",
    {
        "existing": ("Existing", "A track, building or activity that is already there, or minor works on one."),
        "new": ("New", "Planned works, or an activity where there was none. The limits are ten times stricter."),
    },
)
METHOD = Choice("How are people exposed?", {name: (part.LABEL, part.GUIDANCE) for name, part in METHODS.items()})
CERTAINTY = Choice(
    "Level of certainty",
    {
        "high": ("High", "The main inputs rest on site records or measurement."),
        "moderate": ("Moderate", "They rest partly on similar sites or on judgement."),
        "low": ("Low", "They are largely judgement, and could be out by a factor of ten or more."),
    },
)
INDEPENDENT = Tick(
    "I confirm that these hazards are independent",
    help="One happening does not make another more likely, apart from any trigger or cause that you have stated. "
    "The guideline combines hazards only on that condition.",
)
DEPARTURES = Text("Departures from the guideline", long=True, help="Each one, and why. Leave blank if there are none.")
CAPTION = Text("Caption")
PICTURE = Choice("Kind of picture", {"photograph": "Photograph", "drawing": "Site plan or drawing"})
TOE_LENGTH = Number(
    "Length of the slope toe",
    unit="m",
    maximum=1e6,
    help="Only for criteria whose F-N lines scale with it, as Hong Kong's do.",
    advanced=True,
)


class Site(Part):
    park: Annotated[str, Text("Park")] = ""
    name: Annotated[str, Text("Site")] = ""
    location: Annotated[str, Text("Location")] = ""
    latitude: Annotated[float | None, Number("Latitude", unit="degrees", minimum=-90, maximum=90)] = None
    longitude: Annotated[float | None, Number("Longitude", unit="degrees", minimum=-180, maximum=180)] = None
    client_reference: Annotated[str, Text("Client reference")] = ""


class Photograph(Part):
    key: Key
    caption: Annotated[str, CAPTION] = ""
    sha256: Sha256
    kind: Annotated[str, PICTURE] = "photograph"
    hazard: Key | None = None  # that it is printed with


class Job(Part):
    number: Annotated[str, Text("Job number")] = ""
    client: Annotated[str, Text("Client")] = ""
    inspected: Annotated[str, Text("Dates of inspection", help="Such as 3 and 17 March 2026.")] = ""


class Sampling(Part):
    samples: Annotated[float, Number("Samples", minimum=1, maximum=1_000_000, whole=True)] = 100_000
    seed: Annotated[float, Number("Seed", maximum=2**53, whole=True, help="The same seed gives the same results.")] = 1


def _named_criteria(criteria: Any) -> Any:
    if not isinstance(criteria, str):
        return criteria
    if criteria not in published():
        known = ", ".join(published())
        raise ValueError(f"must be one of {known}, not {quoted(criteria)}{suggestion(criteria, published())}")
    return published()[criteria]


def method_of(element: Any) -> str | None:
    method = element.get("method") if isinstance(element, dict) else None
    return method if isinstance(method, str) and method in METHODS else None


if TYPE_CHECKING:
    AnyElement = Element
else:  # a union built from METHODS, which a type checker cannot follow
    _TAGGED = (Annotated[part, Tag(f"({name})")] for name, part in METHODS.items())
    AnyElement = Annotated[reduce(operator.or_, _TAGGED), Discriminator(lambda element: f"({method_of(element)})")]


class Document(Part):
    format: Literal["riskportal.assessment/1"]
    title: Annotated[str, Text("Title", required=True)]
    development: Annotated[str, DEVELOPMENT]
    description: Annotated[str, Text("Site and scope", long=True, help="The setting, and what is assessed.")] = ""
    criteria: Annotated[
        Criteria, Question("Criteria"), BeforeValidator(_named_criteria, json_schema_input_type=str | Criteria)
    ] = Field(default=DEFAULT, validate_default=True)
    toe_length_m: Annotated[float | None, TOE_LENGTH] = None
    site: Site = Site()
    job: Job = Job()
    triggers: list[Trigger] = []
    hazards: Annotated[list[Hazard], Field(min_length=1)]
    elements: Annotated[list[AnyElement], Field(min_length=1)]
    independent_hazards: Annotated[bool, INDEPENDENT] = False
    independence_basis: Annotated[str, Text("Why they are independent, or why not", long=True)] = ""
    departures: Annotated[str, DEPARTURES] = ""
    certainty: Annotated[str | None, CERTAINTY] = None
    certainty_basis: Annotated[str, Text("What is least certain, and why", long=True)] = ""
    conclusions: Annotated[str, Text("Conclusions", long=True)] = ""
    recommendations: Annotated[str, Text("Recommendations", long=True)] = ""
    import_notes: Annotated[str, Text("Tables imported", long=True)] = ""
    terrain: Annotated[dict[Key, RunUsed], TerrainRecord("Terrain study"), Field(max_length=40)] = {}
    photographs: list[Photograph] = []
    worksheet: list[WorksheetRow] = []
    options: list[Option] = []
    appraisal: Appraisal = Appraisal()
    uncertainty: Sampling = Sampling()

    @property
    def limits(self) -> Limits:
        return self.criteria.limits(self.development, self.toe_length_m)

    @property
    def exposed_population(self) -> float:
        return sum(element.exposed_population.best for element in self.elements)

    @property
    def assesses_societal_risk(self) -> bool:
        return reaches_threshold(self.exposed_population, self.criteria.societal_from)


def reaches_threshold(population: float, societal_from: float) -> bool:
    return population >= societal_from * (1 - 1e-9)


def json_schema() -> dict[str, Any]:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **Document.model_json_schema(),
        "title": FORMAT,
    }
