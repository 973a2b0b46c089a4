"""A made-up sandstone escarpment, with a zigzag track and a lookout below its cliff."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from assessments.engine import JsonObject

from .sites import RANGES

SITE = {"park": RANGES, "name": "Switchback Track"}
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
        {"key": "track", "name": "Switchback Track", "line": TRACK, "section_m": 100},
        {"key": "lookout", "name": "Lookout", "area": LOOKOUT},
        {"key": "hut", "name": "Gully hut", "area": _at((524, 440), (538, 440), (538, 452), (524, 452))},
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
    "rain": [
        {
            "key": "rain",
            "name": "Rain on the slopes",
            "soil": {
                "soil_depth_m": 1.2,
                "water_table_m": 1.2,
                "cohesion_kpa": 6.5,
                "friction_deg": 33,
                "unit_weight_kn_m3": 19,
                "conductivity_m_s": 2e-5,
                "diffusivity_m2_s": 2e-5,
                "base": "impermeable",
                "suction": False,
            },
            "burnt": {"cohesion_kpa": 5.5},
            "rock_from_deg": 44,
            "worst_runout_m": 90,
            "storms": [
                {"key": f"in-{years}", "name": f"1 in {years}", "annual_exceedance": 1 / years}
                | {"steps": [{"hours": 40, "mm": 0.5 * mm}, {"hours": 1, "mm": 0.2 * mm}, {"hours": 7, "mm": 0.3 * mm}]}
                for years, mm in ((2, 130), (10, 230), (50, 340), (200, 440))
            ],
        }
    ],
}
FLOOD = {"key": "flash-flood", "name": "Flash flood", "annual_probability": 0.01}
_RESERVOIR = {"area": _at((480, 40), (570, 40), (570, 90), (480, 90)), "level_m": 883.5}
_STORM = {"hours": 0.2, "rain": [{"hours": 0.1, "mm": 12}], "cell_m": 16}  # coarse, to take seconds
SIMULATED = [
    {"key": "dam-holds", "name": "Cloudburst, and the dam holds", "annual_probability": 0.02}
    | {"simulation": _STORM | {"reservoir": _RESERVOIR}},
    {"key": "dam-fails", "name": "Cloudburst, and the dam collapses", "annual_probability": 0.0002}
    | {"simulation": _STORM | {"reservoir": _RESERVOIR | {"collapses_at_h": 0.1}}},
]


def _gully(x: np.ndarray, y: np.ndarray, half_width: float) -> np.ndarray:
    return np.exp(-(((x - 525 - 8 * np.sin(y / 35)) / half_width) ** 2))


def _write(path: Path, values: np.ndarray, cell: float) -> None:
    import rasterio
    from affine import Affine

    placed = CRS, Affine(cell, 0, WEST, 0, -cell, NORTH)
    with rasterio.open(path, "w", "GTiff", *values.shape[::-1], 1, *placed, "float32", compress="deflate") as file:
        file.write(values.astype("float32"), 1)


def _cells(cell: float) -> Sequence[np.ndarray]:
    return np.meshgrid(*((np.arange(round(side / cell)) + 0.5) * cell for side in SIZE_M))


def write_flood(folder: Path) -> dict[str, Path]:
    """Its depth and velocity, as though from a model."""
    x, y = _cells(2)
    depth = (1.7 * _gully(x, y, 4 + y / 45) * ((y - 130) / 300).clip(0, 1) - 0.1).clip(0)
    paths = {name: folder / f"made-up-flood-{name}.tif" for name in ("depth", "velocity")}
    _write(paths["depth"], depth, 2)
    _write(paths["velocity"], 1.9 * depth ** (2 / 3), 2)
    return paths


def write_grid(path: Path, cell: float = CELL_M) -> None:
    from scipy.ndimage import gaussian_filter, zoom

    x, y = _cells(cell)
    random = np.random.default_rng(7)

    def rough(across_m: float) -> np.ndarray:
        coarse = gaussian_filter(random.normal(size=[int(side / across_m * 3) + 2 for side in SIZE_M[::-1]]), 1.5)
        return zoom(coarse / coarse.std(), np.divide(x.shape, coarse.shape), order=3)

    def step(at: np.ndarray, width: float) -> np.ndarray:
        return (1 - np.tanh(at / width)) / 2

    gully = _gully(x, y, 26)
    below = y - 140 - 26 * np.sin(x / 88 + 0.6) - 7 * np.sin(x / 23) - 2.2 * rough(22) + 30 * gully  # the cliff's top
    cliff = 38 * step(below, 4.5) + 26 * step(below - 17, 3.5)
    talus = 175 * np.exp(-np.logaddexp(0, (below - 22) / 6) * 6 / 215)
    ground = 640 + cliff + talus - 0.03 * below.clip(max=0) - 11 * gully * step(-below, 30) + 1.6 * rough(70)
    _write(path, ground + 0.12 * rough(8), cell)
