"""A study's files: grids and sections for a GIS, and pictures."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
import shapely
from pyproj import Transformer

from assessments.engine import JsonObject

from . import layers, legends, pictures, runs
from .analysis import Analysis, Mapped
from .grid import Grid


def _geotiff(path: Path, values: np.ndarray, grid: Grid) -> None:
    placed = {"crs": grid.crs and grid.crs.to_wkt(), "transform": grid.transform, "nodata": np.nan}
    rows, columns = values.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, dtype="float32", compress="deflate", zlevel=1, **placed
    ) as file:
        file.write(np.where(np.isnan(grid.z), grid.z, values).astype(np.float32, copy=False), 1)


def write_maps(folder: Path, typeface: Path, analysis: Analysis, run: Mapped, *, for_a_page: bool = False) -> None:
    """A page takes each map as a layer, and one picture for its report."""
    count, grid = np.float32(run.tally.endings.sum()), analysis.grid
    window = pictures.around_the_places(analysis, runs.percentile(run.tally.runouts, 0.95) or 0)
    for noun, counts, verb in (("passes", run.tally.passes, "enter"), ("stops", run.tally.stops, "stop in")):
        _geotiff(folder / f"{run.name}-{noun}.tif", shares := counts.astype(np.float32) / count, grid)
        if for_a_page:
            layers.write_layer(folder / f"{run.name}-{noun}.png", shares, legends.PATHS)
        else:
            picture = pictures.of_paths(analysis, run, shares, verb, window, typeface)
            picture.save(folder / f"{run.name}-{noun}.png", compress_level=3)
        if for_a_page and noun == "passes":
            picture = pictures.of_paths(analysis, run, shares, verb, window, typeface)
            picture.save(folder / f"{run.name}-map.jpg", quality=90, subsampling=0)
    if for_a_page:
        layers.write_layer(folder / f"{run.name}-sources.png", layers.source_cells(grid, run.sources), legends.SOURCES)
    elif run.fit:
        pictures.of_fit(run.fit, typeface).save(folder / f"{run.name}-fit.png")


def _features(analysis: Analysis) -> Iterator[JsonObject]:
    crs = analysis.grid.crs
    to_degrees = crs and crs.geodetic_crs and Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    for place in analysis.study.places:
        for target in analysis.places[place.key].sections or [analysis.places[place.key]]:
            found = analysis.found[target.number]
            figures = {
                f"{kind}_{key}_{name}": value
                for kind in ("rockfall", "debris")
                for key, run in found[kind].items()
                for name, value in run.items()
                if not isinstance(value, list)
            }
            chainage = {"from_m": target.from_m, "to_m": target.to_m} if target.to_m else {}
            geometry = (
                shapely.transform(target.geometry, to_degrees, interleaved=False) if to_degrees else target.geometry
            )
            properties = {"place": place.key, "name": place.name, **chainage, "on_grid": found["on_grid"], **figures}
            yield {"type": "Feature", "geometry": geometry.__geo_interface__, "properties": properties}


def write_rest(folder: Path, analysis: Analysis, result: JsonObject) -> None:
    _geotiff(folder / "slope.tif", analysis.grid.slope, analysis.grid)
    sections = {"type": "FeatureCollection", "features": list(_features(analysis))}
    for name, content in (("sections.geojson", sections), ("result.json", result)):
        (folder / name).write_text(json.dumps(content, indent=1, allow_nan=False), "utf-8")
