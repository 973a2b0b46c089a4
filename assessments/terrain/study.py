"""The document that describes a study."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from assessments.engine.derivations.rain_on_slope import BASE, SUCTION, RainOnSlope
from assessments.engine.problems import FieldError
from assessments.engine.questions import Key, Number, Part, Table, Text, questions, quoted, suggestion

Point = Annotated[list[Annotated[float, Field(ge=-1e9, le=1e9)]], Field(min_length=2, max_length=3)]
Points = Annotated[list[Point], Field(max_length=100_000)]
File = Annotated[str, Text("File", required=True)]
FORMAT = "riskportal.terrain/1"
KINDS = ("rockfall", "debris", "rain", "floods")
RUNOUT = Number(
    "Worst credible runout", unit="m", minimum=1, maximum=20_000, help="In plan. Half of it is the likeliest."
)
MOST = {"places": 200, "rockfall": 20, "debris": 20, "rain": 1, "zones": 20, "storms": 40, "floods": 12}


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
    unstable_in: Key | None = None

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        if self.slope_from_deg is None or self.points or self.unstable_in or (self.area and self.file):
            _one_of(self, "slope_from_deg", "area", "points", "file", "unstable_in")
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
    worst_runout_m: Annotated[float, RUNOUT]
    paths: Annotated[int, Number("Paths to run", minimum=100, maximum=1e8, whole=True)] = 100_000


def _asked(name: str) -> Any:
    return questions(RainOnSlope)[name]


class Soil(Part):
    """As for a single slope. A zone, or the soil once burnt, gives only what differs."""

    soil_depth_m: Annotated[float | None, _asked("soil_depth_m")] = None
    water_table_m: Annotated[float | None, _asked("water_table_m")] = None
    cohesion_kpa: Annotated[float | None, _asked("cohesion_kpa")] = None
    friction_deg: Annotated[float | None, _asked("friction_deg")] = None
    unit_weight_kn_m3: Annotated[float | None, _asked("unit_weight_kn_m3")] = None
    conductivity_m_s: Annotated[float | None, _asked("conductivity_m_s")] = None
    diffusivity_m2_s: Annotated[float | None, _asked("diffusivity_m2_s")] = None
    steady_infiltration_m_s: Annotated[float | None, _asked("steady_infiltration_m_s")] = None
    base: Annotated[str | None, BASE] = None
    suction: Annotated[bool | None, SUCTION] = None


NEEDED_OF_A_SOIL = tuple(Soil.model_fields)[:7]


class Zone(Part):
    key: Key
    name: Annotated[str, Text("Name")] = ""
    area: Annotated[Points, Field(min_length=3)] | None = None
    file: File | None = None
    soil: Soil = Soil()
    burnt: Soil = Soil()

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        _one_of(self, "area", "file")
        return self


class Step(Part):
    hours: Annotated[float, Number("Duration", unit="hours", minimum=0.01, maximum=2000)]
    mm: Annotated[float, Number("Rain", unit="mm", maximum=1e4)]


class Storm(Part):
    key: Key
    name: Annotated[str, Text("Name")] = ""
    annual_exceedance: Annotated[float, Number("Annual exceedance probability", minimum=1e-9)]
    steps: Annotated[list[Step], Field(min_length=1, max_length=60)]


class Rain(Part):
    soil: Soil
    burnt: Soil | None = None
    zones: Annotated[list[Zone], Field(max_length=MOST["zones"])] = []
    soil_depth: File | None = None
    rock_from_deg: Annotated[
        float,
        Number("Rock from", unit="°", minimum=20, maximum=80, help="Steeper ground has no soil, and is left out."),
    ] = 55
    storms: Annotated[list[Storm], Field(min_length=1, max_length=MOST["storms"])]
    worst_runout_m: Annotated[float | None, RUNOUT] = None

    @model_validator(mode="after")
    def _has_a_whole_soil(self) -> Self:
        FieldError.raise_all(
            (f"soil.{name}", "is required") for name in NEEDED_OF_A_SOIL if getattr(self.soil, name) is None
        )
        _keys_differ(self, "zones", "storms")
        return self


class Reservoir(Part):
    area: Annotated[Points, Field(min_length=3)]
    level_m: Annotated[
        float, Number("Level of the water", unit="m", minimum=-500, maximum=9000, help="In the grid's heights.")
    ]
    dam: Annotated[Points, Field(min_length=3)] | None = None
    collapses_at_h: Annotated[
        float | None, Number("It collapses after", unit="hours", maximum=200, help="Leave blank if it holds.")
    ] = None


class Simulation(Part):
    hours: Annotated[float, Number("Time to simulate", unit="hours", minimum=0.001, maximum=200)]
    rain: Annotated[
        list[Step], Table("Rain", help="One step after another. All of it runs off."), Field(max_length=60)
    ] = []
    reservoir: Reservoir | None = None
    outlet: Annotated[Points, Field(min_length=2)] | None = None
    manning_n: Annotated[float, Number("Roughness, Manning's n", maximum=0.5)] = 0.05
    cell_m: Annotated[
        float | None,
        Number(
            "Size of its cells", unit="m", minimum=0.01, maximum=500, help="Half the size takes eight times as long."
        ),
    ] = None

    @model_validator(mode="after")
    def _has_water(self) -> Self:
        collapse = self.reservoir.collapses_at_h if self.reservoir else None
        if collapse is None and not any(step.mm for step in self.rain):
            raise FieldError(("rain", "is required, unless a reservoir collapses"))
        if collapse is not None and collapse >= self.hours:
            raise FieldError(("hours", "must go on past the collapse"))
        return self


class Flood(Part):
    key: Key
    name: Annotated[str, Text("Name")] = ""
    annual_probability: Annotated[float | None, Number("Annual probability", unit="a year", minimum=1e-12)] = None
    depth: File | None = None
    velocity: File | None = None
    product: File | None = None
    unit: Literal["m", "ft"] = "m"
    simulation: Simulation | None = None

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        _one_of(self, "depth", "simulation")
        if self.depth and not self.velocity:
            raise FieldError(("velocity", "is required"))
        return self


def _keys_differ(part: Part, *lists: str) -> None:
    FieldError.raise_all(
        (name, f"has the key {quoted(key)} more than once")
        for name in lists
        for key, count in Counter(each.key for each in getattr(part, name)).items()
        if count > 1
    )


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
    rain: Rain | None = None
    floods: Annotated[list[Flood], Field(max_length=MOST["floods"])] = []

    @model_validator(mode="after")
    def _keys_are_sound(self) -> Self:
        _keys_differ(self, "places", "rockfall", "debris", "floods")
        storms = [storm.key for storm in self.rain.storms] if self.rain else []
        FieldError.raise_all(
            (
                f"{kind}.{part.key}.sources.unstable_in",
                f"names {quoted(key)}, which is not a storm{suggestion(key, storms)}",
            )
            for kind in ("rockfall", "debris")
            for part in getattr(self, kind)
            if (key := part.sources.unstable_in) and key not in storms
        )
        return self
