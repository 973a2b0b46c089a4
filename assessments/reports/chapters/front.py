"""The cover and the summary."""

import re
from collections.abc import Iterator
from datetime import date

from assessments.engine import JsonObject
from assessments.findings import prose
from assessments.findings.results import Findings
from assessments.findings.verdicts import LEADING_HAZARDS
from assessments.reports.description import Block, Cover, Heading, Headline, Headlines, Paragraph, Prose, bold
from assessments.reports.issue import Issue, day, follows, with_qualifications

from .results import hazard_shares, notes_on

LONGEST_IN_SUMMARY = 4_500  # characters: about a page
MOST_CAVEATS = 4


def status(issue: Issue) -> str:
    standing = "Approved" if issue.approval else "Approval revoked" if issue.revoked else "DRAFT: not approved"
    parts = (issue.is_a_copy and "Unsigned copy", standing, issue.revision and f"Revision {issue.revision.number}")
    return " · ".join(part for part in parts if part)


def _position(site: JsonObject) -> str:
    north, east = site.get("latitude"), site.get("longitude")
    if north is None or east is None:
        return ""
    return f"Latitude {abs(north):.9g}° {'NS'[north < 0]}, longitude {abs(east):.9g}° {'EW'[east < 0]}"


def cover(document: JsonObject, issue: Issue) -> Cover:
    site, job, firm = document.get("site") or {}, document.get("job") or {}, issue.firm or {}
    author, checker, approval = issue.author or issue.practitioner, issue.checker, issue.approval
    number = f", revision {issue.revision.number}" if issue.revision else ""
    reviewer = " of ".join(filter(None, map(approval.reviewer.get, ("name", "organisation")))) if approval else ""
    particulars = {
        "Client": job.get("client"),
        "Client reference": site.get("client_reference"),
        "Job number": job.get("number"),
        "Location": "; ".join(filter(None, (site.get("location"), _position(site)))),
        "Inspected": job.get("inspected"),
        "Prepared by": author and with_qualifications(author),
        "Checked by": checker and f"{with_qualifications(checker)}, on {day(date.fromisoformat(checker['at'][:10]))}",
        "Submitted": issue.revision and day(issue.revision.submitted_at),
        "Approved as sound": approval and f"{day(approval.decided_at)}, by {reviewer}",
        "Reassess by": approval and day(approval.reassess_by),
        "Reference": issue.reference and issue.reference + number,
        "Follows": issue.reassessment and (earlier := follows(issue.reassessment))[0].upper() + earlier[1:],
        "Issued": day(issue.at),
    }
    stamp = None if approval else ("DRAFT", "This report has not been approved.")
    if issue.revoked:
        stamp = "UNSIGNED COPY, " * issue.is_a_copy + "REVOKED", "The approval of this revision has been revoked."
    elif issue.is_a_copy:
        stamp = "UNSIGNED COPY" + ", DRAFT" * (not approval), "Only the signed PDF is the report of record."
    return Cover(
        document["title"],
        ", ".join(filter(None, (site.get("name"), site.get("park")))),
        [(label, str(text)) for label, text in particulars.items() if text],
        stamp,
        firm.get("name") or (issue.practitioner or {}).get("organisation", ""),
        firm.get("address", ""),
        firm.get("logo", ""),
    )


def _headlines(findings: Findings) -> Headlines:
    individual, societal, depends_on = findings.individual, findings.societal, findings.qualifications
    odds = f" ({individual['odds']})" if individual["odds"] else ""
    words = f"The annual chance of death for {individual['person']}. {individual['comparison']}"
    figure = [bold(individual["figure"]), f" a year{odds}"]
    first = Headline("Individual risk", individual["verdict"], figure, words, depends_on["individual"])
    if societal and societal.get("f"):
        words = f"The annual chance of N or more deaths, at the worst point of the F-N curve. {societal['comparison']}"
        if societal["governing"]["n"] % 1:
            words += " N is the average number of deaths in such an event, so it need not be whole."
        figure = [bold(societal["f"]), f" a year at N = {societal['n']}"]
    else:
        words, figure = societal["comparison"] if societal else findings.not_assessed, []
    judged = societal["verdict"] if societal else None
    return Headlines([first, Headline("Societal risk", judged, figure, words, depends_on["societal"])])


