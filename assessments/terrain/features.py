"""Lines, areas and points from GPX, KML, GeoJSON or a zipped shapefile, in a grid's coordinates."""

import io
import json
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from defusedxml import ElementTree
from pyproj import CRS, Transformer
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from assessments.engine import DocumentError
from assessments.engine.document.json_files import decode

from .elevation import crs_named
from .grid import Grid

MOST_BYTES = 40 * 2**20
_DEGREES = "EPSG:4326"
Found = tuple[list[BaseGeometry], str | None]  # and their coordinate system, if the file has one


def on_grid(geometry: BaseGeometry, grid: Grid, crs: CRS | None = None) -> BaseGeometry:
    """From `crs`, or else from the system that the grid's file is in."""
    geometry, crs = shapely.force_2d(geometry), crs or grid.stated_crs
    if not (crs and grid.crs) or crs == grid.crs:
        return geometry
    moved = shapely.transform(
        geometry, Transformer.from_crs(crs, grid.crs, always_xy=True).transform, interleaved=False
    )
    if not np.isfinite(shapely.get_coordinates(moved)).all():
        raise DocumentError(f"Its coordinates are not those of {crs.name}. Are east and north swapped?")
    return moved


def _gpx(root: Any) -> Iterator[BaseGeometry]:
    def points(holder: Any, name: str) -> list[tuple[float, float]]:
        return [(float(each.get("lon")), float(each.get("lat"))) for each in holder.iterfind(f".//{{*}}{name}")]

    tracks = [line for each in root.iterfind(".//{*}trkseg") if len(line := points(each, "trkpt")) > 1]
    routes = [line for each in root.iterfind("{*}rte") if len(line := points(each, "rtept")) > 1]
    yield from map(shapely.LineString, tracks or routes)
    yield from map(shapely.Point, points(root, "wpt"))


def _kml(root: Any) -> Iterator[BaseGeometry]:
    def rings(holder: Any, path: str = ".") -> list[list[tuple[float, ...]]]:
        texts = (each.text or "" for each in holder.iterfind(f"{path}//{{*}}coordinates"))
        return [
            [tuple(map(float, point.split(",")[:2])) for point in text.replace(", ", ",").split()] for text in texts
        ]

    for each in root.iterfind(".//{*}Polygon"):
        yield shapely.Polygon(rings(each, "{*}outerBoundaryIs")[0], rings(each, "{*}innerBoundaryIs"))
    lines = [ring for each in root.iterfind(".//{*}LineString") for ring in rings(each)]
    for track in root.iterfind(".//{*}Track"):
        lines.append([tuple(map(float, each.text.split()[:2])) for each in track.iterfind("{*}coord")])
    yield from (shapely.LineString(line) for line in lines if len(line) > 1)
    yield from (shapely.Point(rings(each)[0][0]) for each in root.iterfind(".//{*}Point"))


def _xml(content: bytes) -> Found:
    root = ElementTree.fromstring(content.lstrip())
    return list((_gpx if root.tag.endswith("gpx") else _kml)(root)), _DEGREES


def _geojson(text: str) -> Found:
    held = json.loads(text)
    stated = (each.get("geometry", each) for each in held.get("features", [held]))
    geometries = [shape(each) for each in stated if each]
    in_degrees = (np.abs(shapely.get_coordinates(geometries)) <= (180, 90)).all()
    return geometries, (held.get("crs") or {}).get("properties", {}).get("name") or (_DEGREES if in_degrees else None)


def _zip(content: bytes) -> Found:
    import shapefile

    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {each.filename.lower(): each for each in archive.infolist() if "__MACOSX" not in each.filename}
    if len(layers := [name for name in members if name.endswith((".shp", ".kml"))]) != 1:
        raise DocumentError(f"It must hold one shapefile or KML file, and has {len(layers)}.")
    projection = members.get(layers[0][:-3] + "prj")
    if sum(each.file_size for each in (members[layers[0]], projection) if each) > MOST_BYTES:
        raise DocumentError(f"It unpacks to more than the limit of {MOST_BYTES // 2**20} MB.")
    layer = archive.read(members[layers[0]])
    if layers[0].endswith(".kml"):
        return _xml(layer)
    try:
        shapes = shapefile.Reader(shp=io.BytesIO(layer)).shapes()
    except shapefile.ShapefileException as error:
        raise ValueError from error
    return [shape(each) for each in shapes if each and each.points], decode(
        archive.read(projection)
    ) if projection else None


def read_features(path: Path, grid: Grid) -> list[BaseGeometry]:
    """Each is a single line, area or point."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise DocumentError(f"Cannot read {path.name}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise DocumentError(f"It is larger than the limit of {MOST_BYTES // 2**20} MB.")
    try:
        if content.startswith((b"%PDF", b"\xff\xd8", b"\x89PNG", b"II*")):
            raise ValueError
        if content.startswith(b"PK"):
            found, named = _zip(content)
        elif (text := decode(content).strip()).startswith("<"):
            found, named = _xml(text.partition("?>")[2].encode() if text.startswith("<?") else text.encode())
        else:
            found, named = _geojson(text)
    except DocumentError:
        raise
    except (
        *(ValueError, TypeError, LookupError, AttributeError, SyntaxError, RuntimeError, EOFError),
        *(struct.error, zlib.error, zipfile.BadZipFile, shapely.errors.ShapelyError),
    ):
        raise DocumentError("It is not GPX, KML, KMZ, GeoJSON or a zipped shapefile, or it is damaged.") from None
    if named and not grid.crs and not path.suffix.lower().endswith("json"):
        raise DocumentError(
            "It has a coordinate system and the grid has none, so they cannot be matched. Give the crs."
        )
    parts = shapely.get_parts(shapely.get_parts(found))  # twice, for collections within collections
    whole = on_grid(
        shapely.GeometryCollection([each for each in parts if not each.is_empty]),
        grid,
        crs_named(named) if named else None,
    )
    return list(shapely.get_parts(whole))
