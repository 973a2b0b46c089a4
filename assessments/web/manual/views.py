"""The manual inside the portal, from the same files as docs/."""

import re
from functools import cache

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.safestring import SafeString, mark_safe
from markdown import markdown

from assessments.engine import json_schema

PAGES = {
    "practitioners": "Practitioner's guide",
    "grid": "The grid",
    "files": "Reading files",
    "terrain": "Terrain studies",
    "rain-and-floods": "Rain, fire and floods",
    "report": "The report",
    "reviewers": "Reviewer's guide",
    "managers": "Manager's guide",
    "register": "The register",
    "methods": "Methods",
    "validation": "Validation",
    "format": "Document format and API",
    "operating": "Operating",
    "access": "Accounts and signing in",
    "architecture": "Architecture",
    "performance": "Performance",
}


@cache
def _rendered(slug: str) -> SafeString:
    html = markdown(
        (settings.ASSETS / "docs" / f"{slug}.md").read_text("utf-8"), extensions=["tables", "fenced_code", "toc"]
    )
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>').replace("</table>", "</table></div>")
    return mark_safe(re.sub(r'href="([a-z-]+)\.md', r'href="/manual/\1/', html).replace("<pre>", '<pre tabindex="0">'))


def page(request: HttpRequest, slug: str = "") -> HttpResponse:
    slug = slug or {"reviewer": "reviewers", "administrator": "operating"}.get(
        getattr(request.user, "role", ""), "practitioners"
    )
    if slug not in PAGES:
        raise Http404
    return render(
        request, "manual/page.html", {"pages": PAGES, "slug": slug, "title": PAGES[slug], "content": _rendered(slug)}
    )


@login_not_required
def schema(request: HttpRequest) -> JsonResponse:
    return JsonResponse(json_schema())
