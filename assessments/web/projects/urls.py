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
    path("projects/suggest/", views.suggest, name="suggest-sites"),
    path("projects/at/<id:site_id>/", views.at_site, name="project-at-site"),
    path("assessments/<id:assessment_id>/revisions/<id:number>/start/", views.start_from, name="start-from"),
    path("assessments/new/", views.new_assessment, name="start"),
    path("assessments/<id:assessment_id>/copy/", views.copy_assessment, name="copy"),
    path("projects/<id:project_id>/", include(_project)),
]
