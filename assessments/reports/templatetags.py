"""A report's blocks in HTML, for the PDF."""

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from assessments.findings.prose import as_html

from .description import Cell, Prose, Run, runs, verdict

register = template.Library()
register.filter("verdict_run", verdict)


def _html(run: Run) -> str:
    html = escape(run.text).replace("\n", "<br>").replace(" × 10", "\xa0×\xa010")
    html = f"<{run.script}>{html}</{run.script}>" if run.script else html
    tag = "b" if run.bold else "span"
    return f'<{tag} class="{run.tone}">{html}</{tag}>' if run.tone else f"<b>{html}</b>" if run.bold else html


@register.filter
def typeset(cell: Cell) -> SafeString:
    if isinstance(cell, Prose):
        return mark_safe(as_html(cell.text) + _html(Run(cell.detail, tone="detail")) * bool(cell.detail))
    # After a line that only just fits, a space would make WeasyPrint break it at its first word.
    return mark_safe("".join(map(_html, runs(cell))).rstrip(" "))


@register.filter
def kind(block: object) -> str:
    return type(block).__name__.lower()
