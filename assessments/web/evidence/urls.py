from django.urls import include, path

from . import views

_assessment = [
    path("", views.choose, name="evidence"),
    path("<slug:form>/", views.derive, name="derive"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/evidence/<address:address>/", include(_assessment)),
]
