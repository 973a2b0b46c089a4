"""A grid as pictures that a map can lay over one another, and its contours."""

import math
from pathlib import Path

import numpy as np
import shapely
from affine import Affine
from PIL import Image
from pyproj import CRS

from assessments.engine import JsonObject

from . import legends
from .grid import Grid
from .legends import Legend
from .paths import Releases

SIDE, CONTOUR_SIDE, MOST_CONTOURS = 2600, 600, 30


def step_for(shape: tuple[int, ...], side: int = SIDE) -> int:
    """The cells to a pixel."""
    return math.ceil(max(shape) / side)


def hillshade(grid: Grid, every: int) -> Image.Image:
    """Lit from the north-west."""
    z = np.pad(grid.z[::every, ::every], 1, "reflect", reflect_type="odd")
    east, south = (each[1:-1, 1:-1] for each in Grid(z, grid.transform @ grid.transform.scale(every)).gradient())
    light = (0.5 * east + 0.5 * south + math.sqrt(0.5)) / np.sqrt(1 + east**2 + south**2)
    return Image.fromarray(np.nan_to_num(95 + 155 * light.clip(0, 1), nan=255).astype(np.uint8))


def classed(values: np.ndarray, legend: Legend, every: int) -> Image.Image:
    """A pixel has the greatest of its cells, so that a narrow path still shows."""
    for axis in (0, 1) if every > 1 else ():
        values = np.fmax.reduceat(values, np.arange(0, values.shape[axis], every), axis)
    classes = sum((values >= least * (1 - 1e-6) for least, _, _ in legend.classes), np.zeros(values.shape, np.uint8))
    picture = Image.fromarray(classes)
    picture.putpalette(bytes(4) + b"".join(bytes.fromhex(f"{each[1:]}be") for _, _, each in legend.classes), "RGBA")
    return picture


def write_layer(path: Path, values: np.ndarray, legend: Legend) -> None:
    classed(values, legend, step_for(values.shape)).save(path, compress_level=3)


def write_frames(folder: Path, name: str, values: np.ndarray, classes: np.ndarray, legend: Legend) -> None:
    """A layer for each column of `values`, which has a row for each class."""
    every = step_for(classes.shape)
    for number, column in enumerate(values.T):
        classed(column[classes[::every, ::every]], legend, 1).save(folder / f"{name}-{number}.png", compress_level=1)


def source_cells(grid: Grid, sources: Releases) -> np.ndarray:
    cells = np.zeros(grid.z.shape, np.uint8)
    cells[tuple((sources.points[:, 1::-1] / grid.cell[::-1]).round().astype(int).T)] = 1
    return cells


def contours(grid: Grid) -> JsonObject:
    from contourpy import contour_generator

    z = grid.z[:: (every := step_for(grid.z.shape, CONTOUR_SIDE)), ::every]
    low, high = float(np.nanmin(grid.z)), float(np.nanmax(grid.z))
    interval = min(m * 10**p for p in range(-1, 5) for m in (1, 2, 5) if (high - low) / (m * 10**p) <= MOST_CONTOURS)
    levels, tracer = [], min(z.shape) > 1 and contour_generator(z=z)
    for number in range(math.floor(low / interval) + 1, math.ceil(high / interval)) if tracer else ():
        traced = (shapely.LineString(line) for line in tracer.lines(number * interval) if len(line) > 6)
        cells = (shapely.get_coordinates(each.simplify(0.2, preserve_topology=False)) for each in traced)
        lines = [grid.world(each * every * grid.cell).round(2).tolist() for each in cells if len(each)]
        levels.append({"height_m": round(number * interval, 1), "is_index": not number % 5, "lines": lines})
    return {"interval_m": interval, "levels": levels}


def write_view(folder: Path, grid: Grid) -> JsonObject:
    """Its pictures; and what is returned is enough to place things on it without reading it again."""
    hillshade(grid, every := step_for(grid.z.shape)).save(folder / "hillshade.jpg", quality=90)
    write_layer(folder / "slope.png", grid.slope, legends.SLOPE)
    write_layer(folder / "cliffs.png", grid.slope, legends.CLIFFS)
    rows, columns = grid.z.shape
    return {
        "transform": grid.transform[:6],
        "cells": (columns, rows),
        "cell_m": grid.cell,
        "corners": [grid.transform @ (0, 0), grid.transform @ [-(-n // every) * every for n in (columns, rows)]],
        "crs": grid.crs and grid.crs.name,
        "wkt": [each and each.to_wkt() for each in (grid.crs, grid.stated_crs)],
        "heights_m": [float(np.nanmin(grid.z)), float(np.nanmax(grid.z))],
        "has_cliffs": bool((grid.slope >= legends.CLIFF_DEG).any()),
    }


def frame_of(view: JsonObject) -> Grid:
    """A level grid in the same place, which takes no memory."""
    level = np.broadcast_to(np.float32(0), view["cells"][::-1])
    return Grid(level, Affine(*view["transform"]), *(each and CRS.from_wkt(each) for each in view["wkt"]))
