"""The terrain runs that inputs came from: each one's map, profile and figures."""

from collections.abc import Iterator

from assessments.findings.results import Findings
from assessments.findings.terrain_used import Used
from assessments.reports.description import Block, Bullets, Cell, Column, Figure, Heading, Paragraph, Table, bold

from .drawing import chart
from .tables import plain_table


def blocks(findings: Findings) -> Iterator[Block]:
    printed: list[object] = []  # floods are compared with each other, so each has the same chart and table
    for run in findings.terrain:
        origin = run.held["origin"]
        yield Heading(f"Terrain study: {run.name}")
        yield Paragraph(f"{origin['settings']} {run.kind.leaves_out}")
        if run.held.get("warnings"):
            yield Bullets(run.held["warnings"])
        yield _table(run)
        grid = f"{run.held['grid']}. Its SHA-256 is {origin['grid_sha256']}. Engine {origin['engine_version']}."
        yield Figure(f"{run.name}: {run.kind.shows}", sha256=run.held.get("map_sha256", ""), note=grid)
        for place, charts in run.profiles:
            yield from (chart(each, 185, f"{each.title}: {place}") for each in charts)
        yield from (chart(each, 230) for each in run.charts if each not in printed)
        if (listing := run.held.get("listing")) and listing not in printed:
            yield plain_table(listing["title"], listing["columns"], listing["rows"])
        printed += [*run.charts, listing]


def _table(run: Used) -> Table:
    rows: list[list[Cell]] = [[line.name if line.is_section else bold(line.name), *line.cells] for line in run.lines]
    columns = [Column("Place", 2.2), *(Column(each, 1.7 if len(each) > 8 else 1.1) for each in run.headings)]
    return Table(f"{run.name}: what reaches each place", columns, rows, run.kind.note)
