"""A study's files: grids and sections for a GIS, and pictures."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
import shapely
from PIL import Image
from pyproj import Transformer

from assessments.engine import JsonObject

from . import layers, legends, pictures, runs
from .analysis import Analysis, Mapped
from .flooding import Simulated
from .floods import Flooded
from .grid import Grid
from .storms import Weathered


def _geotiff(path: Path, grid: Grid, *bands: np.ndarray) -> None:
    placed = {"crs": grid.crs and grid.crs.to_wkt(), "transform": grid.transform, "nodata": np.nan}
    packing = {"compress": "deflate", "zlevel": 1} if len(bands) == 1 else {"interleave": "band"}
    with rasterio.open(
        path, "w", "GTiff", *grid.z.shape[::-1], len(bands), dtype="float32", **packing, **placed
    ) as file:
        for number, values in enumerate(bands, 1):
            file.write(np.where(np.isnan(grid.z), grid.z, values).astype(np.float32, copy=False), number)


@dataclass
class Maps:
    """Writes each run's files as it ends. A page takes each map as a layer, and one picture for its report."""

    folder: Path
    typeface: Path
    for_a_page: bool = False

    def __call__(self, analysis: Analysis, made: Mapped | Weathered | Flooded | Simulated) -> None:
        match made:
            case Mapped():
                self._paths(analysis, made)
            case Weathered():
                self._rain(analysis, made)
            case Flooded():
                self._flood(analysis, made)
            case Simulated() if self.for_a_page:
                np.savez_compressed(self.folder / made.file, allow_pickle=False, **made.arrays)

    def _picture(self, name: str, picture: Image.Image, ending: str = "map") -> None:
        if self.for_a_page:
            picture.save(self.folder / f"{name}-map.jpg", quality=90, subsampling=0)
        else:
            picture.save(self.folder / f"{name}-{ending}.png", compress_level=3)

    def _layer(self, name: str, values: np.ndarray, legend: legends.Legend) -> None:
        if self.for_a_page:
            layers.write_layer(self.folder / f"{name}.png", values, legend)

    def _paths(self, analysis: Analysis, run: Mapped) -> None:
        count, grid = np.float32(run.tally.endings.sum()), analysis.grid
        window = pictures.around_the_places(analysis, runs.percentile(run.tally.runouts, 0.95) or 0)
        for noun, counts, verb in (("passes", run.tally.passes, "enter"), ("stops", run.tally.stops, "stop in")):
            _geotiff(self.folder / f"{run.name}-{noun}.tif", grid, shares := counts.astype(np.float32) / count)
            self._layer(f"{run.name}-{noun}", shares, legends.PATHS)
            if noun == "passes" or not self.for_a_page:
                self._picture(run.name, pictures.of_paths(analysis, run, shares, verb, window, self.typeface), noun)
        self._layer(f"{run.name}-sources", layers.source_cells(grid, run.sources), legends.SOURCES)
        if run.fit and not self.for_a_page:
            self._picture(run.name, pictures.of_fit(run.fit, self.typeface), "fit")

    def _rain(self, analysis: Analysis, found: Weathered) -> None:
        grid, classes = analysis.grid, found.slopes.classes
        for course in found.worst:
            _geotiff(self.folder / f"{course.name}-lowest.tif", grid, course.safety[:, -1][classes])
            if self.for_a_page:
                layers.write_frames(self.folder, course.name, 1 / course.safety, classes, legends.SAFETY)
            else:
                _geotiff(
                    self.folder / f"{course.name}-times.tif", grid, *(each[classes] for each in course.safety.T[:-1])
                )
        self._picture("rain-rain" if self.for_a_page else "rain", pictures.of_rain(analysis, found, self.typeface))

    def _flood(self, analysis: Analysis, flood: Flooded) -> None:
        name, wet = f"floods-{flood.part.key}", flood.classes > 0
        shown = (
            ("class", flood.classes, legends.FLOOD),
            ("depth", flood.depth, legends.DEPTH),
            ("velocity", flood.velocity, legends.VELOCITY),
        )
        for noun, values, legend in shown:
            _geotiff(
                self.folder / f"{name}-{noun}.tif",
                analysis.grid,
                np.where(flood.known, values * wet, np.float32(np.nan)),
            )
            self._layer(f"{name}-{noun}", values * wet, legend)
        self._picture(name, pictures.of_flood(analysis, flood, self.typeface))


def _features(analysis: Analysis) -> Iterator[JsonObject]:
    crs = analysis.grid.crs
    to_degrees = crs and crs.geodetic_crs and Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    for place in analysis.study.places:
        for target in analysis.places[place.key].sections or [analysis.places[place.key]]:
            found = analysis.found[target.number]
            figures = {
                f"{kind}_{key}_{name}": value
                for kind in ("rockfall", "debris", "floods")
                for key, run in found[kind].items()
                for name, value in run.items()
                if not isinstance(value, list)
            }
            figures |= {f"rain_{name}": value for name, value in found.get("rain", {}).items()}
            chainage = {"from_m": target.from_m, "to_m": target.to_m} if target.to_m else {}
            geometry = (
                shapely.transform(target.geometry, to_degrees, interleaved=False) if to_degrees else target.geometry
            )
            properties = {"place": place.key, "name": place.name, **chainage, "on_grid": found["on_grid"], **figures}
            yield {"type": "Feature", "geometry": geometry.__geo_interface__, "properties": properties}


def write_rest(folder: Path, analysis: Analysis, result: JsonObject) -> None:
    _geotiff(folder / "slope.tif", analysis.grid, analysis.grid.slope)
    sections = {"type": "FeatureCollection", "features": list(_features(analysis))}
    for name, content in (("sections.geojson", sections), ("result.json", result)):
        (folder / name).write_text(json.dumps(content, indent=1, allow_nan=False), "utf-8")
