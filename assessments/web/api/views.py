from datetime import date
from typing import Any, Literal

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from ninja import NinjaAPI, Status
from ninja.errors import HttpError
from ninja.pagination import paginate
from ninja.security import HttpBearer

from assessments.drafts.comparison import changes
from assessments.drafts.edits import without_nulls
from assessments.engine import FORMAT, DocumentError, JsonObject, Problem, read_document
from assessments.engine.calculation import check, estimate, in_full
from assessments.engine.document.criteria import DEFAULT
from assessments.engine.document.json_files import check_size
from assessments.errors import Refused
from assessments.exchange.formats import in_a_line, is_export
from assessments.exchange.returned import read_workbook
from assessments.exchange.returned.applying import Side, document_in
from assessments.exchange.returned.reading import Reading
from assessments.exchange.sheets import is_workbook
from assessments.exchange.workbook import workbook
from assessments.services import (
    access,
    calculations,
    criteria,
    drafts,
    imports,
    jobs,
    reports,
    simulations,
    workflow,
)
from assessments.services.tokens import valid_token
from assessments.storage import files
from assessments.web.http import CONTENT_TYPES, download
from assessments.web.register.forms import Filters
from riskportal.accounts.models import Role, User

from . import schemas, sites
from .calls import Call, Id, Pages

_XLSX = {CONTENT_TYPES["xlsx"]: {"schema": {"type": "string", "format": "binary"}}}
_WORKBOOK_BODY = {"requestBody": {"required": True, "description": "An exported workbook.", "content": _XLSX}}
_DOCUMENT_BODY = {
    "requestBody": {
        "required": True,
        "description": f"An assessment document, {FORMAT} (see /schema.json), or an exported workbook.",
        "content": {"application/json": {"schema": {"type": "object"}}, **_XLSX},
    }
}


