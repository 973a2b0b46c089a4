from django.urls import path

from . import views

urlpatterns = [
    path("examples/", views.examples, name="examples"),
    path("examples/<slug:slug>/", views.example, name="example"),
]
