"""Rain on the grid, against the USGS program and the single slope."""

import csv
from pathlib import Path

import numpy as np
import pytest
from affine import Affine

from assessments.engine import DocumentError
from assessments.engine.derivations.infinite_slope import Slope, weather
from assessments.exchange.design_rainfall import read_storms
from assessments.terrain.analysis import analyse
from assessments.terrain.stability import Slopes, Tabled
from assessments.terrain.study import Rain
from tests.support.terrain import BUREAU_TABLE, SOIL, ground, ramp, storm, study, write

pytestmark = pytest.mark.xdist_group("terrain")
TRIGRS = list(csv.DictReader((Path(__file__).parents[1] / "cases/trigrs.csv").read_text().splitlines()))


def safety(grid, steps, folder=None, **rain):
    """By row, column and time; the last is the lowest at any."""
    slopes = Slopes(parsed := Rain(storms=[storm("s", 0.01, *steps)], **{"soil": SOIL} | rain), grid, folder)
    return slopes.safety(parsed.storms[0].steps)[slopes.classes]


def plane(slope):
    return ground(lambda x, y: -x * np.tan(np.radians(slope)), size=20)


@pytest.mark.parametrize("row", TRIGRS)
def test_a_plane_fails_as_the_usgs_program_says_and_as_the_single_slope_does(row):
    soil = {name: float(row[name]) for name in (*SOIL, "steady_infiltration_m_s")}
    hours, mm, slope = (float(row[name]) for name in ("duration_h", "rainfall_mm", "slope_deg"))
    reading = {"base": row["base"], "suction": row["suction"] == "true"}
    fixed = {"impermeable_base": row["base"] == "impermeable", "suction": reading["suction"]}
    tabled, depths = Tabled(np.full((1, 1, 1), slope), **soil, **fixed), np.arange(1, 51) / 50 * soil["soil_depth_m"]
    heads = tabled.head(depths, np.arange(1, 31)[:, None] * 360 * hours, mm / 3.6e6 / hours, hours * 3600)
    assert tabled.factor_of_safety(depths, heads).min() == pytest.approx(
        float(row["lowest_factor_of_safety"]), abs=0.005
    )
    single = Slope(slope, **soil, **fixed)
    assert safety(plane(slope), [(hours, mm)], soil=soil | reading)[9, 9, -1] == pytest.approx(
        weather(single, mm, hours).safety.min(), abs=0.002
    )


def test_steps_of_rain_agree_with_the_diffusion_equation_solved_step_by_step():
    steps, cos2, depth = [(2, 4), (1, 30), (3, 0)], np.cos(np.radians(35)) ** 2, np.linspace(0, 1.5, 76)
    rise, tick = np.zeros(76), 1.0
    for hours, mm in steps:
        inflow = min(mm / 3.6e6 / hours / SOIL["conductivity_m_s"], 1)
        for _ in range(round(hours * 3600 / tick)):
            padded = np.concatenate([[rise[1] + 2 * 0.02 * inflow], rise, [rise[-2]]])
            rise = rise + SOIL["diffusivity_m2_s"] / cos2 * tick * np.diff(padded, 2) / 0.02**2
    head = np.minimum((depth - 1.5) * cos2 + rise, depth * cos2).clip(0)[1:]
    driving, friction = 19 * depth[1:] * np.sin(np.radians(70)) / 2, np.tan(np.radians(32))
    expected = (friction / np.tan(np.radians(35)) + (4 - head * 9.81 * friction) / driving).min()
    found = safety(plane(35), steps)[9, 9]
    assert found[6] == pytest.approx(expected, abs=0.002) and found[6] < found[0] - 0.03


def test_zones_and_a_grid_of_depths_give_each_cell_its_own_soil_and_rock_has_none(tmp_path):
    depths = np.tile(np.linspace(0.5, 3, 10, dtype=np.float32)[:, None], 10)
    depths[0, 0], depths[9, 0] = np.nan, 0
    write(tmp_path / "deep.tif", depths, Affine(2, 0, -10, 0, -2, 10))
    weak = {"key": "weak", "area": [[0, -10], [10, -10], [10, 10], [0, 10]], "soil": {"cohesion_kpa": 1}}
    found = safety(plane(35), [(6, 80)], tmp_path, zones=[weak], soil_depth="deep.tif")[..., -1]
    for row, column, soil in (
        (1, 1, {}),
        (6, 5, {"soil_depth_m": float(depths[3, 0])}),
        (12, 5, {"soil_depth_m": float(depths[6, 0])}),
        (12, 15, {"soil_depth_m": float(depths[6, 0]), "cohesion_kpa": 1}),
    ):
        single = Slope(35, **SOIL | soil, impermeable_base=True, suction=False)
        assert found[row, column] == pytest.approx(weather(single, 80, 6).safety.min(), abs=0.01)
    assert np.isnan(found[18, 1]) and np.isnan(safety(plane(60), [(6, 80)])).all()
    write(tmp_path / "deep.tif", depths * 100, Affine(2, 0, -10, 0, -2, 10))
    with pytest.raises(DocumentError, match=r"rain\.soil_depth.*goes up to 300"):
        safety(plane(35), [(6, 80)], tmp_path, soil_depth="deep.tif")


