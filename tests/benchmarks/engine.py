import gc
import random
import tracemalloc
from datetime import date, timedelta
from itertools import repeat

import numpy as np

from assessments.engine import best_estimate
from assessments.engine.calculation import check, sample
from assessments.engine.derivations.rainfall_threshold import find_storms
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.records import read_rainfall
from tests.exchange.test_tables import BUREAU
from tests.support.documents import CASES, many_hazards

from .timing import median, peak_megabytes


def calculation():
    found = {}
    for count in (20, 200):
        document = many_hazards(count)
        time = median(lambda document=document: best_estimate(document), 21)
        tracemalloc.start()
        best_estimate(document)
        found[count] = time, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield f"Calculate {count} hazards, with the working", time, "ms", count
    for index, what in enumerate(("Time", "Memory")):
        yield f"{what} for 200 hazards over that for 20", found[200][index] / found[20][index], "times", 11


def sampling():
    random = np.random.default_rng(1)
    drawing = median(lambda: [random.triangular(1, 2, 4, 100_000).size for _ in range(80)])
    yield "Drawing 80 × 100,000 random numbers alone", drawing, "ms", None
    for kind, name in (("mobile", "guideline-5-track"), ("static", "guideline-3-office")):
        document = many_hazards(20, name, ranged=True)
        time = median(lambda document=document: sample(check(document)))
        yield f"100,000 samples of 20 {kind} hazards with four ranges each, with the F-N band", time, "ms", 1000
        yield "The same over the cost of drawing", time / drawing, "times", 3


def million_samples():
    sample(check(many_hazards(20, "guideline-3-office", ranged=True) | {"uncertainty": {"samples": 1_000_000}}))
    yield "Peak memory for 1,000,000 samples of the static case", peak_megabytes(), "MB", 500


def files():
    header, _, row = (CASES / "table-track.csv").read_text().splitlines()
    table = "\n".join([header, *(row.replace("Track fill failure", f"Fill {i}") for i in range(500))]).encode()
    yield (
        "Read, check and calculate a table of 500 rows",
        median(lambda: best_estimate(read_hazard_table(table, "x").document)),
        "ms",
        2000,
    )
    days = (date(1870, 1, 1) + timedelta(i) for i in range(round(150 * 365.25)))
    gc.set_threshold(50_000)  # as the server and the command do
    chance = random.Random(1)  # rain on a day in three, and about 1,300 mm a year
    rain = (chance.weibullvariate(8.5, 0.7) * (chance.random() < 1 / 3) for _ in repeat(None))
    lines = (f"IDCJAC0009,000000,{day:%Y,%m,%d},{next(rain):.1f},1,Y" for day in days)
    heading = BUREAU.splitlines()[0]
    rainfall = "\n".join([heading, *lines]).encode()
    yield (
        "Find the storms in 150 years of daily rainfall",
        median(lambda: find_storms(read_rainfall(rainfall), 100, 150, "both"), 3),
        "ms",
        400,
    )
