from django.urls import include, path

from . import changes, records, views

_site = [
    path("", views.site, name="site"),
    path("history/", views.history, name="history-of-site"),
    path("events.csv", views.events, name="site-events"),
    path("files/<slug:sha256>", views.file, name="site-file"),
    path("decision/", records.decide, name="decide"),
    path("inspection/", records.inspect, name="inspect"),
    path("event/", records.event, name="event"),
    path("built/<id:assessment_id>/<slug:key>/", records.built, name="built"),
    path("old-reports/", records.attach, name="attach"),
    path("records/<id:record_id>/withdraw/", records.withdraw, name="withdraw-record"),
    path("actions/new/", records.action, name="new-action"),
    path("actions/<id:action_id>/", records.action, name="action"),
    path("edit/", changes.edit, name="edit-site"),
    path("share/", changes.share, name="share-site"),
    path("merge/", changes.merge, name="merge-site"),
    path("part/", changes.part, name="part-site"),
]

urlpatterns = [
    path("attention/", views.needs_attention, name="attention"),
    path("sites/new/", changes.edit, name="new-site"),
    path("sites/<id:site_id>/", include(_site)),
    path("parks/", changes.parks, name="parks"),
    path("parks/<id:park_id>/", changes.park, name="park"),
]
