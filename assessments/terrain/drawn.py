"""A study's shapes as a map shows them, which is in the grid's metres, and back to the coordinates of its file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS, Transformer
from shapely.geometry.base import BaseGeometry

from assessments.engine import DocumentError, JsonObject

from . import places, sources
from .features import read_features
from .grid import Grid
from .study import Place

SHAPES = ("line", "area", "points", "observed", "dam", "outlet")
Points = list[list[float]]


def moved(points: Points, old: CRS | None, new: CRS | None) -> Points:
    if not (points and old and new) or old == new:
        return points
    found = np.column_stack(Transformer.from_crs(old, new, always_xy=True).transform(*np.array(points)[:, :2].T))
    return found.round(9 if new.is_geographic else 3).tolist() if np.isfinite(found).all() else points


def holders(study: JsonObject) -> Iterator[JsonObject]:
    """Every part of a study that may have a shape or a file."""
    yield study
    for held in study.values():
        for each in held if isinstance(held, list) and held and isinstance(held[0], dict) else [held]:
            if isinstance(each, dict):
                yield from holders(each)


def carry_over(study: JsonObject, old: Grid, new: Grid) -> None:
    """To another grid's file, so that what was drawn stays where it is on the ground."""
    for part in holders(study):
        part |= {name: moved(part[name], old.stated_crs, new.stated_crs) for name in SHAPES if part.get(name)}


def _as_drawn(geometry: BaseGeometry) -> list[JsonObject]:
    parts = shapely.get_parts(geometry.simplify(0.2))
    lines = (shapely.get_parts(part.boundary) if part.area else [part] for part in parts)
    return [
        {"kind": part.geom_type, "points": [shapely.get_coordinates(line).round(2).tolist() for line in rings]}
        for part, rings in zip(parts, lines, strict=True)
    ]


def place(part: Place, grid: Grid, folder: Path) -> list[JsonObject]:
    """Its sections, or the whole of an area."""
    target = places.target_of(part, grid, folder)
    return [{"shapes": _as_drawn(each.geometry), "from_m": each.from_m} for each in target.sections or [target]]


def marked(part: JsonObject, grid: Grid, folder: Path) -> list[JsonObject]:
    """Sources or boulders. Raises if they miss the grid."""
    points = [
        shapely.Point(at)
        for name in ("points", "observed")
        for at in moved(part.get(name) or [], grid.stated_crs, grid.crs)
    ]
    found = points + ([places.polygon(part["area"], grid)] if part.get("area") else [])
    found += read_features(folder / part["file"], grid) if part.get("file") else []
    rows, columns = grid.z.shape
    if (
        found
        and not shapely.intersects(
            found, shapely.box(*grid.transform @ (0, rows), *grid.transform @ (columns, 0))
        ).any()
    ):
        raise DocumentError(f"It is not on the grid. {grid.whereabouts}")
    return [shape for each in found[:5000] for shape in _as_drawn(each)]


def points_in(path: Path, grid: Grid) -> Points:
    if not (points := [each for each in read_features(path, grid) if not each.length]):
        raise DocumentError("It holds no points.")
    return moved(shapely.get_coordinates(points).tolist(), grid.crs, grid.stated_crs)


def check_boulders(points: Points, grid: Grid) -> None:
    if points:
        sources.check_boulders(grid.local(moved(points, grid.stated_crs, grid.crs)), grid)
