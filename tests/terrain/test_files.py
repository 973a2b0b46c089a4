"""Grids and tracks as they are downloaded."""

import io
import json
import math
import zipfile

import numpy as np
import pytest
import shapefile
import shapely
from affine import Affine
from pyproj import CRS, Transformer

from assessments.engine import DocumentError
from assessments.terrain.elevation import read_grid
from assessments.terrain.features import read_features
from tests.support.terrain import write

MGA = Affine(2, 0, 250_000, 0, -2, 6_270_000)
PLANE = np.tile(1000 - np.arange(60, dtype=np.float32) * 2, (50, 1))  # 45°, with cells of 2 m


def read(path, **options):
    warned = {}
    return read_grid(path, warned.__setitem__, **options), warned


def slope(grid):
    return float(np.nanmedian(grid.slope))


def zipped(path, **members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return path


def ascii_grid(corner="xllcorner 250000\nyllcorner 6269900", size="ncols 60\nnrows 50"):
    rows = "\n".join(" ".join(f"{z:g}" for z in row) for row in PLANE)
    return f"{size}\n{corner}\ncellsize 2\nNODATA_value -9999\n{rows}\n"


def test_an_ascii_grid_by_its_corner_or_its_centre_and_tiles_in_a_zip_are_one_grid(tmp_path):
    (corner := tmp_path / "corner.txt").write_text(ascii_grid())
    (centre := tmp_path / "centre.asc").write_text(ascii_grid("XLLCENTER 250001\nYLLCENTER 6269901"), newline="\r\n")
    halves = (
        write(tmp_path / "t.tif", PLANE[:, at : at + 30], MGA @ Affine.translation(at, 0), "EPSG:7856").read_bytes()
        for at in (0, 30)
    )
    tiles = zipped(
        tmp_path / "tiles.zip", **dict(zip(("a/west_TIF", "a/east_tif"), halves, strict=True)), readme_txt=""
    )
    placed = zipped(tmp_path / "one.zip", dem_asc=ascii_grid(), dem_prj=CRS(7856).to_wkt("WKT1_ESRI"))
    for path in (corner, centre, tiles, placed):
        grid, warned = read(path)
        assert np.array_equal(grid.z, PLANE) and grid.transform == MGA
        assert set(warned) == (set() if path.suffix == ".zip" else {"no_crs"})


def test_degrees_web_mercator_feet_and_an_upturned_grid_keep_the_true_slope(tmp_path):
    # At 60° S a degree of longitude is 55,800 m, and a unit of Web Mercator half a metre.
    forms = {
        "degrees": (PLANE, Affine(2 / 55_800, 0, 150, 0, -2 / 111_412, -60), "EPSG:4326", {}),
        "mercator": (PLANE, Affine(4 / 1.0025, 0, 16_697_900, 0, -4, -8_399_738), "EPSG:3857", {}),
        "feet": (PLANE, Affine(2, 0, 6_000_000, 0, -2, 2_100_000), "EPSG:2227", {"unit": "ft"}),
        "heights in feet": (PLANE / np.float32(0.3048), Affine(2, 0, 500_000, 0, -2, 4_000_000), "EPSG:26910+6360", {}),
        "compound": (PLANE, MGA, "EPSG:7856+5711", {}),
        "south up": (PLANE, Affine(2, 0, 250_000, 0, 2, 6_270_000), "EPSG:7856", {}),
        "not square": (PLANE, Affine(2, 0, 250_000, 0, -3, 6_270_000), "EPSG:7856", {}),
    }
    found = {
        name: slope(read(write(tmp_path / "g.tif", *given), **options)[0]) for name, (*given, options) in forms.items()
    }
    assert found == pytest.approx(dict.fromkeys(forms, 45), abs=0.1)


@pytest.mark.parametrize("blank", [-9999, -3.4e38, math.nan])
def test_a_hole_is_filled_and_the_edge_is_left_whatever_marks_them(tmp_path, blank):
    z = PLANE.copy()
    z[20:23, 30:33] = z[:, :4] = blank
    grid, warned = read(write(tmp_path / "g.tif", z, MGA, "EPSG:7856"))
    assert grid.z[21, 31] == pytest.approx(PLANE[21, 31], abs=0.5) and np.isnan(grid.z[:, :4]).all()
    assert warned["holes"].startswith("9 cells")


def test_a_seam_between_tiles_is_filled(tmp_path):
    z = PLANE.copy()
    z[:, 30:32] = np.nan
    grid, warned = read(write(tmp_path / "g.tif", z, MGA, "EPSG:7856"))
    assert grid.z == pytest.approx(PLANE, abs=0.1) and warned["holes"].startswith("100 cells")


def test_what_cannot_be_used_says_why(tmp_path):
    whole = write(tmp_path / "whole.tif", PLANE, MGA, "EPSG:7856")
    vrt = f'<VRTDataset rasterXSize="60" rasterYSize="50"><VRTRasterBand band="1"><SimpleSource><SourceFilename>{whole}'
    (tmp_path / "vrt.tif").write_text(vrt + "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>")
    (tmp_path / "cut.tif").write_bytes(whole.read_bytes()[:3000])
    (tmp_path / "huge.asc").write_text(ascii_grid(size="ncols 7000\nnrows 7000"))
    refused = {
        tmp_path / "vrt.tif": "is not a GeoTIFF or an ESRI ASCII grid",
        tmp_path / "cut.tif": "cut short",
        tmp_path / "huge.asc": "7,000 by 7,000 cells, past the limit",
        zipped(tmp_path / "none.zip", a_txt=""): "must hold from 1 to 500",
        write(tmp_path / "a.tif", PLANE, MGA, "EPSG:4326"): "labelled as in degrees",
        write(tmp_path / "b.tif", PLANE, Affine(1e-4, 0, 150, 0, -1e-4, -33)): "seem to be in degrees",
        write(tmp_path / "c.tif", PLANE, Affine(2, 0, 6e6, 0, -2, 2.1e6), "EPSG:2227"): "Give elevation_unit",
        write(tmp_path / "d.tif", PLANE.astype(np.uint8), MGA): "is a picture",
        write(tmp_path / "e.tif", PLANE * np.nan, MGA): "every cell is blank",
    }
    for path, said in refused.items():
        with pytest.raises(DocumentError, match=said):
            read(path)
    assert "crs_replaced" in read(tmp_path / "a.tif", crs="EPSG:7856")[1]
    assert "coarse" in read(write(tmp_path / "f.tif", PLANE, MGA @ Affine.scale(15), "EPSG:7856"))[1]


TRACK = [(250_010.0, 6_269_990.0), (250_060.0, 6_269_950.0), (250_100.0, 6_269_960.0)]


def test_a_track_is_the_same_in_every_format(tmp_path):
    grid = read(write(tmp_path / "g.tif", PLANE, MGA, "EPSG:7856"))[0]
    degrees = [Transformer.from_crs(7856, 4326, always_xy=True).transform(*point) for point in TRACK]
    points = "".join(f'<trkpt lat="{north}" lon="{east}"><ele>1</ele></trkpt>' for east, north in degrees)
    gpx = '<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="-33" lon="150"/>'
    gpx += f"<trk><trkseg/></trk><trk><trkseg>{points}</trkseg></trk></gpx>"
    listed = " ".join(f"{east},{north},0" for east, north in degrees)
    placemark = f"<Placemark><LineString><coordinates>\n{listed}</coordinates></LineString></Placemark>"
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2">{placemark}</kml>'
    with shapefile.Writer(shp=(shp := io.BytesIO())) as writer:
        writer.line([degrees])
    line = {"type": "LineString", "coordinates": degrees}
    texts = {
        "t.gpx": '\ufeff<?xml version="1.0" encoding="UTF-8"?>' + gpx,
        "t.kml": kml,
        "t.geojson": json.dumps({"type": "FeatureCollection", "features": [{"geometry": None}, {"geometry": line}]}),
        "metres.json": json.dumps(line | {"coordinates": TRACK}),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text, "utf-8")
    files = [
        zipped(tmp_path / "t.kmz", doc_kml=kml),
        zipped(tmp_path / "t.zip", t_shp=shp.getvalue(), t_prj=CRS(4326).to_wkt("WKT1_ESRI")),
    ]
    for path in (*files, *(tmp_path / name for name in texts)):
        (found,) = (each for each in read_features(path, grid) if each.length)
        assert shapely.get_coordinates(found) == pytest.approx(np.array(TRACK), abs=0.01), path.name
    for content in (b"", b"<gpx><trk>", b"[1]", b"PK not a zip", b'<!DOCTYPE a [<!ENTITY b "c">]><gpx>&b;</gpx>'):
        (tmp_path / "bad.gpx").write_bytes(content)
        with pytest.raises(DocumentError, match="It is not GPX"):
            read_features(tmp_path / "bad.gpx", grid)
