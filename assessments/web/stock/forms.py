from typing import Any

from django import forms
from django.core import signing

from assessments.engine import JsonObject
from assessments.engine.analysis.screening import Tables
from assessments.engine.questions import Question
from assessments.engine.working.notation import parse_amount, plain
from assessments.errors import Refused
from assessments.exchange.headings import slug
from assessments.exchange.sheets import MAX_UNPACKED
from assessments.services import site_imports, site_records
from assessments.web.forms.base import PlainErrors
from assessments.web.forms.parts import PartForm
from assessments.web.forms.uploads import HeldFileControl

MOST_LINES = 100
_REPORTS = signing.Signer(salt="old reports")


class ListForm(PartForm):
    """Old reports are stored as they arrive, and `held` names them until the list is imported."""

    def __init__(self, data: Any, files: Any) -> None:
        question = Question("List of sites", help="CSV, XLSX, XLS, ODS or a zip of one, with a row for each site.")
        super().__init__([HeldFileControl(("upload",), question, None, required=True, most=MAX_UNPACKED)], data, files)
        self.reports: dict[str, Any] = {}
        self.refused: list[str] = []
        if data and data.get("held_reports"):
            try:
                self.reports = _REPORTS.unsign_object(data["held_reports"])
            except signing.BadSignature:
                self.refused.append("Choose the old reports again.")
        for upload in files.getlist("reports") if files else ():
            try:
                self.reports[site_imports.report_key(upload.name)] = upload.name, site_records.store_old_report(upload)
            except Refused as refusal:
                self.refused.append(f"“{upload.name}” {refusal}.")

    @property
    def held(self) -> str:
        return _REPORTS.sign_object(self.reports, compress=True) if self.reports else ""


def _written(value: float) -> str:
    return f"1 in {round(1 / value)}" if 0 < value < 0.1 and 1 / round(1 / value) == value else f"{value:.15g}"


class _Lines(forms.CharField):
    """A name, an equals sign and a number on each."""

    def __init__(self, label: str, help_text: str, most: float) -> None:
        super().__init__(label=label, help_text=help_text, max_length=20_000, widget=forms.Textarea({"rows": 7}))
        self.most = most

    def clean(self, value: Any) -> dict[str, float]:
        found: dict[str, float] = {}
        for line in filter(str.strip, super().clean(value).splitlines()):
            name, _, typed = (part.strip() for part in line.rpartition("="))
            try:
                if not slug(name) or len(name) > 200:
                    raise ValueError("needs a name, an equals sign and a number")
                if slug(name) in map(slug, found):
                    raise ValueError("repeats a name")
                if not 0 < (number := parse_amount(typed, "")) <= self.most:
                    raise ValueError(f"must be more than 0, and at most {plain(self.most)}")
            except ValueError as error:
                raise forms.ValidationError(f"{self.label}: the line “{line[:60]}” {error}") from None
            found[name] = number
        if len(found) > MOST_LINES:
            raise forms.ValidationError(f"{self.label} has more than the limit of {MOST_LINES} lines")
        return found


class TablesForm(PlainErrors, forms.Form):
    classes = _Lines("Classes of slope", "One a line, with its failures a year: cut = 1 in 100", 1000)
    groups = _Lines("Facility groups", "One a line, with its deaths in a direct hit: 3 = 0.25", 10_000)
    origin = forms.CharField(label="Where these figures come from", max_length=500)
    after = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, tables: Tables, data: Any) -> None:
        initial: JsonObject = {"after": tables.version}
        for name, table in (("classes", tables.classes), ("groups", tables.groups)):
            initial[name] = "\n".join(f"{key} = {_written(value)}" for key, value in table.items())
        super().__init__(data, initial=initial)
