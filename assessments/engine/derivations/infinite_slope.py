"""Pressure head and factor of safety in a storm: the saturated, infinite-depth solution of TRIGRS."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..probability import Values

WATER_KN_M3 = 9.81
DEPTHS = 50


@dataclass(frozen=True)
class Slope:
    """Depths are vertical, in metres; conductivity, diffusivity and infiltration are per second."""

    slope_deg: float
    soil_depth_m: float
    water_table_m: float
    cohesion_kpa: float
    friction_deg: float
    unit_weight_kn_m3: float
    conductivity_m_s: float
    diffusivity_m2_s: float
    steady_infiltration_m_s: float = 0

    @property
    def _cos2(self) -> float:
        return math.cos(math.radians(self.slope_deg)) ** 2

    def head(self, depth: Values, time: Values, intensity: float, duration: float) -> Values:
        """Pressure head in metres, `time` seconds after rain of `intensity` m/s begins to fall for `duration`."""
        beta = self._cos2 - self.steady_infiltration_m_s / self.conductivity_m_s
        soaking = min(intensity / self.conductivity_m_s, 1)  # the rest runs off
        transient = 2 * soaking * (self._response(depth, time) - self._response(depth, time - duration))
        return np.minimum((depth - self.water_table_m) * beta + transient, depth * beta)

    def _response(self, depth: Values, time: Values) -> Values:
        from scipy.special import erfc

        spread = np.sqrt(self.diffusivity_m2_s / self._cos2 * np.maximum(time, 1e-30))
        x = depth / (2 * spread)
        return np.where(time > 0, spread * (np.exp(-x * x) / math.sqrt(math.pi) - x * erfc(x)), 0.0)

    def factor_of_safety(self, depth: Values, head: Values) -> Values:
        slope, friction = math.radians(self.slope_deg), math.tan(math.radians(self.friction_deg))
        driving = self.unit_weight_kn_m3 * depth * math.sin(slope) * math.cos(slope)
        return friction / math.tan(slope) + (self.cohesion_kpa - head * WATER_KN_M3 * friction) / driving


@dataclass(frozen=True)
class History:
    """A storm's course: the lowest factor of safety at each time, and the head at the depth that is weakest."""

    hours: Values
    safety: Values
    head: Values
    depth: float


@lru_cache(maxsize=256)
def weather(slope: Slope, rainfall_mm: float, duration_h: float) -> History:
    duration = duration_h * 3600
    # Pressure at depth goes on rising after the rain, for up to about the time that it takes to diffuse there.
    lag = max(slope.soil_depth_m**2 / slope.diffusivity_m2_s, duration)
    times = np.concatenate([np.linspace(0, duration, 41), duration + np.geomspace(duration / 1000, lag, 160)])
    depths = np.linspace(slope.soil_depth_m / DEPTHS, slope.soil_depth_m, DEPTHS)[:, None]
    heads = slope.head(depths, times, rainfall_mm / 1000 / duration, duration)
    safety = slope.factor_of_safety(depths, heads)
    weakest = int(safety.min(axis=1).argmin())
    return History(times / 3600, safety.min(axis=0), heads[weakest], float(depths[weakest, 0]))
