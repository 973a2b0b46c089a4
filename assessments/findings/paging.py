"""Long working, cut into pages."""

from collections.abc import Iterator
from typing import NamedTuple

from assessments.engine.result import Section

FIGURES_A_PAGE = 450


class WorkingPage(NamedTuple):
    title: str
    sections: list[Section]


def _in_pieces(section: Section) -> Iterator[Section]:
    """The F-N curve of a large site has a line for each of thousands of points."""
    figures = section["figures"]
    for start in range(0, len(figures) or 1, FIGURES_A_PAGE):
        end = start + FIGURES_A_PAGE
        yield {
            **section,
            "heading": section["heading"] + " (continued)" * bool(start),
            "figures": figures[start:end],
            "exhibits": section["exhibits"] if end >= len(figures) else [],
        }


def pages_of_working(working: list[Section]) -> list[WorkingPage]:
    pages: list[WorkingPage] = []
    room = 0
    for piece in (piece for section in working for piece in _in_pieces(section)):
        size = len(piece["figures"]) + 10 * len(piece["exhibits"])
        if size > room or not pages:
            pages.append(WorkingPage(piece["heading"], []))
            room = FIGURES_A_PAGE
        pages[-1].sections.append(piece)
        room -= size
    return pages
