"""Made-up ground, and studies of it."""

import numpy as np
import rasterio
from affine import Affine

from assessments.terrain import places, sources
from assessments.terrain.grid import Grid
from assessments.terrain.runs import Run
from assessments.terrain.study import Place, Sources


def ground(height, size=200, cell=1.0):
    """`height` takes metres east and north of the middle, which is at (0, 0)."""
    along = (np.arange(round(size / cell)) + 0.5) * cell - size / 2
    z = height(along[None, :], along[::-1, None]) + np.zeros((along.size, along.size))
    return Grid(z.astype(np.float32), Affine(cell, 0, -size / 2, 0, -cell, size / 2))


def ramp(slope_deg, turned_deg=0):
    """It falls towards the east, or so many degrees left of that, to a floor that starts at the middle."""
    east, north = np.cos(np.radians(turned_deg)), np.sin(np.radians(turned_deg))
    return lambda x, y: np.maximum(-(x * east + y * north), 0) * np.tan(np.radians(slope_deg))


def escarpment(x, y):
    """A wavy cliff of 80 m above a talus that flattens out, every 500 m."""
    across = (x + 25 * np.sin(y / 60) + 6 * np.sin(y / 13)) % 500
    cliff = 80 / (1 + np.exp(np.clip((across - 60) / 8, -50, 50)))
    return cliff + 150 * np.exp(-np.maximum(across - 60, 0) / 170) + 200 * np.clip((across - 440) / 60, 0, 1) * 1.07


def run_on(grid, start, *lines, **options):
    """`start` is a point, or sources. Each line is a place, numbered in order."""
    given = Sources(**(start if isinstance(start, dict) else {"points": [list(map(float, start))]}))
    stated = (
        Place(key="p", name="P", line=np.array(line, float).tolist(), section_m=1e5)
        for line in lines or [[(0, 0), (0, 1)]]
    )
    targets = [places.target_of(place, grid, None) for place in stated]
    return Run(grid, sources.releases(given, grid, None), places.index(targets, grid), **options)


def write(path, z, transform, crs=None, **more):
    rows, columns = z.shape
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, z.dtype, **more) as file:
        file.write(z, 1)
    return path


def study(folder, grid, placed_in=None, **parts):
    write(folder / "dem.tif", grid.z, grid.transform, placed_in)
    track = {"key": "track", "name": "Track", "line": [[10, -50], [10, 50]], "section_m": 50}
    return {"format": "riskportal.terrain/1", "title": "Slope", "elevation": "dem.tif", "places": [track]} | parts


SOIL = {
    "soil_depth_m": 1.5,
    "water_table_m": 1.5,
    "cohesion_kpa": 4,
    "friction_deg": 32,
    "unit_weight_kn_m3": 19,
    "conductivity_m_s": 1e-5,
    "diffusivity_m2_s": 1e-4,
}
# Made-up figures, laid out as the Bureau's download is.
BUREAU_TABLE = """All Design Rainfall Depth (mm)
Issued:,1 March 2026
Requested coordinate:,Latitude,-33.7,Longitude,150.3

,,Exceedance per Year (EY),Annual Exceedance Probability (AEP)
Duration,Duration in min,0.5EY,10%,1%,1 in 200
30 min,30,20.2,30,46,51
1 hour,60,27.5,40.1,62,68.4
6 hour,360,60,88,135,150
24 hour,1440,120,195,310,345
72 hour,4320,190,300,470,520
"""


def storm(key, exceedance, *steps):
    return {"key": key, "annual_exceedance": exceedance, "steps": [{"hours": h, "mm": mm} for h, mm in steps]}
