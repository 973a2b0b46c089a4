"""Whole studies, and the command."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio

from assessments.engine import DocumentError
from assessments.terrain.analysis import analyse
from assessments.terrain.paths import Rock
from tests.support.terrain import ground, ramp, run_on, study

pytestmark = pytest.mark.xdist_group("terrain")
SLIDING = {"normal": 0, "tangential": 1, "rolling": 0.4, "scatter": 0}
SLOPE = ground(ramp(45))


def rocks(**more):
    return [{"key": "blocks", "sources": {"points": [[-30, 20]]}, "rocks": 1000, "ground": SLIDING} | more]


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def test_reach_energy_and_travel_angle_by_section(tmp_path):
    result = analyse(study(tmp_path, SLOPE, rockfall=rocks()), tmp_path)
    track = result["places"]["track"]
    found = track["rockfall"]["blocks"]
    mass = 2650 * math.pi / 6
    assert found["energy_kj_p95"] == pytest.approx(mass * 9.81 * (30 - 0.4 * 40) / 1000, rel=0.03)
    assert (found["reach"], found["height_m_p95"]) == (1, 0)
    assert found["travel_angle_deg"] == pytest.approx(math.degrees(math.atan(30 / 40)), abs=0.05)
    assert [(each["from_m"], each["to_m"], each["rockfall"]["blocks"]["reach"]) for each in track["sections"]] == [
        (0, 50, 0),
        (50, 100, 1),
    ]
    assert track["sections"][0]["rockfall"]["blocks"]["high"] == pytest.approx(1 - 0.05 ** (1 / 1000))  # never 0
    assert result["rockfall"]["blocks"]["runout_m"]["p50"] == pytest.approx(75, rel=0.015)
    assert codes(result) == {"no_crs", "uncalibrated"}


def test_a_rock_counts_once_for_a_zigzag_and_once_for_each_section_and_area(tmp_path):
    places = [
        {"key": "zigzag", "name": "Z", "line": [[5, -10], [5, 40], [15, 40], [15, -10]], "section_m": 55},
        {"key": "hut", "name": "H", "area": [[20, 15], [26, 15], [26, 25], [20, 25]]},
        {"key": "all", "name": "A", "area": [[-90, -90], [90, -90], [90, 90], [-90, 90]]},
        {"key": "aside", "name": "B", "area": [[-10, 30], [0, 30], [0, 40]]},
    ]
    result = analyse(study(tmp_path, SLOPE, places=places, rockfall=rocks()), tmp_path)
    assert [place["rockfall"]["blocks"]["reach"] for place in result["places"].values()] == [1, 1, 1, 0]
    assert [each["rockfall"]["blocks"]["reach"] for each in result["places"]["zigzag"]["sections"]] == [1, 1]
    assert [each["address"] for each in result["warnings"] if each["code"] == "within_shadow"] == ["places.aside"]


def test_what_is_off_the_grid_has_no_figure_and_rocks_that_leave_are_counted(tmp_path):
    places = [{"key": "long", "name": "L", "line": [[10, 0], [10, 300]], "section_m": 150}]
    result = analyse(study(tmp_path, SLOPE, places=places, rockfall=rocks(ground=SLIDING | {"rolling": 0.1})), tmp_path)
    assert [each["rockfall"]["blocks"]["reach"] for each in result["places"]["long"]["sections"]] == [1, None]
    assert result["rockfall"]["blocks"]["left_grid"] == 1 and {"left_grid", "partly_off_grid"} <= codes(result)


def test_boulders_recover_the_ground_that_made_them_and_narrow_the_range(tmp_path):
    grid = ground(ramp(45))
    run = run_on(grid, (-14, 0), [(10, -50), (10, 50)], seed=99)
    truth = run.tally(Rock(0.65, 0.78, 0.34), 5000, rests=150)
    given = rocks(sources={"points": [[-14, 0]]}, ground="talus", rocks=5000)
    blind = analyse(study(tmp_path, grid, rockfall=given), tmp_path)["places"]["track"]["rockfall"]["blocks"]
    given[0]["observed"] = grid.world(truth.rests).tolist()
    result = analyse(study(tmp_path, grid, rockfall=given), tmp_path)
    fitted, found = result["rockfall"]["blocks"], result["places"]["track"]["rockfall"]["blocks"]
    assert fitted["ground"]["normal"] == pytest.approx(0.65, abs=0.05) and codes(result) == {"no_crs"}
    assert found["reach"] == pytest.approx(truth.reached[0] / 5000, abs=0.05) and blind["reach"] < 0.5 < found["low"]
    assert found["high"] - found["low"] < blind["high"] - blind["low"]


def test_boulders_that_no_ground_explains_are_warned_of(tmp_path):
    observed = [[-27 + step / 10, 20] for step in range(5)] + [[95, -90 + step] for step in range(5)]
    result = analyse(study(tmp_path, SLOPE, rockfall=rocks(observed=observed)), tmp_path)
    assert {"poor_fit", "uncalibrated"} <= codes(result) and not result["rockfall"]["blocks"]["calibrated"]
    assert result["rockfall"]["blocks"]["ground"]["rolling"] == SLIDING["rolling"]


def test_an_area_is_on_the_grid_by_its_area_and_clipped_sources_are_warned_of(tmp_path):
    places = [{"key": "all", "name": "A", "area": [[-200, -100], [200, -100], [200, 100], [-200, 100]]}]
    sources = {"area": [[-40, 50], [-30, 50], [-30, 250], [-40, 250]]}
    result = analyse(study(tmp_path, SLOPE, places=places, rockfall=rocks(sources=sources)), tmp_path)
    assert result["places"]["all"]["on_grid"] == pytest.approx(0.5, abs=0.02)
    assert [each["message"][:8] for each in result["warnings"] if each["code"] == "sources_off_grid"] == ["Only 25%"]


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"places": [{"key": "far", "name": "F", "line": [[900, 0], [950, 0]]}]}, "places.far: It is not on the grid"),
        ({"places": [{"key": "p", "name": "P"}]}, "places.p: needs exactly one of line, area and file"),
        ({"places": [{"key": "p", "name": "P", "area": [[0, 0], [9, 9], [9, 0], [0, 9]]}]}, "crosses itself"),
        (
            {"rockfall": rocks(sources={"slope_from_deg": 70})},
            "blocks.sources: No ground is as steep as 70°. The steepest is 45°",
        ),
        ({"rockfall": rocks(sources={"points": [[500, 0]]})}, "1 of its 1 points are not on the grid"),
        ({"rockfall": rocks(sources={})}, "rockfall.blocks.sources: needs exactly one of"),
        ({"rockfall": rocks(ground="tallus")}, "rockfall.blocks.ground: must be soft, talus"),
        ({"rockfall": rocks(observed=[[0, 0]])}, "observed: It needs at least 5 boulders"),
        ({"rockfall": rocks(sources={"slope_from_deg": 40}, observed=[[-9, 0]] * 5)}, "lie on the sources"),
        ({"rockfall": rocks() * 2}, "rockfall: has the key “blocks” more than once"),
        ({"elevation": "gone.tif"}, "elevation: Cannot read gone.tif"),
        ({"crs": "GDA"}, "is not a coordinate system"),
    ],
)
def test_bad_input_is_named(tmp_path, parts, said):
    with pytest.raises(DocumentError) as refusal:
        analyse(study(tmp_path, SLOPE, **parts), tmp_path)
    assert said in str(refusal.value)


def test_the_command_writes_grids_sections_and_maps_without_django(tmp_path):
    grid = ground(ramp(45))
    grid.transform = grid.transform.translation(500_000, 6_270_000) @ grid.transform
    places = [{"key": "track", "name": "Track", "line": [[500_010, 6_269_950], [500_010, 6_270_050]], "section_m": 50}]
    start = {"points": [[499_970, 6_270_020.5]]}
    debris = [{"key": "gully", "sources": start, "worst_runout_m": 80, "paths": 2000}]
    document = study(tmp_path, grid, "EPSG:7856", places=places, rockfall=rocks(sources=start), debris=debris)
    (tmp_path / "study.json").write_text(json.dumps(document))
    code = "import sys; from riskportal.cli import main; main(); assert 'django' not in sys.modules"
    command = [sys.executable, "-c", code, "terrain", tmp_path / "study.json", "-o", tmp_path / "out"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "NOT CALIBRATED" in printed and "50 to 100 m" in printed and "GDA2020 / MGA zone 56" in printed
    with rasterio.open(tmp_path / "out/rockfall-blocks-stops.tif") as file:
        stops = file.read(1)
        assert file.crs.to_epsg() == 7856 and stops.sum() == pytest.approx(1)
        assert file.xy(*np.unravel_index(stops.argmax(), stops.shape)) == pytest.approx((500_045, 6_270_020.5), abs=1)
    _, second = json.loads((tmp_path / "out/sections.geojson").read_text())["features"]
    assert second["geometry"]["coordinates"][0][0][0] == pytest.approx(153.0001, abs=1e-4)  # 10 m from the meridian
    assert second["properties"]["debris_gully_reach"] == pytest.approx(0.5, abs=0.04)
    assert len(list((tmp_path / "out").glob("*.png"))) == 4


def test_other_commands_load_none_of_its_libraries():
    case = Path(__file__).parents[1] / "cases/guideline-5-track.json"
    code = "import sys; from riskportal.cli import main; main()\n"
    code += "assert not {'numba', 'rasterio', 'shapely'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code, "calculate", case], capture_output=True, check=True)


def test_a_section_that_doubles_back_is_crossed_twice(tmp_path):
    hairpin = {"key": "z", "name": "Z", "line": [[5, -10], [5, 40], [15, 40], [15, -10]], "section_m": 500}
    found = analyse(study(tmp_path, SLOPE, places=[hairpin], rockfall=rocks()), tmp_path)["places"]["z"]["sections"][0]
    assert (found["rockfall"]["blocks"]["reach"], found["rockfall"]["blocks"]["crossings"]) == (1, 2)


def test_someone_in_an_area_is_struck_by_the_rocks_that_pass_within_their_reach(tmp_path):
    """Rocks roll straight from a band 80 m wide: 1 in 4 enters a hut of 20 m, and a person takes up d + 0.5 m."""
    hut = {"key": "hut", "name": "H", "area": [[10, -10], [16, -10], [16, 10], [10, 10]]}
    band = {"area": [[-32, -40], [-28, -40], [-28, 40], [-32, 40]]}
    result = analyse(study(tmp_path, SLOPE, places=[hut], rockfall=rocks(sources=band, rocks=40_000)), tmp_path)
    found = result["places"]["hut"]["rockfall"]["blocks"]
    assert found["reach"] == pytest.approx(0.25, abs=0.01)
    for diameter, share in found["at_a_point"]:
        assert found["reach"] * share == pytest.approx((diameter + 0.5) / 80, rel=0.04)


def test_debris_runs_on_past_a_building_by_what_is_left_of_its_length(tmp_path):
    """Half of a triangle from 0 to 120 m passes 60 m, and half of that passes 120 − 60 / √2."""
    hut = {"key": "hut", "name": "H", "area": [[-20, -60], [-15, -60], [-15, 60], [-20, 60]]}
    debris = [{"key": "d", "sources": {"points": [[-80, 0]]}, "worst_runout_m": 120, "paths": 20_000}]
    found = analyse(study(tmp_path, SLOPE, places=[hut], debris=debris), tmp_path)["places"]["hut"]["debris"]["d"]
    assert found["low"] < found["reach"] == pytest.approx(0.5, abs=0.02)
    assert np.median(found["overrun_m"]) == pytest.approx(60 - 60 / math.sqrt(2), rel=0.05)
