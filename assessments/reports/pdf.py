"""The report as an unsigned PDF/A-3 file, with the document attached."""

import contextlib
import io
import json
import re
from collections.abc import Callable
from types import ModuleType
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.template.loader import render_to_string
from PIL import ImageFile

from assessments.engine import VERSION, JsonObject
from assessments.engine.result import Result

from .chapters import describe
from .description import is_upright
from .issue import Issue

AUDIT_HEAD = "audit-head.json"
_INDENTATION = re.compile(r">\n\s*<")


def require_pango() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # WeasyPrint prints a page of advice of its own
            import weasyprint
    except OSError:
        raise ImproperlyConfigured(
            "Reports need the Pango library: run “sudo apt install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0” on Debian or Ubuntu, or “brew install pango” on macOS."
        ) from None
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # WeasyPrint turns it on for the process, and half a photograph is not one
    return weasyprint


def _fetcher(images: dict[str, bytes]) -> Any:
    """Serves our fonts and the report's photographs, and nothing else: no file and no network."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    fonts = {f"font:{path.name}": path for path in (settings.ASSETS / "static/vendor/source-sans").glob("*.ttf")}

    class Assets(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url.startswith("photograph:"):
                return URLFetcherResponse(url, images[url.removeprefix("photograph:")], {"Content-Type": "image/jpeg"})
            return URLFetcherResponse(url, fonts[url].read_bytes())

    return Assets(fail_on_errors=True)


def render(
    document: JsonObject, result: Result, issue: Issue, photograph: Callable[[str], bytes] | None = None
) -> bytes:
    """`photograph` reads an image by its hash. Without it, the report lists the captions only."""
    weasyprint = require_pango()
    from weasyprint.css.counters import CounterStyle
    from weasyprint.text.fonts import FontConfiguration

    report = describe(document, result, issue, photograph)
    shapes = {sha256: "upright" if is_upright(content) else "across" for sha256, content in report.pictures.items()}
    context = {"report": report, "issue": issue, "shapes": shapes, "version": VERSION}
    attached = [("assessment.json", json.dumps(document, indent=2, ensure_ascii=False), "Source")]
    attached += [("revision.json", issue.revision.content, "Data")] if issue.revision else []
    attached += [(AUDIT_HEAD, json.dumps(issue.audit_head), "Data")] if issue.audit_head else []
    attachments = [
        weasyprint.Attachment(string=text.encode(), name=name, relationship=role) for name, text, role in attached
    ]
    assets, fonts, counters = _fetcher(report.pictures), FontConfiguration(), CounterStyle()
    style = weasyprint.CSS(
        string=(settings.ASSETS / "static/css/report.css").read_text("utf-8"),
        font_config=fonts,
        counter_style=counters,
        url_fetcher=assets,
    )
    # The templates' indentation would be parsed, and made into boxes, only to be dropped.
    html = weasyprint.HTML(
        string=_INDENTATION.sub("><", render_to_string("pdf/report.html", context)), url_fetcher=assets
    )
    return html.write_pdf(
        stylesheets=[style], font_config=fonts, counter_style=counters, attachments=attachments, pdf_variant="pdf/a-3b"
    )
