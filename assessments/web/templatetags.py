"""Showing numbers, equations and charts. Available in every template. Nothing here calculates a risk."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from django import template
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.timesince import timesince

from assessments.charts import diagrams, interactive, vector
from assessments.charts.description import Chart, from_exhibit
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.document.json_files import fingerprint
from assessments.engine.working import notation
from assessments.findings.inputs import missing_basis
from assessments.findings.matters import matters
from assessments.findings.prose import as_html
from assessments.findings.wording import counted, lead_in, money, percent
from assessments.findings.working import source_of
from assessments.reports import issue

register = template.Library()
register.filter("percent", percent)
register.filter("money", money)
register.filter("moment", issue.moment)
register.filter("counted", counted)
register.filter("source", source_of)
register.filter("missing_basis", missing_basis)
register.filter("matters", matters)
register.filter("fingerprint", fingerprint)
register.filter("one_in", notation.one_in)
register.filter("scientific", notation.scientific)


@register.filter
def plain(value: Any, digits: int = 4) -> str:
    return notation.plain(value, digits) if isinstance(value, int | float) else value or ""


@register.filter
def recorded(value: object) -> str:
    """A raw value from the audit trail, where nought and no are not blanks."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return str(value) if value or value == 0 else "–"


@register.filter
def prose(text: str | None) -> SafeString:
    return mark_safe(f'<div class="formatted">{as_html(text)}</div>' if text else "")


@register.filter
def unbroken(text: str) -> str:
    """A number stays on one line with its power of ten, and a symbol with its value."""
    return re.sub(r" ([×=]) ", "\xa0\\1\xa0", text)


@register.filter
def day(value: date | str | None) -> str:
    if isinstance(value, str):
        return "/".join(reversed(value.split("-")))
    return issue.day(value)


register.filter("with_qualifications", issue.with_qualifications)


@register.filter
def age(value: datetime) -> str:
    """In its largest unit alone."""
    return " ".join(timesince(value, depth=1).split())


@register.filter
def first_few(items: Sequence[Any], most: int) -> JsonObject:
    return {"shown": items[:most], "more": len(items[most:])}


@register.filter
def current(shown: str, name: str) -> str:
    """The attribute that marks a link to the page being shown."""
    return mark_safe('aria-current="page"') if shown == name else ""


@register.filter
def can_return_to(request: HttpRequest) -> bool:
    """Only a whole page that was fetched has an address to come back to."""
    return request.method == "GET" and not getattr(request, "htmx", False)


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


def _equated(figure: JsonObject, *sides: str) -> str:
    return "".join(f"{equation(figure[side])} = " for side in sides if figure.get(side))


def _value(figure: JsonObject) -> str:
    return f"<b>{equation(plain(figure['value']))}</b>"


@register.filter
def worked(figure: JsonObject) -> SafeString:
    """Symbol = formula = the formula with its values, on a line of its own = the answer."""
    html = f"{equation(figure.get('numbered') or figure['symbol'])} = "
    if figure.get("formula"):
        html += f"{equation(figure['formula'])} {'<br>' if figure.get('substituted') else ''}= "
    return mark_safe(html + _equated(figure, "substituted") + _value(figure))


@register.filter
def substituted(figure: JsonObject) -> SafeString:
    """For a row under its equation. A line too long for a row is left to the full working."""
    return mark_safe(_equated(figure, "substituted") * (len(figure["substituted"]) <= 70) + _value(figure))


@register.filter
def beside(items: Iterable[Any], others: Iterable[Any]) -> list[tuple[Any, Any]]:
    return list(zip(items, others, strict=True))


@register.filter
def labelled(values: Iterable[tuple[str, str]]) -> SafeString:
    return format_html_join("; ", "<span>{} <b>{}</b></span>", ((lead_in(label), text) for label, text in values))


def _places(flags: Iterable[JsonObject], unlinked: str) -> SafeString:
    """Where a matter arises, each a link if it has somewhere to go."""
    linked = '<a href="{url}">{label}</a>'
    return mark_safe("; ".join(format_html(linked if flag.get("url") else unlinked, **flag) for flag in flags))


@register.filter
def leading_places(flags: Iterable[JsonObject]) -> SafeString:
    return _places(flags, "<b>{label}</b>")


@register.filter
def places(flags: Iterable[JsonObject]) -> SafeString:
    return _places(flags, "{label}")


@register.filter
def bar(share: float) -> SafeString:
    return format_html('<span class="bar"><span style="width: {}%"></span></span>', round(share * 100))


@register.filter
def verdict(name: str | None) -> SafeString:
    return format_html(
        '<span class="verdict {}">{}</span>', name or "none", VERDICT_LABELS.get(name or "", "Not assessed")
    )


@register.simple_tag
def svg(chart: Chart | JsonObject, height: int = 400) -> SafeString:
    described = chart if isinstance(chart, Chart) else from_exhibit(chart)
    return render_to_string("charts/still.html", vector.layout(described, height))


@register.inclusion_tag("charts/interactive.html")
def plotly(chart: Chart) -> JsonObject:
    return {"chart": chart, "figure": interactive.figure(chart)}


@register.inclusion_tag("charts/tree.html")
def event_tree(exhibit: JsonObject) -> JsonObject:
    return diagrams.tree(exhibit)
