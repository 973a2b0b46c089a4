from django.urls import include, path

from . import views

_assessment = [
    path("job/", views.job, name="job-details"),
    path("comments/", views.comments, name="firm-comments"),
    path("check/sign/", views.sign, name="sign-check"),
    path("check/withdraw/", views.withdraw, name="withdraw-check"),
    path("revisions/<id:number>/logo/", views.frozen_logo, name="revision-logo"),
]

urlpatterns = [
    path("letterhead/", views.letterhead, name="letterhead"),
    path("letterhead/logo/", views.logo, name="logo"),
    path("assessments/<id:assessment_id>/", include(_assessment)),
]
