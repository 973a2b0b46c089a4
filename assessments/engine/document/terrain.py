"""What a document records of the terrain runs that its inputs came from. No risk is calculated from it."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assessments.engine.cells import Cell, Uncertain
from assessments.engine.derivations.after_fire import FIRE_INTERVAL, RECOVERY
from assessments.engine.derivations.record import Sha256
from assessments.engine.derivations.terrain import Origin
from assessments.engine.methods.hillside import CURVE, Overrun
from assessments.engine.problems import FieldError
from assessments.engine.questions import Key, Number, Part, Question, Table, Text
from assessments.engine.result import JsonObject

Share = Annotated[float, Number("Share")]
Size = Annotated[float, Field(ge=0, le=1e30)]
Words = Annotated[str, Text("Text", long=True)]


class SizeClass(Part):
    size_m: Annotated[float, Number("Size", unit="m", minimum=0.01, maximum=1000)]
    events: Annotated[Cell, Uncertain("Events at the sources", unit="a year", minimum=1e-12, maximum=1e5)]


CLASSES = Table(
    "How often do the sources fail?",
    help="A row for each size: a rock's diameter, or the width of debris. Count every event in all of this run's "
    "sources, wherever it stops, and not only those that have reached the place.",
)


WIDTH = Number("Width of the debris", unit="m", minimum=0.1, maximum=1000, help="Along a track, in one event.")


class Reached(Part):
    """An area, or a section of a line."""

    from_m: Size | None = None
    to_m: Size | None = None
    reach: Share | None = None  # none, off the grid
    low: Share | None = None
    high: Share | None = None
    travel_angle_deg: Size | None = None
    energy_kj_p95: Size | None = None
    height_m_p95: Size | None = None
    mildest: Share | None = None
    burnt_mildest: Share | None = None
    depth_m: Size | None = None
    velocity_m_s: Size | None = None
    hazard_class: Annotated[str, Field(pattern="^H[1-6]$")] | None = None
    vulnerability: Share | None = None
    wet_m: Size | None = None


class PlaceUsed(Part):
    name: Annotated[str, Text("Name")]
    element: Key | None = None
    covered: Share = 1  # by the grid, or the flood model
    whole: Reached | None = None  # of a line
    parts: Annotated[list[Reached], Field(min_length=1, max_length=2000)]


class Ranked(Part):
    """Distances from the nearest source, evenly by rank."""

    observed: Annotated[list[Size], Field(min_length=1, max_length=100)]
    simulated: Annotated[list[Size], Field(min_length=1, max_length=100)]


class Curve(Part):
    name: Words
    points: Annotated[
        list[Annotated[list[Size], Field(min_length=2, max_length=2)]], Field(min_length=1, max_length=200)
    ]


class Plot(Part):
    title: Words
    x: Words
    y: Words
    curves: Annotated[list[Curve], Field(min_length=1, max_length=12)]


class Listing(Part):
    title: Words
    columns: Annotated[list[Words], Field(min_length=1, max_length=8)]
    rows: Annotated[list[list[Words]], Field(max_length=60)]

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise FieldError(("rows", "must each have a cell for every column"))
        return self


class Made(Part):
    """A hazard that a run made: what it stands for, and a fingerprint of each value that was written."""

    cell: Words
    wrote: Annotated[dict[str, Words], Field(max_length=1000)]


class RunUsed(Part):
    kind: Literal["rockfall", "debris", "rain", "floods"]
    origin: Origin
    grid: Words
    classes: Annotated[list[SizeClass], CLASSES, Field(max_length=20)] = []
    width_m: Annotated[float | None, WIDTH] = None
    years_between_fires: Annotated[float | None, FIRE_INTERVAL] = None
    recovery_years: Annotated[float | None, RECOVERY] = None
    annual_probability: Share | None = None
    made: Annotated[dict[Key, Made], Field(max_length=1000)] = {}
    plot: Plot | None = None
    listing: Listing | None = None
    places: Annotated[dict[Key, PlaceUsed], Field(max_length=200)]
    basis: Words = ""
    vulnerability_curve: Annotated[list[Overrun], CURVE, Field(max_length=20)] = []
    fit: Ranked | None = None
    warnings: Annotated[list[Words], Field(max_length=500)] = []
    # Stored by the portal that ran it: the whole study with its result, and the picture of this run.
    study_sha256: Sha256 | None = None
    map_sha256: Sha256 | None = None


@dataclass(frozen=True, eq=False)
class TerrainRecord(Question):
    @staticmethod
    def in_words(runs: JsonObject) -> str:
        return " ".join(
            f"“{run['origin']['name']}”. {run['origin']['settings']}"
            + (f" Study {study[:12]}." if (study := run.get("study_sha256")) else "")
            for run in runs.values()
        )
