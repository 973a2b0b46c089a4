"""The document that describes a study."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import Key, Number, Part, Text, quoted, suggestion

Point = Annotated[list[Annotated[float, Field(ge=-1e9, le=1e9)]], Field(min_length=2, max_length=3)]
Points = Annotated[list[Point], Field(max_length=100_000)]
File = Annotated[str, Text("File", required=True)]
FORMAT = "riskportal.terrain/1"
KINDS = ("rockfall", "debris")
MOST = {"places": 200, "rockfall": 20, "debris": 20}


def _one_of(part: Part, *names: str) -> None:
    if sum(getattr(part, name) is not None for name in names) != 1:
        raise ValueError(f"needs exactly one of {', '.join(names[:-1])} and {names[-1]}")


class Ground(Part):
    normal: Annotated[float, Number("Normal restitution", "Rn")]
    tangential: Annotated[float, Number("Tangential restitution", "Rt")]
    rolling: Annotated[float, Number("Rolling friction", "μ", minimum=0.05, maximum=3)]
    scatter: Annotated[float, Number("Scatter at an impact", maximum=3)] = 1
    spread: Annotated[float, Number("Spread between rocks", maximum=3)] = 0


# Alvioli and others (2021), as shipped with GRASS r.stone: Rn, Rt and rolling friction.
GROUNDS = {
    "soft": (0.15, 0.40, 0.80),
    "talus": (0.35, 0.55, 0.65),
    "sandstone": (0.55, 0.65, 0.40),
    "hard": (0.65, 0.75, 0.30),
}


class Place(Part):
    key: Key
    name: Annotated[str, Text("Name", required=True)]
    line: Annotated[Points, Field(min_length=2)] | None = None
    area: Annotated[Points, Field(min_length=3)] | None = None
    file: File | None = None
    section_m: Annotated[
        float, Number("Length of a section", unit="m", minimum=1, maximum=1e6, help="For a track or road.")
    ] = 100

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        _one_of(self, "line", "area", "file")
        return self


class Sources(Part):
    slope_from_deg: Annotated[float | None, Number("Slope from", unit="°", maximum=90)] = None
    area: Annotated[Points, Field(min_length=3)] | None = None
    points: Annotated[Points, Field(min_length=1)] | None = None
    file: File | None = None

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        if self.slope_from_deg is None or self.points or (self.area and self.file):
            _one_of(self, "slope_from_deg", "area", "points", "file")
        return self


class Rockfall(Part):
    key: Key
    name: Annotated[str, Text("Name")] = ""
    sources: Sources
    diameter_m: Annotated[
        float,
        Number(
            "Diameter", unit="m", minimum=0.01, maximum=50, help="It sets the energy. Every size has the same reach."
        ),
    ] = 1
    density_kg_m3: Annotated[float, Number("Density", unit="kg/m³", minimum=500, maximum=6000)] = 2650
    rocks: Annotated[int, Number("Rocks to release", minimum=100, maximum=1e8, whole=True)] = 100_000
    ground: Ground = Field("talus", validate_default=True)
    observed: Points = []

    @field_validator("ground", mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if given not in GROUNDS:
            raise ValueError(
                f"must be {', '.join(GROUNDS)} or its values, not {quoted(given)}{suggestion(given, GROUNDS)}"
            )
        return dict(zip(("normal", "tangential", "rolling"), GROUNDS[given], strict=True))


class Debris(Part):
    key: Key
    name: Annotated[str, Text("Name")] = ""
    sources: Sources
    worst_runout_m: Annotated[
        float,
        Number(
            "Worst credible runout", unit="m", minimum=1, maximum=20_000, help="In plan. Half of it is the likeliest."
        ),
    ]
    paths: Annotated[int, Number("Paths to run", minimum=100, maximum=1e8, whole=True)] = 100_000


class Study(Part):
    format: Literal["riskportal.terrain/1"]
    title: Annotated[str, Text("Title", required=True)]
    elevation: File
    crs: Annotated[str, Field(max_length=5000)] | None = None
    elevation_unit: Literal["m", "ft"] | None = None
    seed: Annotated[int, Field(ge=0, lt=2**53)] = 1
    places: Annotated[list[Place], Field(min_length=1, max_length=MOST["places"])]
    rockfall: Annotated[list[Rockfall], Field(max_length=MOST["rockfall"])] = []
    debris: Annotated[list[Debris], Field(max_length=MOST["debris"])] = []

    @model_validator(mode="after")
    def _keys_differ(self) -> Self:
        FieldError.raise_all(
            (name, f"has the key {quoted(key)} more than once")
            for name in ("places", "rockfall", "debris")
            for key, count in Counter(part.key for part in getattr(self, name)).items()
            if count > 1
        )
        return self
