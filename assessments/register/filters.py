from typing import Any

from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from riskportal.accounts.models import User

from ..engine.criteria import VERDICT_LABELS
from ..engine.hazard import KIND
from ..models import RegisterEntry, RegisterHazard
from ..services import access

ORDERS = {"pll": "Potential loss of life", "individual_risk": "Individual risk"}


class Filters(forms.Form):
    park = forms.CharField(required=False, widget=forms.Select)
    kind = forms.ChoiceField(label="Hazard", required=False, choices={"": "Any kind", **KIND.options})
    verdict = forms.ChoiceField(label="Worse verdict", required=False, choices={"": "Any verdict", **VERDICT_LABELS})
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
        found = self.visible.filter(**{name: given[name] for name in ("park", "verdict") if given[name]})
        if given["kind"]:
            found = found.filter(Exists(RegisterHazard.objects.filter(entry=OuterRef("pk"), kind=given["kind"])))
        if given["overdue"]:
            found = found.filter(reassess_by__lt=timezone.localdate())
        return found.order_by(f"-{given['order'] or 'pll'}", "pk")
