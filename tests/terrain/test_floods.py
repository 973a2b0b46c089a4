"""Floods from another model, and simulated ones against Ritter's dam break."""

import math

import numpy as np
import pytest
from affine import Affine

from assessments.engine import DocumentError
from assessments.terrain import extras, shallow_water
from assessments.terrain.analysis import analyse
from assessments.terrain.flood_classes import class_of
from assessments.terrain.grid import Grid
from assessments.terrain.study import Simulation
from tests.support.processes import need_module
from tests.support.terrain import ground, study, write

pytestmark = pytest.mark.xdist_group("terrain")
G = 9.81
LEVEL = ground(lambda x, y: 0 * x)


@pytest.mark.parametrize(
    ("depth", "velocity", "expected"),
    [
        (0.04, 5, 0),
        (0.3, 1, 1),
        (0.2, 1.8, 2),
        (0.5, 1.2, 2),
        (1.2, 0.5, 3),
        (0.5, 1.9, 4),
        (2, 0.5, 4),
        (0.1, 2.1, 5),
        (4, 1, 5),
        (2, 2.1, 6),
        (4.1, 0, 6),
        (0.1, 4.1, 6),
    ],
)
def test_a_class_is_the_lowest_whose_three_limits_all_hold(depth, velocity, expected):
    assert class_of(*np.float32([depth, velocity, depth * velocity])) == expected


def flood_files(folder, scale=1):
    """A stream 10 m wide across the track's second section, on a finer grid that covers only the north."""
    y = np.tile(100 - (np.arange(200)[:, None] + 0.5) / 2, 400)
    for name, value in (("depth", 1.5), ("velocity", 3), ("product", 3.5 * scale)):
        values = np.where(abs(y - 25) < 5, value * scale, -9999).astype(np.float32)
        write(folder / f"{name}.tif", values, Affine(0.5, 0, -100, 0, -0.5, 100), nodata=-9999)
    return {"key": "f", "depth": "depth.tif", "velocity": "velocity.tif"}


def test_an_imported_flood_gives_the_worst_at_each_place_and_nothing_where_it_is_not_known(tmp_path):
    places = [
        {"key": "track", "name": "Track", "line": [[10, -50], [10, 50]], "section_m": 50},
        {"key": "hut", "name": "Hut", "area": [[20, 28], [26, 28], [26, 40], [20, 40]]},
        {"key": "shed", "name": "Shed", "area": [[20, 50], [26, 50], [26, 60], [20, 60]]},
    ]
    result = analyse(study(tmp_path, LEVEL, places=places, floods=[flood_files(tmp_path)]), tmp_path)
    track, hut, shed = result["places"].values()
    worst = {"depth_m": 1.5, "velocity_m_s": 3, "hazard_class": "H6", "vulnerability": 0.75, "covered": 1}
    assert (
        hut["floods"]["f"] == worst
        and shed["floods"]["f"]["hazard_class"] is None is track["sections"][0]["floods"]["f"]["depth_m"]
    )
    assert track["sections"][1]["floods"]["f"] == worst | {"wet_m": pytest.approx(10, abs=0.4)}
    assert [each["message"][:29] for each in result["warnings"][1:]] == ["It covers only 50% of “Track”"]
    feet = flood_files(tmp_path, 1 / 0.3048) | {"product": "product.tif", "unit": "ft"}
    found = analyse(study(tmp_path, LEVEL, places=places, floods=[feet]), tmp_path)["places"]["hut"]["floods"]["f"]
    assert found == worst | {"hazard_class": "H5", "vulnerability": 0.15}


def test_a_water_level_or_a_grid_of_somewhere_else_is_refused(tmp_path):
    document = study(tmp_path, LEVEL, floods=[flood_files(tmp_path, 400)])
    with pytest.raises(DocumentError, match=r"floods\.f\.depth.*water level"):
        analyse(document, tmp_path)
    write(tmp_path / "depth.tif", LEVEL.z + 1, Affine(1, 0, 5000, 0, -1, 100))
    with pytest.raises(DocumentError, match="does not overlap"):
        analyse(document, tmp_path)


def test_without_the_extra_a_simulation_says_what_it_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(extras, "has_flood", lambda: False)
    flood = {"key": "f", "simulation": {"hours": 1, "rain": [{"hours": 1, "mm": 50}]}}
    with pytest.raises(DocumentError, match="“flood” extra"):
        analyse(study(tmp_path, LEVEL, floods=[flood]), tmp_path)


