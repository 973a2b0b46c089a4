"""Reading an elevation grid as it is downloaded: GeoTIFF, ESRI ASCII, or a zip of tiles."""

import math
import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from affine import Affine
from pyproj import CRS, Geod, Transformer
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.fill import fillnodata
from rasterio.warp import Resampling, calculate_default_transform, reproject

from assessments.engine import DocumentError
from assessments.engine.questions import quoted
from assessments.engine.working.notation import plain

from .grid import Grid

MOST_CELLS, MOST_BYTES, MOST_TILES = 36_000_000, 1000 * 2**20, 500
COARSE_M, WIDEST_HOLE_CELLS, FOOT = 10, 10, 0.3048
Warn = Callable[[str, str], None]
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ASCII = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*(ncols|nrows)\s")
_AROUND = np.array([[-1], [1], [0], [0]])
_BESIDE = (".prj", ".tfw")

pyproj.network.set_network_enabled(False)


def crs_named(text: str) -> CRS:
    try:
        return CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        raise DocumentError(f"{quoted(text)} is not a coordinate system. Give one such as EPSG:7856.") from None


def _driver(start: bytes) -> str:
    """Named from the content, since GDAL would otherwise follow a renamed VRT to other files."""
    if start.startswith(b"RUU CROSS SYSTEM MAP FORMAT"):  # as openLISEM writes
        return "PCRaster"
    return "GTiff" if start.startswith(_TIFF) else "AAIGrid" if _ASCII.match(start) else ""


def _unpack(path: Path, folder: Path) -> list[Path]:
    with zipfile.ZipFile(path) as archive:
        members = {each.filename.lower(): each for each in archive.infolist() if "__MACOSX" not in each.filename}
        tiles = [name for name in sorted(members) if name.endswith((".tif", ".tiff", ".asc"))]
        if not 0 < len(tiles) <= MOST_TILES:
            raise DocumentError(f"The zip must hold from 1 to {MOST_TILES} GeoTIFF or ESRI ASCII tiles.")
        wanted = {
            f"{number}{suffix}": members[other]
            for number, name in enumerate(tiles)
            for suffix in (Path(name).suffix, *_BESIDE)
            if (other := name.rpartition(".")[0] + suffix) in members
        }
        if sum(member.file_size for member in wanted.values()) > 2 * MOST_BYTES:
            raise DocumentError(f"The zip unpacks to more than the limit of {2 * MOST_BYTES // 2**20:,} MB.")
        for name, member in wanted.items():
            with archive.open(member) as packed, (folder / name).open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
    return [folder / name for name in wanted if not name.endswith(_BESIDE)]


@contextmanager
def _opened(path: Path) -> Iterator[list[Any]]:
    with ExitStack() as stack, warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
        stack.enter_context(rasterio.Env(GDAL_PAM_ENABLED="NO", GDAL_CACHEMAX=64, GTIFF_REPORT_COMPD_CS="YES"))
        if path.stat().st_size > MOST_BYTES:
            raise DocumentError(f"The grid's file is larger than the limit of {MOST_BYTES // 2**20:,} MB.")
        with path.open("rb") as file:
            is_zip = file.read(2) == b"PK"
        tiles = []
        for each in _unpack(path, Path(stack.enter_context(tempfile.TemporaryDirectory()))) if is_zip else [path]:
            with each.open("rb") as file:
                if not (driver := _driver(file.read(40))):
                    what = "A tile in the zip" if is_zip else "The grid's file"
                    raise DocumentError(f"{what} is not a GeoTIFF or an ESRI ASCII grid, whatever its name says.")
            tiles.append(stack.enter_context(rasterio.open(each, driver=driver)))
        yield tiles


def _check(tiles: Sequence[Any]) -> None:
    for tile in tiles:
        if tile.count > 2 or tile.dtypes[0] == "uint8":
            raise DocumentError(
                "The grid is a picture, such as a hillshade or a photograph, and not of heights or depths."
            )
        if tile.transform.is_identity:
            raise DocumentError("The grid does not say where it is or how large its cells are. Is a .tfw file missing?")
        if tile.crs != tiles[0].crs or not np.allclose(tile.res, tiles[0].res, rtol=0.01):
            raise DocumentError("The tiles differ in their coordinate system or the size of their cells.")


def _extent(tiles: Sequence[Any]) -> tuple[Affine, tuple[int, int]]:
    """From the headers alone, so that too much is refused before it is read."""
    corners = np.array([t.transform @ (x, y) for t in tiles for x in (0, t.width) for y in (0, t.height)])
    (west, south), (east, north), (dx, dy) = corners.min(0), corners.max(0), tiles[0].res
    shape = math.ceil((north - south) / dy - 0.01), math.ceil((east - west) / dx - 0.01)
    _require_within_limits(shape)
    return Affine(dx, 0, west, 0, -dy, north), shape


