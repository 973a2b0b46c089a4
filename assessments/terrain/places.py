"""Where people are, cut into the targets that a path is counted against: each place, and each section of a line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from assessments.engine import DocumentError
from assessments.engine.working.notation import plain

from .features import on_grid, read_features
from .grid import Array, Grid
from .paths import LONGEST_STEP, PROBED_M, Crossings
from .study import Place

MOST_SECTIONS, LONGEST_M, BUCKET_M, MOST_BUCKETS = 2000, 500_000, 8.0, 4_000_000
PROBES = 40  # points in an area at which someone might stand
_EVENLY = np.array([0.7548776662466927, 0.5698402909980532])  # steps that never fall into rows or columns


@dataclass
class Target:
    geometry: BaseGeometry
    from_m: float = 0
    to_m: float = 0
    sections: list["Target"] = field(default_factory=list)
    number: int = 0  # its place in the tallies
    probes: range = range(0)  # and theirs

    @property
    def outline(self) -> BaseGeometry:
        return self.geometry.boundary if self.geometry.area else self.geometry

    def _spread(self) -> Array:
        """Points that stand evenly for it."""
        if self.geometry.area:
            west, south, east, north = self.geometry.bounds
            steps = (np.arange(60) + 0.5) / 60
            x, y = (each.ravel() for each in np.meshgrid(west + (east - west) * steps, south + (north - south) * steps))
            if (inside := shapely.contains_xy(self.geometry, x, y)).sum() > 30:
                return np.column_stack([x, y])[inside]
        along = shapely.line_interpolate_point(self.outline, (np.arange(200) + 0.5) / 200, normalized=True)
        return shapely.get_coordinates(along)

    def standing(self) -> Array:
        """The probes of an area."""
        west, south, east, north = self.geometry.bounds
        tried = (0.5 + np.arange(20_000)[:, None] * _EVENLY) % 1 * (east - west, north - south) + (west, south)
        inside = tried[shapely.contains_xy(self.geometry, *tried.T)][:PROBES]
        return inside if len(inside) else shapely.get_coordinates(self.geometry.point_on_surface())

    def points(self, grid: Grid) -> Array:
        """Along it, or around and within it, with their heights, which are NaN off the grid."""
        spacing = max(min(*grid.cell, 2), self.outline.length / 20_000)
        around = shapely.get_coordinates(shapely.segmentize(self.outline, spacing))
        local = grid.local(np.concatenate([around, self._spread()]) if self.geometry.area else around)
        return np.column_stack([local, grid.height(local)])

    def covered(self, grid: Grid) -> float:
        """The share of it that is on the grid."""
        return float(np.isfinite(grid.height(grid.local(self._spread()))).mean())


def polygon(points: Sequence[Sequence[float]], grid: Grid) -> BaseGeometry:
    return valid(on_grid(shapely.Polygon([point[:2] for point in points]), grid))


def valid(area: BaseGeometry) -> BaseGeometry:
    if not area.is_valid or not area.area:
        raise DocumentError("Its outline crosses itself, or encloses nothing.")
    return area


def _geometry(place: Place, grid: Grid, folder: Path) -> BaseGeometry:
    if place.area:
        return polygon(place.area, grid)
    if place.line:
        return on_grid(shapely.LineString([point[:2] for point in place.line]), grid)
    found = read_features(folder / (place.file or ""), grid)
    lines, areas = ([each for each in found if each.geom_type == kind] for kind in ("LineString", "Polygon"))
    if bool(lines) == bool(areas):
        raise DocumentError(
            "Its file must hold lines or areas, and not both: give each its own file. Points are no place."
        )
    return shapely.MultiLineString(lines) if lines else shapely.union_all(list(map(valid, areas)))


def _sections(line: BaseGeometry, length: float) -> list[Target]:
    """The chainage runs on through a file's lines in their order, without the gaps between them."""
    if (count := max(math.ceil(line.length / length - 0.05), 1)) > MOST_SECTIONS:
        raise DocumentError(f"It has {count:,} sections, past the limit of {MOST_SECTIONS:,}. Make section_m longer.")
    parts = shapely.get_parts(line)
    starts, marks = np.cumsum([0, *shapely.length(parts)]), [*(np.arange(count) * length).tolist(), line.length]
    found = []
    for low, high in pairwise(marks):
        within = ((part, start) for part, start in zip(parts, starts, strict=False) if low - part.length < start < high)
        pieces = (substring(part, max(low - start, 0), high - start) for part, start in within)
        found.append(Target(shapely.MultiLineString([each for each in pieces if each.length]), low, high))
    return found


