"""A run's map and its fit, as whole pictures for a report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from PIL import Image, ImageDraw, ImageFont

from . import layers, legends
from .analysis import Analysis, Mapped
from .calibration import Fit
from .floods import Flooded
from .grid import Array, Grid
from .legends import INK, PLACE, Legend
from .places import Target
from .storms import Weathered

WIDTH, TALLEST, LINE, TYPE = 1500, 950, 38, 24
Window = tuple[slice, slice]


def around_the_places(analysis: Analysis, margin_m: float) -> Window:
    """In the shape of the picture, as far as the grid allows."""
    grid = analysis.grid
    points = grid.local(shapely.get_coordinates([each.geometry for each in analysis.places.values()]))
    low, high, whole = points.min(0), points.max(0), np.array(grid.z.shape[::-1]) * grid.cell
    size = high - low + 2 * max(margin_m, 40, 10 * max(grid.cell))
    size = np.minimum(np.maximum(size, size[::-1] * (WIDTH / TALLEST, 0.5)), whole)
    start = np.clip((low + high - size) / 2, 0, whole - size) / grid.cell
    columns, rows = (slice(int(a), math.ceil(a + n)) for a, n in zip(start, size / grid.cell, strict=True))
    return rows, columns


@dataclass
class Sheet:
    """A window of the grid, with legends below it."""

    grid: Grid
    window: Window
    typeface: Path
    lines: int
    abreast: int = 1  # how many such must fit across it

    def __post_init__(self) -> None:
        rows, columns = self.window
        part = Grid(self.grid.z[self.window], self.grid.transform)
        self.every, self.font = layers.step_for(part.z.shape, WIDTH), ImageFont.truetype(self.typeface, TYPE)
        self.ground = layers.hillshade(part, self.every).convert("RGBA")
        extent = np.array(self.ground.size) * self.grid.cell * self.every
        self.scale = float(min((WIDTH / self.abreast - 6 * (self.abreast > 1)) / extent[0], TALLEST / extent[1]))
        self.size = tuple(np.maximum(extent * self.scale, 1).round().astype(int).tolist())
        self.left = (WIDTH - self.size[0]) // 2
        self.corner = (np.array([columns.start, rows.start]) - 0.5) * self.grid.cell - (self.left / self.scale, 0)
        self.picture = Image.new("RGB", (WIDTH, self.size[1] + 14 + LINE * self.lines), "white")
        self.picture.paste(self.ground.resize(self.size, Image.Resampling.BICUBIC), (self.left, 0))
        self.pen, self._written, self._taken = ImageDraw.Draw(self.picture), 0, list[Sequence[float]]()

    def lay(self, values: np.ndarray, legend: Legend) -> None:
        layer = layers.classed(values[self.window], legend, self.every).convert("RGBA")
        self.picture.paste(layer := layer.resize(self.size, Image.Resampling.NEAREST), (self.left, 0), layer)

    def pixels(self, local: Array) -> Array:
        return (local - self.corner) * self.scale

    def _path(self, geometry: shapely.Geometry) -> list[float]:
        return self.pixels(self.grid.local(shapely.get_coordinates(geometry))).ravel().tolist()

    def dots(self, local: Array, fill: str) -> None:
        for at in self.pixels(local).tolist():
            self.pen.circle(at, 5, fill, INK, 2)

    def outline(self, target: Target, colour: str, width: int) -> None:
        for part in shapely.get_parts(target.outline):
            self.pen.line(self._path(part), colour, width, "curve")

    def label(self, target: Target, words: str, colour: str) -> None:
        """At its start, on any side where there is room."""
        x, y = self._path(target.outline)[:2]
        for dx, dy, anchor in ((10, 6, "la"), (10, -6, "ld"), (-10, 6, "ra"), (-10, -6, "rd")):
            west, north, east, south = box = self.pen.textbbox((x + dx, y + dy), words, self.font, anchor)
            clear = not any(
                a < east + 6 and west < c + 6 and b < south + 4 and north < d + 4 for a, b, c, d in self._taken
            )
            if clear and west > self.left and east < self.left + self.size[0] and north > 0 and south < self.size[1]:
                self._taken.append(box)
                self.pen.text((x + dx, y + dy), words, colour, self.font, anchor, stroke_width=3, stroke_fill="white")
                self.pen.circle((x, y), 4, "white", INK, 2)
                return

    def places(self, analysis: Analysis, colours: dict[int, str]) -> None:
        """`colours` is by the number of each section or area."""
        parts = [each for place in analysis.places.values() for each in place.sections or [place]]
        for each in parts:
            self.outline(each, "white", 12)
        for each in parts:
            self.outline(each, colours[each.number], 7)
        for place in analysis.study.places:
            self.label(analysis.places[place.key], place.name[:40], INK)
        for target in analysis.places.values():
            for section in target.sections[1 :: math.ceil(len(target.sections) / 20) or 1]:
                self.label(section, f"{section.from_m:g}", PLACE)
        self.pen.rectangle((0, self.size[1], WIDTH, self.picture.height), "white")

    def key(self, legend: Legend, title: str = "") -> None:
        top, left = self.size[1] + 12 + LINE * self._written, 340.0
        self.pen.text((6, top), title or legend.title, INK, self.font)
        for _, words, colour in legend.classes:
            self.pen.rectangle((left, top + 6, left + 26, top + 26), colour)
            self.pen.text((left + 34, top), words, INK, self.font)
            left += max(1150 // max(len(legend.classes), 6), self.font.getlength(words) + 55)
        self._written += 1

    def finished(self, note: str) -> Image.Image:
        top = self.size[1] + 12 + LINE * self._written
        bar = max(step * 10**p for p in range(-2, 6) for step in (1, 2, 5) if step * 10**p * self.scale <= 260)
        self.pen.text((6, top), note, INK, self.font)
        self.pen.line((WIDTH - 8, top + 18, left := WIDTH - 8 - bar * self.scale, top + 18), INK, 5)
        self.pen.text((left - 10, top), f"North is up. {bar:g} m", INK, self.font, anchor="ra")
        return self.picture


def of_paths(analysis: Analysis, run: Mapped, shares: np.ndarray, verb: str, window: Window, face: Path) -> Image.Image:
    sheet = Sheet(analysis.grid, window, face, 3)
    sheet.lay(shares, legends.PATHS)
    if run.sources.width:
        sheet.lay(layers.source_cells(analysis.grid, run.sources), legends.SOURCES)
    else:
        sheet.dots(run.sources.points[:2000, :2], legends.SOURCE)
    if run.fit:
        sheet.dots(run.fit.boulders[:2000], "white")
    sheet.places(
        analysis,
        {n: legends.of_a_place(run.kind, each[run.kind][run.part.key])[1] for n, each in analysis.found.items()},
    )
    sheet.key(legends.PATHS, f"Paths that {verb} a cell, from")
    sheet.key(legends.REACH)
    return sheet.finished("Sources are purple." + " Boulders are white." * bool(run.fit) + " Chainage is in metres.")


def of_rain(analysis: Analysis, found: Weathered, face: Path) -> Image.Image:
    """Unburnt beside burnt."""
    window, pictures = around_the_places(analysis, found.slopes.rain.worst_runout_m or 200), []
    for burnt, mildest in found.mildest.items():
        sheet = Sheet(analysis.grid, window, face, 3, len(found.mildest))
        sheet.lay(mildest.astype(np.float32)[found.slopes.classes], legends.STORMS)
        sheet.places(
            analysis,
            {n: legends.of_a_place("rain", each.get("rain", {}), burnt=burnt)[1] for n, each in analysis.found.items()},
        )
        pictures.append(sheet.picture.crop((sheet.left, 0, sheet.left + sheet.size[0], sheet.size[1])))
    if len(pictures) > 1:
        sheet.pen.rectangle((0, 0, *sheet.picture.size), "white")
        for number, picture in enumerate(pictures):
            sheet.picture.paste(picture, (WIDTH // 2 + 6 - (picture.width + 12) * (1 - number), 0))
    sheet.key(legends.STORMS)
    sheet.key(legends.STORM_REACH)
    return sheet.finished(
        "Storms are by annual exceedance." + " Unburnt is on the left, and burnt on the right." * (len(pictures) > 1)
    )


def of_flood(analysis: Analysis, flood: Flooded, face: Path) -> Image.Image:
    sheet = Sheet(analysis.grid, around_the_places(analysis, 200), face, 2)
    sheet.lay(flood.classes, legends.FLOOD)
    sheet.places(
        analysis,
        {n: legends.of_a_place("floods", each["floods"][flood.part.key])[1] for n, each in analysis.found.items()},
    )
    sheet.key(legends.FLOOD_AT, "Hazard class")
    return sheet.finished("Each place has the worst class within it. Chainage is in metres.")


def of_fit(fit: Fit, typeface: Path) -> Image.Image:
    font = ImageFont.truetype(typeface, 18)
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
        PLACE,
        3,
    )
    for rank, distance in enumerate(fit.observed):
        pen.circle(at(distance, 1 - (rank + 0.5) / len(fit.observed)), 4, legends.PATHS.colour_of(0.01))
    pen.text((80, 18), "The share that went further: mapped boulders (dots) and the fitted ground (line)", INK, font)
    pen.text((475, 528), "Distance from the nearest source (m)", INK, font, anchor="ma")
    return picture
