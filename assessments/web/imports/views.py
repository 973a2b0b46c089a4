"""The ways to start an assessment: blank, from an example, as a copy, or from a file."""

import copy
import io
from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from riskportal.accounts.models import Role

from ..documents import edits
from ..documents.differences import differences
from ..engine import Json, best_estimate, calculate, read_document
from ..engine.calculation import check
from ..engine.document import Document
from ..engine.questions import Question
from ..examples.catalogue import EXAMPLES, EXAMPLES_SITE
from ..exchange import templates, writing
from ..exchange.documents import is_table, title_from
from ..exchange.hazard_table import Imported, read_hazard_table
from ..exchange.merge import merge
from ..forms.asked import Asked, AskedCells, AskedTextFile, Fault
from ..forms.parts import PartForm, ask, write
from ..models import Assessment, Project
from ..reports.findings import Findings
from ..services import access, drafts
from .base import SignedIn, download, posted, refusals
from .projects import ask_site

PREVIEW_ROWS = 500


def _chosen_project(request: SignedIn) -> Project | None:
    access.require(request.user, Role.PRACTITIONER)
    chosen = request.GET.get("project", "")
    return access.project(request.user, int(chosen[:18])) if chosen.isdecimal() else None


def blank(request: SignedIn) -> HttpResponse:
    project = _chosen_project(request)
    development, title = ask(Document, {}, ("development", "title"))
    title.required, title.question = False, replace(title.question, help="Leave blank to name it after the site.")
    form = PartForm([*([] if project else ask_site({}, ("park", "name"))), development, title], posted(request))
    if form.is_valid():
        given = write(form.answers, {})
        draft = edits.blank(given.get("title") or (project.site if project else given["name"]), given["development"])
        assessment = drafts.create(request.user, project or given, draft)
        return redirect("edit", assessment.pk, "hazards")
    return render(request, "starting/blank.html", {"form": form, "project": project})


def examples(request: SignedIn) -> HttpResponse:
    return render(request, "starting/examples.html", {"examples": EXAMPLES.values()})


def example(request: SignedIn, slug: str) -> HttpResponse:
    if not (found := EXAMPLES.get(slug)):
        raise Http404
    if request.method == "POST":
        access.require(request.user, Role.PRACTITIONER)
        return redirect(drafts.create(request.user, EXAMPLES_SITE, found.document, example=slug, source=found.name))
    result = calculate(found.document)
    context = {
        "example": found,
        "findings": Findings(found.document, result),
        "result": result,
        "comparison": found.compared(result),
    }
    return render(request, "starting/example.html", context)


@require_POST
def duplicate(request: SignedIn, assessment_id: int) -> HttpResponse:
    original = access.assessment(request.user, assessment_id)
    draft = drafts.draft_of(original).data | {"title": f"Copy of {original.title}"[:200]}
    messages.success(request, f"This is a copy of “{original}”.")
    return redirect(drafts.create(request.user, original.project, draft, source=f"Assessment {original.pk}"))


def table_template(request: SignedIn, method: str, extension: str) -> HttpResponse:
    if method not in templates.METHODS or extension not in ("csv", "xlsx"):
        raise Http404
    if extension == "csv":
        return download("".join(writing.csv_lines(templates.template(method))).encode(), f"{method} hazards", "csv")
    writing.write_xlsx("Hazards", templates.template(method), file := io.BytesIO())
    return download(file.getvalue(), f"{method} hazards", "xlsx")


def upload(request: SignedIn, assessment_id: int | None = None) -> HttpResponse:
    """A document starts an assessment at once. A table is previewed, then goes into a new assessment or this one."""
    assessment = access.assessment(request.user, assessment_id) if assessment_id else None
    project = assessment.project if assessment else _chosen_project(request)
    kinds = "A CSV or XLSX table" + ("" if assessment else ", or an assessment document (JSON)")
    asked: list[Asked] = [
        AskedTextFile(("file",), Question("File", help=f"{kinds}, up to 5 MB.")),
        AskedCells(
            ("cells",),
            Question("Cells", help="Copy them from a spreadsheet, with the header row."),
            fold="Or paste cells",
        ),
    ]
    site = [] if project else ask_site({}, ("park", "name"))
    for each in site:
        each.required = False
    form = PartForm([*asked, *site], posted(request), request.FILES or None)
    context: Json = {"form": form, "project": project, "assessment": assessment}
    if form.is_valid():
        given = write(form.answers, {})
        with refusals(form):
            name, content = _uploaded(request, given)
            context["source"] = name
            if not is_table(content, name):
                return _start_from_document(request, assessment, project, given, name, content)
            imported = read_hazard_table(
                content,
                given.get("name") or title_from(name),
                assessment.answers["development"] if assessment else None,
                one_person=request.POST.get("individuals") != "different",
            )
            context |= _preview(imported, assessment)
            if "confirm" in request.POST and not imported.problems:
                return _import_table(request, assessment, project or _site(given, {}), imported, name)
    return render(request, "starting/upload.html", context)


def _uploaded(request: SignedIn, given: Json) -> tuple[str, bytes]:
    """A new file, or else pasted cells, or else the file that the page is holding."""
    if given.get("cells") and not request.FILES:
        return "Pasted table", given["cells"].encode()
    if "file" not in given:
        raise Fault("file", "Choose a file, or paste cells")
    return given["file"]


def _site(given: Json, stated: Json) -> Json:
    site = stated | {name: given[name] for name in ("park", "name") if name in given}
    for name, label in (("park", "Park"), ("name", "Site")):
        if not site.get(name):
            raise Fault(name, f"{label} is required, since the file does not name one")
    return site


def _start_from_document(
    request: SignedIn,
    assessment: Assessment | None,
    project: Project | None,
    given: Json,
    name: str,
    content: bytes,
) -> HttpResponse:
    if assessment:
        raise Fault("file", "That is an assessment document. To open it, start a new assessment from it")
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


def _preview(imported: Imported, assessment: Assessment | None) -> Json:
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
        return preview | {"findings": Findings(imported.document, best_estimate(imported.document))}
    before = drafts.draft_of(assessment)
    merge(after := copy.deepcopy(before.data), imported.document)
    return preview | {"replaced": [each for each in differences(before.document, edits.document_of(after)) if each.old]}


def _import_table(
    request: SignedIn, assessment: Assessment | None, project: Project | Json, imported: Imported, name: str
) -> HttpResponse:
    if assessment:
        with drafts.editing(request.user, assessment) as draft:
            merge(draft, imported.document)
    else:
        assessment = drafts.create(request.user, project, imported.document, source=title_from(name))
    messages.success(request, f"{len(imported.rows)} rows are imported.")
    return redirect(assessment)
