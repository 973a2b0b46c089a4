"""A study's files: grids and sections for a GIS, and pictures."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
import shapely
from PIL import Image, ImageDraw, ImageFont
from pyproj import Transformer

from assessments.engine import JsonObject

from .analysis import Analysis, Mapped
from .calibration import Fit
from .grid import Grid

SIDE, LEGEND, INK = 1400, 95, "#17262b"
# From the least share of the paths that is drawn, by powers of ten.
SHARES = (
    ("1 in 100,000", "#fde9a8"),
    ("1 in 10,000", "#fbc15e"),
    ("1 in 1,000", "#f28a30"),
    ("1 in 100", "#d2491e"),
    ("1 in 10", "#8c1515"),
)
TRACK, SOURCE = "#1247b8", "#5b2a86"
Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


def _geotiff(path: Path, values: np.ndarray, grid: Grid) -> None:
    placed = {"crs": grid.crs and grid.crs.to_wkt(), "transform": grid.transform, "nodata": np.nan}
    rows, columns = values.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, dtype="float32", compress="deflate", zlevel=1, **placed
    ) as file:
        file.write(np.where(np.isnan(grid.z), grid.z, values).astype(np.float32, copy=False), 1)


def _hillshade(grid: Grid, every: int) -> Image.Image:
    """Lit from the north-west."""
    east, south = Grid(grid.z[::every, ::every], grid.transform @ grid.transform.scale(every)).gradient()
    light = (0.5 * east + 0.5 * south + math.sqrt(0.5)) / np.sqrt(1 + east**2 + south**2)
    return Image.fromarray(np.nan_to_num(110 + 140 * light.clip(0, 1), nan=255).astype(np.uint8)).convert("RGBA")


def _picture(analysis: Analysis, run: Mapped, shares: np.ndarray, words: str, font: Font) -> Image.Image:
    grid = analysis.grid
    every = math.ceil(max(grid.z.shape) / SIDE)
    for axis in (0, 1):  # the greatest, so that a narrow path still shows
        shares = np.maximum.reduceat(shares, np.arange(0, shares.shape[axis], every), axis)
    colours = np.array([(0, 0, 0, 0), *((*bytes.fromhex(colour[1:]), 190) for _, colour in SHARES)], np.uint8)
    classes = np.digitize(shares, 10.0 ** np.arange(-len(SHARES), 0))
    drawn = Image.alpha_composite(_hillshade(grid, every), Image.fromarray(colours[classes]))
    extent = np.array(drawn.size) * grid.cell * every
    scale = SIDE / extent.max()
    width, height = np.maximum(extent * scale, 1).round().astype(int).tolist()
    picture = Image.new("RGB", (max(width, 900), height + LEGEND), "white")
    picture.paste(drawn.resize((width, height), Image.Resampling.BILINEAR))
    pen = ImageDraw.Draw(picture)

    def pixels(geometry: shapely.Geometry) -> list[float]:
        return ((grid.local(shapely.get_coordinates(geometry)) + np.array(grid.cell) / 2) * scale).ravel().tolist()

    starts = run.sources.points[:: math.ceil(len(run.sources.points) / 20_000), :2]
    for x, y in ((starts + np.array(grid.cell) / 2) * scale).tolist():
        pen.circle((x, y), 4 if len(starts) < 200 else 1, SOURCE)
    for x, y in ((run.fit.boulders + np.array(grid.cell) / 2) * scale).tolist() if run.fit else ():
        pen.circle((x, y), 4, "white", INK, 2)
    for place in analysis.study.places:
        target = analysis.places[place.key]
        for part in shapely.get_parts(target.outline):
            pen.line(pixels(part), "white", 6, "curve")
            pen.line(pixels(part), TRACK, 3, "curve")
        for section in target.sections[:: math.ceil(len(target.sections) / 20) or 1]:
            x, y = pixels(section.geometry)[:2]
            pen.circle((x, y), 4, "white", TRACK, 2)
            pen.text((x + 7, y + 3), f"{section.from_m:g}", TRACK, font, stroke_width=2, stroke_fill="white")
        x, y = pixels(target.outline)[:2]
        pen.text(
            (min(max(x + 7, 4), width - 150), max(y - 24, 4)),
            place.name[:40],
            INK,
            font,
            stroke_width=2,
            stroke_fill="white",
        )
    pen.rectangle((0, height, picture.width, picture.height), "white")
    key = "Sources are purple" + ", boulders are rings" * bool(run.fit) + " and places are blue, with their chainage."
    pen.text((10, height + 8), words, INK, font)
    pen.text((10, height + 68), f"{analysis.study.title[:50]}. {key}", INK, font)
    for number, (label, colour) in enumerate(SHARES):
        pen.rectangle((left := 10 + 140 * number, height + 40, left + 20, height + 58), colour)
        pen.text((left + 26, height + 39), label, INK, font)
    bar = max(step * 10**power for power in range(-1, 6) for step in (1, 2, 5) if step * 10**power * scale <= 150)
    pen.line((right := picture.width - 15, height + 56, right - bar * scale, height + 56), INK, 3)
    pen.text((right, height + 52), f"{bar:g} m, north is up", INK, font, anchor="rd")
    return picture


def _fit_picture(fit: Fit, font: Font) -> Image.Image:
    picture = Image.new("RGB", (900, 560), "white")
    pen, furthest = ImageDraw.Draw(picture), max(fit.observed.max(), float(np.quantile(fit.simulated, 0.99)), 1)
    step = min(m * 10**power for power in range(-1, 5) for m in (1, 2, 5) if furthest / (m * 10**power) <= 8)
    end = math.ceil(furthest / step) * step

    def at(distance: float, share: float) -> tuple[float, float]:
        return 80 + 790 * min(distance / end, 1), 490 - 430 * share

    for share in np.linspace(0, 1, 5):
        pen.line((*at(0, share), *at(end, share)), "#dbe2e4")
        pen.text((70, at(0, share)[1]), f"{share:.0%}", INK, font, anchor="rm")
    for distance in np.arange(0, end + step / 2, step):
        pen.text((at(distance, 0)[0], 498), f"{distance:g}", INK, font, anchor="ma")
    ranks = np.linspace(0, 0.99, 100)
    pen.line(
        [at(distance, 1 - rank) for distance, rank in zip(np.quantile(fit.simulated, ranks), ranks, strict=True)],
        TRACK,
        3,
    )
    for rank, distance in enumerate(fit.observed):
        pen.circle(at(distance, 1 - (rank + 0.5) / len(fit.observed)), 4, SHARES[3][1])
    pen.text((80, 18), "The share that went further: mapped boulders (dots) and the fitted ground (line)", INK, font)
    pen.text((475, 528), "Distance from the nearest source (m)", INK, font, anchor="ma")
    return picture


def write_maps(folder: Path, typeface: Path, analysis: Analysis, run: Mapped) -> None:
    count, font = np.float32(run.tally.endings.sum()), ImageFont.truetype(typeface, 18)
    for noun, counts, verb in (("passes", run.tally.passes, "pass through"), ("stops", run.tally.stops, "stop in")):
        _geotiff(folder / f"{run.name}-{noun}.tif", shares := counts.astype(np.float32) / count, analysis.grid)
        words = f"{run.name}: the share of its {count:,.0f} paths that {verb} each cell, from"
        _picture(analysis, run, shares, words, font).save(folder / f"{run.name}-{noun}.png", compress_level=3)
    if run.fit:
        _fit_picture(run.fit, font).save(folder / f"{run.name}-fit.png")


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
