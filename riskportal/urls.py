"""Every view needs signing in unless it is marked `login_not_required`."""

from django.urls import include, path

from . import converters, manual  # noqa: F401 (the converters register themselves)
from .operations import health

urlpatterns = [
    path("", include("assessments.urls")),
    path("", include("riskportal.accounts.urls")),
    path("manual/", manual.page, name="manual"),
    path("manual/<slug:slug>/", manual.page, name="manual-page"),
    path("schema.json", manual.schema, name="schema"),
    path("health/", health.health, name="health"),
    path("ready/", health.ready, name="ready"),
]

handler500 = "riskportal.errors.server_error"