def _require_within_limits(shape: tuple[int, int]) -> None:
    if shape[0] * shape[1] > MOST_CELLS:
        raise DocumentError(
            f"The grid is {shape[1]:,} by {shape[0]:,} cells, past the limit of {MOST_CELLS:,}. Clip it."
        )
    if min(shape) < 3:
        raise DocumentError("The grid needs at least three rows and three columns.")


def _heights(tile: Any) -> np.ndarray:
    z = tile.read(1, out_dtype="float32")
    z[~(z > -9000) | (z > 30_000) | (z == np.float32(np.nan if tile.nodata is None else tile.nodata))] = np.nan
    if (tile.scales[0], tile.offsets[0]) != (1, 0):
        z = z * np.float32(tile.scales[0]) + np.float32(tile.offsets[0])
    return z


def _warp(
    z: np.ndarray,
    old: Affine,
    into: np.ndarray,
    new: Affine,
    crs: CRS,
    new_crs: CRS,
    how: Resampling = Resampling.bilinear,
) -> None:
    placed = {"src_transform": old, "dst_transform": new, "src_crs": crs.to_wkt(), "dst_crs": new_crs.to_wkt()}
    reproject(z, into, src_nodata=np.nan, dst_nodata=np.nan, resampling=how, init_dest_nodata=False, **placed)


def _mosaic(tiles: Sequence[Any], transform: Affine, shape: tuple[int, int]) -> np.ndarray:
    if len(tiles) == 1 and tiles[0].transform.almost_equals(transform, 1e-9 + tiles[0].res[0] / 1e4):
        return _heights(tiles[0])
    z, anywhere = np.full(shape, np.nan, np.float32), CRS.from_epsg(3857)  # the same on both sides, so it is not used
    for tile in tiles:
        _warp(_heights(tile), tile.transform, z, transform, anywhere, anywhere)
    return z


def _metres_a_unit(crs: CRS | None, tile: Any, stated: str | None) -> float:
    """Of height."""
    up = [axis.unit_conversion_factor for axis in crs.axis_info if axis.direction == "up"] if crs else []
    if up and not stated:
        return up[0]
    if unit := stated or tile.units[0]:
        return FOOT if re.search("(?i)f(oo|ee)?t", unit) else 1
    if crs and crs.is_projected and crs.axis_info[0].unit_conversion_factor < 0.5:
        raise DocumentError(
            "The grid is laid out in feet, and does not say what its heights are in. Give elevation_unit."
        )
    return 1


def _true_to_scale(grid: Grid, crs: CRS) -> Grid:
    """Degrees, feet and Web Mercator all misstate a slope, so those go to the UTM zone of the grid's middle."""
    rows, columns = grid.z.shape
    x, y = grid.transform @ (columns / 2, rows / 2)
    if crs.is_geographic and (abs(x) > 360 or abs(y) > 90):
        raise DocumentError("The grid is labelled as in degrees, but its coordinates are not. Give its true crs.")
    if not crs.geodetic_crs:
        return grid
    to_degrees = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    east, north = to_degrees.transform([x, x + 1e-3, x], [y, y, y + 1e-3])
    if not np.isfinite([*east, *north]).all():
        raise DocumentError(f"The grid's coordinates are outside {crs.name}. Give its true crs.")
    lengths = Geod(ellps="GRS80").inv([east[0]] * 2, [north[0]] * 2, east[1:], north[1:])[2]
    if np.allclose(lengths, 1e-3, rtol=0.01, atol=0):
        return grid
    if not crs.is_geographic and max(lengths) / min(lengths) > 3:
        raise DocumentError(f"The grid's coordinates are outside {crs.name}. Give its true crs.")
    zone = pyproj.crs.coordinate_operation.UTMConversion(str(int((east[0] + 180) // 6) % 60 + 1), "NS"[north[0] < 0])
    metric = pyproj.crs.ProjectedCRS(zone, zone.name, geodetic_crs=crs.geodetic_crs)
    bounds = rasterio.transform.array_bounds(rows, columns, grid.transform)
    transform, width, height = calculate_default_transform(crs.to_wkt(), metric.to_wkt(), columns, rows, *bounds)
    if width * height > 1.5 * MOST_CELLS:
        _require_within_limits((height, width))
    _warp(grid.z, grid.transform, z := np.full((height, width), np.nan, np.float32), transform, crs, metric)
    return Grid(z, transform, metric, crs)


def _fill_holes(grid: Grid, warn: Warn) -> None:
    from scipy.ndimage import label, maximum_filter, minimum_filter

    if not (missing := np.isnan(grid.z)).any():
        return
    patches = label(missing)[0]
    outside = np.unique(np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]]))
    holes = missing & ~np.isin(patches, outside, kind="table")
    del patches
    # A seam between tiles is a hole too, though it reaches the edge.
    span, ground = WIDEST_HOLE_CELLS + 1, np.pad(~missing, WIDEST_HOLE_CELLS)
    inner = slice(WIDEST_HOLE_CELLS, -WIDEST_HOLE_CELLS)
    holes |= missing & minimum_filter(maximum_filter(ground, span), span)[inner, inner]
    if holes.any():
        filled = fillnodata(grid.z.copy(), ~missing, max_search_distance=WIDEST_HOLE_CELLS)
        grid.z[holes] = filled[holes]
        left, (rows, columns) = int(np.isnan(grid.z[holes]).sum()), np.nonzero(holes & ~np.isnan(grid.z))
        for _ in range(100):  # that fill leans to one side, which on a slope would leave a pit for rocks to stop in
            around = grid.z[
                (rows + _AROUND).clip(0, len(grid.z) - 1), (columns + _AROUND[::-1]).clip(0, grid.z.shape[1] - 1)
            ]
            grid.z[rows, columns] = np.where(np.isnan(around), grid.z[rows, columns], around).mean(0)
        said = f"{holes.sum() - left:,} cells in holes were filled from those around them."
        warn("holes", said + f" {left:,} are too far from any ground, and paths end there." * bool(left))


