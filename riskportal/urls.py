"""Every view needs signing in unless it is marked `login_not_required`."""

from django.urls import include, path

from .operations import health

urlpatterns = [
    path("", include("assessments.web.urls")),
    path("health/", health.health, name="health"),
    path("ready/", health.ready, name="ready"),
]

handler500 = "riskportal.operations.full_disk.server_error"
