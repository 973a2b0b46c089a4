from django.urls import include, path

from . import views

_project = [
    path("", views.project, name="project"),
    path("edit/", views.edit, name="edit-project"),
    path("remove/", views.remove, name="remove-project"),
]

urlpatterns = [
    path("", views.home, name="home"),
    path("projects/new/", views.edit, name="new-project"),
    path("projects/place/", views.place, name="project-place"),
    path("assessments/new/", views.new_assessment, name="start"),
    path("assessments/<id:assessment_id>/copy/", views.copy_assessment, name="copy"),
    path("projects/<id:project_id>/", include(_project)),
]
