"""A project's Terrain tab: its grid, what is marked on it, and its runs."""

import io
import json
import zipfile

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import Transformer

from assessments.models import AuditEntry, Job, Terrain, TerrainRun
from assessments.services import jobs, terrain_shares
from assessments.tasks import HANDLERS
from assessments.terrain.analysis import analyse
from tests.support.terrain import ramp

from .conftest import work
from .studies import PARTS, grid_file, page_of, run, studied, upload, with_grid

pytestmark = pytest.mark.xdist_group("terrain")
MGA = Affine(1, 0, 250_000, 0, -1, 6_266_000)


def drawn(page):
    return json.loads(page.tree.get_element_by_id("terrain-data").text)


def test_a_grid_shows_at_once_with_its_cliffs_proposed_as_sources(owner):
    page = with_grid(owner, grid_file(ramp(60)))
    assert (
        "ramp.tif: 200 by 200 cells of 1 m, in local metres" in page.text and "Heights run from 0 to 172 m" in page.text
    )
    assert "Rockfall from ground of 55° or steeper" in page.text and "Add a track or an area first" in page.text
    data = drawn(page)
    assert data["corners"] == [[-100, 100], [100, -100]]
    assert {owner.get(url).status for url in (data["hillshade"], *data["layers"])} == {200}
    contour = next(each for each in json.loads(owner.get(data["contours"]).content) if each["height_m"] == 100)
    assert [x for x, _ in contour["lines"][0]] == pytest.approx([-100 / np.tan(np.radians(60))] * 2, abs=0.01)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<VRTDataset/>", "not a GeoTIFF or an ESRI ASCII grid"),
        (
            b"ncols 7000\nnrows 7000\nxllcorner 0\nyllcorner 0\ncellsize 1\n" + b"1 " * 100,
            "past the limit of 36,000,000",
        ),
    ],
)
def test_a_file_that_will_not_do_is_refused_and_the_grid_is_kept(owner, content, cause):
    page = with_grid(owner).follow("Change").submit({"upload": upload(content, "bad.tif")})
    assert cause in page.errors[0] and "ramp.tif: 200" in page_of(owner).text


def test_a_grid_in_feet_asks_about_its_heights_and_need_not_be_sent_again(owner):
    page = with_grid(owner, grid_file(crs="EPSG:2227", transform=Affine(1, 0, 6e6, 0, -1, 2.1e6)))
    assert "ramp.tif was not read" in page.text and "Give the unit of its heights" in page.text
    assert "is not a coordinate system" in page.submit({"crs": "MGA 56-ish"}).errors[0]
    page.save({"elevation_unit": "ft"})
    work()
    assert "Heights run from 0 to 30 m" in page_of(owner).text


def test_a_track_is_drawn_or_uploaded_and_one_that_misses_the_grid_says_so(owner):
    form = with_grid(owner, grid_file(crs="EPSG:7856", transform=MGA)).follow("Add a track")
    missed = form.submit({"name": "Track", "points": "10, 10\n20, 90"})
    assert "not on the grid" in missed.errors[0] and "250,000 to 250,200 east" in missed.errors[0]
    assert missed.value("points").strip() == "10, 10\n20, 90"
    assert "line 2: give east and north" in form.submit({"name": "T", "points": "1, 2\n250,110, 6,265,900"}).errors[0]
    form.save({"name": "Drawn", "points": "East\tNorth\n250110\t6265900\n250110\t6265950\n"})
    ends = Transformer.from_crs(7856, 4326, always_xy=True).itransform([(250_120, 6_265_820), (250_120, 6_265_980)])
    gpx = "<gpx><trk><trkseg>{}</trkseg></trk></gpx>".format("".join(f'<trkpt lon="{x}" lat="{y}"/>' for x, y in ends))
    page = form.save({"name": "Walked", "shape": "file", "upload": upload(gpx.encode(), "walk.GPX")})
    shapes = [(each["words"], each["points"][0][0]) for each in drawn(page)["shapes"]]
    assert shapes == [
        ("Drawn", [250_110, 6_265_900]),
        ("Walked, from 0 m", [250_120, 6_265_820]),
        ("Walked, from 100 m", [250_120, 6_265_920]),
    ]
    assert "walk.GPX" in page.follow("Walked").save({"name": "Renamed"}).text
    assert "Renamed" not in page.follow("Walked").save(button="Remove it").text.partition("removed")[2]


