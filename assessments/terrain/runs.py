"""Running paths in batches on every core, and reading their tallies."""

import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cached_property
from threading import Event

import numpy as np

from . import paths
from .grid import Array, Grid
from .paths import Crossings, Releases, Rock, Surface, Tally

BATCH, BLOCK = 2000, 256
MAP_CELLS_IN_HAND = 60_000_000  # each thread has maps of its own, so a large grid takes fewer threads
_SUMMED = ("reached", "speeds", "heights", "runouts", "endings", "passes", "stops", "rests", "trace", "crossed")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Run:
    """Paths from one set of sources."""

    grid: Grid
    sources: Releases
    lines: Crossings
    seed: int = 1
    threads: int = 0
    progress: Callable[[int], None] = lambda paths: None  # told how many more have been run; it may raise to stop

    def _blank(self, *, mapped: bool, rests: int, traced: int) -> Tally:
        targets, cells = self.lines.targets, self.grid.z.shape if mapped else (0, 0)
        return Tally(
            reached=np.zeros(targets, np.int64),
            speeds=np.zeros((targets, paths.BINS), np.int64),
            heights=np.zeros((targets, paths.BINS), np.int64),
            runouts=np.zeros(paths.BINS, np.int64),
            endings=np.zeros(3, np.int64),
            passes=np.zeros(cells, np.uint32),
            stops=np.zeros(cells, np.uint32),
            rests=np.zeros((rests, 2)),
            trace=np.zeros((traced, 4)),
            crossed=np.zeros(targets, np.int64),
            last_seen=np.full(targets, -1),
            last_at=np.zeros((targets, 2)),
        )

    def tally(
        self, motion: Rock | float, count: int, *, mapped: bool = False, rests: int = 0, traced: int = 0, start: int = 0
    ) -> Tally:
        """`motion` is a rock and its ground, or the worst runout of debris. Paths are numbered from `start`."""
        kernel: Callable[..., None] = paths.fall if isinstance(motion, Rock) else paths.flow
        given = Rock(*map(float, motion)) if isinstance(motion, Rock) else float(motion)
        surface, stop = Surface(self.grid.z, *self.grid.cell), Event()
        size = min(BATCH, math.ceil(count / 8))
        batches, done = iter(range(start, start + count, size)), list[int]()
        most = max(MAP_CELLS_IN_HAND // self.grid.z.size, 1) if mapped else count

        def work() -> Tally:
            own = self._blank(mapped=mapped, rests=rests, traced=traced)
            for first in batches:
                if stop.is_set():
                    break
                last = min(first + size, start + count)
                kernel(surface, self.sources, self.lines, given, self.seed, first, last, own)
                done.append(last - first)
            return own

        with ThreadPoolExecutor(threads := min(self.threads or cores(), most, math.ceil(count / size))) as pool:
            try:
                working = [pool.submit(work) for _ in range(threads)]
                while wait(working, 0.25).not_done:
                    self.progress(sum(done.pop() for _ in range(len(done))))
            finally:
                stop.set()  # so that an interrupt waits for one batch only
        self.progress(sum(done))
        return summed(each.result() for each in working)

    @cached_property
    def _boxes(self) -> Array:
        points = self.sources.points
        low, high = (bound.reduceat(points, np.arange(0, len(points), BLOCK)) for bound in (np.minimum, np.maximum))
        return np.column_stack([low[:, :2], high])

    def travel_angle(self, points: Array) -> float:
        """In degrees, of the steepest straight line from any source to any of these points."""
        on_the_grid = points[np.isfinite(points[:, 2])]
        fall = paths.steepest_line(self.sources.points, self._boxes, BLOCK, on_the_grid, min(self.grid.cell) / 2)
        return math.degrees(math.atan(fall))


def summed(tallies: Iterable[Tally]) -> Tally:
    """Into the first."""
    whole = next(rest := iter(tallies))
    for other in rest:
        for name in _SUMMED:
            getattr(whole, name).__iadd__(getattr(other, name))
    return whole


def within(histogram: np.ndarray, limit: float) -> int:
    """How many are at most `limit`, or share its bin."""
    return int(histogram[..., : int(math.log(limit / paths.SMALLEST) / paths.BIN) + 2].sum())


def percentile(histogram: np.ndarray, share: float) -> float | None:
    """To half a per cent, which is half the width of a bin."""
    if not (total := histogram.sum()):
        return None
    place = int(np.searchsorted(np.cumsum(histogram), share * total))
    return paths.SMALLEST * math.exp((place - 0.5) * paths.BIN) if place else 0.0


def interval(reached: int, count: int) -> tuple[float, float]:
    """The exact 90% interval of a share. None reached is not a share of 0."""
    from scipy.special import betaincinv

    low = betaincinv(reached, count - reached + 1, 0.05) if reached else 0
    return float(low), float(betaincinv(reached + 1, count - reached, 0.95) if reached < count else 1)
