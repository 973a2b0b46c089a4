"""Middleware that every route passes: signed in, past the second factor, and not idle for too long."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from assessments.services import second_factor

from . import kept_forms


def step_owed(user: Any) -> str:
    """The route that stands between someone who has given their password and the portal, if there is one."""
    if user.is_verified():
        return ""
    if second_factor.is_on(user):
        return "enter-code"
    return "add-authenticator" if second_factor.is_required(user) else ""


class Gate(LoginRequiredMiddleware):
    def process_view(
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase], view_args: Any, view_kwargs: Any
    ) -> HttpResponseBase | None:
        route = getattr(request.resolver_match, "url_name", "")
        if request.user.is_authenticated:
            step = step_owed(request.user)
        elif not getattr(view_func, "login_required", True):
            return None
        elif route == "sign-out":
            return redirect_to_login("/")  # coming back here would sign them out again
        else:
            step = "sign-in"
        if step and route not in (step, "sign-out"):
            return redirect_to_login(kept_forms.keep(request) or request.get_full_path(), step)
        if not step and kept_forms.waiting(request):
            kept_forms.discard(request, request.POST.get(kept_forms.FIELD, ""))
        return None


class IdleLimit(MiddlewareMixin):
    """Saving a session renews it. Pages poll with htmx's GET, which therefore saves nothing."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        polling = request.method == "GET" and "HX-Request" in request.headers
        # After a fault, the database may not be there to ask.
        if polling or response.status_code >= 500 or not request.user.is_authenticated:
            return response
        if time.time() - request.session.get("active_at", 0) > settings.SESSION_COOKIE_AGE / 60:  # not every request
            request.session["active_at"] = time.time()
        kept_forms.remember_author(request, response)
        return response
