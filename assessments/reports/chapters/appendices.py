"""The inputs and the working: whole, or else abridged to the parts that matter most.

The largest document would fill over a thousand pages, and take many gigabytes to lay out.
"""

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
_Appendices = tuple[list[Block], list[Block]]


def inputs_and_working(findings: Findings) -> _Appendices:
    found = _set_out(findings, findings.groups, findings.working)
    if _fit(found):
        return found
    elements, options = _elements(findings), _options(findings)
    sections = [_with_a_short_curve(each, findings.result) for each in findings.working]
    for most in (len(elements) + len(options), 32, 24, 16, 12, 8, 6, 4, 3, 2, 1):
        left_out = {*elements[most:], *options[most:]}
        groups = [each for each in findings.groups if _part(each.node.address) not in left_out]
        found = _set_out(findings, groups, [each for each in sections if _part(each["address"]) not in left_out])
        if _fit(found):
            break
    kept = f"It has the worst {most} of the {len(elements)} elements at risk. " * (
        most < len(elements)
    ) + f"It has {most} of the {len(options)} options, with any that is recommended. " * (most < len(options))
    curves = "Of a long F-N curve it has only the point that governs. " * (sections != findings.working)
    return [_abridged(kept), *found[0]] if kept else found[0], [_abridged(kept + curves), *found[1]]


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
    """The element or option that holds it."""
    return ".".join(address.split(".")[:2])


def _elements(findings: Findings) -> list[str]:
    """That with the highest individual risk, then the others by their expected deaths."""
    found = findings.result["elements"]
    highest = max(found, key=lambda key: found[key]["individual"]["risk"])
    deaths = {
        key: sum(pair["f"] * pair["n"] for hazard in element["hazards"].values() for pair in hazard["pairs"])
        for key, element in found.items()
    }
    return [f"elements.{key}" for key in sorted(found, key=lambda key: (key != highest, -deaths[key]))]


def _options(findings: Findings) -> list[str]:
    """That recommended, the cheapest tolerable, then the others by the lives that they save."""
    ranked = sorted(findings.options, key=lambda o: (o["recommended"], o["cheapest"], o["pll_saved"]), reverse=True)
    return [f"options.{option['key']}" for option in ranked]


def _with_a_short_curve(section: JsonObject, result: Result) -> JsonObject:
    """Of a long F-N curve, only the point that governs."""
    points = [figure for figure in section["figures"] if figure["symbol"] == "F_C"]
    if len(points) <= MOST_POINTS:
        return section
    societal = result["elements"].get(section["address"].removeprefix("elements."), result)["societal"]
    governing = ((societal or {}).get("governing") or {}).get("f")
    left_out = {figure["label"] for figure in points if figure["value"] != governing}
    return section | {"figures": [f for f in section["figures"] if f["label"].partition(", group ")[0] not in left_out]}


def _abridged(how: str) -> Paragraph:
    rest = (
        "The results allow for everything. riskportal shows the rest, which follows from the PDF's attached document."
    )
    return Paragraph([bold("The assessment is too large to print whole. "), how, rest], "warning")
