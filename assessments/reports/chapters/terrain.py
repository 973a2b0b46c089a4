"""The terrain runs that inputs came from: each one's map, profile and figures."""

from collections.abc import Iterator

from assessments.findings.results import Findings
from assessments.findings.terrain_runs import Used
from assessments.reports.description import Block, Bullets, Cell, Column, Figure, Heading, Paragraph, Table, bold

from .drawing import chart


def blocks(findings: Findings) -> Iterator[Block]:
    for run in findings.terrain:
        origin = run.held["origin"]
        yield Heading(f"Terrain study: {run.name}")
        yield Paragraph(f"{origin['settings']} {run.leaves_out}")
        if run.held.get("warnings"):
            yield Bullets(run.held["warnings"])
        grid = f"{run.held['grid']}. Its SHA-256 is {origin['grid_sha256']}. Engine {origin['engine_version']}."
        yield Figure(f"{run.name}: where the paths go", sha256=run.held.get("map_sha256", ""), note=grid)
        yield _table(run)
        for place, charts in run.profiles:
            yield from (chart(each, 185, f"{each.title}: {place}") for each in charts)
        if run.fit:
            yield chart(run.fit, 230)


def _table(run: Used) -> Table:
    rows: list[list[Cell]] = [[line.name if line.is_section else bold(line.name), *line.cells] for line in run.lines]
    columns = [Column("Place", 2.2), *(Column(each, 1.7 if each == "Its range" else 1.1) for each in run.headings)]
    return Table(f"{run.name}: what reaches each place", columns, rows, run.note)
