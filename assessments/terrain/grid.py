"""An elevation grid in metres, with north at the top."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS

from assessments.engine.working.notation import plain

Array = NDArray[np.floating]
_ROWS_AT_ONCE = 256  # so that a large grid needs no room for whole temporary copies


@dataclass
class Grid:
    z: NDArray[np.float32]  # NaN where there is no ground
    transform: Affine
    crs: CRS | None = None
    stated_crs: CRS | None = None  # that a study's coordinates are in: the file's own, before any reprojection

    @property
    def cell(self) -> tuple[float, float]:
        return self.transform.a, -self.transform.e

    @property
    def whereabouts(self) -> str:
        """For someone whose coordinates have missed it."""
        corners = (self.transform @ corner for corner in ((0, 0), self.z.shape[::-1]))
        (west, north), (east, south) = ([plain(each, 8) for each in corner] for corner in corners)
        return (
            f"The grid spans {west} to {east} east and {south} to {north} north. "
            "Coordinates in the study are those of the grid's file, east first."
        )

    def local(self, points: ArrayLike) -> Array:
        """Metres east and south of the first cell's centre, which is how the simulations see it."""
        return (np.asarray(points, float).reshape(-1, 2) - self.transform @ (0.5, 0.5)) * (1, -1)

    def world(self, local: Array) -> Array:
        return local * (1, -1) + self.transform @ (0.5, 0.5)

    def height(self, local: Array) -> Array:
        """Interpolated between the cells' centres; NaN beyond them."""
        from scipy.ndimage import map_coordinates

        return map_coordinates(self.z, (local / self.cell).T[::-1], output=float, order=1, cval=np.nan)

    def gradient(self, rows: slice = slice(None)) -> tuple[Array, Array]:
        """To the east and to the south, by Horn's method. It is NaN at an edge, which lacks neighbours."""
        first, last, _ = rows.indices(len(self.z))
        edges = (first == 0, last == len(self.z)), (1, 1)
        z = np.pad(self.z[max(first - 1, 0) : last + 1], np.array(edges, int), constant_values=np.nan)
        across, down = z[:, 2:] - z[:, :-2], z[2:] - z[:-2]
        east = (across[:-2] + 2 * across[1:-1] + across[2:]) / (8 * self.cell[0])
        south = (down[:, :-2] + 2 * down[:, 1:-1] + down[:, 2:]) / (8 * self.cell[1])
        return east, south

    @cached_property
    def slope(self) -> NDArray[np.float32]:
        """In degrees."""
        found = np.empty_like(self.z)
        for first in range(0, len(found), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            found[rows] = np.degrees(np.arctan(np.hypot(*self.gradient(rows))))
        return np.where(np.isnan(self.z), self.z, found)