def test_what_was_drawn_stays_in_its_place_on_a_grid_in_another_system(owner):
    form = with_grid(owner, grid_file(crs="EPSG:7856", transform=MGA)).follow("Add a track")
    form.save({"name": "Track", "points": "250110, 6265900\n250110, 6265950"})
    east, north = Transformer.from_crs(7856, 7855, always_xy=True).transform(250_110, 6_265_900)
    page = with_grid(owner, grid_file(crs="EPSG:7855", transform=Affine(1, 0, east - 90, 0, -1, north + 90)))
    assert drawn(page)["shapes"][0]["points"][0][0] == pytest.approx([east, north], abs=0.01)
    assert "“Track” is not on this grid" in with_grid(owner, grid_file(crs="EPSG:7855", transform=MGA)).text


def test_a_run_is_marked_out_on_its_form_and_its_faults_are_named(owner):
    page = with_grid(owner).follow("Add a track").save({"name": "Track", "points": "10, -50\n10, 50"})
    form = page.follow("+ Rockfall")
    assert "at least 5 boulders" in form.submit({"name": "Blocks", "boulders": "20, 0"}).errors[0]
    assert "all three" in form.submit({"name": "Blocks", "own-normal": "0.3"}).errors[0]
    form.save({"name": "Blocks", "rocks": "2,000"})
    assert "Blocks, its sources: No ground is as steep as 55°. The steepest is 45°." in run(owner).text
    boulders = "\n".join(f"{20 + 2 * number}, 0" for number in range(8))
    page_of(owner).follow("Blocks").save({"shape": "points", "points": "-40, 0", "boulders": boulders})
    page = run(owner)
    assert (
        "2,000 rocks of 1 m" in page.text and "is fitted to 8 boulders" in page.text and "Mapped boulders" in page.text
    )
    assert "The study has changed" in page.follow("Blocks").save({"diameter_m": "2"}).text
    assert AuditEntry.objects.filter(action="terrain_run").count() == 1
    assert "ran the terrain study" in page.follow("Assessments").follow("History").text


def test_a_result_colours_the_track_and_downloads_for_a_gis_and_the_command(owner, tmp_path):
    page = studied(owner)
    sections = [
        (each["words"], each["colours"][0]) for each in drawn(page)["shapes"] if each["words"].startswith("Track")
    ]
    assert [colour for _, colour in sections] == ["#0a1560", "#0a1560", "#9aa7ab"] and sections[2][0].endswith(" 0%")
    with rasterio.open(io.BytesIO(page.follow("Where they stop").content)) as stops:
        assert np.nansum(stops.read(1)) == pytest.approx(1) and stops.bounds == (-100, -100, 100, 100)
    features = json.loads(page.follow("Sections (GeoJSON)").content)["features"]
    reaches = [each["properties"]["rockfall_blocks_reach"] for each in features]
    assert reaches == pytest.approx([0.5, 0.25, 0, 0.25], abs=0.012)
    zipfile.ZipFile(io.BytesIO(page.follow("with its files").content)).extractall(tmp_path)
    again = analyse(json.loads((tmp_path / "study.json").read_text()), tmp_path)
    assert json.loads(json.dumps(again)) == json.loads((tmp_path / "result.json").read_text())


def test_a_run_can_be_cancelled(owner):
    page = studied(owner).save(button="Run the study").save(button="Cancel")
    work()
    assert "It was cancelled" in page.text and "Use in an assessment" in page.text and TerrainRun.objects.count() == 1


def test_a_run_is_the_same_when_other_workers_take_shares_of_it(owner, settings, monkeypatch):
    debris = [{"key": "d", "name": "D", "sources": {"points": [[-50, 0]]}, "worst_runout_m": 120, "paths": 9000}]
    studied(owner, debris=debris)
    alone, helped, request = Terrain.objects.get().run, [], jobs.request

    def taken_at_once(*named, **fields):
        job = request(*named, **fields)
        if job.payload.get("start") in (3000, 6000):
            jobs.run(job.pk, HANDLERS)
            helped.append(Job.objects.get(pk=job.pk).state)
        return job

    settings.REDIS_URL = "redis://unused"
    monkeypatch.setattr(terrain_shares, "SHARE", 3000)
    monkeypatch.setattr(jobs, "request", taken_at_once)
    run(owner, **PARTS)
    held = Terrain.objects.get()
    assert helped == ["done"] * 4 and held.job.state == "done" and held.run == alone
    assert not Job.objects.filter(payload__task="share").exists()


def test_only_a_grid_may_be_a_large_upload(owner):
    url = page_of(owner).url
    statuses = [
        owner.client.generic("GET", url + path, CONTENT_LENGTH=str(megabytes * 2**20)).status_code
        for path, megabytes in (("grid/", 900), ("grid/", 1100), ("places/", 900))
    ]
    assert statuses == [200, 413, 413]
