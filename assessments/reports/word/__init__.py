"""The report as a Word file: an unsigned copy, with real styles, tables and captions."""

import io
from collections.abc import Callable
from dataclasses import replace

from assessments.engine import JsonObject, Result
from assessments.reports.chapters import describe
from assessments.reports.issue import Issue


def render(
    document: JsonObject, result: Result, issue: Issue, photograph: Callable[[str], bytes] | None = None
) -> bytes:
    from .writer import Writer  # python-docx is slow to import

    writer = Writer(describe(document, result, replace(issue, is_a_copy=True), photograph))
    writer.write().save(content := io.BytesIO())
    return content.getvalue()
