from django.urls import include, path

from . import views

_assessment = [
    path("options/", views.compare, name="options"),
    path("measures/<slug:kind>/", views.measure, name="measure"),
    path("options/<slug:key>/measures/<slug:kind>/", views.measure, name="add-measure"),
    path("options/<slug:key>/changes/<id:number>/", views.measure, name="edit-change"),
    path("options/<slug:key>/changes/<id:number>/remove/", views.remove_change, name="remove-change"),
]

urlpatterns = [
    path("assessments/<id:assessment_id>/", include(_assessment)),
]
