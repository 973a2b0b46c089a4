"""Long tables and working, a page at a time. Each has its own parameter in the query; paper has them whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import template

from assessments.drafts.answers import Group
from assessments.findings.paging import pages_of_working

register = template.Library()
GROUPS_A_PAGE = 200


@dataclass
class Paged:
    name: str
    titles: Sequence[str]
    number: int = 1
    items: Sequence[Any] = ()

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
    if context.get("printed") or len(items) <= size:
        return Paged(name, (), items=items)
    starts = range(0, len(items), size)
    found = _asked_for(context, name, [f"{n + 1:,} to {min(n + size, len(items)):,} of {len(items):,}" for n in starts])
    found.items = items[starts[found.number - 1] :][:size]
    return found


@register.simple_tag(takes_context=True)
def paged_answers(context: template.Context, groups: Sequence[Group]) -> Paged:
    """A reviewer's links lead to answers that are flagged or commented on, so those are on every page."""
    found = paged(context, "answers", groups, GROUPS_A_PAGE)
    if found.titles and "flagged_first" in context:
        shown, linked = set(map(id, found.items)), {*context["threads"], *context["flagged_first"]}
        found.items = [
            group
            for group in groups
            if id(group) in shown or linked & {group.node.address, *(answer.address for answer in group.answers)}
        ]
    return found


@register.simple_tag(takes_context=True)
def paged_working(context: template.Context) -> Paged:
    """Of `findings`; or of `kept`, for a result that came without its working."""
    findings, kept = context["findings"], context.get("kept")
    pages = [] if kept else pages_of_working(findings.result["working"])
    titles = kept.contents if kept else [page.title for page in pages]
    found = _asked_for(context, "working", [f"{n} of {len(titles)}: {title}" for n, title in enumerate(titles, 1)])
    found.items = findings.with_given(kept.working(found.number - 1) if kept else pages[found.number - 1].sections)
    return found
