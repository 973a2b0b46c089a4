"""Which words differ between two versions of an answer."""

import re
from difflib import SequenceMatcher
from itertools import takewhile

from django.utils.html import format_html, format_html_join

from assessments.drafts.comparison import Change, WholePart

# Runs of text, each with whether it changed. Joined, they are the text itself.
Runs = list[tuple[str, bool]]
# Matching takes time as the product of the lengths. Past this, all between the first and last change is marked.
MOST_PAIRS = 250_000
_WORD = re.compile(r"\s*(?:\w+(?:[.,'’]\w+)*|\S)|\s+")  # with the space before it; 0.25 is one word


def side_by_side(change: Change) -> tuple[str, str]:
    """What it was and what it is now, with the words that differ marked. A whole part has no words of its own."""
    if isinstance(change, WholePart):
        return "", ""
    if not (change.old and change.new):
        return change.old.in_full if change.old else "–", change.new.in_full if change.new else "Removed"
    was, now = marked(change.old.in_full, change.new.in_full)
    return _html(was, "<del>{}</del>"), _html(now, "<ins>{}</ins>")


def _html(runs: Runs, mark: str) -> str:
    return format_html_join("", "{}", ((format_html(mark, text) if differs else text,) for text, differs in runs))


def marked(old: str, new: str) -> tuple[Runs, Runs]:
    was, now = _WORD.findall(old), _WORD.findall(new)
    a, b = ([word.strip() for word in words] for words in (was, now))
    start = _shared(a, b)
    end = _shared(a[start:][::-1], b[start:][::-1])
    a, b = a[start : len(a) - end], b[start : len(b) - end]
    same = SequenceMatcher(None, a, b).get_matching_blocks()[:-1] if len(a) * len(b) <= MOST_PAIRS else []
    return (
        _runs(was, [(0, start), *((start + each.a, each.size) for each in same), (len(was) - end, end)]),
        _runs(now, [(0, start), *((start + each.b, each.size) for each in same), (len(now) - end, end)]),
    )


def _shared(a: list[str], b: list[str]) -> int:
    return sum(takewhile(bool, (x == y for x, y in zip(a, b, strict=False))))


def _runs(words: list[str], kept: list[tuple[int, int]]) -> Runs:
    """`kept` gives the start and length of each stretch that did not change."""
    runs, done = [], 0
    for start, length in kept:
        changed = "".join(words[done:start])
        space = changed[: len(changed) - len(changed.lstrip())]
        done = start + length
        runs += [(space, False), (changed.lstrip(), True), ("".join(words[start:done]), False)]
    return [run for run in runs if run[0]]
