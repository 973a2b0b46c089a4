from datetime import timedelta

from django.db import models
from django.utils import timezone

from .assessments import Assessment
from .permanent import Permanent
from .projects import Project
from .reviews import Revision


class Job(models.Model):
    """Background work. Its state is here and not in the broker, so a lost or repeated message does no harm."""

    class Kind(models.TextChoices):
        REPORT = "report"
        CALCULATION = "calculation"
        SIMULATION = "simulation"
        WORKBOOK = "workbook"
        MAIL = "mail"
        DIGEST = "digest"
        TERRAIN = "terrain"

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    # The errors of a job that was stopped on purpose.
    CANCELLED = "It was cancelled."
    CANCELLED_BY_ADMINISTRATOR = "An administrator cancelled it."
    OUTDATED = "The draft changed before it could finish."
    STOPPED = (CANCELLED, CANCELLED_BY_ADMINISTRATOR, OUTDATED)
    REVOKED = "The approval was revoked before its report was signed."

    WORD = "word:"  # starts the key of a report that is an unsigned copy for Word

    kind = models.CharField(max_length=20, choices=Kind)
    key = models.CharField(max_length=400, unique=True, help_text="Asking again for the same work finds this job.")
    assessment = models.ForeignKey(Assessment, models.PROTECT, null=True, blank=True, related_name="jobs")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True, related_name="jobs")
    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="jobs")
    is_long = models.BooleanField(default=False, help_text="It runs in a process of its own.")
    payload = models.JSONField(default=dict)
    output = models.JSONField(default=dict)
    state = models.CharField(max_length=20, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.CharField(max_length=32, blank=True, help_text="Names the attempt that may finish it.")
    percent = models.PositiveSmallIntegerField(default=0)
    stage = models.CharField(max_length=200, blank=True)
    error = models.TextField(blank=True)
    requested_at = models.DateTimeField(default=timezone.now)
    heard_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def title(self) -> str:
        if self.is_word_copy:
            return "Word copy"
        titles = {"report": "Signed report", "simulation": "Sampling the ranges", "terrain": "Terrain study"}
        return titles.get(self.kind, self.kind.capitalize())

    @property
    def noun(self) -> str:
        """Its title within a sentence."""
        return self.title if self.is_word_copy else self.title.lower()

    @property
    def is_word_copy(self) -> bool:
        return self.key.startswith(f"report:{self.WORD}")

    @property
    def is_final_report(self) -> bool:
        return self.key.startswith("report:final:")

    @property
    def was_stopped(self) -> bool:
        return self.error in self.STOPPED

    @property
    def is_overdue(self) -> bool:
        return self.state == self.State.QUEUED and timezone.now() - self.requested_at > timedelta(seconds=30)


class ResultPart(models.Model):
    """Part of what a job made: compressed JSON of a result, or a file. It can always be made again."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="parts")
    name = models.CharField(max_length=40)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "name"], name="one_part_a_name")]

    def __str__(self) -> str:
        return self.name


class Report(Permanent):
    """A signed PDF, stored under its hash."""

    job = models.OneToOneField(Job, models.PROTECT, related_name="report")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="reports")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True, related_name="reports")
    final = models.BooleanField()
    sha256 = models.CharField(max_length=64, unique=True)
    signed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["revision"], condition=models.Q(final=True), name="one_final_report")
        ]

    def __str__(self) -> str:
        return f"Report {self.pk}"
