from django.urls import path

from . import views

urlpatterns = [
    path("assessments/import/", views.upload, name="import"),
    path("assessments/<id:assessment_id>/import/", views.upload, name="import-into"),
    path("templates/<slug:method>.<slug:extension>", views.table_template, name="table-template"),
]
