from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone

from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.models import Review, Revision
from assessments.services import approvals, lineage
from assessments.web.forms.base import PlainErrors
from assessments.web.forms.prose import prose_area

# Only a starting point for the reviewer: the worse the verdict, the sooner.
from .in_force import Ruling

YEARS_TO_REASSESS = (5, 3, 1)


class Approvals(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple
    default_error_messages = {
        "invalid_choice": "One of the approvals that you ticked has changed since you opened this page"
    }

    def label_from_instance(self, review: Review) -> str:
        revision, day = review.revision, timezone.localdate(review.decided_at)
        firm = revision.assessment.project.organisation
        verdicts = {"individual": review.individual_verdict, "societal": review.societal_verdict}
        said = "; ".join(
            f"{risk} risk: {VERDICT_LABELS[name]}" for risk, name in verdicts.items() if name in VERDICT_LABELS
        )
        return f"{review.title}, revision {revision.number}, by {firm}, approved {day:%d/%m/%Y} ({said})"


def _offer(form: forms.Form, name: str, reviews: QuerySet[Review]) -> None:
    """With nothing to offer the field goes, unless it was answered while there was: that answer needs its error."""
    form.fields[name].queryset = reviews  # type: ignore[attr-defined]
    if not (reviews.exists() or form.fields[name].required or name in form.data):
        del form.fields[name]


class DecisionForm(PlainErrors, forms.Form):
    decision = forms.ChoiceField(
        choices={"approve": "Approve: the assessment is sound", "return": "Request changes"},
        widget=forms.RadioSelect,
    )
    note = forms.CharField(
        label="Note to the practitioner",
        required=False,
        max_length=20_000,
        widget=prose_area(),
        help_text="Needed to request changes. With an approval, it is printed in the report.",
    )
    reassess_by = forms.DateField(
        label="If approved, reassess by",
        required=False,
        input_formats=["%Y-%m-%d", "%d/%m/%Y"],
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    replaces = Approvals(Review.objects.none(), label="It also supersedes these approvals for the site", required=False)

    def __init__(self, revision: Revision, *args: Any) -> None:
        super().__init__(*args)
        _offer(self, "replaces", others := approvals.others_at_the_site(revision))
        self.initial["replaces"] = list(others.filter(revision=lineage.of(revision.assessment).follows or 0))

    def propose_a_date(self, revision: Revision, rulings: list[Ruling]) -> None:
        """By its worst verdict, as stored or under the criteria in force."""
        severity = max([revision.review.severity, *(ruling.severity for ruling in rulings)])
        self.initial["reassess_by"] = timezone.localdate() + timedelta(round(365.25 * YEARS_TO_REASSESS[severity]))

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


class SupersedeForm(PlainErrors, forms.Form):
    replaces = Approvals(Review.objects.none(), label="Approvals for the site that this one supersedes")

    def __init__(self, revision: Revision, *args: Any) -> None:
        super().__init__(*args)
        self.fields["replaces"].error_messages["required"] = "Tick at least one approval for it to supersede"
        _offer(self, "replaces", approvals.others_at_the_site(revision))


class RevokeForm(PlainErrors, forms.Form):
    reason = forms.CharField(
        max_length=20_000,
        widget=forms.Textarea({"rows": 4}),
        help_text="The firm, other reviewers and the site's managers can read it, and it stays in the history.",
        error_messages={"max_length": "Reason must be at most 20,000 characters"},
    )
    reinstates = Approvals(
        Review.objects.none(),
        label="Put back in force the approvals that it superseded",
        required=False,
        help_text="Any that you leave unticked stay superseded, and out of the register, for good.",
    )

    def __init__(self, revision: Revision, *args: Any) -> None:
        super().__init__(*args)
        _offer(self, "reinstates", approvals.displaced_by(revision))

    def clean_reason(self) -> str:
        return self.cleaned_data["reason"].replace("\r\n", "\n")
