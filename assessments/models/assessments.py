"""The draft of an assessment. Inputs are declared once, in the engine, so each row keeps its own in `answers`."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.engine import VERSION, JsonObject

from .projects import Project


class Status(models.TextChoices):
    DRAFT = "draft", "Draft"
    SUBMITTED = "submitted", "Submitted"
    IN_REVIEW = "in_review", "In review"
    CHANGES_REQUESTED = "changes_requested", "Changes requested"
    APPROVED = "approved", "Approved"
    WITHDRAWN = "withdrawn", "Withdrawn"
    SUPERSEDED = "superseded", "Superseded"
    REVOKED = "revoked", "Revoked"
    DISCARDED = "discarded", "Discarded"


UNDECIDED = (Status.SUBMITTED, Status.IN_REVIEW)


class Assessment(models.Model):
    project = models.ForeignKey(Project, models.PROTECT, related_name="assessments")
    title = models.CharField(max_length=200)
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT)
    answers = models.JSONField(default=dict)
    summary = models.JSONField(default=dict, help_text="The verdicts at the last save, for lists.")
    example = models.CharField(max_length=80, blank=True, help_text="The worked example that it began as.")
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("assessment", args=[self.pk])

    @property
    def is_locked(self) -> bool:
        return self.status in UNDECIDED

    @property
    def register_entry(self) -> models.Model:
        return self.register_entries.get()

    @property
    def revision_in_force(self) -> models.Model | None:
        return self.revisions.filter(review__status=Status.APPROVED).select_related("review").defer("content").first()

    @property
    def revision_as_it_stands(self) -> models.Model | None:
        """Its last, unless it may have been edited since."""
        if self.status not in (*UNDECIDED, Status.APPROVED, Status.SUPERSEDED):
            return None
        return self.revisions.select_related("review").defer("content").last()

    @property
    def verdicts(self) -> JsonObject:
        return self.summary if self.summary.get("engine_version") == VERSION else {}


class Row(models.Model):
    position = models.PositiveIntegerField()
    answers = models.JSONField(default=dict)

    # The document's fields that have a column of their own.
    COLUMNS: tuple[str, ...] = ()

    class Meta:
        abstract = True
        ordering = ["position"]


class NamedRow(Row):
    key = models.CharField(max_length=80)
    name = models.CharField(max_length=200)

    COLUMNS: tuple[str, ...] = ("key", "name")

    class Meta(Row.Meta):
        abstract = True

    def __str__(self) -> str:
        return self.name


class Hazard(NamedRow):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="hazards")

    class Meta(NamedRow.Meta):
        constraints = [models.UniqueConstraint(fields=["assessment", "key"], name="one_hazard_a_key")]


class ElementAtRisk(NamedRow):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="elements")
    method = models.CharField(max_length=40)

    COLUMNS = ("key", "name", "method")

    class Meta(NamedRow.Meta):
        constraints = [models.UniqueConstraint(fields=["assessment", "key"], name="one_element_a_key")]


class PopulationSubgroup(NamedRow):
    element = models.ForeignKey(ElementAtRisk, models.CASCADE, related_name="subgroups")

    class Meta(NamedRow.Meta):
        constraints = [models.UniqueConstraint(fields=["element", "key"], name="one_subgroup_a_key")]


class Exposure(Row):
    """One hazard at one element."""

    element = models.ForeignKey(ElementAtRisk, models.CASCADE, related_name="exposures")
    hazard = models.ForeignKey(Hazard, models.CASCADE, related_name="exposures")

    class Meta(Row.Meta):
        constraints = [models.UniqueConstraint(fields=["element", "hazard"], name="one_exposure_a_pair")]

    def __str__(self) -> str:
        return f"{self.hazard} at {self.element}"


class Photograph(Row):
    """The image is stored under its hash and never deleted, since revisions name it."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="photographs")
    key = models.CharField(max_length=80)
    caption = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, db_index=True)

    COLUMNS = ("key", "caption", "sha256")

    def __str__(self) -> str:
        return self.caption
