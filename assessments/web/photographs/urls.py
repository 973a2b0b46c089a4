from django.urls import include, path

from . import views

_assessment = [
    path("", views.gallery, name="photographs"),
    path("<slug:key>/", views.change, name="change-photograph"),
    path("<slug:sha256>.jpg", views.image, name="photograph"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/photographs/", include(_assessment)),
]
