from django.urls import include, path

from . import views

_assessment = [
    path("", views.task_list, name="assessment"),
    path("edit/<address:slug>/", views.edit, name="edit"),
    path("duplicate/<address:address>/", views.duplicate, name="duplicate"),
    path("duplicate/<address:address>/edit/", views.edit, name="edit-copy"),
    path("remove/<address:address>/", views.remove, name="remove"),
    path("discard/", views.discard, name="discard"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/", include(_assessment)),
]
