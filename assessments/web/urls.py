from django.urls import include, path, register_converter

from .converters import Address, Id

register_converter(Id, "id")
register_converter(Address, "address")

FEATURES = (
    "wizard",  # first, since most requests are for it
    "api",
    "criteria",
    "evidence",
    "examples",
    "firm",
    "grid",
    "history",
    "imports",
    "manual",
    "operations",
    "options",
    "people",
    "photographs",
    "projects",
    "prose",
    "register",
    "reports",
    "results",
    "review",
    "sites",
    "stock",
    "terrain",
    "worksheet",
)

urlpatterns = [path("", include(f"assessments.web.{feature}.urls")) for feature in FEATURES]
