from django.urls import include, path

from . import views

_revision = [
    path("", views.revision, name="revision"),
    path("compare/", views.compare, name="compare"),
    path("assign/", views.assign, name="assign"),
    path("withdraw/", views.withdraw, name="withdraw"),
    path("revoke/", views.revoke, name="revoke"),
    path("supersede/", views.supersede, name="supersede"),
    path("comment/", views.comment, name="comment"),
    path("document.json", views.frozen, {"part": "document"}, name="revision-document"),
    path("record.json", views.frozen, {"part": "record"}, name="revision-record"),
    path("workbook.xlsx", views.frozen, {"part": "workbook"}, name="revision-workbook"),
]

urlpatterns = [
    path("review/", views.queue, name="queue"),
    path("threads/<id:thread_id>/", views.reply, name="reply"),
    path("assessments/<id:assessment_id>/revisions/<id:number>/", include(_revision)),
]
