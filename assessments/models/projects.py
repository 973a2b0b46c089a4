from django.db import models
from django.urls import reverse

from assessments.engine import JsonObject
from riskportal.accounts.models import Organisation

from .sites import Site


class Project(models.Model):
    """One organisation's assessments of a site, under the names that its reports print."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    # A site that the agency does not know is made with the first submission, so a draft tells nobody of it.
    agency_site = models.ForeignKey(Site, models.PROTECT, null=True, blank=True, related_name="projects")
    park = models.CharField(max_length=200)
    site = models.CharField(max_length=200)
    location = models.CharField(max_length=200, blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    client_reference = models.CharField(max_length=200, blank=True)
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["park", "site", "pk"]

    def __str__(self) -> str:
        return f"{self.site}, {self.park}"

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])

    def as_site(self) -> JsonObject:
        """The `site` of a document."""
        named = ("park", "location", "latitude", "longitude", "client_reference")
        return {"name": self.site} | {name: value for name in named if (value := getattr(self, name)) not in (None, "")}


class WorksheetEntry(models.Model):
    """A row of the project's hazard identification worksheet."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="worksheet")
    key = models.CharField(max_length=80)
    answers = models.JSONField()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_worksheet_row_a_key")]

    def __str__(self) -> str:
        return self.key

    def as_row(self) -> JsonObject:
        return {"key": self.key, **self.answers}
