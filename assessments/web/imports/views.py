"""Starting an assessment from a file, or bringing a table into one."""

import copy

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from assessments.drafts import edits
from assessments.drafts.differences import differences
from assessments.engine import JsonObject, best_estimate, read_document
from assessments.engine.calculation import check
from assessments.engine.questions import Question
from assessments.exchange import templates, writing
from assessments.exchange.formats import is_table, title_from
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.merge import merge
from assessments.exchange.table_rows import Imported
from assessments.findings.results import Findings
from assessments.models import Assessment, Project
from assessments.services import access, drafts
from assessments.web.forms.controls import AnswerError, Control, HeldFileControl, PastedCellsControl
from assessments.web.forms.parts import PartForm, write
from assessments.web.http import SignedIn, download, posted, refusals
from assessments.web.projects.forms import chosen_project, site_controls

PREVIEW_ROWS = 500


def table_template(request: SignedIn, method: str, extension: str) -> HttpResponse:
    if method not in templates.METHODS or extension not in ("csv", "xlsx"):
        raise Http404
    if extension == "csv":
        return download("".join(writing.csv_lines(templates.template(method))).encode(), f"{method} hazards", "csv")
    return download(templates.as_workbook(method), f"{method} hazards", "xlsx")


def upload(request: SignedIn, assessment_id: int | None = None) -> HttpResponse:
    """A document starts an assessment at once. A table is previewed, then goes into a new assessment or this one."""
    assessment = access.assessment(request.user, assessment_id) if assessment_id else None
    project = assessment.project if assessment else chosen_project(request)
    kinds = "A CSV or XLSX table" + ("" if assessment else ", or an assessment document (JSON)")
    controls: list[Control] = [
        HeldFileControl(("file",), Question("File", help=f"{kinds}, up to 5 MB.")),
        PastedCellsControl(
            ("cells",),
            Question("Cells", help="Copy them from a spreadsheet, with the header row."),
            fold="Or paste cells",
        ),
    ]
    site = [] if project else site_controls({}, ("park", "name"))
    for each in site:
        each.required = False
    form = PartForm([*controls, *site], posted(request), request.FILES or None)
    context: JsonObject = {"form": form, "project": project, "assessment": assessment}
    if form.is_valid():
        given = write(form.answers, {})
        with refusals(form):
            name, content = _uploaded(request, given)
            context["source"] = name
            if not is_table(content, name):
                return _start_from_document(request, assessment, project, given, name, content)
            one_person = request.POST.get("individuals") != "different"
            imported = read_hazard_table(
                content,
                given.get("name") or title_from(name),
                assessment.answers["development"] if assessment else None,
                one_person=one_person,
            )
            context |= _preview(imported, assessment) | {"one_person": one_person}
            if "confirm" in request.POST and not imported.problems:
                return _import_table(request, assessment, project or _site(given, {}), imported, name)
    return render(request, "imports/upload.html", context)


def _uploaded(request: SignedIn, given: JsonObject) -> tuple[str, bytes]:
    """A new file, or else pasted cells, or else the file that the page is holding."""
    if given.get("cells") and not request.FILES:
        return "Pasted table", given["cells"].encode()
    if "file" not in given:
        raise AnswerError("file", "Choose a file, or paste cells")
    return given["file"]


def _site(given: JsonObject, stated: JsonObject) -> JsonObject:
    site = stated | {name: given[name] for name in ("park", "name") if name in given}
    for name, label in (("park", "Park"), ("name", "Site")):
        if not site.get(name):
            raise AnswerError(name, f"{label} is required, since the file does not name one")
    return site


def _start_from_document(
    request: SignedIn,
    assessment: Assessment | None,
    project: Project | None,
    given: JsonObject,
    name: str,
    content: bytes,
) -> HttpResponse:
    if assessment:
        raise AnswerError("file", "That is an assessment document. To open it, start a new assessment from it")
    document = read_document(content)
    check(document)
    started = drafts.create(
        request.user, project or _site(given, document.get("site", {})), document, source=title_from(name)
    )
    if lost := len(document.get("photographs", ())) - started.photographs.count():
        messages.warning(
            request, f"A document names its photographs but does not hold them. Upload these {lost} again."
        )
    return redirect(started)


def _preview(imported: Imported, assessment: Assessment | None) -> JsonObject:
    columns = list(imported.table.headings)
    preview = {
        "imported": imported,
        "problems": imported.problems[:PREVIEW_ROWS],
        "columns": [column.replace("_", " ") for column in columns],
        "rows": [(number, [cells.get(column) for column in columns]) for number, cells in imported.rows[:PREVIEW_ROWS]],
    }
    if imported.problems:
        return preview
    if not assessment:
        document = edits.document_of(imported.document)
        return preview | {"findings": Findings(document, best_estimate(document))}
    before = drafts.draft_of(assessment)
    merge(after := copy.deepcopy(before.data), imported)
    return preview | {"replaced": [each for each in differences(before.document, edits.document_of(after)) if each.old]}


def _import_table(
    request: SignedIn, assessment: Assessment | None, project: Project | JsonObject, imported: Imported, name: str
) -> HttpResponse:
    if assessment:
        drafts.change(request.user, assessment, lambda draft: merge(draft, imported))
    else:
        assessment = drafts.create(request.user, project, imported.document, source=title_from(name))
    messages.success(request, f"{len(imported.rows)} rows are imported.")
    return redirect(assessment)