@contextmanager
def _faults_of(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if isinstance(error, RasterioError):
            raise DocumentError("The grid's file is damaged or cut short. Download it again.") from None
        raise DocumentError(f"Cannot read {path.name}: {error.strerror}.") from None
    except (RasterioError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise DocumentError("The grid's file is damaged, cut short or locked. Download it again.") from None


def cells_in(path: Path) -> int:
    """From its header, which is enough to refuse most files that will not do."""
    with _faults_of(path), _opened(path) as tiles:
        _check(tiles)
        return math.prod(_extent(tiles)[1])


def read_grid(path: Path, warn: Warn, crs: str | None = None, unit: str | None = None) -> Grid:
    """`crs` and `unit` stand in place of what the file says."""
    with _faults_of(path), _opened(path) as tiles:
        _check(tiles)
        own = CRS.from_wkt(tiles[0].crs.to_wkt()) if tiles[0].crs else None
        stated = crs_named(crs) if crs else own
        factor = _metres_a_unit(stated if crs and stated and stated.is_compound else own or stated, tiles[0], unit)
        transform, shape = _extent(tiles)
        z = _mosaic(tiles, transform, shape)
    z *= np.float32(factor)
    if np.isnan(z).all():
        raise DocumentError("The grid has no heights: every cell is blank.")
    flat = stated.to_2d() if stated else None
    if flat and own and not flat.equals(own.to_2d(), ignore_axis_order=True):
        warn("crs_replaced", f"The grid says that it is in {own.name}, and is taken to be in {flat.name}.")
    grid = Grid(z, transform, flat, flat)
    if flat:
        grid = _true_to_scale(grid, flat)
    elif max(grid.cell) < 0.01:
        raise DocumentError("The grid has no coordinate system, and its cells seem to be in degrees. Give its crs.")
    else:
        warn("no_crs", "The grid has no coordinate system, so it is taken to be in metres.")
    _fill_holes(grid, warn)
    if max(grid.cell) > COARSE_M:
        warn("coarse", f"Cells of {plain(max(grid.cell), 2)} m flatten cliffs, so sources and reach are understated.")
    return grid


def read_onto(path: Path, grid: Grid, resampling: Resampling) -> tuple[np.ndarray, np.ndarray]:
    """Another grid's values in this one's cells, with NaN where it has none; and which cells lie within its bounds."""
    with _faults_of(path), _opened(path) as tiles:
        _check(tiles)
        own = CRS.from_wkt(tiles[0].crs.to_wkt()).to_2d() if tiles[0].crs else grid.stated_crs
        transform, shape = _extent(tiles)
        values = _mosaic(tiles, transform, shape)
    systems = (own, grid.crs) if own and grid.crs else (CRS.from_epsg(3857),) * 2
    onto, within = (np.full(grid.z.shape, np.nan, np.float32) for _ in range(2))
    _warp(values, transform, onto, grid.transform, *systems, resampling)
    _warp(np.ones_like(values), transform, within, grid.transform, *systems, Resampling.nearest)
    if np.isnan(within).all():
        raise DocumentError(f"It does not overlap the elevation grid. {grid.whereabouts}")
    return onto, within == 1
