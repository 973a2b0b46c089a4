"""Where the portal keeps its data, where people reach it, and what it logs."""

import secrets
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from assessments.storage import keys
from riskportal import environment as env
from riskportal.assets_folder import ASSETS as ASSETS

DATA_DIR = env.data_folder()
KEYS_DIR = Path(env.text("RISKPORTAL_KEYS_DIR", str(DATA_DIR / "keys"))).expanduser().resolve()
keys.prepare_folders(DATA_DIR, KEYS_DIR)

DEBUG = env.flag("RISKPORTAL_DEBUG")
_GENERATED_KEY = keys.generated_once(KEYS_DIR / "secret-key", lambda: secrets.token_urlsafe(50).encode()).decode()
SECRET_KEY = env.text("RISKPORTAL_SECRET_KEY", _GENERATED_KEY)
if len(SECRET_KEY) < 50:
    raise ImproperlyConfigured("RISKPORTAL_SECRET_KEY must have at least 50 characters.")

# Where people reach the portal

PUBLIC_URL = env.url("RISKPORTAL_URL", ("https", "http"), tail="/*", like="https://risk.example.org").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
PROXIES = env.whole_number("RISKPORTAL_PROXIES", int(PUBLIC_URL.startswith("https://")), least=0)  # one ends TLS
if PUBLIC_URL.startswith("https://"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = [r"^(health|ready)/$"]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

MAP_TILES = env.url("RISKPORTAL_MAP_TILES", ("https", "http"), tail=".*")  # such as /{z}/{x}/{y}@2x.png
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
