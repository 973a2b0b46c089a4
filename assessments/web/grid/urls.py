from django.urls import include, path

from . import sections, views

_assessment = [
    path("grid/", views.first_grid, name="grid"),
    path("grid/hazards/", views.grid, name="hazard-grid"),
    path("grid/elements/<address:key>/", views.grid, name="element-grid"),
    path("sections/", sections.add_sections, name="sections"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/", include(_assessment)),
]
