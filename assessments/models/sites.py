"""The agency's parks and sites. A firm's project points at a site, which outlasts any firm."""

from django.db import models
from django.urls import reverse

from assessments.engine.analysis.screening import Tables
from assessments.exchange.places.position import Position
from riskportal.accounts.models import Organisation, User

from .permanent import Permanent


class Park(models.Model):
    name = models.CharField(max_length=200)
    key = models.CharField(max_length=200, unique=True, help_text="What its spellings have in common.")
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.name


class Remit(models.Model):
    """A park that a manager answers for; or, with none, every park."""

    manager = models.ForeignKey(User, models.PROTECT, related_name="remits")
    park = models.ForeignKey(Park, models.PROTECT, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return str(self.park or "All parks")


class Access(models.TextChoices):
    OPEN = "open"
    RESTRICTED = "restricted"
    CLOSED = "closed"


class Site(models.Model):
    """One that was merged stays, so that its identifier and its name still lead to the site."""

    park = models.ForeignKey(Park, models.PROTECT, related_name="sites")
    name = models.CharField(max_length=200)
    key = models.CharField(max_length=200, db_index=True, help_text="What its spellings have in common.")
    reference = models.CharField(max_length=200, blank=True, help_text="In the agency's own asset system.")
    latitude = models.FloatField(null=True, blank=True, db_index=True)
    longitude = models.FloatField(null=True, blank=True)
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="merged")

    owner = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=20, choices=Access, default=Access.OPEN)
    next_inspection = models.DateField(null=True, blank=True, db_index=True)

    slope_class = models.CharField(max_length=200, blank=True)
    facility_group = models.CharField(max_length=200, blank=True)
    reach = models.FloatField(null=True, blank=True)
    screening_index = models.FloatField(null=True, blank=True, help_text="By the tables in force.")

    # What an old report said. Nobody has reviewed these here.
    legacy_pll = models.FloatField(null=True, blank=True)
    legacy_individual_risk = models.FloatField(null=True, blank=True)
    legacy_verdict = models.CharField(max_length=20, blank=True)
    legacy_source = models.CharField(max_length=200, blank=True)
    legacy_year = models.PositiveSmallIntegerField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("site", args=[self.pk])

    @staticmethod
    def identifier_of(pk: int) -> str:
        return f"S{pk:05}"

    @property
    def identifier(self) -> str:
        return self.identifier_of(self.pk)

    @property
    def position(self) -> Position | None:
        return None if self.latitude is None or self.longitude is None else Position(self.latitude, self.longitude)

    @property
    def has_legacy_figures(self) -> bool:
        return bool(self.legacy_verdict) or (self.legacy_pll, self.legacy_individual_risk) != (None, None)


class Share(models.Model):
    """Lets a firm read a site's approved assessments, whoever made them."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="shares")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="shares")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "organisation"], name="one_share_a_firm")]

    def __str__(self) -> str:
        return str(self.organisation)


class ScreeningVersion(Permanent):
    """Version 1 is the Hong Kong paper's, and has no row."""

    version = models.PositiveIntegerField(unique=True)
    definition = models.JSONField()

    class Meta:
        ordering = ["version"]

    def __str__(self) -> str:
        return f"Screening tables, version {self.version}"

    @property
    def tables(self) -> Tables:
        held = self.definition
        return Tables(self.version, held["origin"], dict(held["classes"]), dict(held["groups"]))
