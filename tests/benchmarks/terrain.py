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


def _saga(folder, grid, paths_a_cell=20):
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


def rockfall():
    from assessments.terrain.analysis import analyse
    from assessments.terrain.paths import Rock
    from tests.support.terrain import escarpment, ground, run_on

    grid, speeds = ground(escarpment, 2000, 5), []
    for threads in (1, 2):
        run = run_on(grid, {"slope_from_deg": 55.0}, TRACK[0]["line"], threads=threads)
        speeds.append(200_000_000 / median(lambda run=run: run.tally(Rock(0.35, 0.55, 0.65), 200_000, mapped=True), 3))
    yield "Rocks a second on one core, with their maps", speeds[0], "", None
    yield (
        f"Time on two cores over time on one, which is {speeds[1] / speeds[0]:.2f} times as fast",
        speeds[0] / speeds[1],
        "",
        0.588,
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if shutil.which("saga_cmd"):
            theirs = _saga(folder, grid)
            yield (
                f"SAGA's {theirs:,.0f} paths a second over ours, which are {speeds[0] / theirs:.1f} times as many",
                theirs / speeds[0],
                "",
                0.2,
            )
        analyse(_study(folder, 2000, 2, 100_000), folder)
        before, began = peak_megabytes(), time.perf_counter()
        analyse(_study(folder, 2000, 2, 1_000_000), folder)
        yield "A study of a million rocks on a million cells", time.perf_counter() - began, "s", 15
        yield "Peak memory over that of 100,000 rocks", peak_megabytes() / before, "times", 1.1


def largest_grid():
    from functools import partial

    from assessments.terrain import outputs
    from assessments.terrain.analysis import analyse
    from riskportal.terrain import TYPEFACE

    with tempfile.TemporaryDirectory() as scratch:
        document, began = _study(folder := Path(scratch), 5000, 1, 100_000), time.perf_counter()
        analyse(document, folder, partial(outputs.write_maps, folder, TYPEFACE))
        yield "A study of 25 million cells, with its maps", time.perf_counter() - began, "s", None
        yield "Its peak memory", peak_megabytes(), "MB", 2000
