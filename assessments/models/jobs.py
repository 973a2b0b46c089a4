from datetime import timedelta

from django.db import models
from django.utils import timezone

from .assessments import Assessment
from .permanent import Permanent
from .reviews import Revision


class Job(models.Model):
    """Background work. Its state is here and not in the broker, so a lost or repeated message does no harm."""

    class Kind(models.TextChoices):
        REPORT = "report"
        SIMULATION = "simulation"
        MAIL = "mail"

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=20, choices=Kind)
    key = models.CharField(max_length=400, unique=True, help_text="Asking again for the same work finds this job.")
    assessment = models.ForeignKey(Assessment, models.PROTECT, null=True, blank=True, related_name="jobs")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True, related_name="jobs")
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
    def is_overdue(self) -> bool:
        return self.state == self.State.QUEUED and timezone.now() - self.requested_at > timedelta(seconds=30)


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
