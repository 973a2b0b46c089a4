from django.urls import include, path

from . import views

_assessment = [
    path("photographs/", views.gallery, name="photographs"),
    path("photographs/<slug:key>/", views.change, name="change-photograph"),
    path("photographs/<slug:sha256>.jpg", views.image, name="photograph"),
    path("arrange-photographs/", views.arrange, name="arrange-photographs"),
    path("hazards/<slug:key>/photographs/", views.of_hazard, name="hazard-photographs"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/", include(_assessment)),
]
