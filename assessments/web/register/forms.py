from typing import Any

from django import forms
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.methods.hazard import KIND
from assessments.findings.judging import NEEDS_ASSESSING
from assessments.models import RegisterEntry, RegisterHazard
from assessments.services import access
from riskportal.accounts.models import User

ORDERS = {"pll": "Potential loss of life", "individual_risk": "Individual risk"}
# The sites that each choice of verdict finds. The totals count them by the same rules.
VERDICTS = {verdict: (label, Q(verdict=verdict)) for verdict, label in VERDICT_LABELS.items()} | {
    NEEDS_ASSESSING: ("Societal risk needs assessing", Q(societal_verdict=NEEDS_ASSESSING)),
    "changed": (
        "Not as approved",
        ~Q(individual_verdict=F("approved_individual_verdict"), societal_verdict=F("approved_societal_verdict")),
    ),
    "recalculated": (
        "Worse when recalculated",
        ~Q(recalculated_individual_verdict="", recalculated_societal_verdict=""),
    ),
}


class Filters(forms.Form):
    park = forms.CharField(required=False, widget=forms.Select)
    kind = forms.ChoiceField(label="Hazard", required=False, choices={"": "Any kind", **KIND.options})
    verdict = forms.ChoiceField(
        label="Worse verdict",
        required=False,
        choices={"": "Any verdict"} | {name: label for name, (label, _) in VERDICTS.items()},
    )
    order = forms.ChoiceField(label="Rank by", required=False, choices=ORDERS)
    overdue = forms.BooleanField(label="Overdue for reassessment", required=False)

    def __init__(self, user: User, data: Any) -> None:
        super().__init__(data)
        self.visible = access.register(user)

    def with_parks(self) -> "Filters":
        parks = self.visible.order_by("park").values_list("park", flat=True).distinct()
        self.fields["park"].widget.choices = [("", "All parks"), *((park, park) for park in parks)]
        return self

    def entries(self) -> QuerySet[RegisterEntry]:
        """A filter that is not understood matches nothing, rather than everything."""
        if not self.is_valid():
            return self.visible.none()
        given = self.cleaned_data
        found = self.visible.filter(park=given["park"]) if given["park"] else self.visible
        if given["verdict"]:
            found = found.filter(VERDICTS[given["verdict"]][1])
        if given["kind"]:
            found = found.filter(Exists(RegisterHazard.objects.filter(entry=OuterRef("pk"), kind=given["kind"])))
        if given["overdue"]:
            found = found.filter(reassess_by__lt=timezone.localdate())
        return found.defer("figures").order_by(f"-{given['order'] or 'pll'}", "pk")
