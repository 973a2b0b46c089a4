"""The conclusions, the worksheet and the record."""

from collections.abc import Iterator
from datetime import date

from assessments.engine import VERSION
from assessments.findings.results import Findings
from assessments.reports.description import Block, Cell, Column, Heading, Paragraph, Prose, Table, bold, detail
from assessments.reports.issue import Issue, day, moment, with_qualifications

from .front import outdated


def conclusions(findings: Findings, issue: Issue) -> Iterator[Block]:
    yield from outdated(issue)
    for name in ("conclusions", "recommendations"):
        yield Heading(name.capitalize())
        yield Prose(text) if (text := findings.document.get(name)) else Paragraph("None are given.")
    if limitations := (issue.firm or {}).get("limitations"):
        yield from (Heading("Limitations"), Prose(limitations))


def worksheet(findings: Findings) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    for row in findings.worksheet:
        assessed = f"Assessed as: {', '.join(row['hazards'])}" * bool(row["hazards"])
        due = f"by {day(date.fromisoformat(row['due']))}" if row.get("due") else ""
        rows.append(
            [
                row["node"],
                [row["deviation"], detail(row["prompt"])],
                [row["cause"], detail(f"{row['frequency']} a year"), detail(assessed)],
                Prose(row["consequence"], row["harm"]),
                Prose(row.get("safeguards") or "None"),
                bold(row["level"]),
                Prose(row.get("action") or "", ", ".join(filter(None, (row.get("owner"), due)))),
            ]
        )
    headings = (
        "Part of the site",
        "Deviation",
        "Cause and frequency",
        "Consequence",
        "Safeguards",
        "Risk level",
        "Action",
    )
    if rows:
        columns = [Column(heading, 0.5 if heading == "Risk level" else 1) for heading in headings]
        note = "Risk levels come from a screening matrix of frequency and harm, which is not part of the guideline."
        yield Table("The hazards identified", columns, rows, note)


def record(findings: Findings, issue: Issue) -> Iterator[Block]:
    result, revision, head = findings.result, issue.revision, issue.audit_head
    if issue.declaration and issue.practitioner and revision:
        yield Paragraph(
            f"{issue.practitioner['name']} declared on {moment(revision.submitted_at)}: “{issue.declaration}”"
        )
    if approval := issue.approval:
        by = with_qualifications(approval.reviewer) + "," * bool(approval.reviewer.get("qualifications"))
        by += " (a colleague of its authors, who took no part in it)" * (
            approval.reviewer.get("capacity") == "colleague"
        )
        until = f"It is to be reassessed by {day(approval.reassess_by)}."
        yield Paragraph(f"{by} approved the assessment as sound on {moment(approval.decided_at)}. {until}")
        if approval.note:
            yield from (Heading("The reviewer's note", 3), Prose(approval.note))
    elif issue.revoked:
        yield Paragraph("This revision was approved, and that approval has been revoked.", "lead-in")
    else:
        yield Paragraph("This is a draft. It has not been approved by a reviewer.", "lead-in")
    signature = f"PAdES, by {issue.signer}." + (issue.verify_url and f" Check this file at {issue.verify_url}")
    attached = not issue.is_a_copy
    facts = {
        "Calculated by": f"riskportal engine {result['engine_version']}",
        "Report made by": f"riskportal {VERSION}, on {moment(issue.at)}",
        "Document": findings.document["format"] + ", attached to this PDF as assessment.json" * attached,
        "Revision SHA-256": revision and revision.sha256 + " (of the attached revision.json)" * attached,
        f"Audit trail, entry {head and head['sequence']}": head and head["sha256"],
        "Digital signature": signature if attached else "None. This copy can be edited, and cannot be verified.",
    }
    rows = [[label, str(text)] for label, text in facts.items() if text]
    yield Table("How this report was made", [Column(""), Column("", 3.6)], rows)
