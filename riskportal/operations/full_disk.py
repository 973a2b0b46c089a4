"""The page for a request that a full disk stopped, wherever it struck."""

import sqlite3
import sys
from collections.abc import Sequence
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from assessments.storage import files
from assessments.web import errors

STATUS = HTTPStatus.INSUFFICIENT_STORAGE
_POSTGRESQL_FULL = "53100"


def page(typed: Sequence[tuple[str, str]] = ()) -> str:
    advice = "This was not saved, but everything saved earlier is safe. Tell the administrator, then try again."
    return render_to_string("unsaved.html", {"heading": "The portal's disk is full", "advice": advice, "typed": typed})


def server_error(request: HttpRequest) -> HttpResponse:
    cause = getattr(error := sys.exception(), "__cause__", None)  # Django wraps the database's own error
    if (
        files.out_of_space(error)
        or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_FULL
    ):
        return HttpResponse(page(errors.typed(request.POST)), status=STATUS)
    return errors.server_error(request)
