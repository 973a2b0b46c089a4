"""A flood on the grid, from another model or from a simulation, and the worst of it at each place."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from rasterio.features import rasterize
from rasterio.warp import Resampling

from assessments.engine import DocumentError, JsonObject
from assessments.engine.working.notation import plain

from .elevation import FOOT, read_onto
from .flood_classes import WET_M, class_of, vulnerability_in
from .grid import Array, Grid
from .places import Target
from .problems import about
from .study import Flood

MOST = {"depth": (100, "m", "Is it a water level?"), "velocity": (100, "m/s", ""), "product": (5000, "m²/s", "")}
MARKED_DRY = 0.1  # of a grid's values being 0, which shows that it marks dry ground so
NOTHING = dict.fromkeys(("depth_m", "velocity_m_s", "hazard_class", "vulnerability"))


class Flooded(NamedTuple):
    """The greatest of each in every cell."""

    part: Flood
    depth: Array
    velocity: Array
    classes: np.ndarray
    known: np.ndarray  # the cells that the model covers

    @classmethod
    def of(cls, part: Flood, depth: Array, velocity: Array, product: Array, known: np.ndarray) -> "Flooded":
        return cls(part, depth, velocity, class_of(depth, velocity, product), known)


def read_values(name: str, path: Path, grid: Grid, unit: str) -> tuple[Array, np.ndarray]:
    values, within = read_onto(path, grid, Resampling.max)
    values *= {"m": 1, "ft": FOOT ** (1 + (name == "product"))}[unit]
    most, units, hint = MOST[name]
    if (greatest := float(np.nanmax(values, initial=0))) > most:
        raise DocumentError(f"It goes up to {plain(greatest, 3)} {units}, past the limit of {most}. {hint}".strip())
    return values, within


def imported(part: Flood, grid: Grid, folder: Path, warn: Callable[[str, str], None]) -> Flooded:
    """A blank depth is dry; unless the grid has 0 for dry ground, when it is outside the model."""
    found = {}
    for name in (name for name in MOST if getattr(part, name)):
        with about(f"floods.{part.key}.{name}"):
            found[name] = read_values(name, folder / getattr(part, name), grid, part.unit)
    depth, velocity = (np.nan_to_num(found[name][0]).clip(0) for name in ("depth", "velocity"))
    product = found["product"][0] if part.product else np.nan
    product = np.where(np.isnan(product), depth * velocity, product)
    known, given, wet = found["depth"][1] & found["velocity"][1], np.isfinite(found["depth"][0]), depth >= WET_M
    if (given & (depth == 0)).sum() > MARKED_DRY * given.sum():
        known &= given
    if (share := (wet & np.isnan(found["velocity"][0])).sum() / max(wet.sum(), 1)) > 0.01:
        message = f"The velocity is blank in {share:.0%} of the wet cells. They are taken as still water"
        warn("velocity_missing", f"{message}, so their class may be understated.")
    return Flooded.of(part, depth, velocity, product, known)


def _cells(target: Target, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of an area's cells, or of points evenly along a line."""
    if target.geometry.area:
        corners = grid.local(np.reshape(target.geometry.bounds, (2, 2))) / grid.cell
        low, high = (each.astype(int).clip(0, grid.z.shape[::-1]) for each in (corners.min(0) - 1, corners.max(0) + 2))
        placed = grid.transform @ grid.transform.translation(*low)
        rows, columns = np.nonzero(rasterize([target.geometry], (high - low)[::-1], transform=placed, all_touched=True))
        return rows + low[1], columns + low[0]
    count = int(np.clip(target.geometry.length / min(grid.cell) * 3, 10, 100_000))
    along = shapely.line_interpolate_point(target.geometry, (np.arange(count) + 0.5) / count, normalized=True)
    columns, rows = np.rint(grid.local(shapely.get_coordinates(along)) / grid.cell).astype(int).T
    return rows, columns


def at(target: Target, flood: Flooded, grid: Grid) -> JsonObject:
    """`covered` is the share of it that the model covers."""
    rows, columns = _cells(target, grid)
    on = (rows >= 0) & (rows < grid.z.shape[0]) & (columns >= 0) & (columns < grid.z.shape[1])
    cells = rows[on], columns[on]
    if not (covered := int(flood.known[cells].sum())):
        return NOTHING | {"covered": 0}
    wet = flood.classes[cells] > 0
    worst = f"H{flood.classes[cells].max()}" if wet.any() else None
    found = {
        "depth_m": round(float(flood.depth[cells][wet].max(initial=0)), 3),
        "velocity_m_s": round(float(flood.velocity[cells][wet].max(initial=0)), 3),
        "hazard_class": worst,
        "vulnerability": vulnerability_in(worst)[0] if worst else 0,
        "covered": covered / len(rows),
    }
    return found | (
        {} if target.geometry.area else {"wet_m": round(target.geometry.length * int(wet.sum()) / len(rows), 1)}
    )
