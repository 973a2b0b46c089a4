import json
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.findings.frozen import Frozen
from riskportal.accounts.models import User

from .assessments import UNDECIDED, Assessment, Status
from .audit import AuditEntry
from .permanent import Permanent


class Revision(Permanent):
    """A submission, frozen. `content` is text because it must come back byte for byte as it was hashed."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    content = models.TextField()
    sha256 = models.CharField(max_length=64)
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["assessment", "number"], name="one_revision_a_number")]

    def __str__(self) -> str:
        return f"Revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.assessment_id, self.number])

    @cached_property
    def frozen(self) -> Frozen:
        return json.loads(self.content)


class Review(models.Model):
    """What became of a revision. The queue reads only this, so it repeats what the revision said of itself."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="review")
    status = models.CharField(max_length=20, choices=Status, default=Status.SUBMITTED, db_index=True)
    title = models.CharField(max_length=200)
    park = models.CharField(max_length=200)
    site = models.CharField(max_length=200)
    individual_verdict = models.CharField(max_length=20)
    societal_verdict = models.CharField(max_length=20, blank=True)
    severity = models.PositiveSmallIntegerField(
        help_text="The worse verdict: 0 acceptable, 1 tolerable, 2 unacceptable."
    )
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    reviewer = models.JSONField(default=dict, help_text="Who decided, as they were that day.")
    note = models.TextField(blank=True)
    reassess_by = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return self.title

    @property
    def is_open(self) -> bool:
        return self.status in UNDECIDED

    @property
    def is_held(self) -> bool:
        """Not if its assignee has since been deactivated or given another role."""
        return bool(self.assignee and self.assignee.is_active and self.assignee.is_reviewer)

    @property
    def was_approved(self) -> bool:
        """And not revoked since: only such a revision may have an approved report signed."""
        return self.status in (Status.APPROVED, Status.SUPERSEDED)

    @property
    def is_overdue(self) -> bool:
        return bool(self.status == Status.APPROVED and self.reassess_by and self.reassess_by < timezone.localdate())

    @cached_property
    def reinstated(self) -> Revision | None:
        """The earlier revision that is in force in place of this revoked one."""
        if self.status != Status.REVOKED:
            return None
        earlier = Revision.objects.filter(assessment=self.revision.assessment_id, number__lt=self.revision.number)
        return earlier.filter(review__status=Status.APPROVED).defer("content").first()

    @cached_property
    def revocation(self) -> AuditEntry | None:
        """It says the `reviewer` and their reason, as `note`. Only the trail holds them, so no copy can be altered."""
        if self.status != Status.REVOKED:
            return None
        entries = AuditEntry.objects.filter(chain=f"assessment:{self.revision.assessment_id}", action=Status.REVOKED)
        return next((entry for entry in entries if entry.said["revision"] == self.revision.number), None)


class Thread(models.Model):
    """A conversation about one input or section."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="threads")
    address = models.CharField(max_length=400, blank=True)
    label = models.TextField()
    resolved = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.label

    @property
    def reopening(self) -> AuditEntry | None:
        """The last time that it was reopened."""
        entries = AuditEntry.objects.filter(chain=f"assessment:{self.revision.assessment_id}", action="reopened")
        return next((entry for entry in entries.reverse() if entry.said["thread"] == self.pk), None)


class Comment(Permanent):
    thread = models.ForeignKey(Thread, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
