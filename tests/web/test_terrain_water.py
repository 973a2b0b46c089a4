"""Rain, fire and flood in a project's study, and on into an assessment."""

import json
import math

import numpy as np
import pytest

from assessments.engine import calculate
from assessments.models import Terrain
from assessments.services import workflow
from assessments.terrain import extras, shallow_water
from tests.support.processes import need_module
from tests.support.terrain import BUREAU_TABLE, SOIL, ramp

from .conftest import draft
from .studies import PARTS, finished, frequencies, grid_file, page_of, run, upload, used, with_grid

pytestmark = pytest.mark.xdist_group("terrain")
SOILS = {f"soil-{name}": str(value) for name, value in SOIL.items()} | {"worst_runout_m": "60"}


def storms(*rows):
    columns = ("name", "annual_exceedance", "hours", "mm")
    return {
        f"storms__{n}__{column}": str(cell)
        for n, row in enumerate(rows)
        for column, cell in zip(columns, row, strict=True)
    }


def test_storms_give_each_place_its_long_run_frequency_and_a_burnt_year(owner):
    """At 35° the soil stands the mild storm and fails in the severe. Burnt, it fails in both."""
    form = with_grid(owner, grid_file(ramp(35))).follow("Rain on the slopes")
    assert "must be together, and have one" in form.submit(SOILS | storms(("A", 0.1, 1, 5), ("A", 0.2, 1, 5))).errors[0]
    form.save(
        SOILS
        | {"burnt-cohesion_kpa": "1"}
        | storms(("Mild", "20%", 6, 5), ("Severe", "1%", 5, 100), ("Severe", "1%", 1, 50))
    )
    page = run(owner, places=PARTS["places"])
    assert "100 mm in 5 h; 50 mm in 1 h" in page.text and "The area that fails through “Severe”" in page.text
    storm = json.loads(page.tree.get_element_by_id("terrain-data").text)["storm"]
    assert [soil["areas"][0] for soil in storm["soils"]] == ["0 m² fails", "19,404 m² fails"]
    assert owner.get(storm["soils"][1]["frames"][-1]).status == 200 and "through “Mild”" in page.follow("Mild").text
    used(owner, "rain", kind="rain", width_m="10", years_between_fires="20", recovery_years="2")
    assessment, b = finished(owner), 1 - math.exp(-0.1)
    assert frequencies(assessment)["Hut, landslide"] == pytest.approx((1 - b) * 0.2 + b)
    stated = draft(assessment).document
    assert stated["hazards"][0]["annual_probability"]["low"] == pytest.approx((1 - b) * 0.01 + b * 0.2, rel=0.01)
    assert calculate(stated)["burnt_year"]["individual"]["risk"] == pytest.approx(0.25)
    assert "In a year after fire, individual risk is 0.25" in owner.get(
        f"{assessment.get_absolute_url()}results/"
    ).text.replace("2.5 × 10⁻¹", "0.25")


def test_the_bureaus_table_a_zone_and_a_grid_of_depths_are_taken_in(owner):
    form = with_grid(owner, grid_file(ramp(35))).follow("Rain on the slopes")
    assert "no column “Duration in min”" in form.submit(SOILS | {"bureau": upload(b"a,b\n1,2", "x.csv")}).errors[0]
    files = {
        "bureau": upload(BUREAU_TABLE.encode(), "depths.csv"),
        "depths": grid_file(lambda x, y: 1 + 0 * x, name="soil.tif"),
    }
    page = form.save(SOILS | files)
    assert "16 storms" in page.text and "16 storms" in page.follow("Rain on the slopes").save().text
    page.follow("A zone").save(
        {"name": "Cemented", "points": "-100, -100\n100, -100\n100, 100\n-100, 100", "soil-cohesion_kpa": "90"}
    )
    page = run(owner, places=PARTS["places"])
    assert "In “Cemented”: cohesion 90 kPa" in page.text and "Its depth is from soil.tif" in page.text
    assert not any(each["unstable_area_m2"] for each in Terrain.objects.get().run.record["result"]["rain"].values())


