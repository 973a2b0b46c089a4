"""Long tables and working, a page at a time. Each has its own parameter in the query; paper has them whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import template

from assessments.drafts.answers import Group
from assessments.findings import answer_tables, working_tables
from assessments.findings.paging import pages_of_working

register = template.Library()
ROWS_A_PAGE = 100
# Up to these, answers and working are set out in full. Past them, they are rows that open.
MOST_GROUPS_IN_FULL, MOST_EXPOSURES_IN_FULL = 18, 4


@dataclass
class Paged:
    name: str
    titles: Sequence[str]
    number: int = 1
    items: Sequence[Any] = ()
    tables: Sequence[Any] = ()  # the items, if they are too many to set out in full

    @property
    def previous(self) -> int:
        return self.number - 1

    @property
    def next(self) -> int:
        return self.number + 1 if self.number < len(self.titles) else 0


def _asked_for(context: template.Context, name: str, titles: Sequence[str]) -> Paged:
    wanted = context["request"].GET.get(name, "")
    return Paged(name, titles, max(min(int(wanted[:9]), len(titles)), 1) if wanted.isdecimal() else 1)


@register.simple_tag(takes_context=True)
def paged(context: template.Context, name: str, items: Sequence[Any], size: int) -> Paged:
    if len(items) <= size:
        return Paged(name, (), items=items)
    starts = range(0, len(items), size)
    found = _asked_for(context, name, [f"{n + 1:,} to {min(n + size, len(items)):,} of {len(items):,}" for n in starts])
    found.items = items[starts[found.number - 1] :][:size]
    return found


@register.simple_tag(takes_context=True)
def paged_answers(context: template.Context, groups: Sequence[Group]) -> Paged:
    """A reviewer's links lead to answers that are flagged or commented on, so those are on every page."""
    if len(groups) <= MOST_GROUPS_IN_FULL:
        return Paged("answers", (), items=groups)
    rows = answer_tables.rows_of(groups)
    found = paged(context, "answers", rows, ROWS_A_PAGE)
    if found.titles and "flagged_first" in context:
        shown, linked = set(map(id, found.items)), {*context["threads"], *context["flagged_first"]}
        found.items = [row for row in rows if id(row) in shown or linked & row.addresses]
    found.tables = answer_tables.in_tables(found.items)
    return found


@register.simple_tag(takes_context=True)
def tags_of(context: template.Context, row: answer_tables.Row) -> list[str]:
    """Only a revision's page shows flags and threads among the answers."""
    return row.tags(context["flagged"], context["threads"]) if "revision" in context else row.tags((), ())


@register.simple_tag(takes_context=True)
def paged_working(context: template.Context) -> Paged:
    """Of `findings`; or of `kept`, for a result that came without its working."""
    findings, kept = context["findings"], context.get("kept")
    pages = [] if kept else pages_of_working(findings.result["working"])
    titles = kept.contents if kept else [page.title for page in pages]
    found = _asked_for(context, "working", [f"{n} of {len(titles)}: {title}" for n, title in enumerate(titles, 1)])
    found.items = findings.with_given(kept.working(found.number - 1) if kept else pages[found.number - 1].sections)
    if findings.exposures > MOST_EXPOSURES_IN_FULL:
        found.tables = working_tables.in_tables(found.items, findings.result)
    return found
