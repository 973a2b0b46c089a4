import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from .timing import median, peak_megabytes

TRACK = [{"key": "track", "name": "Track", "line": [[-300, -450], [-330, 0], [-300, 450]]}]


def _study(folder, size, cell, rocks):
    from tests.support.terrain import escarpment, ground, study

    grid = ground(lambda x, y: escarpment(x.astype(np.float32), y.astype(np.float32)), size, cell)
    return study(folder, grid, places=TRACK, rockfall=[{"key": "r", "sources": {"slope_from_deg": 55}, "rocks": rocks}])


def _saga(folder, grid, paths_a_cell):
    """Its paths a second: a random walk to a travel angle of 32°, less the time that one path a cell takes."""
    from tests.support.terrain import write

    chosen = grid.slope >= 55
    write(folder / "saga.tif", grid.z, grid.transform)
    write(folder / "release.tif", np.where(chosen, 1, -9999).astype(np.int32), grid.transform, nodata=-9999)

    def seconds(walks):
        given = {
            "DEM": "saga.tif",
            "RELEASE_AREAS": "release.tif",
            "PROCESS_AREA": "area.sgrd",
            "GPP_ITERATIONS": walks,
        }
        given |= {"PROCESS_PATH_MODEL": 1, "FRICTION_MODEL": 2, "FRICTION_ANGLE": 32}
        began, flags = time.perf_counter(), (f"-{name}={value}" for name, value in given.items())
        subprocess.run(
            ["saga_cmd", "-c=1", "-f=q", "sim_geomorphology", "0", *flags], cwd=folder, capture_output=True, check=True
        )
        return time.perf_counter() - began

    return int(chosen.sum()) * (paths_a_cell - 1) / (seconds(paths_a_cell) - seconds(1))


def _rocks_a_second(grid, threads):
    from assessments.examples.escarpment import TRACK as line
    from assessments.terrain.paths import Rock
    from tests.support.terrain import run_on

    run = run_on(grid, {"slope_from_deg": 55.0}, line, threads=threads)
    return 200_000_000 / median(lambda: run.tally(Rock(0.35, 0.55, 0.65), 200_000, mapped=True), 3)


def rockfall():
    from assessments.examples.escarpment import write_grid
    from assessments.terrain.analysis import analyse
    from assessments.terrain.elevation import read_grid

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # SAGA goes from cell to cell, so it gains as they grow. The target is for lidar.
        for cell, walks, target in ((5, 150, None), (1, 10, 0.2)):
            write_grid(folder / "cliffs.tif", cell)
            ours = _rocks_a_second(grid := read_grid(folder / "cliffs.tif", print), 1)
            yield f"Rocks a second on one core, with their maps, on cells of {cell} m", ours, "", None
            if shutil.which("saga_cmd") and (theirs := _saga(folder, grid, walks)):
                words = f"SAGA's {theirs:,.0f} paths a second over ours, which are {ours / theirs:.1f} times as many"
                yield words, theirs / ours, "", target
        share = ours / _rocks_a_second(grid, 2)
        yield f"Time on two cores over time on one, which is {1 / share:.2f} times as fast", share, "", 0.588
        analyse(_study(folder, 2000, 2, 100_000), folder)
        before, began = peak_megabytes(), time.perf_counter()
        analyse(_study(folder, 2000, 2, 1_000_000), folder)
        yield "A study of a million rocks on a million cells", time.perf_counter() - began, "s", 15
        yield "Peak memory over that of 100,000 rocks", peak_megabytes() / before, "times", 1.1


def largest_grid():
    from assessments.terrain import outputs
    from assessments.terrain.analysis import analyse
    from riskportal.terrain import TYPEFACE

    with tempfile.TemporaryDirectory() as scratch:
        document, began = _study(folder := Path(scratch), 5000, 1, 100_000), time.perf_counter()
        analyse(document, folder, outputs.Maps(folder, TYPEFACE))
        yield "A study of 25 million cells, with its maps", time.perf_counter() - began, "s", None
        yield "Its peak memory", peak_megabytes(), "MB", 2000


def upload_to_map():
    """In Chromium, on a server that has read no grid since it started."""
    from assessments.examples.escarpment import write_grid
    from tests.browser.driving import Person, chromium
    from tests.support.processes import Installation, until

    busy = "from assessments.models import Job; print(Job.objects.filter(state__in=('queued', 'running')).exists())"
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser, Installation(scratch) as portal:
        write_grid(path := Path(scratch, "lidar.tif"), 0.63)
        first = portal.serve("--demo")
        until(lambda: "False" in portal.python(busy), 180)
        first.kill()
        engineer = Person(browser, portal.serve("--demo"), "practitioner", audited=False)
        for when in ("the first", "a later"):
            engineer.go("/projects/new/")
            engineer.answer({"Park": "Park", "Site": when}, "Save project")
            engineer.press("Terrain")
            engineer.page.get_by_label("Elevation grid").set_input_files(path)
            began = time.perf_counter()
            engineer.control("Read the grid").click()
            engineer.page.locator("img[alt=Hillshade]").wait_for()
            engineer.page.wait_for_load_state()
            yield f"From sending a million cells to their map, for {when} grid", time.perf_counter() - began, "s", 3


def rain_on_the_grid():
    """From a GeoTIFF of heights to GeoTIFFs of the factor of safety, and a picture."""
    from assessments.terrain import outputs
    from assessments.terrain.analysis import analyse
    from riskportal.terrain import TYPEFACE
    from tests.support.terrain import SOIL, escarpment, ground, storm, study

    with tempfile.TemporaryDirectory() as scratch:
        rain = {"soil": SOIL, "storms": [storm("s", 0.01, (6, 40), (1, 50))]}
        document = study(folder := Path(scratch), ground(escarpment, 2000, 2), places=TRACK, rain=rain)
        taken = median(lambda: analyse(document, folder, outputs.Maps(folder, TYPEFACE)), 5)
        yield "Rain on a million cells at nine times and at its lowest, with its files", taken, "ms", 1000