class Token(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if not (found := valid_token(token)):
            return None
        stores_nothing = (
            request.method == "GET" or getattr(request.resolver_match, "url_name", "") == "calculate_document"
        )
        if found.read_only and not stores_nothing:
            raise HttpError(403, "This token is read-only.")
        return found.user


api = NinjaAPI(
    title="riskportal",
    version="1",
    urls_namespace="api",
    auth=Token(),
    description="Create a token on your profile page.",
)


@api.exception_handler(DocumentError)
def _invalid(request: HttpRequest, error: Any) -> HttpResponse:
    return api.create_response(
        request, {"detail": "The document has problems.", "problems": [vars(p) for p in error.problems]}, status=422
    )


@api.exception_handler(Refused)
def _refused(request: HttpRequest, error: Any) -> HttpResponse:
    return api.create_response(request, {"detail": str(error)}, status=409)


@api.exception_handler(PermissionDenied)
def _forbidden(request: HttpRequest, error: Any) -> HttpResponse:
    return api.create_response(request, {"detail": "Your role does not allow this."}, status=403)


def _body(request: Call) -> bytes:
    check_size(int(request.META.get("CONTENT_LENGTH") or 0))
    return request.body


def _workbook(body: bytes) -> Reading:
    if not is_export(body):
        raise DocumentError("The body must be a workbook that holds its assessment. Export it again.")
    return read_workbook(body)


def _document(request: Call) -> JsonObject:
    body = _body(request)
    return document_in(_workbook(body)) if is_workbook(body) else read_document(body)


@api.post(
    "/calculate", response={200: JsonObject, 422: schemas.Error}, openapi_extra=_DOCUMENT_BODY, tags=["calculation"]
)
def calculate_document(request: Call) -> Any:
    """The result of a document, by the version of its criteria that is in force here. Nothing is stored."""
    if simulations.effort(checked := check(document := _document(request))) > simulations.FOR_A_SUBMISSION:
        raise DocumentError(
            [Problem("uncertainty.samples", "is too many for one request: create an assessment and fetch its result")]
        )
    stated = without_nulls(document).get("criteria", DEFAULT)
    used = criteria.as_uploaded(stated)
    return in_full(checked if used == stated else check(document | {"criteria": used}))


@api.get("/assessments", response=list[schemas.AssessmentOut], tags=["assessments"])
@paginate(Pages)
def list_assessments(request: Call) -> Any:
    """Your organisation's assessments."""
    return access.assessments(request.auth).defer("answers")


@api.post(
    "/assessments",
    response={201: schemas.AssessmentOut, 422: schemas.Error},
    openapi_extra=_DOCUMENT_BODY,
    tags=["assessments"],
)
def create_assessment(request: Call, project_id: Id | None = None) -> Any:
    """A draft in the given project, or else in the project for the document's `site`, which is made if need be."""
    access.require(request.auth, Role.PRACTITIONER)
    check(document := _document(request))
    site = document.get("site", {})
    if missing := [name for name in ("park", "name") if not project_id and not site.get(name, "").strip()]:
        raise DocumentError(Problem(f"site.{name}", "is required unless project_id is given") for name in missing)
    return Status(
        201,
        drafts.create(
            request.auth, access.project(request.auth, project_id) if project_id else site, document, source="API"
        ),
    )


@api.get("/assessments/{id:assessment_id}", response=schemas.DraftOut, tags=["assessments"])
def read_assessment(request: Call, assessment_id: int) -> JsonObject:
    draft = drafts.draft_of(assessment := access.assessment(request.auth, assessment_id))
    draft.insist()
    return {
        "assessment": assessment,
        "document": draft.document,
        "problems": draft.problems,
        "missing": draft.missing,
    }


@api.get(
    "/assessments/{id:assessment_id}/result",
    response={200: JsonObject, 202: schemas.JobOut, 422: schemas.Error},
    tags=["assessments"],
)
def read_result(request: Call, assessment_id: int) -> Any:
    """The result of the draft; or, while its ranges are being sampled, the job to wait for.

    With the header `Prefer: respond-async`, a large draft's best estimate is left to a job too.
    """
    draft = drafts.draft_of(assessment := access.assessment(request.auth, assessment_id))
    if draft.problems or not draft.checked:
        raise DocumentError(draft.problems)
    impatient = "respond-async" in request.headers.get("Prefer", "")
    if impatient and (job := calculations.for_a_page(assessment, draft, options=True).job):
        return Status(202, job)
    found = calculations.now(assessment, draft, simulations.FOR_A_PAGE)
    return Status(202, found.job) if found.job else Status(200, found.result)


@api.get("/assessments/{id:assessment_id}/workbook.xlsx", tags=["assessments"])
def export_workbook(request: Call, assessment_id: int) -> HttpResponse:
    """The draft as an Excel workbook, which can be edited and imported."""
    draft = drafts.draft_of(assessment := access.assessment(request.auth, assessment_id))
    if not (checked := draft.checked):
        raise DocumentError(draft.problems)
    return download(workbook(checked.source, estimate(checked)), assessment.title, "xlsx")


@api.post(
    "/assessments/{id:assessment_id}/import",
    response={200: schemas.ImportOut, 409: schemas.Error, 422: schemas.Error},
    openapi_extra=_WORKBOOK_BODY,
    tags=["assessments"],
)
def import_workbook(request: Call, assessment_id: int, preview: bool = False, prefer: Side | None = None) -> JsonObject:
    """Make a workbook's edits in the draft. If the draft has since changed the same answers, say which to `prefer`."""
    assessment = access.assessment(request.auth, assessment_id)
    before, reading = drafts.draft_of(assessment), _workbook(_body(request))
    after, conflicts = imports.with_workbook(before, reading, prefer)
    if not preview:
        imports.save_workbook(request.auth, assessment, reading, prefer, before)
    return {
        "saved": not preview,
        "changes": [in_a_line(change) for change in changes(before.document, after.document)],
        "conflicts": [str(conflict.as_problem()) for conflict in conflicts],
        "notes": reading.notes,
    }


@api.post(
    "/assessments/{id:assessment_id}/submit",
    response={201: schemas.RevisionOut, 409: schemas.Error},
    tags=["assessments"],
)
def submit(request: Call, assessment_id: int, submission: schemas.Submission) -> Any:
    assessment = access.assessment(request.auth, assessment_id)
    if not submission.declaration:
        raise Refused(f"Submitting needs this declaration: {workflow.DECLARATION}")
    if submission.conclusions_still_hold:
        drafts.confirm_conclusions(request.auth, assessment)
    return Status(201, workflow.submit(request.auth, assessment))


@api.post(
    "/assessments/{id:assessment_id}/report", response={202: schemas.JobOut, 409: schemas.Error}, tags=["reports"]
)
def request_draft_report(request: Call, assessment_id: int) -> Any:
    return Status(202, reports.request_draft(request.auth, access.assessment(request.auth, assessment_id)))


@api.get("/revisions", response=list[schemas.RevisionOut], tags=["revisions"])
@paginate(Pages)
def list_revisions(request: Call, assessment_id: Id | None = None) -> Any:
    """Your organisation's submissions; for a reviewer, everyone's."""
    found = access.revisions(request.auth).defer("content").order_by("pk")
    return found.filter(assessment=assessment_id) if assessment_id else found


@api.get("/assessments/{id:assessment_id}/revisions/{id:number}", response=schemas.FrozenOut, tags=["revisions"])
def read_revision(request: Call, assessment_id: int, number: int) -> JsonObject:
    revision = access.revision(request.auth, assessment_id, number)
    return {**revision.frozen, "revision": revision}


@api.post(
    "/assessments/{id:assessment_id}/revisions/{id:number}/report",
    response={202: schemas.JobOut},
    tags=["reports"],
)
def request_revision_report(request: Call, assessment_id: int, number: int) -> Any:
    """The one final report if the revision was approved, otherwise a draft."""
    return Status(202, reports.request_for_revision(request.auth, access.revision(request.auth, assessment_id, number)))


@api.get("/jobs/{id:job_id}", response=schemas.JobOut, tags=["reports"])
def read_job(request: Call, job_id: int) -> Any:
    return get_object_or_404(access.jobs(request.auth), pk=job_id)


@api.post("/jobs/{id:job_id}/retry", response={202: schemas.JobOut}, tags=["reports"])
def retry_job(request: Call, job_id: int) -> Any:
    jobs.retry(request.auth, read_job(request, job_id))
    return Status(202, read_job(request, job_id))


@api.post("/jobs/{id:job_id}/cancel", response={200: schemas.JobOut, 409: schemas.Error}, tags=["reports"])
def cancel_job(request: Call, job_id: int) -> Any:
    """An unfinished job ends as `failed`, and can be retried."""
    jobs.cancel(request.auth, read_job(request, job_id))
    return read_job(request, job_id)


@api.get("/reports/{id:report_id}.pdf", url_name="report", tags=["reports"])
def read_report(request: Call, report_id: int) -> HttpResponse:
    report = get_object_or_404(access.reports(request.auth), pk=report_id)
    return download(files.read(files.report(report.sha256)), f"report {report.pk}", "pdf")


@api.get("/register", response=list[schemas.RegisterEntryOut], tags=["register"])
@paginate(Pages)
def read_register(
    request: Call,
    park: str = "",
    kind: str = "",
    verdict: str = "",
    overdue: bool = False,
    order: Literal["pll", "individual_risk"] = "pll",
    q: str = "",
    at: date | None = None,
) -> Any:
    """The current approved assessments, or those in force `at` a date, worst first."""
    filters = Filters(
        request.auth,
        {"park": park, "kind": kind, "verdict": verdict, "overdue": overdue, "order": order, "q": q, "at": at},
    )
    if not filters.is_valid():
        raise DocumentError(Problem(name, str(errors[0])) for name, errors in filters.errors.items())
    return filters.entries().select_related("organisation")


api.add_router("", sites.router)
