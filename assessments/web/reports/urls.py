from django.urls import path

from . import views

urlpatterns = [
    path("assessments/<id:assessment_id>/report/", views.of_draft, name="draft-report"),
    path("assessments/<id:assessment_id>/revisions/<id:number>/report/", views.of_revision, name="revision-report"),
    path("assessments/<id:assessment_id>/report/word/", views.of_draft, {"for_word": True}, name="draft-word"),
    path("assessments/<id:assessment_id>/revisions/<id:number>/report/word/", views.word_copy, name="revision-word"),
    path("jobs/<id:job_id>/", views.job, name="job"),
    path("jobs/<id:job_id>/retry/", views.retry, name="retry"),
    path("jobs/<id:job_id>/cancel/", views.cancel, name="cancel"),
    path("reports/<id:report_id>.pdf", views.pdf, name="report"),
    path("verify/", views.verify, name="verify"),
]