def outdated(issue: Issue) -> Iterator[Block]:
    if issue.outdated:
        yield Paragraph([bold("These conclusions and recommendations are out of date. "), issue.outdated], "warning")


def _caveats(findings: Findings) -> Iterator[Block]:
    """The warnings that a risk may be higher than is stated."""
    found = [warning for warning in findings.warnings if "understated" in warning["message"]]
    for run in findings.terrain:
        doubts = [each for each in run.held.get("warnings", ()) if "understated" in each]
        doubts += ["It is not calibrated to mapped boulders."] * (run.held["origin"].get("calibrated") is False)
        if doubts:
            yield Paragraph([bold(f"The terrain run “{run.name}”. "), " ".join(doubts)], "warning")
    messages = list(dict.fromkeys(warning["message"] for warning in found))
    shown = [warning for warning in found if warning["message"] in messages[:MOST_CAVEATS]]
    yield from (Paragraph(note, "warning") for note in notes_on(shown, findings))
    if len(shown) < len(found):
        yield Paragraph("Chapter 2 has more reasons why a risk may be understated.", "warning")


def _opening(text: str) -> str:
    """All of it; or else the whole paragraphs that fit, or lines, or sentences. It never ends on a heading."""
    for gap in (r"(?<=\S)[ \r]*\n\s*\n", r"(?<=\S)[ \r]*\n", r"(?<=[.?!]) +(?=[A-Z])"):
        ends = [found.start() for found in re.finditer(gap, text[:LONGEST_IN_SUMMARY])]
        for end in reversed(ends) if len(text) > LONGEST_IN_SUMMARY else ():
            if prose.blocks(text[:end])[-1].kind != "heading":
                return text[:end]
    return text


def summary(findings: Findings, issue: Issue) -> Iterator[Block]:
    document, criteria = findings.document, findings.result["criteria"]
    yield _headlines(findings)
    yield from _caveats(findings)
    yield from (Paragraph(message, "warning") for message in issue.outdated_inputs)
    if findings.burnt_year:
        yield Paragraph([bold(findings.burnt_year), " The verdicts above are not for such a year."])
    notes = (
        findings.any_tolerable and "A tolerable risk must still be made as low as reasonably practicable (ALARP).",
        issue.approval and "Approval means that the assessment is sound, not that the risk is acceptable.",
        findings.certainty and f"The level of certainty is {findings.certainty.lower()}.",
        f"Criteria: {criteria['name']}, version {criteria['version']}, {criteria['development']} development.",
        findings.warnings and "Chapter 2 has notes on the calculation.",
    )
    yield Paragraph(" ".join(note for note in notes if note), "help")
    if issue.reassessment:
        yield Paragraph(issue.reassessment.summary)
    if findings.worst_section:
        yield Paragraph(bold(findings.worst_section))
    if findings.has_minor_hazards and not findings.worst_section:
        yield hazard_shares(findings, LEADING_HAZARDS)
    elif len(findings.hazards) > 1 and not findings.worst_section:
        yield Paragraph(findings.leading_hazard)
    yield from outdated(issue)
    for name in ("conclusions", "recommendations"):
        if text := document.get(name):
            yield Heading(name.capitalize())
            yield Prose(opening := _opening(text))
            if opening.strip() != text.strip():
                section = 5 if findings.options else 4
                yield Paragraph(bold(f"The {name} continue in section {section}, which gives them in full."))
    if findings.recommended:
        said = "The recommended option is ", bold(findings.recommended["name"]), f". {findings.shortfall}".strip()
        yield Paragraph([*said], "warning") if findings.shortfall else Paragraph([*said])
