from django.urls import path

from . import views

urlpatterns = [
    path("audit/", views.of_site, name="site-history"),
    path("projects/<id:project_id>/history/", views.of_project, name="project-history"),
    path("assessments/<id:assessment_id>/history/", views.timeline, name="history"),
    path("assessments/<id:assessment_id>/history/<id:number>/", views.one_entry, name="history-entry"),
    path("assessments/<id:assessment_id>/history/<id:number>/restore/", views.restore, name="restore"),
    path("assessments/<id:assessment_id>/history/<id:number>/put-back/", views.restore, {"parts": True}, "put-back"),
    path("assessments/<id:assessment_id>/history.json", views.export, name="export-history"),
]
