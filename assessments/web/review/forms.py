from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from assessments.models import Review, Revision
from assessments.services import workflow
from assessments.web.forms.base import PlainErrors

# Only a starting point for the reviewer: the worse the verdict, the sooner.
YEARS_TO_REASSESS = (5, 3, 1)


class Approvals(forms.ModelMultipleChoiceField):
    def label_from_instance(self, review: Review) -> str:
        return f"{review.title}, approved {timezone.localdate(review.decided_at):%d/%m/%Y}"


class DecisionForm(PlainErrors, forms.Form):
    decision = forms.ChoiceField(
        choices={"approve": "Approve: the assessment is sound", "return": "Request changes"},
        widget=forms.RadioSelect,
    )
    note = forms.CharField(
        label="Note to the practitioner",
        required=False,
        max_length=20_000,
        widget=forms.Textarea({"rows": 3}),
        help_text="Needed to request changes. With an approval, it is printed in the report.",
    )
    reassess_by = forms.DateField(
        label="If approved, reassess by",
        required=False,
        input_formats=["%Y-%m-%d", "%d/%m/%Y"],
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    replaces = Approvals(
        Review.objects.none(),
        label="It also supersedes these approvals for the site",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, revision: Revision, *args: Any) -> None:
        super().__init__(*args)
        self.initial["reassess_by"] = timezone.localdate() + timedelta(
            days=round(365.25 * YEARS_TO_REASSESS[revision.review.severity])
        )
        if others := workflow.other_approvals(revision):
            self.fields["replaces"].queryset = others  # type: ignore[attr-defined]
        else:
            del self.fields["replaces"]

    def clean_note(self) -> str:
        if self.cleaned_data.get("decision") == "return" and not self.cleaned_data["note"]:
            raise forms.ValidationError("Note to the practitioner is required, to say what has to change")
        return self.cleaned_data["note"].replace("\r\n", "\n")

    def clean_reassess_by(self) -> date | None:
        day = self.cleaned_data["reassess_by"]
        if self.cleaned_data.get("decision") == "approve" and not (
            day and 0 < (day - timezone.localdate()).days < 366 * 25
        ):
            raise forms.ValidationError("The date to reassess by must be after today, and within 25 years")
        return day