def target_of(place: Place, grid: Grid, folder: Path) -> Target:
    geometry = _geometry(place, grid, folder)
    if not 0 < geometry.length <= LONGEST_M:
        raise DocumentError(f"Its length must be more than 0, and at most {LONGEST_M // 1000} km.")
    if not (target := Target(geometry)).covered(grid):
        x, y = (plain(each, 8) for each in geometry.centroid.coords[0])
        raise DocumentError(f"It is not on the grid, but about ({x}; {y}). {grid.whereabouts}")
    target.sections = [] if geometry.area else _sections(geometry, place.section_m)
    return target


def _segments(target: Target, grid: Grid) -> Array:
    lines = (
        grid.local(shapely.get_coordinates(part))
        for part in shapely.get_parts(shapely.segmentize(target.outline, BUCKET_M))
    )
    return np.concatenate([np.hstack([line[:-1], line[1:]]) for line in lines])


def index(places: Sequence[Target], grid: Grid) -> Crossings:
    """Numbers the targets, and files each segment under every bucket from which one step could cross it."""
    every = [*places, *(section for place in places for section in place.sections)]
    for number, target in enumerate(every):
        target.number = number
    pieces = [(place, each, _segments(each, grid)) for place in places for each in place.sections or [place]]
    ends = np.concatenate([segments for _, _, segments in pieces])
    owners = np.concatenate([np.tile((place.number, each.number), (len(s), 1)) for place, each, s in pieces])
    count = len(every)
    for area in (place for place in places if place.geometry.area):
        at = grid.local(area.standing())
        area.probes = range(count, count := count + len(at))
        ends, owners = np.vstack([ends, np.hstack([at, at])]), np.vstack([owners, [(n, -1) for n in area.probes]])
    margin = LONGEST_STEP + PROBED_M * (owners[:, 1:] < 0)
    extent = np.array(grid.z.shape[::-1]) * grid.cell
    size = max(BUCKET_M, math.sqrt(extent.prod() / MOST_BUCKETS))
    columns, rows = (extent // size + 1).astype(int)
    low = ((np.minimum(ends[:, :2], ends[:, 2:]) - margin) // size).astype(int)
    high = ((np.maximum(ends[:, :2], ends[:, 2:]) + margin) // size).astype(int)
    filed = []
    for step in np.ndindex(*(high - low).max(0) + 1):
        at = low + step
        near = np.flatnonzero(((at <= high) & (at >= 0) & (at < (columns, rows))).all(1))
        filed.append(np.column_stack([at[near, 1] * columns + at[near, 0], near]))
    buckets, members = np.concatenate(filed).T
    order = np.argsort(buckets, kind="stable")
    starts = np.searchsorted(buckets[order], np.arange(columns * rows + 1))
    areas = [(place.number, np.flatnonzero(owners[:, 0] == place.number)) for place in places if place.geometry.area]
    spans = np.array([(number, own[0], own[-1] + 1) for number, own in areas], np.int64).reshape(-1, 3)
    boxes = np.array([[*ends[own, :2].min(0), *ends[own, :2].max(0)] for _, own in areas], float).reshape(-1, 4)
    return Crossings(
        count, size, int(columns), starts, np.ascontiguousarray(members[order]), ends, owners, spans, boxes
    )
