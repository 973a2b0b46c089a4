"""What follows every way of signing in."""

from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from assessments.services import account_trail, second_factor, sign_ins
from riskportal.accounts.models import User

from . import kept_forms


def address(request: HttpRequest) -> str:
    return request.META.get("REMOTE_ADDR", "")


def destination(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    safe = url_has_allowed_host_and_scheme(wanted, request.get_host(), request.is_secure())
    return wanted if safe and wanted.startswith("/") else reverse("home")


def admit(request: HttpRequest, person: User, how: str) -> None:
    """With a second factor, the gate holds them until `complete`."""
    # Always this backend, since the provider's would go on finding someone who has been deactivated.
    auth.login(request, person, backend="django.contrib.auth.backends.ModelBackend")
    kept_forms.claim(request)
    request.session["signed_in_with"] = how
    if not second_factor.is_on(person):
        complete(request, person)


def complete(request: HttpRequest, person: User, second: str = "") -> None:
    factors = filter(None, (request.session.get("signed_in_with", "a password"), second))
    sign_ins.record(person, f"with {' and '.join(factors)}", address(request))
    notices = account_trail.notices(person)
    if _noticed(request, person) != len(notices):
        request.session["notices"] = notices


def _noticed(request: HttpRequest, person: User) -> int:
    return int(request.get_signed_cookie(f"noticed_{person.pk}", default="0") or 0)


def notice_own_link(request: HttpRequest, response: HttpResponse, person: User, before: int) -> None:
    """The browser that used a link is not warned of that, unless it has yet to see the `before` earlier notices."""
    if _noticed(request, person) == before != (now := len(account_trail.notices(person))):
        kept_forms.set_lasting_cookie(response, f"noticed_{person.pk}", str(now))


def dismiss_notices(request: HttpRequest, response: HttpResponse) -> None:
    """In this browser only, so that an impostor cannot dismiss them for the owner."""
    if notices := request.session.pop("notices", None):
        kept_forms.set_lasting_cookie(response, f"noticed_{request.user.pk}", str(len(notices)))
