import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")

application = get_wsgi_application()

# Load every view now, not in someone's first request, and spare the collector from walking them ever after.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
