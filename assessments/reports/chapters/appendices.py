"""The inputs and the working: whole, or else abridged to the parts that matter most.

The largest document would fill over a thousand pages, and take many gigabytes to lay out.
"""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from assessments.drafts.answers import Group
from assessments.engine import JsonObject, Result
from assessments.findings.results import Findings
from assessments.reports.description import Band, Block, Cell, Paragraph, Prose, Table, bold, runs, text_of

from . import inputs, working
from .results import MOST_POINTS

ROOM = 12_000  # in each appendix, as `_weight` counts: up to some 50 pages and 300 MB
_STOPS = Paragraph("This appendix has no room for the rest, which riskportal shows.", "warning")
_OF_ONE_PART = re.compile(r"^Deaths a year left |, afterwards\. ")
_Appendices = tuple[list[Block], list[Block]]


def inputs_and_working(findings: Findings) -> _Appendices:
    stated, worked = _set_out(findings, findings.groups, findings.working)
    if not _fit((stated, worked)):
        stated, worked = _abridged(findings)
    # With room of their own, since the chapter on the options points to them.
    return [*stated, *_until_full(inputs.of_options_and_imports(findings))], worked


def _abridged(findings: Findings) -> _Appendices:
    ranked, sections = _elements(findings), [_shortened(each, findings.result) for each in findings.working]
    for most in (len(ranked), *(count for count in (32, 24, 16, 12, 8, 6, 4, 3, 2, 1) if count < len(ranked))):
        left_out = set(ranked[most:])
        groups = [each for each in findings.groups if _part(each.node.address) not in left_out]
        stated, worked = _set_out(
            findings, groups, [each for each in sections if _part(each["address"]) not in left_out]
        )
        if _fit((stated, worked)):
            break
    kept = f"This appendix has {most} of the {len(ranked)} elements at risk, chosen as the worst. " * bool(left_out)
    lines = (
        "An option's working gives only its totals. " * bool(findings.options)
        + "That of a long F-N curve gives only the governing point and the one before it. "
        + "So some terms of a sum are not printed. "
    )
    return [_notice(kept), *stated] if kept else stated, [_notice(kept + lines), *worked]


def _set_out(findings: Findings, groups: Sequence[Group], sections: Sequence[JsonObject]) -> _Appendices:
    return [*_until_full(inputs.blocks(findings, groups))], [*_until_full(working.blocks(findings, sections))]


def _fit(appendices: _Appendices) -> bool:
    return all(blocks[-1] is not _STOPS for blocks in appendices)


def _weight(cells: Iterable[Cell]) -> int:
    """Layout takes memory for each cell, each change of type within one, and each line."""
    return sum(
        (1 if isinstance(cell, Prose) else max(len([*runs(cell)]), 1)) + len(text_of(cell)) // 100 for cell in cells
    )


def _until_full(blocks: Iterable[Block]) -> Iterator[Block]:
    room = ROOM
    for block in blocks:
        if isinstance(block, Table):
            spent = [*accumulate(_weight([row.words] if isinstance(row, Band) else row) for row in block.rows)]
            if 0 < (rows := bisect(spent, room)) < len(spent):
                yield replace(block, rows=block.rows[:rows])
            room -= max(spent, default=0)
        else:
            room -= _weight([block if isinstance(block, Prose) else ""])
        if room < 0:
            yield _STOPS
            return
        yield block


def _part(address: str) -> str:
    """The element, or other part, that holds it."""
    return ".".join(address.split(".")[:2])


def _elements(findings: Findings) -> list[str]:
    """Where the person most at risk runs most of that risk, then the others by their expected deaths."""
    found, person = findings.result["elements"], findings.result["individual"]["person"]
    theirs = [each["key"] for each in findings.document["elements"] if each["individual"]["key"] == person]
    first = max(theirs, key=lambda key: found[key]["individual"]["risk"])
    deaths = {
        key: sum(pair["f"] * pair["n"] for hazard in element["hazards"].values() for pair in hazard["pairs"])
        for key, element in found.items()
    }
    return [f"elements.{key}" for key in sorted(found, key=lambda key: (key != first, -deaths[key]))]


def _shortened(section: JsonObject, result: Result) -> JsonObject:
    """Without an option's lines for each hazard and element, or most points of a long F-N curve."""
    figures = section["figures"]
    if section["address"].startswith("options."):
        return section | {"figures": [each for each in figures if not _OF_ONE_PART.search(each["label"])]}
    points = [figure for figure in figures if figure["symbol"] == "F_C"]
    if len(points) <= MOST_POINTS:
        return section
    judged = result["elements"].get(section["address"].removeprefix("elements."), result)["societal"]
    governing = ((judged or {}).get("governing") or {}).get("f")
    at = next((index for index, figure in enumerate(points) if figure["value"] == governing), -1)
    left_out = {figure["label"] for index, figure in enumerate(points) if index not in (at - 1, at)}
    return section | {"figures": [each for each in figures if each["label"].partition(", group ")[0] not in left_out]}


def _notice(how: str) -> Paragraph:
    rest = "The results allow for everything. The rest is in riskportal, and follows from the PDF's attached document."
    return Paragraph([bold("The assessment is too large to print whole. "), how, rest], "warning")
