"""What a manager records at a site."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django import forms
from django.core import signing
from django.utils import timezone

from assessments.engine.methods.hazard import KIND
from assessments.engine.questions import Number
from assessments.errors import Refused
from assessments.models import Access, Action, Course, Site
from assessments.services import site_records
from assessments.services.site_standing import Approval
from assessments.web.forms.base import PlainErrors, SavesChanges
from assessments.web.forms.fields import DayField, FilesField, NumberField
from assessments.web.forms.prose import prose_area
from assessments.web.photographs.forms import IMAGES
from riskportal.accounts.models import User


def _note(label: str, *, required: bool = False, help_text: str = "") -> forms.CharField:
    widget = prose_area(buttons=False)
    return forms.CharField(label=label, required=required, max_length=10_000, widget=widget, help_text=help_text)


class DecisionForm(PlainErrors, forms.Form):
    status = forms.ChoiceField(label="Status from now", choices=Access.choices, widget=forms.RadioSelect)
    course = forms.ChoiceField(label="What is to be done about the risk", widget=forms.RadioSelect, required=False)
    note = _note("Reasons", required=True, help_text="With any controls, such as signs or closing in heavy rain.")
    subject = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, site: Site, worst: Approval | None, data: Any) -> None:
        super().__init__(data, initial={"status": site.status, "subject": site_records.subject(site, worst)})
        if worst and worst.needs_a_decision:
            offered = [each for each in Course.choices if each[0] != Course.TOLERATE or worst.verdict == "tolerable"]
            self.fields["course"].choices = offered  # type: ignore[attr-defined]
        else:
            del self.fields["course"]


class Illustrated(PlainErrors, forms.Form):
    """Photographs are stored as they arrive, and the form holds on to them while it is corrected."""

    on = DayField("Date", initial=timezone.localdate)
    photographs = FilesField("Photographs (optional)", IMAGES)
    kept = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, user: User, site: Site, data: Any, files: Any) -> None:
        super().__init__(data, files)
        self.user, self.site, self.pictures = user, site, list[str]()
        self.order_fields([name for name in self.fields if name != "photographs"])

    def clean_photographs(self) -> list[str]:
        signer, refused = signing.Signer(salt=f"photographs of site {self.site.pk}"), []
        try:
            self.pictures = signer.unsign_object(self.data.get("kept", ""))
        except signing.BadSignature:
            self.pictures = []
        for upload in self.cleaned_data["photographs"]:
            try:
                if len(self.pictures) >= site_records.MOST_PHOTOGRAPHS:
                    raise Refused(f"is past the limit of {site_records.MOST_PHOTOGRAPHS} photographs")
                self.pictures = list(
                    dict.fromkeys([*self.pictures, site_records.store_photograph(self.user, self.site, upload)])
                )
            except Refused as refusal:
                refused.append(f"“{upload.name}” {refusal}")
        self.data = self.data.dict() | {"kept": signer.sign_object(self.pictures)}  # type: ignore[attr-defined]
        if refused:
            raise forms.ValidationError(refused)
        return self.pictures


class InspectionForm(Illustrated):
    note = _note("Findings", required=True)
    next_by = DayField("Next inspection by", required=False, help_text="Leave it empty if none is planned.")

    def __init__(self, user: User, site: Site, *args: Any) -> None:
        super().__init__(user, site, *args)
        self.initial["next_by"] = timezone.localdate() + timedelta(days=365)

    def clean_next_by(self) -> Any:
        on, next_by = self.cleaned_data.get("on"), self.cleaned_data["next_by"]
        if on and next_by and next_by <= on:
            raise forms.ValidationError("Next inspection by must be after this one")
        return next_by


class EventForm(Illustrated):
    what = forms.ChoiceField(label="Kind of event")
    volume_m3 = NumberField(Number("Volume", unit="m³", maximum=1e9), "Volume in m³ (optional)")
    note = _note("What happened (optional)", help_text="Where it stopped, and any damage or injury.")

    def __init__(self, approvals: Sequence[Approval], *args: Any) -> None:
        super().__init__(*args)
        self.hazards = {
            f"{each.revision_id}:{key}": (each.revision_id, key, name, kind)
            for each in approvals
            for key, name, kind, _ in each.entry.rates
        }
        assessed = [(value, name) for value, (_, _, name, _) in self.hazards.items()]
        kinds = [(kind, KIND.label_of(kind)) for kind in KIND.options]
        groups = (
            [("A hazard that was assessed", assessed), ("Not sure which, or another", kinds)] if assessed else kinds
        )
        self.fields["what"].choices = [("", "Choose one"), *groups]  # type: ignore[attr-defined]


class WorksForm(Illustrated):
    note = _note("Note (optional)", help_text="Anything that was built otherwise than as assessed.")


class OldReportsForm(PlainErrors, forms.Form):
    reports = FilesField(
        "Reports", "application/pdf", help_text=f"PDFs of up to {site_records.REPORT_MEGABYTES} MB each."
    )


class WithdrawalForm(PlainErrors, forms.Form):
    reason = forms.CharField(label="Reason", max_length=500)


class ActionForm(PlainErrors, SavesChanges, forms.Form):
    what = forms.CharField(label="Action", max_length=2000, widget=forms.Textarea({"rows": 2}))
    owner = forms.CharField(label="Owner", max_length=200, help_text="A person or a position. They need no account.")
    due = DayField("Due by")
    done = DayField("Done on", required=False, help_text="Leave it empty until it is done, or given up.")
    outcome = _note("Outcome (optional)")

    def __init__(self, action: Action | None, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=(vars(action) if action else {}) | initial)
        if not action:
            del self.fields["done"], self.fields["outcome"]
