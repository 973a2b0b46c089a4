from django.urls import path

from . import views

urlpatterns = [
    path("sites/", views.listing, name="sites"),
    path("sites/export.<slug:extension>", views.export, name="export-sites"),
    path("sites/import/", views.bring_in, name="import-sites"),
    path("screening/", views.tables, name="screening"),
]
