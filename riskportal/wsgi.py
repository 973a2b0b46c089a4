import gc
import os
import sys

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from assessments.call_stack import with_room

from .operations.probes import at_any_address

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskportal.settings")

application = with_room(at_any_address(get_wsgi_application()))

# Load every view now, not in someone's first request, and spare the collector from walking them ever after.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
# Once glibc has freed a block this large, it keeps up to twice as much for re-use. Otherwise it returns the arrays of
# each sampling to the system, and the next request pays for every page again.
bytes(24 * 2**20)
# A short request gives up the interpreter at each query, and waits this long to get it back from a long one.
sys.setswitchinterval(0.0005)
