import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.template.loader import render_to_string
from django.utils.cache import patch_cache_control

Handler = Callable[[HttpRequest], HttpResponse]
_TAKES_A_GRID = re.compile(r"/projects/\d+/terrain/grid/")


class CompressText(GZipMiddleware):
    """Photographs, fonts and PDFs are compressed already."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        text = response.get("Content-Type", "").startswith(("text/", "application/json", "application/geo+json"))
        return super().process_response(request, response) if text and response.status_code != 206 else response


class RefuseOversized:
    """Answers before a huge upload is parsed."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        most = settings.MAX_GRID_BYTES if _TAKES_A_GRID.fullmatch(request.path_info) else settings.MAX_REQUEST_BYTES
        if length.isdecimal() and int(length) > most:
            return HttpResponse(render_to_string("413.html"), status=413)
        return self.get_response(request)


class PrivatePages:
    """Keeps pages out of shared caches, and makes Back fetch them again so that it never shows an old result."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_store=True)
        return response