def test_an_imported_flood_becomes_a_hazard_with_a_suggested_vulnerability(owner):
    def stream(value, name):
        return grid_file(lambda x, y: np.where(abs(y) < 6, value, 0) + 0 * x, name=name)

    form = with_grid(owner).follow("A flood from a model")
    often = {"name": "Breach", "annual_probability": "1 in 500"}
    refused = form.submit(often | {"files-depth": stream(640, "level.tif"), "files-velocity": stream(1.5, "v.tif")})
    assert "Is it a water level?" in refused.errors[0] and "v.tif is kept" in refused.text
    refused.save({"files-depth": stream(2.5, "d.tif")})
    assert "H5" in run(owner, places=PARTS["places"]).text
    used(owner, "breach", kind="floods")
    document = draft(finished(owner)).checked.document
    (flood,), (track, hut) = document.hazards, (each.exposures[0] for each in document.elements)
    assert (flood.kind, flood.annual_probability.best, hut.spatial_probability.best, hut.vulnerability.best) == (
        "flood",
        0.002,
        1,
        0.15,
    )
    assert (track.impact, track.vulnerability.best, track.length_m.best) == (
        "general",
        0.15,
        pytest.approx(12, abs=0.4),
    )
    assessment = finished(owner)
    assert not draft(assessment).missing
    assert not {each["code"] for each in workflow.flags_of(draft(assessment))} & {
        "vulnerability_unusual",
        "terrain_typed_over",
    }
    moved = PARTS["places"][1] | {"area": [[20, 40], [26, 40], [26, 50], [20, 50]]}
    run(owner, places=[PARTS["places"][0], moved])
    asked = used(owner, "breach", assessment, "floods")
    assert "no longer has them: Breach at Hut" in asked.text and draft(assessment).data["elements"][1]["exposures"]


def test_without_the_extra_only_import_is_offered(owner, monkeypatch):
    monkeypatch.setattr(extras, "has_flood", lambda: False)
    page = with_grid(owner)
    assert "+ A simulated flood" not in page.text and "needs the “flood” extra" in page.text
    assert "Greatest depth" in owner.get(f"{page.url}floods/?simulated").text


def test_a_collapse_is_compared_with_a_dam_that_holds_and_neither_is_simulated_twice(owner, monkeypatch):
    need_module("anuga")
    form = with_grid(owner, grid_file(lambda x, y: 0.3 * np.abs(x) + 0.05 * y + 10, cell=2)).follow("A simulated flood")
    rain = {"simulation-hours": "0.05", "simulation-rain__0__hours": "1", "simulation-rain__0__mm": "60"}
    holds = rain | {
        "name": "Holds",
        "annual_probability": "1%",
        "water": "-60, 20\n60, 20\n60, 95\n-60, 95",
        "reservoir-level_m": "14",
    }
    assert "would take about" in form.submit(holds | {"simulation-cell_m": "0.5", "simulation-hours": "9"}).errors[0]
    assert "not a depth" in form.submit(holds | {"reservoir-level_m": "3"}).errors[0]
    assert "should take about" in form.save(holds | {"simulation-cell_m": "10"}).text
    page_of(owner).follow("A simulated flood").save(
        {"name": "Fails", "annual_probability": "0.1%", "reservoir-collapses_at_h": "0.01"}
    )
    page = run(owner, places=PARTS["places"]).follow("Fails")
    assert "should take" not in page_of(owner).text and "Flow at the outlet" in page_of(owner).text
    first = Terrain.objects.get().run.record["result"]["floods"]
    assert first["fails"]["peak_flow_m3_s"] > 10 * first["holds"]["peak_flow_m3_s"] and page.status == 200
    monkeypatch.setattr(shallow_water.Model, "run", None)
    run(owner, places=PARTS["places"][1:])
    assert Terrain.objects.get().run.record["result"]["floods"] == first and Terrain.objects.get().job.state == "done"
