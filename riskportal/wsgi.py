import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from .operations.probes import at_any_address

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")

application = at_any_address(get_wsgi_application())

# Load every view now, not in someone's first request, and spare the collector from walking them ever after.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
