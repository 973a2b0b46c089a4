from django.urls import path

from . import views

urlpatterns = [
    path("manual/", views.page, name="manual"),
    path("manual/<slug:slug>/", views.page, name="manual-page"),
    path("schema.json", views.schema, name="schema"),
]
