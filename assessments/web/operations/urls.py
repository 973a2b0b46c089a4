from django.urls import path

from . import views

urlpatterns = [
    path("operations/", views.overview, name="operations"),
    path("operations/jobs/<id:job_id>/retry/", views.retry, name="operations-retry"),
    path("operations/jobs/<id:job_id>/cancel/", views.cancel, name="operations-cancel"),
]
