"""A flood of clear water, simulated by ANUGA: rain on the grid, and a reservoir that holds or collapses."""

import contextlib
import io
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from assessments.engine import DocumentError

from . import extras, places, runs
from .features import on_grid
from .flood_classes import WET_M
from .grid import Array, Grid
from .study import Simulation

NOT_INSTALLED = "Simulating a flood needs riskportal's “flood” extra. Without it, a flood can only be imported."
SECONDS_A_STEP = 3e-7  # for each triangle, on the machine in the manual
USUAL_SECONDS, MOST_CELLS, READINGS = 120, 250_000, 120
Progress = Callable[[float], None]


def expected_seconds(given: Simulation, grid: Grid, cell: float) -> float:
    """To a factor of about five. A step is as long as the fastest wave takes to cross part of a cell."""
    collapse = given.reservoir.collapses_at_h if given.reservoir else None
    surge = 0 if collapse is None else min(given.hours - collapse, 0.15)
    metres = 3600 * (5 * (given.hours if given.rain else given.hours - (collapse or 0)) + 10 * surge)
    return 2 + 4 * grid.z.size * math.prod(grid.cell) / cell**2 * metres / (0.14 * cell) * SECONDS_A_STEP


def cell_for(given: Simulation, grid: Grid) -> float:
    """Unless it is given: the finest that takes about two minutes."""
    sizes = (max(grid.cell) * n for n in range(1, 10_000))
    fits = (n for n in sizes if grid.z.size * math.prod(grid.cell) / n**2 <= MOST_CELLS)
    cell = given.cell_m or next(n for n in fits if expected_seconds(given, grid, n) <= USUAL_SECONDS)
    if (cells := grid.z.size * math.prod(grid.cell) / cell**2) > MOST_CELLS:
        raise DocumentError(f"Cells of that size come to {cells:,.0f}, past the limit of {MOST_CELLS:,}.")
    return cell


