"""The one settings file. With an empty environment it runs on SQLite with a worker inside the web process.

docs/operating.md lists the variables.
"""

import importlib.util
import secrets
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from assessments.storage.keys import generated_once

from . import environment as env

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files and the manual inside the package; a checkout has them beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
_DATA_HOME = Path(env.text("XDG_DATA_HOME", "~/.local/share")) / "riskportal"
DATA_DIR = Path(env.text("RISKPORTAL_DATA_DIR", str(_DATA_HOME))).expanduser().resolve()
KEYS_DIR = DATA_DIR / "keys"

DEBUG = env.flag("RISKPORTAL_DEBUG")
_GENERATED_KEY = generated_once(KEYS_DIR / "secret-key", lambda: secrets.token_urlsafe(50).encode()).decode()
SECRET_KEY = env.text("RISKPORTAL_SECRET_KEY", _GENERATED_KEY)
if len(SECRET_KEY) < 50:
    raise ImproperlyConfigured("RISKPORTAL_SECRET_KEY must have at least 50 characters.")

# Where people reach the portal

PUBLIC_URL = env.url("RISKPORTAL_URL", ("https", "http")).rstrip("/")
if urlsplit(PUBLIC_URL).path:
    raise ImproperlyConfigured("RISKPORTAL_URL must be only a scheme and host, like https://risk.example.org")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
PROXIES = env.whole_number("RISKPORTAL_PROXIES", int(PUBLIC_URL.startswith("https://")), least=0)  # one ends TLS
if PUBLIC_URL.startswith("https://"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = [r"^(health|ready)/$"]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

MAP_TILES = env.url("RISKPORTAL_MAP_TILES", ("https", "http"))
MAP_ATTRIBUTION = env.text("RISKPORTAL_MAP_ATTRIBUTION")
_TILE_ORIGIN = "{0.scheme}://{0.netloc}".format(urlsplit(MAP_TILES)).replace("{s}", "*")
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly sets styles inline
        "img-src": ["'self'", "data:", "blob:", *([_TILE_ORIGIN] if MAP_TILES else [])],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# The application

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "crispy_forms",
    "django_htmx",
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
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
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
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.static", "assessments.web.templatetags"],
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
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # the largest event tree
MAX_REQUEST_BYTES = 100 * 1024 * 1024

# People

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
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

# Database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
if _DATABASE_URL := env.url("DATABASE_URL", ("postgresql", "postgres")):
    _DATABASE: dict[str, Any] = dict(dj_database_url.parse(_DATABASE_URL, conn_max_age=300, conn_health_checks=True))
    if not _DATABASE["NAME"]:
        raise ImproperlyConfigured("DATABASE_URL must end with the name of the database.")
    _DATABASE["PASSWORD"] = env.text("DATABASE_PASSWORD", _DATABASE["PASSWORD"])
    _DATABASE["OPTIONS"] = {"connect_timeout": 5, "tcp_user_timeout": 15_000, **_DATABASE.get("OPTIONS", {})}
else:
    _DATABASE = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "riskportal.sqlite3",
        "CONN_MAX_AGE": None,
        # SQLite has no row locks: taking the write lock as a transaction begins is what keeps saves in order.
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
DATABASES = {"default": _DATABASE}

# Files

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # so that there is no collectstatic step to forget
WHITENOISE_MAX_AGE = 300
_FILES: dict[str, Any] = {
    "BACKEND": "riskportal.storage.DurableFiles",
    "OPTIONS": {
        "location": DATA_DIR / "files",
        "file_permissions_mode": 0o600,
        "directory_permissions_mode": 0o700,
    },
}
if _BUCKET := env.text("RISKPORTAL_S3_BUCKET"):
    if not importlib.util.find_spec("storages"):
        raise ImproperlyConfigured("RISKPORTAL_S3_BUCKET needs the s3 extra: pip install '.[s3]' in the checkout.")
    _ENDPOINT = env.url("RISKPORTAL_S3_ENDPOINT", ("https", "http")) or None
    _FILES = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {"bucket_name": _BUCKET, "endpoint_url": _ENDPOINT},
    }
STORAGES = {"default": _FILES, "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}}

# Signing

SIGNING_KEY = env.text("RISKPORTAL_SIGNING_KEY")
SIGNING_PASSWORD = env.text("RISKPORTAL_SIGNING_PASSWORD")
if SIGNING_KEY and not Path(SIGNING_KEY).is_file():
    raise ImproperlyConfigured(
        f"RISKPORTAL_SIGNING_KEY must be the path of a PKCS#12 file; there is none at {SIGNING_KEY}."
    )
TIMESTAMP_URL = env.url("RISKPORTAL_TIMESTAMP_URL", ("https", "http"))

# Background jobs. Their state is in the database, so the broker only has to wake a worker.

REDIS_URL = env.url("REDIS_URL", ("redis", "rediss"))
JOB_SILENCE_SECONDS = env.whole_number("RISKPORTAL_JOB_SILENCE_SECONDS", 60)
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_CONNECTION_TIMEOUT = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 1, "visibility_timeout": 3600} if REDIS_URL else {"polling_interval": 0.05}
)
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_SOFT_TIME_LIMIT, CELERY_TASK_TIME_LIMIT = 1500, 1560
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "schedule")
CELERY_BEAT_SYNC_EVERY = 1  # so that the age of that file shows the scheduler to be alive
CELERY_BEAT_SCHEDULE = {"sweep": {"task": "assessments.tasks.sweep", "schedule": JOB_SILENCE_SECONDS / 2}}

# Mail

_MAIL = urlsplit(env.url("RISKPORTAL_MAIL_URL", ("smtp", "smtp+tls", "smtps")))
EMAIL_HOST = _MAIL.hostname or ""
EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.scheme == "smtp+tls", _MAIL.scheme == "smtps"
EMAIL_PORT = _MAIL.port or (587 if EMAIL_USE_TLS else 465 if EMAIL_USE_SSL else 25)
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = unquote(_MAIL.username or ""), unquote(_MAIL.password or "")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.text("RISKPORTAL_MAIL_FROM", f"riskportal@{urlsplit(PUBLIC_URL).hostname or 'localhost'}")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "redacted": {"()": "riskportal.logs.Redacted", "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s"}
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "redacted"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "riskportal": {"level": "INFO"},
        "assessments": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},
        "pyhanko": {"level": "CRITICAL"},  # it logs a traceback for every altered file that it is asked to check
        "fontTools": {"level": "ERROR"},
    },
}
