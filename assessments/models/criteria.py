from django.db import models
from django.utils import timezone

from riskportal.accounts.models import User

from .permanent import Permanent


class CriteriaVersion(Permanent):
    """A version that an administrator issued. Version 1 of each set ships with the engine."""

    key = models.CharField(max_length=80)
    version = models.PositiveIntegerField()
    definition = models.JSONField()
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["key", "version"]
        constraints = [models.UniqueConstraint(fields=["key", "version"], name="one_criteria_a_version")]

    def __str__(self) -> str:
        return f"{self.key} version {self.version}"
