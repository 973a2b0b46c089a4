from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.document.options import Appraisal
from assessments.engine.methods.hazard import KIND
from assessments.engine.questions import Number
from assessments.findings.judging import NEEDS_ASSESSING
from assessments.models import RegisterEntry, RegisterHazard
from assessments.models.register import in_force
from assessments.services import access, register, sites
from assessments.web.forms.fields import DayField, NumberField
from riskportal.accounts.models import User

FEW = 1000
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
    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput({"size": 16}))
    park = forms.CharField(required=False)
    at = DayField("As at", required=False)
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
        self.user, self.ever = user, access.register_ever(user)
        self.day: date | None = self.cleaned_data["at"] if self.is_valid() else None
        self.visible = self.ever.filter(in_force(self.day))

    def clean_at(self) -> date | None:
        if (day := self.cleaned_data["at"]) and day > timezone.localdate():
            raise forms.ValidationError("The date must be today or earlier")
        return day

    @property
    def park_options(self) -> SafeString:
        """A widget would draw each from a template, which for every park takes a third of the page's time."""
        parks: Iterable[str]
        if self.user.is_practitioner:
            parks = self.ever.order_by("park").values_list("park", flat=True).distinct()
        else:
            parks = access.parks(self.user).values_list("name", flat=True)
        options = ((park, " selected" * (park == self.data.get("park"))) for park in parks)
        return format_html_join("", '<option value="{0}"{1}>{0}</option>', options)

    @cached_property
    def outranked(self) -> list[int]:
        return register.outranked(self.visible)

    @cached_property
    def _searched(self) -> Q:
        """A page asks several things of what was found, so a search that finds few is made once."""
        if not (wanted := sites.matching_entries(self.cleaned_data["q"])):
            return wanted
        found = list(self.ever.filter(wanted).values_list("pk", flat=True)[:FEW])
        return Q(pk__in=found) if len(found) < FEW else wanted

    def _placed(self, found: QuerySet[RegisterEntry]) -> QuerySet[RegisterEntry]:
        """A filter that is not understood matches nothing, rather than everything."""
        if not self.is_valid():
            return found.none()
        given = self.cleaned_data
        if given["park"]:
            found = found.filter(park=getattr(sites.park_called(given["park"]), "name", given["park"]))
        if given["kind"]:
            found = found.filter(Exists(RegisterHazard.objects.filter(entry=OuterRef("pk"), kind=given["kind"])))
        return found.filter(self._searched)

    def history(self) -> QuerySet[RegisterEntry]:
        """Whatever their verdicts, since those change over time."""
        return self._placed(self.ever)

    def entries(self) -> QuerySet[RegisterEntry]:
        found, given = self._placed(self.visible), self.cleaned_data
        if given.get("verdict"):
            found = found.filter(VERDICTS[given["verdict"]][1])
        if given.get("overdue"):
            found = found.filter(reassess_by__lt=self.day or timezone.localdate())
        return found.defer("figures", "rates").order_by(f"-{given.get('order') or 'pll'}", "pk")

    def counted(self) -> QuerySet[RegisterEntry]:
        """One for each site."""
        return self.entries().exclude(pk__in=self.outranked)


class Terms(forms.Form):
    budget = NumberField(Number("Budget", maximum=1e13), "Budget (AUD)")
    ceiling = NumberField(Number("Most to pay a life", maximum=1e15), "Most to pay a life (AUD)")
    rate = NumberField(Number("Discount rate", maximum=30), "Discount rate (%)")

    def __init__(self, data: Any) -> None:
        usual = Appraisal()
        typed = {name: data.get(name, "").strip() for name in self.base_fields}
        typed["ceiling"] = typed["ceiling"] or f"{usual.value_of_life:,.0f}"
        typed["rate"] = typed["rate"].rstrip("% ") or f"{usual.discount_rate * 100:g}"
        super().__init__(typed)
