"""The factor of safety in every cell through a storm: the single slope's equations, by way of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from rasterio.features import rasterize
from rasterio.warp import Resampling

from assessments.engine import DocumentError, Problem
from assessments.engine.derivations.infinite_slope import DEPTHS, SAFEST, Slope
from assessments.engine.working.notation import plain

from . import places
from .elevation import read_onto
from .features import read_features
from .grid import Array, Grid
from .problems import about
from .study import Rain, Soil, Step, Zone

TABLE_DEG, CLASS_DEG = 0.25, 0.01
THINNEST_M, DEEPEST_M, TABLE_DEPTH, CLASS_DEPTH = 0.05, 20, 0.15, 0.01  # the last two are steps in its logarithm
SHOWN = (0, 1 / 6, 2 / 6, 3 / 6, 4 / 6, 5 / 6, 1, 1.5, 2)  # as shares of the storm
_AGES = np.concatenate([[0], np.geomspace(1e-8, 1e12, 3000)])


def _depths(soil_depth: float) -> Array:
    return np.linspace(soil_depth / DEPTHS, soil_depth, DEPTHS)


@lru_cache
def _responses(impermeable_base: bool) -> Array:
    """Of soil that is 1 m deep, with a diffusivity of 1, on the level. Any other's is that, scaled."""
    unit = Slope(0, 1, 1, 0, 1, 1, 1, 1, impermeable_base=impermeable_base)
    return unit.response(_depths(1), _AGES[:, None])


class Tabled(Slope):
    """For slopes, times and depths along three axes."""

    def response(self, depth: Array, time: Array) -> Array:
        age = (self.diffusivity_m2_s / self._cos2 * np.maximum(time, 0) / self.soil_depth_m**2)[..., 0]
        table, row = _responses(self.impermeable_base), np.searchsorted(_AGES, age).clip(1, len(_AGES) - 1)
        share = ((age - _AGES[row - 1]) / (_AGES[row] - _AGES[row - 1]))[..., None]
        return self.soil_depth_m * (table[row - 1] * (1 - share) + table[row] * share)


def _soil(*layers: Soil | None) -> Tabled:
    """Each over the one before. Where a question is left open, the cautious answer stands."""
    given = {name: value for layer in layers if layer for name, value in layer.model_dump(exclude_none=True).items()}
    given |= {"impermeable_base": given.get("base") != "permeable", "suction": given.get("suction", False)}
    return Tabled(0, **{each.name: given[each.name] for each in fields(Slope) if each.name in given})


def _burnt_in(zone: Soil | None, burnt: Soil | None) -> Soil | None:
    """The burnt strength that is given for all the soil does not raise a weaker zone's."""
    if not (zone and burnt):
        return burnt
    strengths = ((name, getattr(zone, name), getattr(burnt, name)) for name in ("cohesion_kpa", "friction_deg"))
    return burnt.model_copy(
        update={name: min(own, usual) for name, own, usual in strengths if None not in (own, usual)}
    )


def table(soil: Tabled, slopes: Array, steps: Sequence[Step]) -> Array:
    """By slope, the lowest factor of safety at any depth: at each of the times `SHOWN`, and then at any time."""
    soil, ends = replace(soil, slope_deg=slopes[:, None, None]), np.cumsum([step.hours * 3600 for step in steps])
    # Pressure at depth goes on rising after the rain, for up to about the time that it takes to diffuse there.
    after = np.geomspace(steps[-1].hours * 3.6, max(soil.soil_depth_m**2 / soil.diffusivity_m2_s, ends[-1]), 48)
    between = np.linspace(0, ends[-1], 49 * bool(steps[1:]))
    times = np.concatenate([np.multiply(SHOWN, ends[-1]), ends, between, ends[-1] + after])[:, None]
    rain, depths = [(step.mm / 3.6e6 / step.hours, step.hours * 3600) for step in steps], _depths(soil.soil_depth_m)
    heads = soil.head_in(depths, times, rain)
    # The factor falls as the head rises, so it is lowest at each depth when the head there is highest.
    heads = np.concatenate([heads[:, : len(SHOWN)], heads.max(1, keepdims=True)], axis=1)
    return soil.factor_of_safety(depths, heads).min(2)


def zone_shapes(zone: Zone, grid: Grid, folder: Path) -> list[object]:
    found = [places.polygon(zone.area, grid)] if zone.area else read_features(folder / (zone.file or ""), grid)
    if not (areas := [places.valid(each) for each in found if each.area]):
        raise DocumentError("Its file holds no area.")
    if not any(places.Target(each).covered(grid) for each in areas):
        raise DocumentError(f"It is not on the grid. {grid.whereabouts}")
    return areas


