"""The database, files, signing key, broker and mail server."""

import importlib.util
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from riskportal import environment as env

from .hosting import ASSETS, DATA_DIR, PUBLIC_URL

# Database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SQLITE_FILE = DATA_DIR / "riskportal.sqlite3"
if _DATABASE_URL := env.url("DATABASE_URL", ("postgresql", "postgres"), needs_host=False):  # no host means a socket
    _DATABASE: dict[str, Any] = dict(dj_database_url.parse(_DATABASE_URL, conn_max_age=300, conn_health_checks=True))
    if not _DATABASE["NAME"]:
        raise ImproperlyConfigured("DATABASE_URL must end with the name of the database.")
    _DATABASE["PASSWORD"] = env.text("DATABASE_PASSWORD", _DATABASE["PASSWORD"])
    _DATABASE["OPTIONS"] = {"connect_timeout": 5, "tcp_user_timeout": 15_000, **_DATABASE.get("OPTIONS", {})}
    # Such a cursor outlives its transaction, after which a pooler may hand its connection to someone else.
    _DATABASE["DISABLE_SERVER_SIDE_CURSORS"] = env.flag("DATABASE_TRANSACTION_POOLING")
else:
    _DATABASE = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": SQLITE_FILE,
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
        "BACKEND": "riskportal.object_store.ObjectStore",
        "OPTIONS": {"bucket_name": _BUCKET, "endpoint_url": _ENDPOINT},
    }
STORAGES = {"default": _FILES, "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"}}

# Signing

SIGNING_KEY = env.file("RISKPORTAL_SIGNING_KEY", "PKCS#12")
SIGNING_PASSWORD = env.text("RISKPORTAL_SIGNING_PASSWORD")
TIMESTAMP_URL = env.url("RISKPORTAL_TIMESTAMP_URL", ("https", "http"))

# The broker. Jobs keep their state in the database, so it only has to wake a worker.

REDIS_URL = env.url(
    "REDIS_URL", ("redis", "rediss"), tail=r"(/\d*)?" + env.QUERY, like="redis://host:6379/0", needs_host=False
)
if ";" in REDIS_URL:  # Celery would read it as a list of brokers
    raise ImproperlyConfigured("REDIS_URL must be one address. In a password, write ; as %3B.")
_REDIS_CA = env.file("REDIS_CA_CERTIFICATE", "PEM")
if urlsplit(REDIS_URL).scheme == "rediss":
    # Celery checks no certificate unless told to. This goes in the address, as any option there voids broker_use_ssl.
    _ADDRESS, _, _QUERY = REDIS_URL.partition("?")
    _TLS = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true", "ssl_ca_certs": _REDIS_CA}
    REDIS_URL = (
        f"{_ADDRESS}?{urlencode({name: value for name, value in _TLS.items() if value} | dict(parse_qsl(_QUERY)))}"
    )
elif _REDIS_CA:
    raise ImproperlyConfigured("REDIS_CA_CERTIFICATE needs a REDIS_URL that starts with rediss://")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_CONNECTION_TIMEOUT = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 1, "visibility_timeout": 3600} if REDIS_URL else {"polling_interval": 0.05}
)
CELERY_IMPORTS = ["riskportal.operations.heartbeat"]

# Mail

_MAIL = urlsplit(
    env.url("RISKPORTAL_MAIL_URL", ("smtp", "smtp+tls", "smtps"), tail="/?", like="smtps://user:password@host:465")
)
EMAIL_HOST = _MAIL.hostname or ""
EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.scheme == "smtp+tls", _MAIL.scheme == "smtps"
EMAIL_PORT = _MAIL.port or (587 if EMAIL_USE_TLS else 465 if EMAIL_USE_SSL else 25)
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = unquote(_MAIL.username or ""), unquote(_MAIL.password or "")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.text("RISKPORTAL_MAIL_FROM", f"riskportal@{urlsplit(PUBLIC_URL).hostname or 'localhost'}")
