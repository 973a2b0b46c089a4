"""`make bench [ARGS="name ..."]`. Each benchmark runs in a process of its own, so that its memory is its own."""

import os
import platform
import subprocess
import sys

from assessments.engine.working.notation import plain

from . import engine, grid, large, portal, register, terrain

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(engine.calculation, engine.sampling, engine.million_samples, engine.files),
        *(portal.wizard, portal.reports, portal.start_and_weight, portal.load),
        *(portal.load_on_postgresql, portal.load_when_sticky),
        grid.grid,
        *(large.largest_calculation, large.largest_report, large.beside_the_largest, register.register),
        *(terrain.rockfall, terrain.largest_grid, terrain.upload_to_map, terrain.rain_on_the_grid),
    )
}


def run(name):
    missed = False
    for label, value, unit, target in BENCHMARKS[name]():
        missed |= (miss := target is not None and value > target)
        measured, wanted = f"{plain(value, 3)} {unit}".strip(), "" if target is None else f"{target:,} {unit}".strip()
        print(f"| {label} | {measured} | {wanted} |" + " MISSED" * miss, flush=True)
    return missed


if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    if len(names) == 1:
        sys.exit(run(names[0]))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Measured | Target |\n|---|---|---|", flush=True)
    sys.exit(max(subprocess.run([sys.executable, "-m", "tests.benchmarks", name]).returncode for name in names))
