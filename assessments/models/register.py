"""The current approvals, in columns that sort and add up quickly. Rebuilt from the revision on approval."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.engine.document.criteria import DEFAULT
from riskportal.accounts.models import Organisation

from .assessments import Assessment


class RegisterEntry(models.Model):
    """Its verdicts are those of the stored figures under the NPWS criteria in force, unless named otherwise."""

    assessment = models.OneToOneField(Assessment, models.PROTECT, related_name="register_entry")
    revision_number = models.PositiveIntegerField()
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
    recalculated_by = models.CharField(max_length=20, default="", help_text="The engine that last looked at it.")
    recalculable = models.BooleanField(default=True, help_text="That engine accepts its document.")
    recalculated_individual_verdict = models.CharField(max_length=20, blank=True, default="", help_text="If worse.")
    recalculated_societal_verdict = models.CharField(max_length=20, blank=True, default="", help_text="If worse.")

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


class RegisterHazard(models.Model):
    """The PLL that one kind of hazard brings to a site."""

    entry = models.ForeignKey(RegisterEntry, models.CASCADE, related_name="kinds")
    kind = models.CharField(max_length=20)
    pll = models.FloatField()

    def __str__(self) -> str:
        return self.kind


class RegisterOption(models.Model):
    """A mitigation option that saves lives, costed in Australian dollars."""

    entry = models.ForeignKey(RegisterEntry, models.CASCADE, related_name="options")
    name = models.CharField(max_length=200)
    cost = models.FloatField(help_text="Over its life.")
    pll_saved = models.FloatField()
    lives_saved = models.FloatField(help_text="Over its life.")
    cost_per_life_saved = models.FloatField(db_index=True)
    best_at_site = models.BooleanField(help_text="Its cost per life saved is the site's lowest.")
    tolerable = models.BooleanField()

    def __str__(self) -> str:
        return self.name
