"""Pages for requests that fail before a view can help. They hand back what was typed."""

import re
import sys
from collections.abc import Mapping

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string

from assessments.storage import files

from .people import kept_forms


def typed(fields: Mapping[str, object]) -> list[tuple[str, str]]:
    """What a form sent, less passwords and the form's own bookkeeping."""
    private = ("password", "token", "fingerprint", "distribution")
    return [
        (re.sub(r"[_.-]+", " ", name).replace(":", ", ").capitalize(), str(value))
        for name, value in fields.items()
        if value
        and name not in ("code", "next", "then", kept_forms.FIELD)
        and not any(word in name for word in private)
    ]


def _page(request: HttpRequest, heading: str, advice: str, status: int) -> HttpResponse:
    # Rendered without the request, whose user would need the database.
    return HttpResponse(
        render_to_string("unsaved.html", {"heading": heading, "advice": advice, "typed": typed(request.POST)}),
        status=status,
    )


def expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    # Signing in again in another tab changes the token. The browser's word on the origin rules out a forgery.
    ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if ours and (kept := kept_forms.keep(request)):
        return redirect(kept)
    advice = "You signed in or out since it was opened, or cookies are blocked. Go back, reload it and try again."
    return _page(request, "That page has expired", advice, 403)


def removed(request: HttpRequest) -> HttpResponse:
    advice = "It was removed, or its method was changed, in another tab or by a colleague. Nothing was saved."
    return _page(request, "That part of the assessment is no longer there", advice, 409)


def too_large(request: HttpRequest, why: str) -> HttpResponse:
    return _page(request, "That is too much to save", f"{why} Go back, and delete some rows.", 413)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), files.Missing):
        advice = "Tell the administrator: the operator can restore it from a backup."
        return _page(request, "That file is missing from the portal's file store", advice, 500)
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        advice = "Everything saved earlier is safe. Wait a moment, then reload this page to try again."
        return _page(request, "The database did not answer", advice, 503)
    return _page(
        request, "Something went wrong on our side", "The fault is logged. Everything saved earlier is safe.", 500
    )
