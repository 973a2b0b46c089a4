"""Signing in through the agency's OpenID Connect provider, with mozilla-django-oidc."""

import logging
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.backends import BaseBackend
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from assessments.errors import Refused
from riskportal.accounts.models import User

from . import arrival

logger = logging.getLogger(__name__)

_ENDPOINTS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}


def _discover() -> dict[str, Any]:
    issuer = settings.OIDC_ISSUER.rstrip("/")
    response = requests.get(f"{issuer}/.well-known/openid-configuration", timeout=settings.OIDC_TIMEOUT)
    response.raise_for_status()
    if (found := response.json())["issuer"].rstrip("/") != issuer:
        raise SuspiciousOperation(f"it calls itself {found['issuer']}, which is not RISKPORTAL_OIDC_ISSUER")
    return found


def _discovered() -> Any:
    return cache.get_or_set(f"provider:{settings.OIDC_ISSUER}", _discover, 3600)


class _Discovering:
    @staticmethod
    def get_settings(name: str, *default: Any) -> Any:
        if name == "OIDC_TOKEN_USE_BASIC_AUTH":
            basic = "client_secret_basic"
            return basic in _discovered().get("token_endpoint_auth_methods_supported", [basic])
        return _discovered()[_ENDPOINTS[name]] if name in _ENDPOINTS else getattr(settings, name, *default)


class _Client(_Discovering, OIDCAuthenticationBackend):
    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        """Never creates one. The library checks the signature, expiry and nonce, but none of these."""
        ours = settings.OIDC_RP_CLIENT_ID
        if payload["iss"] != _discovered()["issuer"] or payload["aud"] not in (ours, [ours]):
            raise jwt.InvalidTokenError("the ID token is from another issuer, or for another client")
        claims = self.get_userinfo(access_token, id_token, payload)
        if claims["sub"] != payload["sub"]:
            raise jwt.InvalidTokenError("the ID token and the user information are of different people")
        claims = claims if "email_verified" in claims else payload
        if claims.get("email_verified") not in (True, "true") or not (email := str(claims.get("email") or "")):
            raise Refused("Your provider has not verified your email address, so it cannot sign you in here.")
        # Some other letters have ASCII ones as their lower case.
        if person := User.objects.filter(email=email.lower() if email.isascii() else email, is_active=True).first():
            return person
        raise Refused(f"There is no active account here for {email}. Ask an administrator to invite you.")


class Backend(BaseBackend):
    """Django skips it for a password, by its signature, so a provider that is down holds up nobody else."""

    def authenticate(self, request: HttpRequest, *, nonce: str, code_verifier: str) -> User | None:  # type: ignore[override]
        return _Client().authenticate(request, nonce=nonce, code_verifier=code_verifier)


class _Start(_Discovering, OIDCAuthenticationRequestView):
    pass


class _Callback(OIDCAuthenticationCallbackView):
    def login_success(self) -> HttpResponse:
        arrival.admit(self.request, self.user, "the provider")
        return redirect(self.success_url)

    def login_failure(self) -> HttpResponse:
        raise Refused("Your provider did not sign you in. Try again.")


def _through(view: Any, request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    if request.user.is_authenticated:  # the library would let any link with ?error sign them out
        return redirect(arrival.destination(request))
    try:
        return view.as_view()(request)
    except Refused as refusal:
        messages.error(request, str(refusal))
    except (requests.RequestException, jwt.PyJWTError, SuspiciousOperation, KeyError) as error:
        logger.warning("Signing in through the provider failed: %r", error)
        messages.error(request, "Your provider did not answer as it should. Try again, or use your password.")
    return redirect_to_login(request.session.get("oidc_login_next") or arrival.destination(request))


@login_not_required
def start(request: HttpRequest) -> HttpResponse:
    """Reached by a link: the policy's form-action would stop a form from being redirected to the provider."""
    return _through(_Start, request)


@login_not_required
def callback(request: HttpRequest) -> HttpResponse:
    return _through(_Callback, request)