def test_each_place_has_the_mildest_storm_whose_debris_reaches_it(tmp_path):
    """At 35°, this soil stands 5 mm in six hours and fails in 150 mm. Burnt, it fails with no rain."""
    dry, wet = (weather(Slope(35, **SOIL, impermeable_base=True, suction=False), mm, 6).safety.min() for mm in (5, 150))
    assert wet < 1 < dry
    places = [{"key": k, "name": k, "line": [[x, -50], [x, 50]]} for k, x in (("near", 20), ("far", 70))]
    storms = [storm("mild", 0.2, (6, 5)), storm("severe", 0.01, (6, 150)), storm("worse", 0.002, (6, 300))]
    rain = {"soil": SOIL, "burnt": {"cohesion_kpa": 1}, "storms": storms, "worst_runout_m": 60}
    debris = [{"key": "d", "sources": {"unstable_in": "severe"}, "worst_runout_m": 60, "paths": 2000}]
    result = analyse(study(tmp_path, ground(ramp(35)), places=places, rain=rain, debris=debris), tmp_path)
    assert result["rain"]["mild"]["unstable_area_m2"] == result["rain"]["severe"]["unstable_before_rain_m2"] == 0
    assert result["rain"]["severe"]["unstable_area_m2"] == pytest.approx(98.5 * 198, rel=0.01)
    assert result["rain"]["mild"]["burnt"]["unstable_before_rain_m2"] == pytest.approx(98.5 * 198, rel=0.01)
    near, far = (result["places"][key] for key in ("near", "far"))
    assert near["rain"] == {"mildest": 0.01, "survived": 0.2, "burnt_mildest": 0.2, "burnt_survived": 1}
    assert not any(far["rain"].values()) and near["debris"]["d"]["reach"] > far["debris"]["d"]["reach"] == 0


def test_what_fails_before_any_rain_is_warned_of_and_reaches_nothing(tmp_path):
    rain = {"soil": SOIL, "storms": [storm("s", 0.01, (6, 1))], "worst_runout_m": 60}
    result = analyse(study(tmp_path, ground(lambda x, y: -x * 1.3), rain=rain), tmp_path)
    assert result["rain"]["s"]["unstable_before_rain_m2"] == 198**2 and not result["places"]["track"]["rain"]["mildest"]
    assert "unstable_before_rain" in {each["code"] for each in result["warnings"]}


def test_the_bureaus_table_gives_a_storm_for_each_probability_and_four_durations():
    storms = read_storms(BUREAU_TABLE.encode())
    assert len(storms) == 16 and storms[-1] == {
        "name": "0.5% in 72 h",
        "annual_exceedance": 0.005,
        "hours": 72,
        "mm": 520,
    }
    assert [(each["annual_exceedance"], each["mm"]) for each in storms if each["hours"] == 1] == [
        (0.393, 27.5),
        (0.1, 40.1),
        (0.01, 62),
        (0.005, 68.4),
    ]
    by_the_hour = read_storms(
        BUREAU_TABLE.replace("Depth (mm)", "Intensity (mm/h)")
        .replace(",520", ",5")
        .replace(",470", ",4")
        .replace(",300", ",3")
        .replace(",190", ",2")
        .encode()
    )
    assert by_the_hour[-1]["mm"] == 360
    for spoiled, fault in (("Depth", "depth or intensity"), ("in min", "no column"), ("68.4", "0.5% in 1 h must be")):
        with pytest.raises(DocumentError, match=fault):
            read_storms(BUREAU_TABLE.replace(spoiled, "x").encode())


def test_a_long_table_keeps_its_common_storms_as_well_as_its_rare_ones():
    headings = "4EY,2EY,63.2%,50%,0.5EY,20%,0.2EY,10%,5%,2%,1%,1 in 200,1 in 500,1 in 1000,1 in 2000"
    storms = read_storms(f"Depth\nDuration in min,{headings}\n60{',30' * 15}".encode())
    assert [each["annual_exceedance"] for each in storms] == [
        0.865,
        0.5,
        0.2,
        0.1,
        0.05,
        0.02,
        0.01,
        0.005,
        0.002,
        0.0005,
    ]


def test_fire_does_not_strengthen_a_weak_zone_and_a_stronger_burnt_soil_is_warned_of(tmp_path):
    zone = {"key": "z", "area": [[-50, -50], [50, -50], [50, 50], [-50, 50]], "soil": {"cohesion_kpa": 1}}
    rain = {"soil": SOIL, "burnt": {"cohesion_kpa": 3}, "storms": [storm("s", 0.01, (6, 150))]}
    slopes = Slopes(Rain(**rain, zones=[zone]), plane(35), tmp_path)
    assert [soil.cohesion_kpa for soil in slopes.soils[True]] == [3, 1]
    result = analyse(study(tmp_path, ground(ramp(35)), rain=rain | {"burnt": {"cohesion_kpa": 90}}), tmp_path)
    assert "stronger_when_burnt" in {each["code"] for each in result["warnings"]}
