"""Showing numbers, equations and charts. Available in every template. Nothing here calculates a risk."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils import dateformat, timezone
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from assessments.charts import diagrams, interactive, vector
from assessments.charts.description import Chart, from_exhibit
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.document.json_files import fingerprint
from assessments.engine.working import notation
from assessments.findings.matters import matters
from assessments.findings.results import percent

register = template.Library()
register.filter("percent", percent)
register.filter("matters", matters)
register.filter("fingerprint", fingerprint)
register.filter("one_in", notation.one_in)
register.filter("scientific", notation.scientific)


@register.filter
def plain(value: Any, digits: int = 4) -> str:
    return notation.plain(value, digits) if isinstance(value, int | float) else value or ""


@register.filter
def money(value: float | None) -> str:
    """Whole units up to a million, then three digits."""
    if value is None:
        return "–"
    size, word = (1e9, "billion") if abs(value) >= 1e9 else (1e6, "million")
    return f"{notation.plain(value / size, 3)} {word}" if abs(value) >= 1e6 else f"{round(value):,}"


@register.filter
def day(value: date | str | None) -> str:
    if isinstance(value, str):
        return "/".join(reversed(value.split("-")))
    return (
        dateformat.format(timezone.localtime(value) if isinstance(value, datetime) else value, "j F Y") if value else ""
    )


@register.filter
def moment(value: datetime) -> str:
    return dateformat.format(timezone.localtime(value), "j F Y, H:i T")


@register.filter
def get(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    return mapping.get(key) if mapping else None


@register.filter
def equation(text: str) -> SafeString:
    """x_i and x^n as a subscript and a superscript."""
    html = re.sub(r"_(\w+)", r"<sub>\1</sub>", escape(text))
    html = re.sub(
        r"\^(?:\(([^()]*)\)|([\w.,]+(?:\(H\))?(?:<sub>\w+</sub>)?))", lambda m: f"<sup>{m[1] or m[2]}</sup>", html
    )
    return mark_safe(html.replace(" × 10", "\xa0×\xa010"))


@register.filter
def verdict(name: str | None) -> SafeString:
    return format_html(
        '<span class="verdict {}">{}</span>', name or "none", VERDICT_LABELS.get(name or "", "Not assessed")
    )


@register.simple_tag
def svg(chart: Chart | JsonObject, height: int = 400) -> SafeString:
    return render_to_string(
        "charts/chart.svg", vector.layout(chart if isinstance(chart, Chart) else from_exhibit(chart), height)
    )


@register.inclusion_tag("charts/interactive.html")
def plotly(chart: Chart) -> JsonObject:
    return {"chart": chart, "figure": interactive.figure(chart)}


@register.inclusion_tag("charts/tree.html")
def event_tree(exhibit: JsonObject) -> JsonObject:
    return diagrams.tree(exhibit)
