from django.urls import include, path

from . import using, views

_project = [
    path("", views.terrain, name="terrain"),
    path("grid/", views.grid, name="terrain-grid"),
    path("run/", views.run, name="run-terrain"),
    path("study.zip", views.bundle, name="terrain-study"),
    path("files/<slug:stored>/<str:name>", views.file, name="terrain-file"),
    path("<slug:kind>/", views.part, name="add-to-terrain"),
    path("<slug:kind>/<slug:key>/", views.part, name="terrain-part"),
    path("<slug:kind>/<slug:key>/remove/", views.remove, name="remove-from-terrain"),
    path("<slug:kind>/<slug:key>/use/", using.use, name="use-terrain"),
]
_used = [
    path("study.zip", using.bundle, name="used-study"),
    path("<slug:image>.jpg", using.picture, name="used-map"),
]

urlpatterns = [
    path("projects/<id:project_id>/terrain/", include(_project)),
    path("assessments/<id:assessment_id>/terrain/<slug:study>/", include(_used)),
]
