"""The risks against their limits, and where they come from."""

import re
from collections.abc import Iterator

from assessments.engine import JsonObject
from assessments.engine.working.notation import listed, scientific, spelt
from assessments.findings.matters import matters
from assessments.findings.results import Findings
from assessments.findings.wording import percent
from assessments.reports.description import (
    Block,
    Bullets,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Table,
    Words,
    bold,
    detail,
    verdict,
)
from assessments.reports.issue import Issue, follows

from .drawing import chart, drawn

# What a warning asks of whoever is filling in the form.
_ADVICE = re.compile(r"(?<=\.) (?:Check|Say|Give|Narrow|Take|Work it|If it would|A return period is)\b[^.]*\.$")
MOST_POINTS, MOST_RANKED = 30, 30  # of the curve, and of the hazards


def blocks(findings: Findings, issue: Issue) -> Iterator[Block]:
    yield from _individual(findings)
    yield from _societal(findings)
    yield from _sections(findings)
    if len(findings.hazards) > 1:
        yield Heading("Risk by hazard")
        yield Paragraph(f"{findings.leading_hazard} {findings.worse_together}", "lead-in")
        yield hazard_shares(findings, MOST_RANKED * 2 // 3 if len(findings.hazards) > MOST_RANKED else None)
    if len(findings.elements) > 1:
        columns = [
            Column("Element at risk", 2),
            Column("Individual risk a year"),
            Column("Its verdict"),
            Column("Societal verdict"),
        ]
        rows: list[list[Cell]] = [
            [e["name"], e["figure"], verdict(e["individual"]["verdict"]), verdict((e["societal"] or {}).get("verdict"))]
            for e in findings.elements
        ]
        yield Table("Each element on its own", columns, rows)
    if earlier := issue.reassessment:
        yield Heading("Since the last approval")
        yield Paragraph(f"This assessment follows {follows(earlier)}.", "lead-in")
        sides = Column("Last approved"), Column("Now")
        yield Table("The last approved figures beside the new", [Column("", 1.5), *sides], earlier.figures)
        if earlier.changes:
            yield Table("What changed", [Column("Input", 1.5), *sides], earlier.changes)
    if notes := list(notes_on(findings.warnings, findings)):
        yield from (Heading("Notes on the calculation"), Bullets(notes))


def _depends_on(findings: Findings, risk: str) -> Words:
    return bold(f" {words}") if (words := findings.qualifications[risk]) else ""


def _individual(findings: Findings) -> Iterator[Block]:
    found, scale = findings.individual, findings.scale
    yield Heading("Individual risk (step 14)")
    words = f". The risk to {found['person']} is {found['figure']} a year. {found['comparison']}"
    yield Paragraph([verdict(found["verdict"]), words, _depends_on(findings, "individual")], "lead-in")
    note = "The bracket runs from the 5th to the 95th percentile." if scale["spread"] else ""
    svg = drawn("scale.svg", scale=scale, findings=findings)[0]
    yield Figure("Individual risk against its limits", svg, width_mm=130, note=note)


def _societal(findings: Findings) -> Iterator[Block]:
    yield Heading("Societal risk (step 15)")
    pll = Paragraph(f"The potential loss of life (PLL), or the expected deaths a year, is {findings.total_pll}")
    if not (found := findings.societal):
        yield from (Paragraph([verdict(None), ". ", findings.not_assessed, _depends_on(findings, "societal")]), pll)
    else:
        worst = (
            f"At the worst point of the curve, F is {found['f']} a year at N = {found['n']}. " if "f" in found else ""
        )
        words = f". {worst}{found['comparison']}"
        yield from (Paragraph([verdict(found["verdict"]), words, _depends_on(findings, "societal")]), pll)
        yield chart(findings.fn_chart, 330, "The F-N chart: the annual chance F of N or more deaths")
    if curve := findings.curve:
        worst_point = (found["n"], found["f"]) if found and "f" in found else None
        step = -(-len(curve) // MOST_POINTS)
        # Most points of a long curve are fractions of a death, which would crowd out the few that are not.
        whole = [index for index, point in enumerate(found["curve"] if found else ()) if point["n"] >= 1]
        chosen = {*range(0, len(curve), step), *whole * (len(whole) <= MOST_POINTS // 2)}
        shown = [point for index, point in enumerate(curve) if index in chosen or point[:2] == worst_point]
        rows: list[list[Cell]] = [[n, f, limit, verdict(judged)] for n, f, limit, judged in shown]
        note = f"These are {len(shown)} of its {len(curve):,} points, with the worst." * (step > 1)
        columns = [Column("Deaths, N"), Column("Cumulative F a year"), Column("Tolerable limit"), Column("Verdict")]
        yield Table("The points of the F-N curve", columns, rows, note)


def _share(share: float, risk: float) -> Words:
    return f"{scientific(risk)} ({percent(share)})"


def _individual_heading(findings: Findings) -> Words:
    several = any(hazard["to_another"] for hazard in findings.hazards)
    return f"Individual risk a year, to {findings.individual['name']}" if several else "Individual risk a year"


def _to_another(risk: float, part: JsonObject) -> Words:
    return detail(f"{scientific(risk)} to {part.get('most_at_risk', 'someone else')}")


def _subtotals(findings: Findings, what: str, rows: list[JsonObject], order: str) -> Table:
    columns: dict[Column, list[Cell]] = {
        Column(what, 1.3): [bold(row["name"]) if row.get("worst") else row["name"] for row in rows],
        Column("Chainage", 1.1): [row.get("chainage", "") for row in rows],
        Column(_individual_heading(findings), 1.2): [
            [
                _share(row["individual_share"], row["individual_risk"]),
                _to_another(row["highest_individual_risk"], row) if row["to_another"] else "",
            ]
            for row in rows
        ],
        Column("PLL a year", 1.2): [_share(row["pll_share"], row["pll"]) for row in rows],
        Column("PLL in 100 m"): [scientific(row["pll_per_100_m"]) if row.get("length_m") else "" for row in rows],
    }
    shown = {column: cells for column, cells in columns.items() if any(cells)}
    return Table(
        f"Risk by {what.lower()}, {order}, with each one's share", list(shown), list(zip(*shown.values(), strict=True))
    )


def _sections(findings: Findings) -> Iterator[Block]:
    if findings.sections:
        yield Heading("Risk by section")
        yield Paragraph([bold(findings.worst_section), " ", " ".join(findings.about_the_sections)], "lead-in")
        charts = findings.section_charts
        yield from (chart(each, 200, note=findings.section_caption * (each is charts[-1])) for each in charts)
        yield _subtotals(findings, "Section", findings.section_rows, "in order along the site")
    if findings.size_rows:
        if not findings.sections:
            yield Heading("Risk by size")
        yield _subtotals(findings, "Size", findings.size_rows, "smallest first")


def hazard_shares(findings: Findings, most: int | None = None) -> Table:
    hazards, alone = findings.hazards[:most], findings.each_alone
    columns = [Column("Hazard", 2.1), Column(_individual_heading(findings), 1.35), Column("PLL a year", 1.35)]
    risks = ["individual", *(["societal"] if findings.societal else [])] if alone else []
    columns += [Column(f"{risk.capitalize()} verdict, on its own", 1.35) for risk in risks]
    rows: list[list[Cell]] = [
        [
            hazard["name"],
            [
                _share(hazard["individual_share"], hazard["individual_risk"]),
                _to_another(hazard["alone"]["individual"]["risk"], hazard) if hazard["to_another"] else "",
            ],
            _share(hazard["pll_share"], hazard["pll"]),
            *(verdict(hazard["alone"][risk]["verdict"]) for risk in risks),
        ]
        for hazard in hazards
    ]
    totals = "All together", findings.individual["figure"], scientific(findings.result["pll"]["value"])
    rows.append([*map(bold, totals), *(verdict(getattr(findings, risk)["verdict"]) for risk in risks)])
    which = f"The worst {spelt(most)} of the {len(findings.hazards)} hazards" if most else "The hazards"
    return Table(f"{which}, ranked by potential loss of life (PLL), with each one's share", columns, rows)


def notes_on(warnings: list[JsonObject], findings: Findings) -> Iterator[Words]:
    """The method is said to depart from the guideline where it is described."""
    said = [
        warning | {"message": _ADVICE.sub("", warning["message"])}
        for warning in warnings
        if warning["code"] != "method_departs"
    ]
    for matter in matters(said, findings.result):
        cases = [
            [
                bold(f"{places}. ") if (places := listed([flag["label"] for flag in case.places])) else "",
                f"{case.words} ".lstrip(),
            ]
            for case in matter.cases
        ]
        apart = "\n" if sum(bool(case.words) for case in matter.cases) > 1 else ""
        yield [
            [[apart * bool(index), case] for index, case in enumerate(cases)],
            matter.words and [apart, matter.words],
        ]
