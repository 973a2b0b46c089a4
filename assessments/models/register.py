"""The approvals, in columns that sort and add up quickly. Each is made from its revision."""

from datetime import date
from typing import ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.engine.document.criteria import DEFAULT
from assessments.findings.judging import SEVERITY
from riskportal.accounts.models import Organisation

from .assessments import Assessment
from .sites import Site


def in_force(day: date | None) -> models.Q:
    """At the end of a day; or now."""
    return models.Q(since__lte=day) & ~models.Q(until__lte=day) if day else models.Q(until=None)


class _InForce(models.Manager["RegisterEntry"]):
    def get_queryset(self) -> models.QuerySet["RegisterEntry"]:
        return super().get_queryset().filter(until=None)


class RegisterEntry(models.Model):
    """Its verdicts are those of the stored figures under the NPWS criteria in force, unless named otherwise."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="register_entries")
    revision_number = models.PositiveIntegerField()
    agency_site = models.ForeignKey(Site, models.PROTECT, null=True, related_name="entries", db_index=False)
    approved_on = models.DateField(null=True)
    since = models.DateField(null=True, help_text="Its approval, or the day that was put back in force.")
    until = models.DateField(null=True, help_text="The day that it was superseded or revoked.")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    park = models.CharField(max_length=200, db_index=True)
    site = models.CharField(max_length=200)
    title = models.CharField(max_length=200)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    development = models.CharField(max_length=20)
    individual_risk = models.FloatField(db_index=True)
    individual_text = models.CharField(max_length=40, help_text="With the digits that its verdict needs.")
    individual_verdict = models.CharField(max_length=20)
    societal_verdict = models.CharField(max_length=20, blank=True)
    verdict = models.CharField(max_length=20, help_text="The worse of the two.")
    pll = models.FloatField(db_index=True)
    pll_is_upper_estimate = models.BooleanField()
    n = models.FloatField(null=True, help_text="With f, the point of the curve that governs the verdict.")
    f = models.FloatField(null=True)
    reassess_by = models.DateField()
    npws_version = models.PositiveIntegerField(default=1, help_text="The version in force.")

    approved_individual_verdict = models.CharField(max_length=20, default="")
    approved_societal_verdict = models.CharField(max_length=20, blank=True, default="")
    criteria_key = models.CharField(max_length=80, default="", help_text="The set that it was approved under.")
    criteria_name = models.CharField(max_length=200, default="")
    criteria_version = models.PositiveIntegerField(default=1)
    individual_depends_on = models.TextField(blank=True, default="", help_text="Under the criteria of its approval.")
    societal_depends_on = models.TextField(blank=True, default="")
    engine_version = models.CharField(max_length=20, default="", help_text="Of the stored result.")

    figures = models.JSONField(default=list, help_text="Enough to judge it again: see findings.extracts.Extract.")
    rates = models.JSONField(default=list, help_text="Each hazard's key, name, kind and P(H).")
    recalculated_by = models.CharField(max_length=20, default="", help_text="The engine that last looked at it.")
    recalculable = models.BooleanField(default=True, help_text="That engine accepts its document.")
    recalculated_individual_verdict = models.CharField(max_length=20, blank=True, default="", help_text="If worse.")
    recalculated_societal_verdict = models.CharField(max_length=20, blank=True, default="", help_text="If worse.")

    objects: ClassVar[_InForce] = _InForce()
    ever: ClassVar[models.Manager["RegisterEntry"]] = models.Manager()

    class Meta:
        indexes = [models.Index(fields=["agency_site", "until", "since"], name="in_force_at_a_site")]
        constraints = [
            models.UniqueConstraint(fields=["assessment"], condition=models.Q(until=None), name="one_entry_in_force")
        ]

    def __str__(self) -> str:
        return self.site

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.assessment_id, self.revision_number])

    @property
    def is_overdue(self) -> bool:
        return self.reassess_by < timezone.localdate()

    @property
    def criteria(self) -> str:
        return f"{self.criteria_name}, version {self.criteria_version}"

    @property
    def used_another_set(self) -> bool:
        return self.criteria_key != DEFAULT

    @property
    def used_criteria_in_force(self) -> bool:
        return (self.criteria_key, self.criteria_version) == (DEFAULT, self.npws_version)

    @property
    def is_worse_recalculated(self) -> bool:
        return bool(self.recalculated_individual_verdict or self.recalculated_societal_verdict)

    @property
    def worst_verdict(self) -> str:
        """The one to act on: as approved, or as recalculated if that is worse."""
        verdicts = self.verdict, self.recalculated_individual_verdict, self.recalculated_societal_verdict
        return max(verdicts, key=SEVERITY.__getitem__)


class RegisterHazard(models.Model):
    """The PLL that one kind of hazard brings to a site."""

    entry = models.ForeignKey(RegisterEntry, models.CASCADE, related_name="kinds")
    kind = models.CharField(max_length=20)
    pll = models.FloatField()

    def __str__(self) -> str:
        return self.kind


class RegisterOption(models.Model):
    """A mitigation option that saves lives, with its costs in Australian dollars and not discounted."""

    entry = models.ForeignKey(RegisterEntry, models.CASCADE, related_name="options")
    key = models.CharField(max_length=80, default="")
    name = models.CharField(max_length=200)
    capital_cost = models.FloatField(default=0)
    annual_cost = models.FloatField(default=0)
    life = models.FloatField(default=1, help_text="In years.")
    renewals = models.JSONField(null=True, help_text="The capital cost and life of each part that wears out sooner.")
    pll_saved = models.FloatField()
    tolerable = models.BooleanField(help_text="Under the criteria that it was approved under.")
    figures = models.JSONField(default=list, help_text="What it leaves: see findings.judging.Figures.")

    def __str__(self) -> str:
        return self.name
