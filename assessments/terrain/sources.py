"""Where rocks and debris start."""

from pathlib import Path

import numpy as np
import shapely
from rasterio.features import rasterize

from assessments.engine import DocumentError
from assessments.engine.working.notation import plain

from .elevation import Warn
from .features import on_grid, read_features
from .grid import Array, Grid
from .paths import Releases
from .places import Target, polygon, valid
from .study import Sources

FEWEST_BOULDERS, MOST_BOULDERS = 5, 100_000
STEEPEST_DEG = 88  # for weighting, or one cell of a vertical face would have every release


def _at_points(points: Array, grid: Grid) -> Releases:
    local = grid.local(points)
    if off := int(np.isnan(heights := grid.height(local)).sum()):
        raise DocumentError(f"{off:,} of its {len(local):,} points are not on the grid. {grid.whereabouts}")
    return Releases(np.column_stack([local, heights]), np.arange(1, len(local) + 1) / len(local), 0.0, 0.0)


def check_boulders(local: Array, grid: Grid) -> None:
    if not FEWEST_BOULDERS <= len(local) <= MOST_BOULDERS:
        needed = f"at least {FEWEST_BOULDERS}" if len(local) < FEWEST_BOULDERS else f"at most {MOST_BOULDERS:,}"
        raise DocumentError(f"It needs {needed} boulders to fit the ground to, and has {len(local):,}.")
    if off := int(np.isnan(grid.height(local)).sum()):
        raise DocumentError(f"{off:,} of its {len(local):,} boulders are not on the grid. {grid.whereabouts}")


def releases(sources: Sources, grid: Grid, folder: Path, warn: Warn = lambda code, message: None) -> Releases:
    """A cell has its share of them by the area of its face, not its area in plan."""
    shapes = [polygon(sources.area, grid)] if sources.area else []
    if sources.points:
        shapes = [on_grid(shapely.MultiPoint([point[:2] for point in sources.points]), grid)]
    if sources.file:
        found = read_features(folder / sources.file, grid)
        shapes = [valid(each) if each.area else each for each in found if each.length] or found
        if not shapes:
            raise DocumentError("Its file holds no area, line or point.")
    if shapes and not shapes[0].length:
        if sources.slope_from_deg is not None:
            raise DocumentError("Its file holds only points, which take no slope_from_deg.")
        return _at_points(shapely.get_coordinates(shapes), grid)
    within = np.isfinite(grid.slope)
    if shapes:
        placed = {"out_shape": grid.z.shape, "transform": grid.transform, "dtype": "uint8"}
        # An area too small to hold the centre of a cell takes those that it touches.
        cells = rasterize(shapes, **placed)
        within &= (cells if cells.any() else rasterize(shapes, all_touched=True, **placed)).view(bool)
    if not within.any():
        raise DocumentError(f"It is not on the grid. {grid.whereabouts}")
    if (
        shapes
        and (share := Target(shapely.union_all([each for each in shapes if each.area] or shapes)).covered(grid)) < 0.98
    ):
        warn("sources_off_grid", f"Only {share:.0%} of it is on the grid, and each reach is of that part's releases.")
    if not (chosen := within & (grid.slope >= (sources.slope_from_deg or 0))).any():
        steepest = plain(float(grid.slope[within].max()), 3)
        raise DocumentError(
            f"No ground is as steep as {plain(sources.slope_from_deg or 0)}°. The steepest is {steepest}°."
        )
    return from_cells(chosen, grid)


def from_cells(chosen: np.ndarray, grid: Grid) -> Releases:
    rows, columns = np.nonzero(chosen)
    shares = np.cumsum(1 / np.cos(np.radians(np.minimum(grid.slope[chosen], STEEPEST_DEG))), dtype=float)
    centres = np.empty((len(rows), 3))
    centres[:, 0], centres[:, 1], centres[:, 2] = columns * grid.cell[0], rows * grid.cell[1], grid.z[chosen]
    return Releases(centres, shares / shares[-1], *grid.cell)
