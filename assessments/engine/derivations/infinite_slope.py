"""Pressure head and factor of safety in a storm: the saturated solutions of TRIGRS."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from assessments.engine.working.probability import Values

WATER_KN_M3 = 9.81
DEPTHS = 50
SAFEST = 10


@dataclass(frozen=True)
class Slope:
    """Depths are vertical, in metres; conductivity, diffusivity and infiltration are per second.

    The slope can be an array, for a table of them.
    """

    slope_deg: Values
    soil_depth_m: float
    water_table_m: float
    cohesion_kpa: float
    friction_deg: float
    unit_weight_kn_m3: float
    conductivity_m_s: float
    diffusivity_m2_s: float
    steady_infiltration_m_s: float = 0
    impermeable_base: bool = False
    suction: bool = True

    @property
    def _cos2(self) -> Values:
        return np.cos(np.radians(self.slope_deg)) ** 2

    def head(self, depth: Values, time: Values, intensity: float, duration: float) -> Values:
        """Pressure head in metres, `time` seconds after rain of `intensity` m/s begins to fall for `duration`."""
        return self.head_in(depth, time, [(intensity, duration)])

    def head_in(self, depth: Values, time: Values, steps: Sequence[tuple[float, float]]) -> Values:
        """The same in a storm of several steps, each an intensity and a duration."""
        beta = np.maximum(self._cos2 - self.steady_infiltration_m_s / self.conductivity_m_s, 0)
        transient, start, before = np.zeros(()), 0.0, 0.0
        for intensity, duration in (*steps, (0, 0)):
            soaking = min(intensity / self.conductivity_m_s, 1)  # the rest runs off
            if soaking != before:
                transient = transient + (soaking - before) * self.response(depth, time - start)
            start, before = start + duration, soaking
        head = np.minimum((depth - self.water_table_m) * beta + transient + 0 * time, depth * beta)
        return head if self.suction else np.maximum(head, 0)

    def response(self, depth: Values, time: Values) -> Values:
        """The rise in head under rain that saturates the surface from time 0 on."""
        spread = self.diffusivity_m2_s / self._cos2 * np.maximum(time, 1e-30)
        q, base = 2 * np.sqrt(spread), self.soil_depth_m
        if not self.impermeable_base:
            return np.where(time > 0, q * _ierfc(depth / q), 0.0)
        # The sum of reflections needs ever more terms as time goes on, and its Fourier series ever fewer.
        early = q * sum(_ierfc((2 * m * base + depth) / q) + _ierfc((2 * (m + 1) * base - depth) / q) for m in range(3))
        age, x = spread / base**2, depth / base
        waves = sum(np.exp(-((n * math.pi) ** 2) * age) * np.cos(n * math.pi * x) / n**2 for n in range(1, 4))
        late = base * (age + 1 / 3 - x + x * x / 2 - 2 / math.pi**2 * waves)
        return np.where(time > 0, np.where(age < 0.25, early, late), 0.0)

    def factor_of_safety(self, depth: Values, head: Values) -> Values:
        slope, friction = np.radians(self.slope_deg), math.tan(math.radians(self.friction_deg))
        driving = self.unit_weight_kn_m3 * depth * np.sin(slope) * np.cos(slope)
        frictional = np.maximum(friction / np.tan(slope) - head * WATER_KN_M3 * friction / driving, 0)
        return np.minimum(frictional + self.cohesion_kpa / driving, SAFEST)


def _ierfc(x: Values) -> Values:
    from scipy.special import erfc

    return np.exp(-x * x) / math.sqrt(math.pi) - x * erfc(x)


@dataclass(frozen=True)
class History:
    """A storm's course: the lowest factor of safety at each time, and the head at the depth that is weakest."""

    hours: Values
    safety: Values
    head: Values
    depth: float


@lru_cache(maxsize=2048)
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
