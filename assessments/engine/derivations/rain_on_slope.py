"""P(H) from the design storms that a slope survives."""

import math
from dataclasses import fields, replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from assessments.engine.problems import FieldError
from assessments.engine.questions import Number, Part, Reading, Table, Tick
from assessments.engine.working import exhibits
from assessments.engine.working.notation import digits_needed, plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term

from .after_fire import FIRE_INTERVAL, RECOVERY, long_run
from .base import Derivation
from .infinite_slope import History, Slope, weather

COHESION: dict[str, Any] = {"unit": "kPa", "maximum": 500}
FRICTION: dict[str, Any] = {"unit": "degrees", "minimum": 1, "maximum": 60}
CONDUCTIVITY: dict[str, Any] = {"unit": "m/s", "minimum": 1e-12, "maximum": 1}
DIFFUSIVITY: dict[str, Any] = {"unit": "m²/s", "minimum": 1e-10, "maximum": 10}
BURNT: dict[str, Any] = {"help": "Leave blank if fire does not change it.", "advanced": True}
SCREENING = (
    "This is a screening model for shallow slides on a uniform slope, not a substitute for a stability analysis."
)
BASE = Reading(
    "What lies under the soil?",
    {
        "impermeable": ("Rock or clay that holds water up", "Water builds up above it. If unsure, choose this."),
        "permeable": ("Ground that drains as freely as the soil", "Water keeps moving down."),
    },
)
SUCTION = Reading(
    "Does suction above the water table add strength?",
    {
        False: ("No, leave it out", "Suction can be lost in a wet season. If unsure, choose this."),
        True: ("Yes, count it", "Only if it has been measured, and lasts through wet weather."),
    },
)
SHORT_STORM_H, LONG_STORM_H = 1, 48


class DesignStorm(Part):
    annual_exceedance: Annotated[float, Number("Annual exceedance probability", minimum=1e-9)]
    rainfall_mm: Annotated[float, Number("Rainfall", unit="mm", maximum=1e4)]
    duration_h: Annotated[float, Number("Duration", unit="hours", minimum=0.01, maximum=2000)]


