"""What views share."""

import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import (
    FileResponse,
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    QueryDict,
    StreamingHttpResponse,
)
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django_htmx.middleware import HtmxDetails

from assessments.engine import DocumentError
from assessments.errors import Refused
from assessments.exchange import writing
from riskportal.accounts.models import User

from .forms.controls import AnswerError

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "geojson": "application/geo+json",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class SignedIn(HttpRequest):
    user: User
    htmx: HtmxDetails


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals(where: BaseForm | HttpRequest) -> Iterator[None]:
    """Show why a service said no, on a form or as a message, and carry on after the block."""
    try:
        yield
    except (Refused, DocumentError, AnswerError) as error:
        reasons = error.problems[:50] if isinstance(error, DocumentError) else [getattr(error, "message", error)]
        for reason in map(str, reasons):
            if isinstance(where, BaseForm):
                where.add_error(error.name if isinstance(error, AnswerError) else None, reason)
            else:
                messages.error(where, reason)


def attachment(title: str, extension: str) -> dict[str, str]:
    name = f"{slugify(title)[:90] or 'assessment'}.{extension}"
    return {
        "Content-Type": CONTENT_TYPES[extension],
        "Content-Disposition": content_disposition_header(True, name) or "",
    }


def table_file(rows: Iterable[Sequence[Any]], title: str, extension: str, sheet: str) -> HttpResponseBase:
    if extension == "csv":
        return StreamingHttpResponse(writing.csv_lines(rows), headers=attachment(title, extension))
    if extension != "xlsx":
        raise Http404
    # A zip archive is finished only at its end, so it goes by way of a file, not memory.
    writing.write_xlsx(sheet, rows, file := tempfile.TemporaryFile())  # noqa: SIM115
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{slugify(title)}.xlsx", content_type=CONTENT_TYPES["xlsx"])


def can_wait(request: HttpRequest) -> bool:
    """Whether a page of progress will do in place of a file: a browser asked, and not a program."""
    return "text/html" in request.headers.get("Accept", "")


def download(content: Any, title: str, extension: str) -> HttpResponse:
    body = content if isinstance(content, bytes) else json.dumps(content, indent=2, ensure_ascii=False)
    return HttpResponse(body, headers=attachment(title, extension))
