from django.urls import include, path

from . import views

_assessment = [
    path("results/", views.results, name="results"),
    path("check/", views.check, name="check"),
    path("document.json", views.document, name="document"),
    path("workbook.xlsx", views.excel, name="workbook"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/", include(_assessment)),
]
