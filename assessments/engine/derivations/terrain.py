"""A frequency, or a chance of impact, from the reach that a terrain study found. Each calculates without the grid."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import Key, Number, Part, Text
from assessments.engine.working.notation import plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term, at_most

from .after_fire import FIRE_INTERVAL, RECOVERY, long_run
from .base import Derivation
from .record import Sha256

SHADOW_DEG = 25  # field tests had median travel angles of 25 to 44 degrees
FEW = 1e-4  # of the rocks
Chainage = Annotated[float, Field(ge=0, le=1e7)]


class Origin(Part):
    """The run of a study that a reach came from."""

    run: Key
    name: Annotated[str, Text("Run")]
    settings: Annotated[str, Text("Settings", long=True)]
    calibrated: bool | None = None  # debris has nothing to calibrate
    grid_sha256: Sha256
    engine_version: Annotated[str, Text("Engine")]


class FromTerrain(Derivation):
    LABEL = "A terrain study"
    GUIDANCE = "Simulated paths over an elevation grid give the share that reach this place."

    origin: Origin
    place: Key

    @property
    def shared_doubt(self) -> str:
        return f"terrain.{self.origin.run}"


class FromReach(FromTerrain):
    size_m: Annotated[float, Field(gt=0, le=1e5)]
    reach: Annotated[float, Number("Reach")]
    reach_low: Annotated[float, Field(ge=0)]
    reach_high: Annotated[float, Field(le=1)]
    travel_angle_deg: Annotated[float, Number("Travel angle", unit="°", maximum=90)]

    @model_validator(mode="after")
    def _within_its_range(self) -> Self:
        if not self.reach_low <= self.reach <= self.reach_high:
            raise FieldError(("reach", "must be from reach_low to reach_high"))
        return self

    def _reach(self, sheet: Sheet, address: str) -> Named:
        if self.origin.calibrated is False:
            message = (
                f"The terrain run “{self.origin.name}” is not calibrated to mapped boulders. Its reach could be far "
                "out, so go by the chance of each verdict as well as by the best estimate."
            )
            sheet.warn("terrain_uncalibrated", address, message, once_for=self.origin.run)
        if self.origin.calibrated is not None and self.reach < FEW and self.travel_angle_deg >= SHADOW_DEG:
            message = (
                f"Few or no simulated rocks reach here, yet real ones often pass a travel angle of {SHADOW_DEG}° "
                "or more, as this is. Check it on the ground."
            )
            sheet.warn("terrain_within_shadow", address, message)
        return Named("reach", self.reach)


class TerrainFrequency(FromReach):
    from_m: Chainage
    to_m: Chainage
    events: Annotated[float, Number("Events at the sources", unit="a year", maximum=1e6)]
    crossings: Annotated[float, Number("Crossings", minimum=1, maximum=1000)] = 1

    def derive(self, sheet: Sheet, address: str) -> Term:
        arrivals = Named("events", self.events, [address]) * self._reach(sheet, address)
        return arrivals * Named("crossings", self.crossings)

    def mismatch(self, size: float | None, start: float | None, end: float | None) -> str:
        """What a hazard has that this was not worked out for."""
        if size is not None and size != self.size_m:
            return f"a size of {plain(self.size_m)} m"
        moved = start is not None and end is not None and abs((end - start) - (self.to_m - self.from_m)) > 1
        return f"a section {plain(self.to_m - self.from_m)} m long" * moved


class TerrainImpact(FromReach):
    striking: Annotated[float, Number("Impacts for each arrival", maximum=1e6)] = 1

    def derive(self, sheet: Sheet, address: str) -> Term:
        return at_most(self._reach(sheet, address) * Named("striking", self.striking, [address]), 1)


class TerrainStorm(FromTerrain):
    """The storm that would just reach a place lies between two that were tried. As for one slope, take the commoner."""

    LABEL = "Rain on the terrain"
    GUIDANCE = "Design storms fail the soil, and its debris runs on to this place."

    from_m: Chainage | None = None
    to_m: Chainage | None = None
    mildest: Annotated[float, Number("Mildest storm that reaches")]
    survived: Annotated[float, Number("Severest that does not")]
    burnt_mildest: Annotated[float | None, Number("Mildest, burnt")] = None
    burnt_survived: Annotated[float | None, Number("Severest that does not, burnt")] = None
    years_between_fires: Annotated[float | None, FIRE_INTERVAL] = None
    recovery_years: Annotated[float | None, RECOVERY] = None

    def when_burnt(self) -> float | None:
        return self.burnt_survived

    def when_unburnt(self) -> float:
        return self.survived

    def derive(self, sheet: Sheet, address: str) -> Term:
        message = "This screens for shallow slides, and takes any debris that could arrive as sure to."
        sheet.warn("screening_model", address, message, once_for=self.origin.run)
        if 1 in (self.survived, self.burnt_survived):
            when = "" if self.survived == 1 else "Once burnt, "
            message = f"{when}even the commonest storm tried reaches here, so P(H) is taken as 1. Try commoner ones."
            sheet.warn("always_fails", address, message[0].upper() + message[1:])
        if self.burnt_survived is not None and self.burnt_survived < self.survived:
            sheet.warn("value_unusual", address, "It is less frequent when burnt than unburnt. Check the burnt soil.")
        unburnt = Named("AEP_survived", self.survived, [address])
        if self.burnt_survived is None or not (self.years_between_fires and self.recovery_years):
            return unburnt
        burnt = Named("AEP_burnt", self.burnt_survived)
        return long_run(sheet, unburnt, burnt, self.years_between_fires, self.recovery_years)
