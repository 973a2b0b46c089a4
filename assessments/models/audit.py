import json
from datetime import UTC
from functools import cached_property

from django.db import models

from assessments.engine import JsonObject
from assessments.engine.document.json_files import fingerprint

from .permanent import Permanent

GENESIS = "0" * 64


class AuditChain(models.Model):
    """The head of one trail: an assessment's, a project's or the site's. Its row is the lock that orders writers."""

    name = models.CharField(max_length=40, primary_key=True)
    length = models.PositiveIntegerField(default=0)
    head = models.CharField(max_length=64, default=GENESIS)

    def __str__(self) -> str:
        return self.name


class AuditEntry(Permanent):
    """It has no foreign key, so that nothing can cascade into it."""

    chain = models.CharField(max_length=40)
    sequence = models.PositiveIntegerField()
    at = models.DateTimeField()
    actor_id = models.BigIntegerField(null=True)
    actor = models.TextField()
    action = models.CharField(max_length=40)
    details = models.TextField()
    previous = models.CharField(max_length=64)
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["chain", "sequence"]
        constraints = [models.UniqueConstraint(fields=["chain", "sequence"], name="one_entry_a_place")]

    def __str__(self) -> str:
        return f"{self.chain} entry {self.sequence}"

    @property
    def actor_name(self) -> str:
        """Without their address."""
        return self.actor.rpartition(" <")[0] or self.actor

    def hashed(self) -> JsonObject:
        fields = ("chain", "sequence", "actor_id", "actor", "action", "details", "previous")
        return {name: getattr(self, name) for name in fields} | {
            "at": self.at.astimezone(UTC).isoformat(timespec="microseconds")
        }

    def digest(self) -> str:
        return fingerprint(self.hashed())

    @cached_property
    def said(self) -> JsonObject:
        return json.loads(self.details)
