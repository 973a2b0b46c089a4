from django.urls import URLPattern, URLResolver, include, path

from .api import routes
from .register import views as register
from .review import history
from .review import views as review
from .views import criteria, evidence, options, photographs, projects, reports, results, starting, wizard, worksheet

_project = [
    path("", projects.project, name="project"),
    path("edit/", projects.edit, name="edit-project"),
    path("remove/", projects.remove, name="remove-project"),
    path("history/", history.of_project, name="project-history"),
    path("worksheet/", worksheet.worksheet, name="worksheet"),
    path("worksheet/add/", worksheet.row, name="add-worksheet-row"),
    path("worksheet/rows/<slug:key>/", worksheet.row, name="worksheet-row"),
    path("worksheet/rows/<slug:key>/remove/", worksheet.remove, name="remove-worksheet-row"),
]
_revision = [
    path("", review.revision, name="revision"),
    path("compare/", review.compare, name="compare"),
    path("assign/", review.assign, name="assign"),
    path("withdraw/", review.withdraw, name="withdraw"),
    path("comment/", review.comment, name="comment"),
    path("report/", reports.of_revision, name="revision-report"),
    path("document.json", review.frozen, {"part": "document"}, name="revision-document"),
    path("record.json", review.frozen, {"part": "record"}, name="revision-record"),
    path("workbook.xlsx", review.frozen, {"part": "workbook"}, name="revision-workbook"),
]
_assessment: list[URLPattern | URLResolver] = [
    path("", wizard.task_list, name="assessment"),
    path("edit/<address:slug>/", wizard.edit, name="edit"),
    path("duplicate/<address:address>/", wizard.duplicate, name="duplicate"),
    path("remove/<address:address>/", wizard.remove, name="remove"),
    path("evidence/<address:address>/", evidence.choose, name="evidence"),
    path("evidence/<address:address>/<slug:form>/", evidence.derive, name="derive"),
    path("from-worksheet/<slug:key>/", worksheet.make_hazard, name="make-hazard"),
    path("import/", starting.upload, name="import-into"),
    path("photographs/", photographs.gallery, name="photographs"),
    path("photographs/<slug:key>/", photographs.change, name="change-photograph"),
    path("photographs/<slug:sha256>.jpg", photographs.image, name="photograph"),
    path("results/", results.results, name="results"),
    path("options/", options.compare, name="options"),
    path("measures/<slug:kind>/", options.measure, name="measure"),
    path("options/<slug:key>/measures/<slug:kind>/", options.measure, name="add-measure"),
    path("options/<slug:key>/changes/<id:number>/", options.measure, name="edit-change"),
    path("options/<slug:key>/changes/<id:number>/remove/", options.remove_change, name="remove-change"),
    path("check/", results.check, name="check"),
    path("document.json", results.document, name="document"),
    path("workbook.xlsx", results.excel, name="workbook"),
    path("report/", reports.of_draft, name="draft-report"),
    path("copy/", starting.duplicate, name="copy"),
    path("discard/", wizard.discard, name="discard"),
    path("history/", history.timeline, name="history"),
    path("history.json", history.export, name="export-history"),
    path("revisions/<id:number>/", include(_revision)),
]

urlpatterns = [
    path("", projects.home, name="home"),
    path("projects/new/", projects.edit, name="new-project"),
    path("projects/<id:project_id>/", include(_project)),
    path("assessments/new/", starting.blank, name="start"),
    path("assessments/import/", starting.upload, name="import"),
    path("assessments/<id:assessment_id>/", include(_assessment)),
    path("examples/", starting.examples, name="examples"),
    path("examples/<slug:slug>/", starting.example, name="example"),
    path("templates/<slug:method>.<slug:extension>", starting.table_template, name="table-template"),
    path("threads/<id:thread_id>/", review.reply, name="reply"),
    path("jobs/<id:job_id>/", reports.job, name="job"),
    path("jobs/<id:job_id>/retry/", reports.retry, name="retry"),
    path("reports/<id:report_id>.pdf", reports.pdf, name="report"),
    path("verify/", reports.verify, name="verify"),
    path("review/", review.queue, name="queue"),
    path("register/", register.sites, name="register"),
    path("register/summary/", register.summary, name="register-summary"),
    path("register/spending/", register.spending, name="register-spending"),
    path("register/map/", register.site_map, name="register-map"),
    path("register/export.<slug:extension>", register.export, name="register-export"),
    path("audit/", history.of_site, name="site-history"),
    path("criteria/", criteria.in_force, name="criteria"),
    path("criteria/<slug:key>/", criteria.issue, name="issue-criteria"),
    path("api/v1/", routes.urls()),
]
