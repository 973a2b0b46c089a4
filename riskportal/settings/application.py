"""The Django application, and how people sign in to it."""

from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from riskportal import environment as env

from .hosting import ASSETS

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "crispy_forms",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "ninja",
    "riskportal",
    "riskportal.accounts",
    "assessments",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "riskportal.middleware.CompressText",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "riskportal.middleware.RefuseOversized",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "assessments.web.people.gate.Gate",
    "assessments.web.people.gate.IdleLimit",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "riskportal.middleware.PrivatePages",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "riskportal.urls"
WSGI_APPLICATION = "riskportal.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "riskportal.templating.Templates",
        "NAME": "django",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "assessments.web.people.context.portal",
            ],
            "builtins": ["django.templatetags.static", "assessments.web.templatetags", "assessments.web.paging"],
            "libraries": {"typesetting": "assessments.reports.templatetags"},
        },
    }
]
CRISPY_TEMPLATE_PACK = "forms"
CRISPY_ALLOWED_TEMPLATE_PACKS = ("forms",)
CSRF_FAILURE_VIEW = "assessments.web.errors.expired"
LANGUAGE_CODE = "en-au"
USE_I18N = False
TIME_ZONE = "Australia/Sydney"
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 1024 * 1024  # a pasted 5 MB table, percent-encoded
DATA_UPLOAD_MAX_NUMBER_FIELDS = 40_000  # the largest grid
MAX_REQUEST_BYTES = 100 * 1024 * 1024
MAX_GRID_BYTES = 1001 * 1024 * 1024  # the request that uploads an elevation grid

# People

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "assessments.web.people.provider.Backend",
]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_FORM_FIELD = "username"
AXES_USERNAME_CALLABLE = "assessments.web.people.forms.attempted_email"
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "people/locked.html"

SESSION_ENGINE = "riskportal.sessions"
# The idle limit is Django's session expiry, which only activity renews.
SESSION_COOKIE_AGE = 60 * env.whole_number("RISKPORTAL_IDLE_MINUTES", 60)

OTP_TOTP_ISSUER = "riskportal"
SECOND_FACTOR_ROLES = env.text("RISKPORTAL_SECOND_FACTOR_ROLES").lower().replace(",", " ").split()
if _UNKNOWN := set(SECOND_FACTOR_ROLES) - {"practitioner", "reviewer", "manager", "administrator"}:
    raise ImproperlyConfigured(
        "RISKPORTAL_SECOND_FACTOR_ROLES may list practitioner, reviewer, manager and administrator, "
        f"not “{min(_UNKNOWN)}”."
    )

# The agency's OpenID Connect provider, whose endpoints are discovered from its issuer

OIDC_ISSUER = env.url("RISKPORTAL_OIDC_ISSUER", ("https", "http"))
OIDC_NAME = env.text("RISKPORTAL_OIDC_NAME", "your agency account")
OIDC_RP_CLIENT_ID = env.text("RISKPORTAL_OIDC_CLIENT_ID")
OIDC_RP_CLIENT_SECRET = env.text("RISKPORTAL_OIDC_CLIENT_SECRET")
if len({bool(OIDC_ISSUER), bool(OIDC_RP_CLIENT_ID), bool(OIDC_RP_CLIENT_SECRET)}) > 1:
    raise ImproperlyConfigured(
        "Set all of RISKPORTAL_OIDC_ISSUER, RISKPORTAL_OIDC_CLIENT_ID and RISKPORTAL_OIDC_CLIENT_SECRET, or none."
    )
if urlsplit(OIDC_ISSUER).scheme == "http" and urlsplit(OIDC_ISSUER).hostname not in ("localhost", "127.0.0.1", "::1"):
    raise ImproperlyConfigured("RISKPORTAL_OIDC_ISSUER must start with https://, unless it is on this machine.")
OIDC_RP_SIGN_ALGO = "RS256"
OIDC_USE_PKCE = True
OIDC_TIMEOUT = 10
OIDC_AUTHENTICATION_CALLBACK_URL = "provider-callback"
