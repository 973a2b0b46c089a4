from django.urls import path

from . import views

urlpatterns = [
    path("criteria/", views.in_force, name="criteria"),
    path("criteria/<slug:key>/", views.issue, name="issue-criteria"),
]
