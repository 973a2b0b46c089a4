"""The current approvals, in columns that sort and add up quickly. Rebuilt from the revision on approval."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from riskportal.accounts.models import Organisation

from .assessments import Assessment


class RegisterEntry(models.Model):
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

    def __str__(self) -> str:
        return self.site

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.assessment_id, self.revision_number])

    @property
    def is_overdue(self) -> bool:
        return self.reassess_by < timezone.localdate()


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