def test_a_dam_break_follows_ritters_solution():
    """On a level plain, 4 m of water is let go at x = 0. Nothing from the edges reaches the middle in four seconds."""
    need_module("anuga")
    reservoir = {"area": [[-40, 0], [0, 0], [0, 70], [-40, 70]], "level_m": 4, "collapses_at_h": 0}
    given = Simulation(hours=4 / 3600, reservoir=reservoir, outlet=[[0.01, 31], [0.01, 39]], manning_n=0, cell_m=1)
    found = shallow_water.Model(given, Grid(np.zeros((70, 100), np.float32), Affine(1, 0, -40, 0, -1, 70))).run()
    x, wave = np.array([4, 10, 20, 30]), math.sqrt(G * 4)
    # A cell has the depth of its deepest triangle, whose middle is a sixth of the way across it.
    assert found["grids"][0, 35, 40 + x] == pytest.approx((2 * wave - (x + 1 / 6) / 4) ** 2 / (9 * G), rel=0.03)
    assert found["flow"][-1] == pytest.approx(8 * 8 / 27 * 4 * wave, rel=0.02)
    assert found["volumes"][1] == pytest.approx(4 * 40 * 70)


def test_rain_and_a_reservoir_keep_their_volume_and_a_collapse_is_the_worse(tmp_path):
    need_module("anuga")
    valley = ground(lambda x, y: 0.3 * np.abs(x) + 0.05 * y + 10, cell=2)
    reservoir = {"area": [[-60, 20], [60, 20], [60, 95], [-60, 95]], "level_m": 14}
    holds = {
        "hours": 0.2,
        "rain": [{"hours": 0.05, "mm": 2}, {"hours": 0.15, "mm": 15}],
        "reservoir": reservoir,
        "cell_m": 8,
    }
    collapses = holds | {"reservoir": reservoir | {"collapses_at_h": 0.1}}
    floods = [{"key": "holds", "simulation": holds}, {"key": "collapses", "simulation": collapses}]
    hut = {"key": "hut", "name": "Hut", "area": [[-4, -50], [4, -50], [4, -40], [-4, -40]]}
    result = analyse(study(tmp_path, valley, places=[hut], floods=floods), tmp_path)
    for flood in result["floods"].values():
        rain, released, left, remaining = flood["volumes_m3"].values()
        assert rain == pytest.approx(0.017 * 200**2, rel=0.01) and rain + released == pytest.approx(
            left + remaining, rel=1e-6
        )
    one, other = result["floods"].values()
    # A wedge 3 m deep at the dam and 60 m long; and at the end, nearly as much leaves as falls.
    assert other["volumes_m3"]["released"] == pytest.approx(3**3 / (3 * 0.3 * 0.05), rel=0.15)
    assert one["hydrograph"]["flow_m3_s"][-1] == pytest.approx(0.1 / 3600 * 200**2, rel=0.08)
    assert other["peak_flow_m3_s"] > 3 * one["peak_flow_m3_s"]
    found = result["places"]["hut"]["floods"]
    assert found["collapses"]["depth_m"] > 1.5 * found["holds"]["depth_m"]


def test_blank_is_outside_a_model_that_marks_dry_ground_and_a_blank_velocity_is_warned_of(tmp_path):
    depth = ground(lambda x, y: np.where(x < 0, np.nan, 1.0 * (y > 0)))
    write(tmp_path / "d.tif", depth.z, depth.transform, nodata=np.nan)
    write(tmp_path / "v.tif", np.where(depth.z > 0, np.nan, depth.z), depth.transform, nodata=np.nan)
    huts = [{"key": k, "name": k, "area": [[x, -20], [x + 9, -20], [x, -9]]} for k, x in (("in", 20), ("out", -20))]
    flood = {"key": "f", "depth": "d.tif", "velocity": "v.tif"}
    result = analyse(study(tmp_path, LEVEL, places=huts, floods=[flood]), tmp_path)
    assert [each["floods"]["f"]["depth_m"] for each in result["places"].values()] == [0, None]
    assert {"velocity_missing", "partly_off_flood"} <= {each["code"] for each in result["warnings"]}


def test_a_dam_that_the_grid_shows_holds_on_unless_it_is_outlined():
    valley = ground(lambda x, y: np.maximum(0.3 * np.abs(x) + 0.05 * y + 10, 15 * (abs(y - 15) < 4)))
    reservoir = {"area": [[-60, 19], [60, 19], [60, 95], [-60, 95]], "level_m": 14, "collapses_at_h": 0}
    outlined = reservoir | {"dam": [[-20, 8], [20, 8], [20, 22], [-20, 22]]}
    models = (
        shallow_water.Model(Simulation(hours=1, reservoir=each, cell_m=8), valley) for each in (reservoir, outlined)
    )
    assert [each.is_still_dammed for each in models] == [True, False]
