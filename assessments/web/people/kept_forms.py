"""A form sent after its session ended waits in the next session, until its author signs in and sends it again."""

import secrets
from datetime import timedelta
from typing import TypedDict
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.urls import resolve, reverse

from assessments.models import Assessment
from assessments.services import access
from riskportal.accounts.models import User

FIELD = "kept_form"
_COOKIE = "last_account"
_MOST = 10
_WAIT = timedelta(days=7)


class KeptForm(TypedDict):
    author: str
    action: str
    fields: dict[str, list[str]]
    files: list[str]


def _author(request: HttpRequest) -> str:
    return request.get_signed_cookie(_COOKIE, default="") or ""


def remember_author(request: HttpRequest, response: HttpResponseBase) -> None:
    """The cookie outlasts the session and opens nothing. It says whose typing a late form is."""
    if _author(request) != (account := str(request.user.pk)):
        set_lasting_cookie(response, _COOKIE, account)


def set_lasting_cookie(response: HttpResponseBase, name: str, value: str) -> None:
    secure = settings.SESSION_COOKIE_SECURE
    response.set_signed_cookie(name, value, max_age=timedelta(days=400), secure=secure, httponly=True, samesite="Lax")


def waiting(request: HttpRequest) -> dict[str, KeptForm]:
    return request.session.get("kept_forms", {})


def keep(request: HttpRequest) -> str:
    """Keep this request's form, and return the address of the page that offers it back, if it can be kept."""
    route = request.resolver_match
    if not route or not getattr(route.func, "login_required", True) or route.url_name == "sign-out":
        return ""
    secret = any(name == "code" or name.startswith(("old_password", "new_password")) for name in request.POST)
    if secret or not request.POST or "HX-Request" in request.headers or not (author := _author(request)):
        return ""
    form = KeptForm(
        author=author,
        action=request.get_full_path(),
        fields={name: values for name, values in request.POST.lists() if name not in ("csrfmiddlewaretoken", FIELD)},
        files=list(request.FILES),
    )
    others = [(key, other) for key, other in waiting(request).items() if other != form]
    key = secrets.token_hex(8)
    request.session["kept_forms"] = dict([*others, (key, form)][-_MOST:])
    if not request.user.is_authenticated:
        request.session.set_expiry(_WAIT)
    return reverse("kept-form", args=[key])


def draft_of(user: User, form: KeptForm) -> Assessment | None:
    """The draft that the form belongs to, if its author may still see it."""
    route = resolve(unquote(urlsplit(form["action"]).path))
    return access.assessments(user).filter(pk=route.kwargs.get("assessment_id", 0)).first()


def claim(request: HttpRequest) -> None:
    """On signing in: another person at this browser does not get them."""
    mine = {key: form for key, form in waiting(request).items() if form["author"] == str(request.user.pk)}
    request.session["kept_forms"] = mine
    request.session.set_expiry(None)


def discard(request: HttpRequest, key: str) -> None:
    if waiting(request).pop(key, None):
        request.session.modified = True
