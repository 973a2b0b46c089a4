"""How sure the result is."""

from collections.abc import Iterator

from assessments.engine.working.notation import plain, scientific
from assessments.findings.results import Findings
from assessments.findings.wording import percent
from assessments.reports.description import Block, Bullets, Column, Figure, Heading, Paragraph, Prose, Table, bold

from .drawing import drawn


def blocks(findings: Findings) -> Iterator[Block]:
    rated = ["The level of certainty is ", bold(findings.certainty.lower()), "."]
    yield Paragraph(rated if findings.certainty else "The level of certainty has not been rated.")
    if basis := findings.document.get("certainty_basis"):
        yield Prose(basis)
    for each in findings.tipping_points:
        yield Heading(f"What would change the verdict on {each['title'].lower()}", 3)
        nothing = Paragraph("None of the main inputs, within the values that it could plausibly take.")
        yield Bullets(each["sentences"]) if each["sentences"] else nothing
    if sampled := findings.result.get("uncertainty"):
        yield Heading("The ranges of the inputs")
        drawn_from = f"The ranges were sampled {plain(sampled['samples'])} times, with seed {sampled['seed']}."
        yield Paragraph(f"{drawn_from} {findings.inputs_varied} The best estimate decides the verdict.", "lead-in")
        if findings.unaffected:
            yield Paragraph(findings.unaffected)
        if chances := [[name, *map(percent, row)] for name, row in findings.chances]:
            columns = [Column(heading) for heading in ("", "Acceptable", "Tolerable", "Unacceptable")]
            yield Table("The chance of each verdict", columns, chances)
        if spreads := [[name, *map(scientific, row)] for name, row in findings.spreads]:
            columns = [Column(heading) for heading in ("", "Mean", "5th percentile", "Median", "95th percentile")]
            yield Table("The spread of the risks, a year", columns, spreads)
    for tornado in findings.tornadoes:
        caption = f"{tornado['title']}: the inputs that matter most, ranked by their effect"
        note = "Each bar takes one input from its low to its high value. The line is the best estimate."
        yield Figure(caption, drawn("tornado.svg", tornado=tornado)[0], width_mm=125, note=note)
