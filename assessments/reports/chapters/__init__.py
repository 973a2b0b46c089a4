"""What a report says, in the order that a client reads it."""

from collections.abc import Callable

from assessments.engine import JsonObject, Result
from assessments.findings.results import Findings
from assessments.reports.description import Chapter, Report, is_upright
from assessments.reports.issue import Issue

from . import appendices, certainty, closing, front, options, results, site, terrain


def describe(
    document: JsonObject, result: Result, issue: Issue, picture: Callable[[str], bytes] | None = None
) -> Report:
    """`picture` reads an image by its hash. Without it, the report lists the captions only."""
    findings, cover = Findings(document, result), front.cover(document, issue)
    named = [*(photo["sha256"] for photo in document.get("photographs") or ()), cover.logo]
    named += [run.held.get("map_sha256") for run in findings.terrain]
    pictures = {sha256: picture(sha256) for sha256 in named if sha256 and picture}
    inputs, working = appendices.inputs_and_working(findings)
    chapters = [
        Chapter("Summary", [*front.summary(findings, issue)], "front"),
        Chapter("Site and hazards", [*site.blocks(findings), *terrain.blocks(findings)]),
        Chapter("Results and evaluation", [*results.blocks(findings, issue)]),
        Chapter("Level of certainty", [*certainty.blocks(findings)]),
        Chapter("Mitigation options", [*options.blocks(findings)]),
        Chapter("Conclusions and recommendations", [*closing.conclusions(findings, issue)]),
        Chapter("Inputs and their basis", inputs, "appendix"),
        Chapter("Working", working, "appendix"),
        Chapter("Hazard identification worksheet", [*closing.worksheet(findings)], "appendix", landscape=True),
        Chapter("Declaration, review and versions", [*closing.record(findings, issue)], "appendix", role="record"),
    ]
    if chapters[-2].blocks:  # so that the record does not stand alone on a page turned back
        chapters[-1].landscape = True
    if drawings := site.drawings(findings):  # last, since each takes a page and would cut short the one before
        across = (first := pictures.get(drawings[0].sha256)) is not None and not is_upright(first)
        chapters.append(Chapter("Plans and drawings", drawings, "appendix", across, role="drawings"))
    footer = " · ".join(filter(None, (cover.firm, (document.get("job") or {}).get("number"))))
    present = [chapter for chapter in chapters if chapter.blocks]
    return Report(cover, front.status(issue), footer or "Assessment of risk to life", present, pictures)