class RainOnSlope(Derivation):
    LABEL = "Rain on a slope"
    GUIDANCE = f"You know the soil and the design storms. {SCREENING}"

    slope_deg: Annotated[float, Number("Slope angle", unit="degrees", minimum=1, maximum=80)]
    soil_depth_m: Annotated[
        float, Number("Soil depth", unit="m", minimum=0.05, maximum=20, help="Measured vertically.")
    ]
    water_table_m: Annotated[float, Number("Depth to the water table", unit="m", maximum=100, help="Before the storm.")]
    cohesion_kpa: Annotated[float, Number("Cohesion", help="Effective, with that of roots.", **COHESION)]
    friction_deg: Annotated[float, Number("Friction angle", **FRICTION)]
    unit_weight_kn_m3: Annotated[float, Number("Unit weight of the soil", unit="kN/m³", minimum=10, maximum=30)]
    conductivity_m_s: Annotated[float, Number("Saturated hydraulic conductivity", **CONDUCTIVITY)]
    diffusivity_m2_s: Annotated[float, Number("Saturated hydraulic diffusivity", **DIFFUSIVITY)]
    steady_infiltration_m_s: Annotated[float, Number("Steady infiltration before the storm", unit="m/s")] = 0
    base: Annotated[str | None, BASE] = None
    suction: Annotated[bool | None, SUCTION] = None
    storms: Annotated[list[DesignStorm], Table("Design storms"), Field(min_length=1, max_length=30)]
    burnt_cohesion_kpa: Annotated[float | None, Number("Cohesion after fire", **COHESION, **BURNT)] = None
    burnt_friction_deg: Annotated[float | None, Number("Friction angle after fire", **FRICTION, **BURNT)] = None
    burnt_conductivity_m_s: Annotated[float | None, Number("Conductivity after fire", **CONDUCTIVITY, **BURNT)] = None
    burnt_diffusivity_m2_s: Annotated[float | None, Number("Diffusivity after fire", **DIFFUSIVITY, **BURNT)] = None
    use_burnt: Annotated[bool, Tick("The slope is burnt: take P(H) from the values after fire", advanced=True)] = False
    years_between_fires: Annotated[float | None, replace(FIRE_INTERVAL, advanced=True)] = None
    recovery_years: Annotated[float | None, replace(RECOVERY, advanced=True)] = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.use_burnt and "Burnt" not in self.slopes:
            raise FieldError(("use_burnt", "needs at least one soil value after fire"))
        if (self.years_between_fires is None) != (self.recovery_years is None):
            missing = "recovery_years" if self.recovery_years is None else "years_between_fires"
            raise FieldError((missing, "is required for the long-run P(H)"))
        if self.recovery_years and (self.use_burnt or "Burnt" not in self.slopes):
            raise FieldError(("recovery_years", "needs soil values after fire, and a slope that is not burnt now"))
        limit = min(s.conductivity_m_s for s in self.slopes.values()) * math.cos(math.radians(self.slope_deg)) ** 2
        if self.steady_infiltration_m_s >= limit:
            raise FieldError(
                ("steady_infiltration_m_s", f"must be below {plain(limit, 3)} m/s, all that the soil drains")
            )
        return self

    @property
    def slopes(self) -> dict[str, Slope]:
        reading = {"impermeable_base": self.base == "impermeable", "suction": self.suction is not False}
        names = [field.name for field in fields(Slope) if field.name not in reading]
        unburnt = Slope(**{name: getattr(self, name) for name in names}, **reading)
        changed = {name: value for name in names if (value := getattr(self, f"burnt_{name}", None)) is not None}
        return {"Unburnt": unburnt, "Burnt": replace(unburnt, **changed)} if changed else {"Unburnt": unburnt}

    @property
    def _used(self) -> Slope:
        return self.slopes["Burnt" if self.use_burnt else "Unburnt"]

    def _failures(self, slope: Slope) -> list[DesignStorm]:
        return [storm for storm in self.storms if _history(slope, storm).safety.min() <= 1]

    def _survived(self, slope: Slope) -> float | None:
        """The critical storm lies between two rows, so take the rarest survived before the first failure."""
        first_failure = max((storm.annual_exceedance for storm in self._failures(slope)), default=0)
        return min((s.annual_exceedance for s in self.storms if s.annual_exceedance > first_failure), default=None)

    def derive(self, sheet: Sheet, address: str) -> Term:
        sheet.warn("screening_model", address, SCREENING)
        survived, failures = self._survived(self._used), self._failures(self._used)
        if survived is None:
            message = "The slope fails even in the most frequent storm given, so P(H) is taken as 1."
            sheet.warn("always_fails", address, f"{message} If it is still standing, check the soil values.")
        elif not failures:
            sheet.warn("upper_bound", address, self._upper_bound())
        elif survived > 5 * (failed := max(storm.annual_exceedance for storm in failures)):
            message = f"P(H) lies between {plain(failed)} and {plain(survived)}, and the higher is used."
            sheet.warn("wide_bracket", address, f"{message} Add storms in between.")
        if sheet.shown:
            self._tabulate(sheet)
            self._plot(sheet)
        if self.years_between_fires and self.recovery_years:
            ends = Named("P_unburnt", survived or 1.0, [address]), Named("P_burnt", self.when_burnt())
            return long_run(sheet, *ends, self.years_between_fires, self.recovery_years)
        if survived is None:
            return Named("certain, as every storm fails it", 1.0, [address])
        return Named("AEP of the severest storm survived", survived, [address])

    def when_burnt(self) -> float | None:
        return (self._survived(self.slopes["Burnt"]) or 1.0) if "Burnt" in self.slopes and not self.use_burnt else None

    def when_unburnt(self) -> float:
        return self._survived(self.slopes["Unburnt"]) or 1.0

    def _upper_bound(self) -> str:
        durations = sorted({storm.duration_h for storm in self.storms})
        if durations[0] <= SHORT_STORM_H and durations[-1] >= LONG_STORM_H:
            return "The slope survives every storm given, so this P(H) is an upper bound."
        tried = " to ".join(dict.fromkeys(map(plain, (durations[0], durations[-1]))))
        return (
            f"The slope survives every storm given, but only durations of {tried} h were tried. A storm of another "
            f"duration may fail it more often: add storms from {SHORT_STORM_H} hour to {LONG_STORM_H} hours or more."
        )

    def _tabulate(self, sheet: Sheet) -> None:
        def lowest(slope: Slope, storm: DesignStorm) -> str:
            safety = float(_history(slope, storm).safety.min())
            return plain(safety, digits_needed(safety, [1], 3)) + (" (fails)" if safety <= 1 else "")

        slopes, used = self.slopes, self._used
        if None in (self.base, self.suction):  # what the cautious answers would give
            cautious = replace(used, impermeable_base=self.base != "permeable", suction=self.suction is True)
            words = ["impermeable base"] * (self.base is None) + ["no suction"] * (self.suction is None)
            slopes |= {f"With {' and '.join(words)}": cautious}
        rows: list[tuple[Any, ...]] = [
            (s.annual_exceedance, s.rainfall_mm, s.duration_h, *(lowest(slope, s) for slope in slopes.values()))
            for s in sorted(self.storms, key=lambda storm: -storm.annual_exceedance)
        ]
        columns = ("AEP", "Rainfall (mm)", "Duration (h)", *(f"Lowest FS, {name.lower()}" for name in slopes))
        taken = (
            f"The base is taken as {'impermeable' if used.impermeable_base else 'permeable'}, "
            f"and suction is {'counted' if used.suction else 'left out'}."
        )
        found = (f"{name}: P(H) is {plain(self._survived(slope) or 1)}." for name, slope in slopes.items())
        note = " ".join([taken, *found])
        sheet.exhibit(exhibits.table("Factor of safety in each design storm", columns, rows, note))

    def _plot(self, sheet: Sheet) -> None:
        failures = self._failures(self._used)
        storm = (max if failures else min)(failures or self.storms, key=lambda storm: storm.annual_exceedance)
        histories = {name: _history(slope, storm) for name, slope in self.slopes.items()}
        end = 2 * max(storm.duration_h, *(h.hours[h.safety.argmin()] for h in histories.values()))
        safety, heads = [], []
        for name, history in histories.items():
            shown = history.hours <= end
            hours = history.hours[shown][::2]
            safety.append(exhibits.series(name, "line", hours, history.safety[shown][::2]))
            heads.append(
                exhibits.series(f"{name}, {history.depth:.2f} m deep", "line", hours, history.head[shown][::2])
            )
        title, time = (
            f"{plain(storm.rainfall_mm)} mm in {plain(storm.duration_h)} hours",
            "Hours since the rain began",
        )
        failure = exhibits.series("Failure", "limit", (0, end), (1, 1))
        sheet.exhibit(exhibits.chart(f"Factor of safety: {title}", time, "Lowest factor of safety", *safety, failure))
        sheet.exhibit(exhibits.chart(f"Pressure head: {title}", time, "Pressure head (m)", *heads))


def _history(slope: Slope, storm: DesignStorm) -> History:
    return weather(slope, storm.rainfall_mm, storm.duration_h)
