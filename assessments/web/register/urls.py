from django.urls import path

from . import views

urlpatterns = [
    path("register/", views.sites, name="register"),
    path("register/summary/", views.summary, name="register-summary"),
    path("register/spending/", views.spending, name="register-spending"),
    path("register/spending/plan.<slug:extension>", views.plan, name="register-plan"),
    path("register/map/", views.site_map, name="register-map"),
    path("register/map/entries/", views.on_the_map, name="register-map-entries"),
    path("register/annual/", views.annual_report, name="annual-report"),
    path("register/export.<slug:extension>", views.export, name="register-export"),
]
