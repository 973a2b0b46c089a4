from django.urls import include, path

from . import views

_project = [
    path("", views.worksheet, name="worksheet"),
    path("add/", views.row, name="add-worksheet-row"),
    path("rows/<slug:key>/", views.row, name="worksheet-row"),
    path("rows/<slug:key>/remove/", views.remove, name="remove-worksheet-row"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/from-worksheet/<slug:key>/", views.make_hazard, name="make-hazard"),
    path("projects/<id:project_id>/worksheet/", include(_project)),
]
