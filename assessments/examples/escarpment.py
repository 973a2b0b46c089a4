"""A made-up sandstone escarpment, with a zigzag track and a lookout below its cliff."""

from pathlib import Path

from assessments.engine import JsonObject

from .sites import RANGES

SITE = {"park": RANGES, "name": "Zigzag Track"}
FILE = "made-up-escarpment.tif"
WEST, NORTH, SIZE_M, CELL_M, CRS = 250_000, 6_266_000, (720, 560), 1.0, "EPSG:7856"


def _at(*points: tuple[float, float]) -> list[list[float]]:
    """From metres east and south of the grid's corner."""
    return [[WEST + east, NORTH - south] for east, south in points]


TRACK = _at(
    (40, 470),
    (150, 405),
    (290, 372),
    (400, 345),
    (300, 305),
    (420, 262),
    (335, 232),
    (470, 212),
    (560, 236),
    (680, 215),
)
LOOKOUT = _at((205, 232), (219, 232), (219, 242), (205, 242))
STUDY: JsonObject = {
    "places": [
        {"key": "track", "name": "Zigzag Track", "line": TRACK, "section_m": 100},
        {"key": "lookout", "name": "Lookout", "area": LOOKOUT},
    ],
    "rockfall": [{"key": "cliff", "name": "Sandstone cliff", "sources": {"slope_from_deg": 55}, "ground": "talus"}],
    "debris": [
        {
            "key": "gully",
            "name": "Gully head",
            "sources": {"area": _at((505, 160), (545, 160), (545, 195), (505, 195))},
            "worst_runout_m": 260,
        }
    ],
}


def write_grid(path: Path, cell: float = CELL_M) -> None:
    import numpy as np
    import rasterio
    from affine import Affine
    from scipy.ndimage import gaussian_filter, zoom

    x, y = np.meshgrid(*((np.arange(round(side / cell)) + 0.5) * cell for side in SIZE_M))
    random = np.random.default_rng(7)

    def rough(across_m: float) -> np.ndarray:
        coarse = gaussian_filter(random.normal(size=[int(side / across_m * 3) + 2 for side in SIZE_M[::-1]]), 1.5)
        return zoom(coarse / coarse.std(), np.divide(x.shape, coarse.shape), order=3)

    def step(at: np.ndarray, width: float) -> np.ndarray:
        return (1 - np.tanh(at / width)) / 2

    gully = np.exp(-(((x - 525 - 8 * np.sin(y / 35)) / 26) ** 2))
    below = y - 140 - 26 * np.sin(x / 88 + 0.6) - 7 * np.sin(x / 23) - 2.2 * rough(22) + 30 * gully  # the cliff's top
    cliff = 38 * step(below, 4.5) + 26 * step(below - 17, 3.5)
    talus = 175 * np.exp(-np.logaddexp(0, (below - 22) / 6) * 6 / 215)
    ground = 640 + cliff + talus - 0.03 * below.clip(max=0) - 11 * gully * step(-below, 30) + 1.6 * rough(70)
    z = (ground + 0.12 * rough(8)).astype(np.float32)
    transform = Affine(cell, 0, WEST, 0, -cell, NORTH)
    with rasterio.open(path, "w", "GTiff", *z.shape[::-1], 1, CRS, transform, z.dtype, compress="deflate") as file:
        file.write(z, 1)
