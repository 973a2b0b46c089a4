"""Starting an assessment from a file, or bringing a table or an edited workbook into one."""

import hashlib
from dataclasses import dataclass
from typing import cast

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from assessments.drafts import edits
from assessments.drafts.comparison import changes
from assessments.drafts.draft import Draft
from assessments.engine import DocumentError, JsonObject, read_document
from assessments.engine.calculation import check
from assessments.engine.document.json_files import fingerprint
from assessments.engine.questions import Question
from assessments.errors import Refused
from assessments.exchange import templates, writing
from assessments.exchange.formats import import_notes, is_export, is_table, title_from
from assessments.exchange.hazard_table import read_hazard_table
from assessments.exchange.interpretation import Unsettled
from assessments.exchange.returned import read_workbook
from assessments.exchange.returned.applying import Side
from assessments.models import Assessment, Project
from assessments.services import access, drafts, imports
from assessments.web.forms.controls import Control, PastedCellsControl
from assessments.web.forms.parts import PartForm, write
from assessments.web.forms.typed import AnswerError
from assessments.web.forms.uploads import HeldFileControl
from assessments.web.http import SignedIn, download, posted, refusals
from assessments.web.projects.forms import chosen_project, site_controls

from . import previews, understanding


def table_template(request: SignedIn, method: str, extension: str) -> HttpResponse:
    if method not in templates.METHODS or extension not in ("csv", "xlsx"):
        raise Http404
    if extension == "csv":
        return download("".join(writing.csv_lines(templates.template(method))).encode(), f"{method} hazards", "csv")
    return download(templates.as_workbook(method), f"{method} hazards", "xlsx")


def upload(request: SignedIn, assessment_id: int | None = None) -> HttpResponse:
    """A document starts an assessment at once. Anything else is previewed, then starts one or goes into this one."""
    assessment = access.assessment(request.user, assessment_id) if assessment_id else None
    project = assessment.project if assessment else chosen_project(request)
    kinds = "A table (CSV, XLSX, XLS, ODS or a zip of one), " + (
        "or an edited workbook" if assessment else "a workbook or a document (JSON)"
    )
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
            if saved := _Upload(request, assessment, project, given, context, *_uploaded(request, given)).handle():
                return redirect(saved)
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


@dataclass
class _Upload:
    """Each kind of file gives the assessment once it is saved. Until then it fills `context` with its preview."""

    request: SignedIn
    assessment: Assessment | None
    project: Project | None
    given: JsonObject
    context: JsonObject
    name: str
    content: bytes

    def handle(self) -> Assessment | None:
        self.before = drafts.draft_of(self.assessment) if self.assessment else None
        seen = fingerprint([hashlib.sha256(self.content).hexdigest(), self.before and self.before.document])
        self.context |= {"source": self.name, "seen": seen}
        if is_table(self.content, self.name):
            return self._workbook() if is_export(self.content) else self._table()
        if self.assessment:
            raise AnswerError("file", "That is an assessment document. To open it, start a new assessment from it")
        return self._start(read_document(self.content))

    def _confirmed(self) -> bool:
        if "confirm" in self.request.POST and self.request.POST.get("seen") not in (None, self.context["seen"]):
            raise Refused(imports.CHANGED)
        return "confirm" in self.request.POST

    def _start(self, document: JsonObject) -> Assessment:
        check(document)
        project = self.project or _site(self.given, document.get("site") or {})
        started = drafts.create(self.request.user, project, document, source=title_from(self.name))
        if lost := len(document.get("photographs", ())) - started.photographs.count():
            messages.warning(
                self.request, f"A document names its photographs but does not hold them. Upload these {lost} again."
            )
        return started

    def _table(self) -> Assessment | None:
        before, one_person = self.before, self.request.POST.get("individuals") != "different"
        title = self.given.get("name") or title_from(self.name)
        development = before.data["development"] if before else None
        understood = understanding.answers_about(self.request.POST, self.content)
        try:
            imported = read_hazard_table(
                self.content,
                title,
                development,
                one_person=one_person,
                understood=understood,
                known=before.data if before else None,
            )
        except Unsettled:
            return None
        finally:
            self.context |= understanding.card(self.name, self.content, understood)
        imported.document["import_notes"] = import_notes(self.name, self.content, understood)
        self.context["seen"] = fingerprint([self.context["seen"], understood.choices])
        known_people = self.request.POST.get("lookalikes") != "different"
        self.context |= previews.of_table(imported, before) | {"one_person": one_person, "known_people": known_people}
        if imported.problems:
            return None
        after = imports.with_table(before, imported, known_people) if before else Draft(imported.document)
        self.context |= previews.of_verdicts(before, after) | (previews.of_changes(before, after) if before else {})
        count = len(imported.rows)
        self.context["confirm"] = f"Import {count:,} row{'s' * (count != 1)}"
        if not self._confirmed():
            return None
        if self.assessment and before:
            imports.save_table(self.request.user, self.assessment, imported, known_people, before)
        saved = self.assessment or self._start(after.document)
        messages.success(self.request, f"{count:,} {'row is' if count == 1 else 'rows are'} imported.")
        return saved

    def _workbook(self) -> Assessment | None:
        answer = self.request.POST.get("prefer")
        prefer = cast(Side, answer) if answer in ("portal", "workbook") else None
        try:
            reading = read_workbook(self.content)
            before = self.before or Draft(edits.copy_of(reading.document))
            after, conflicts = imports.with_workbook(before, reading, prefer)
        except DocumentError as error:
            self.context |= {"problems": error.problems[: previews.MOST_SHOWN], "problem_count": len(error.problems)}
            return None
        self.context |= previews.of_changes(before, after) | previews.of_verdicts(before, after)
        self.context |= {"notes": reading.notes, "conflicts": conflicts, "prefer": prefer}
        if not self.assessment:
            alike = access.assessments(self.request.user).filter(title=reading.document["title"])
            self.context |= {"confirm": "Start a new assessment", "originals": alike.order_by("-updated_at")[:3]}
            return self._start(after.document) if self._confirmed() else None
        if since := [change.label for change in changes(reading.document, before.document)]:
            self.context["since"] = "; ".join(since[:5]) + (f"; and {len(since) - 5:,} more" if len(since) > 5 else "")
        self.context["confirm"] = "Import the changes" if conflicts or self.context["changes"] else ""
        if not self._confirmed():
            return None
        imports.save_workbook(self.request.user, self.assessment, reading, prefer, before)
        messages.success(self.request, "The workbook is imported.")
        return self.assessment