@dataclass
class Model:
    """Four triangles to a cell. Its coordinates are metres east and south of the grid's corner."""

    given: Simulation
    grid: Grid

    def __post_init__(self) -> None:
        self.extent = np.array(self.grid.z.shape[::-1]) * self.grid.cell
        self.counts = np.rint(self.extent / cell_for(self.given, self.grid)).astype(int).clip(1)
        self.cell = self.extent / self.counts
        self.across = int(np.clip(np.ceil(self.cell[0] / self.grid.cell[0] - 0.01), 1, 12))  # samples of the ground

    def _cell_of(self, points: Array) -> np.ndarray:
        columns, rows = (points / self.cell).astype(int).clip(0, self.counts - 1).T
        return columns * self.counts[1] + rows

    def _samples(self) -> tuple[Array, Array]:
        """A lattice of points, several to a cell, and the ground at them, which is carried into any holes."""
        from scipy.ndimage import distance_transform_edt, map_coordinates

        z = self.grid.z
        if (missing := np.isnan(z)).any():
            z = z[tuple(distance_transform_edt(missing, return_distances=False, return_indices=True))]
        points = (np.moveaxis(np.indices(self.counts * self.across), 0, -1) + 0.5) / self.across * self.cell
        cells = np.moveaxis(points / self.grid.cell - 0.5, -1, 0)[::-1]
        return points, map_coordinates(z, cells, output=float, order=1, mode="nearest")

    def _within(self, outline: list[list[float]], points: Array, what: str) -> np.ndarray:
        world = self.grid.world(points - np.divide(self.grid.cell, 2))
        if not (inside := shapely.contains_xy(places.polygon(outline, self.grid), world[..., 0], world[..., 1])).any():
            raise DocumentError(f"The {what} is off the grid, or smaller than the cells of the simulation.")
        return inside

    def _lowest(self, ground: Array, at: Array) -> Array:
        """Within half a cell. The mean would leave sills across a narrow valley, to hold water back."""
        from scipy.ndimage import map_coordinates, minimum_filter

        lowest = minimum_filter(ground, self.across // 2 * 2 + 1, mode="nearest")
        return map_coordinates(lowest, (at / self.cell * self.across - 0.5).T, order=1, mode="nearest")

    def _breached(self, points: Array, ground: Array) -> Array:
        if not (self.given.reservoir and (outline := self.given.reservoir.dam)):
            return ground
        return np.where(dam := self._within(outline, points, "dam"), ground[dam].min(), ground)

    @property
    def is_still_dammed(self) -> bool:
        """Whether, after a collapse, the ground would keep the lower half of the reservoir from the grid's edges."""
        from scipy.ndimage import label

        if not (reservoir := self.given.reservoir) or reservoir.collapses_at_h is None:
            return False
        points, ground = self._samples()
        bed = np.where(self._within(reservoir.area, points, "reservoir"), ground, np.inf)
        hollows = label(self._breached(points, ground) < (bed.min() + reservoir.level_m) / 2, np.ones((3, 3)))[0]
        return hollows.flat[bed.argmin()] not in np.concatenate([*hollows[[0, -1]], *hollows.T[[0, -1]]])

    def _beds(self, at: Array) -> tuple[Array, Array, Array]:
        """While any reservoir holds, once it has collapsed, and the water that is then let go.

        A full reservoir passes on whatever comes in, so until it collapses it stands as level ground.
        """
        points, ground = self._samples()
        if not (reservoir := self.given.reservoir):
            return (bed := self._lowest(ground, at)), bed, np.zeros(len(at))
        inside, breached = self._within(reservoir.area, points, "reservoir"), self._breached(points, ground)
        holding = np.where(inside, np.maximum(ground, reservoir.level_m), ground)
        if not (water := holding - ground).any():
            raise DocumentError(f"The reservoir holds no water: its lowest ground is at {ground[inside].min():.1f} m.")
        by_cell = water.reshape(self.counts[0], self.across, -1, self.across).mean((1, 3)).ravel()
        return self._lowest(holding, at), self._lowest(breached, at), by_cell[self._cell_of(at)]

    @cached_property
    def _outlet(self) -> tuple[Array, Array] | None:
        """Points along it, and the normal to each one's piece of it, as long as that piece."""
        if not self.given.outlet:
            return None
        line = shapely.segmentize(on_grid(shapely.LineString(self.given.outlet), self.grid), min(self.cell) / 5)
        ends = self.grid.local(shapely.get_coordinates(line)) + np.divide(self.grid.cell, 2)
        middles, normals = (ends[1:] + ends[:-1]) / 2, np.diff(ends, axis=0)[:, ::-1] * (1, -1)
        if not (on := ((middles >= 0) & (middles <= self.extent)).all(1)).any():
            raise DocumentError(f"The outlet is not on the grid. {self.grid.whereabouts}")
        return middles[on], normals[on]

    def run(self, progress: Progress = lambda share: None) -> dict[str, Any]:
        """Arrays: `grids` of the greatest depth, velocity and their product; the `flow` at `hours`; and `volumes`."""
        if not extras.has_flood():
            raise DocumentError(NOT_INSTALLED)
        with contextlib.redirect_stdout(io.StringIO()):  # it remarks on what it cannot find
            import anuga

            domain = anuga.rectangular_cross_domain(*self.counts.tolist(), *self.extent.tolist())
            domain.set_omp_num_threads(runs.cores() if len(domain) > 20_000 else 1)
        domain.set_store(False)
        given, points = self.given, domain.centroid_coordinates
        bed, breached, water = self._beds(points)
        for name, values in (("elevation", bed), ("stage", bed), ("friction", 0 * bed + given.manning_n)):
            domain.set_quantity(name, values, location="centroids")
        # Water leaves freely at the edges, and none comes in.
        domain.set_boundary(
            dict.fromkeys(domain.get_boundary_tags(), anuga.Dirichlet_boundary([breached.min() - 1, 0, 0]))
        )
        ends, rates = (
            np.cumsum([each.hours * 3600 for each in given.rain]),
            [each.mm / 3.6e6 / each.hours for each in given.rain],
        )
        if given.rain:
            anuga.Rate_operator(domain, rate=lambda time: [*rates, 0.0][np.searchsorted(ends, time, "right")])
        stage, ground, east, south = (
            domain.quantities[n].centroid_values for n in ("stage", "elevation", "xmomentum", "ymomentum")
        )
        collapse = given.reservoir.collapses_at_h if given.reservoir else None
        greatest, times, flows, released, left = np.zeros((3, len(bed))), [0.0], [0.0], 0.0, 0.0
        whole, flow = given.hours * 3600, self._gauge(points)
        for time in domain.evolve(yieldstep=min(min(self.cell) / 8, whole / READINGS), finaltime=whole):
            if collapse is not None and time >= collapse * 3600 and not released:
                depth = stage - ground + water
                domain.set_quantity("elevation", breached, location="centroids")
                domain.set_quantity("stage", breached + depth, location="centroids")
                released = float(water @ domain.areas)
            depth, product = stage - ground, np.hypot(east, south)
            np.maximum(greatest, [depth, product / np.maximum(depth, WET_M) * (depth >= WET_M), product], out=greatest)
            if time > times[-1]:
                gone = -domain.get_boundary_flux_integral()
                flows.append(flow(east, south) if flow else (gone - left) / (time - times[-1]))
                times.append(time)
                left = gone
            progress(time / whole)
        cells = np.zeros((3, self.counts.prod()))
        np.maximum.at(cells.T, self._cell_of(points), greatest.T)
        volumes = domain.get_fractional_step_volume_integral(), released, left, domain.get_water_volume()
        grids = cells.reshape(3, *self.counts).transpose(0, 2, 1).astype(np.float32)
        return {"grids": grids, "hours": np.divide(times, 3600), "flow": np.abs(flows), "volumes": np.array(volumes)}

    def _gauge(self, points: Array) -> Callable[[Array, Array], float] | None:
        from scipy.spatial import KDTree

        if not self._outlet:
            return None
        nearest, normals = KDTree(points).query(self._outlet[0])[1], self._outlet[1]
        return lambda east, south: float(east[nearest] @ normals[:, 0] + south[nearest] @ normals[:, 1])

    def on_the_grid(self, values: Array) -> Array:
        rows, columns = ((np.arange(n) + 0.5) * m // n for n, m in zip(self.grid.z.shape, values.shape, strict=True))
        return values[np.ix_(rows.astype(int), columns.astype(int))]