def soil_depths(path: Path, grid: Grid) -> Array:
    depths = read_onto(path, grid, Resampling.nearest)[0]
    if np.isnan(depths).all() or (deepest := float(np.nanmax(depths))) > DEEPEST_M:
        found = "has no values there" if np.isnan(depths).all() else f"goes up to {plain(deepest, 3)}"
        raise DocumentError(f"It must hold depths of up to {DEEPEST_M} m, and {found}. Is it in another unit?")
    return depths


@dataclass
class Slopes:
    """A grid's soil. Cells that are alike in zone, depth and slope are one class, and are worked out once."""

    rain: Rain
    grid: Grid
    folder: Path

    def __post_init__(self) -> None:
        rain, grid = self.rain, self.grid
        zones = np.zeros(grid.z.shape, np.uint8)
        for number, zone in enumerate(rain.zones, 1):  # a later one lies over an earlier
            with about(f"rain.zones.{zone.key}"):
                rasterize(
                    zone_shapes(zone, grid, self.folder), out=zones, transform=grid.transform, default_value=number
                )
        layers = [(None, None), *((zone.soil, zone.burnt) for zone in rain.zones)]
        self.soils = {False: [_soil(rain.soil, own) for own, _ in layers]}
        if rain.burnt or any(zone.burnt.model_fields_set for zone in rain.zones):
            self.soils[True] = [_soil(rain.soil, own, _burnt_in(own, rain.burnt), burnt) for own, burnt in layers]
        if any(soil.steady_infiltration_m_s >= soil.conductivity_m_s for each in self.soils.values() for soil in each):
            raise DocumentError([Problem("rain.soil", "The steady infiltration must be below the conductivity.")])
        has_soil, deep = grid.slope < rain.rock_from_deg, np.zeros(grid.z.shape, np.int32)
        if rain.soil_depth:
            with about("rain.soil_depth"):
                depths = soil_depths(self.folder / rain.soil_depth, grid)
            has_soil &= ~(depths < THINNEST_M)
            known = depths >= THINNEST_M
            deep[known] = np.rint(np.log(depths[known] / THINNEST_M) / CLASS_DEPTH) + 1
        counts = len(layers), int(deep.max()) + 1, round(rain.rock_from_deg / CLASS_DEG) + 1
        codes = (deep + zones * np.int32(counts[1])) * counts[2]
        codes += np.rint(np.where(has_soil, grid.slope, 0) / CLASS_DEG).astype(np.int32) + 1
        codes[~has_soil] = 0
        cells = np.bincount(codes.ravel(), minlength=1)
        present = np.union1d([0], np.flatnonzero(cells))
        numbers = np.zeros(len(cells), np.int32)
        numbers[present] = np.arange(len(present))
        self.classes, self.area_m2 = numbers[codes], cells[present] * float(np.prod(grid.cell))
        self._zone, self._deep, self._slope = np.unravel_index(present[1:] - 1, counts)

    def safety(self, steps: Sequence[Step], *, burnt: bool = False) -> Array:
        """As `table` gives it, by class. The first class is the rock, which has none."""
        slopes = np.arange(TABLE_DEG, self.rain.rock_from_deg + 2 * TABLE_DEG, TABLE_DEG)
        found = np.full((len(self.area_m2), len(SHOWN) + 1), np.nan, np.float32)
        for number, soil in enumerate(self.soils[burnt]):
            for gridded in (False, True):
                if not (own := np.flatnonzero((self._zone == number) & ((self._deep > 0) == gridded))).size:
                    continue
                level = (self._deep[own] - 1) * CLASS_DEPTH / TABLE_DEPTH * gridded
                levels = range(first := int(level.min()), int(level.max()) + 1 + gridded)
                depths = [THINNEST_M * np.exp(n * TABLE_DEPTH) if gridded else soil.soil_depth_m for n in levels]
                # Its reciprocal is the straighter, and stays finite on the level.
                tables = 1 / np.maximum([table(replace(soil, soil_depth_m=d), slopes, steps) for d in depths], 0.01)
                found[own + 1] = 1 / _between(tables, level - first, self._slope[own] * CLASS_DEG / TABLE_DEG - 1)
        return np.minimum(found, SAFEST)


def _between(tables: Array, level: Array, column: Array) -> Array:
    (low, up), (left, right) = ((each.astype(int), (each % 1)[:, None]) for each in (level, column.clip(0)))
    shallow, deep = (
        tables[row, left] * (1 - right) + tables[row, left + 1] * right
        for row in (low, np.minimum(low + 1, len(tables) - 1))
    )
    return shallow * (1 - up) + deep * up
