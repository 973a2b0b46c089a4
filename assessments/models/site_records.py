"""What the agency decides, does and sees at a site."""

from django.db import models
from django.utils import timezone

from assessments.engine.methods.hazard import KIND
from riskportal.accounts.models import User

from .reviews import Revision
from .sites import Access, Site


class Course(models.TextChoices):
    REDUCE = "reduce", "Reduce the risk"
    AVOID = "avoid", "Keep people away"
    INVESTIGATE = "investigate", "Investigate further"
    TOLERATE = "tolerate", "Tolerate it: it is as low as reasonably practicable"


class SiteRecord(models.Model):
    """A line of a site's log. A mistaken one is withdrawn, and stays in sight."""

    class Kind(models.TextChoices):
        DECISION = "decision"
        STATUS = "status"  # from a list, or from merging or parting sites
        INSPECTION = "inspection"
        EVENT = "event"
        WORKS = "works", "Works built"
        REPORT = "report", "Old report"

    site = models.ForeignKey(Site, models.PROTECT, related_name="records")
    kind = models.CharField(max_length=20, choices=Kind)
    on = models.DateField()
    note = models.TextField(blank=True)
    files = models.JSONField(default=list, help_text="The hash of each photograph, or of the old report.")
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()
    withdrawn = models.TextField(blank=True, help_text="Why, if it is.")

    revision = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True, related_name="+")
    part = models.CharField(max_length=80, blank=True, help_text="The key of that revision's hazard or option.")
    name = models.CharField(max_length=200, blank=True, help_text="Of the hazard, option or file.")

    status = models.CharField(max_length=20, choices=Access, blank=True)
    course = models.CharField(max_length=20, choices=Course, blank=True)
    verdict = models.CharField(max_length=20, blank=True, help_text="The one that was decided on.")

    was_due = models.DateField(null=True, blank=True, help_text="Of an inspection, in case it is withdrawn.")

    hazard_kind = models.CharField(max_length=20, blank=True)
    volume_m3 = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["-on", "-pk"]

    def __str__(self) -> str:
        if self.kind == self.Kind.EVENT:
            return "Other event" if self.hazard_kind == "other" else KIND.label_of(self.hazard_kind)
        return ": ".join(filter(None, (self.get_kind_display(), self.status or self.name)))


class Action(models.Model):
    site = models.ForeignKey(Site, models.PROTECT, related_name="actions")
    what = models.TextField()
    owner = models.CharField(max_length=200)
    due = models.DateField(db_index=True)
    done = models.DateField(null=True, blank=True)
    outcome = models.TextField(blank=True)

    class Meta:
        ordering = ["due", "pk"]

    def __str__(self) -> str:
        return self.what

    @property
    def is_overdue(self) -> bool:
        return not self.done and self.due < timezone.localdate()
