import json
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from assessments.engine import JsonObject

from .jobs import Job
from .permanent import Permanent
from .projects import Project


class TerrainRun(Permanent):
    """A study as it was run, with its result and the hashes of its files. Documents name it by its own hash."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="terrain_runs")
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Terrain study {self.sha256[:12]}"

    @cached_property
    def record(self) -> JsonObject:
        return json.loads(self.content)


class Terrain(models.Model):
    """A project's study as it now stands. It names each file by its hash and extension."""

    project = models.OneToOneField(Project, models.PROTECT, related_name="terrain")
    study = models.JSONField(default=dict)
    names = models.JSONField(default=dict, help_text="What each file was called when it was uploaded.")
    view = models.JSONField(default=dict, help_text="Where the grid is, and its pictures.")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    run = models.ForeignKey(TerrainRun, models.PROTECT, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return f"Terrain of {self.project}"

    def get_absolute_url(self) -> str:
        return reverse("terrain", args=[self.project_id])

    @property
    def has_changed(self) -> bool:
        """Since it was last run."""
        return bool(self.run and self.run.record["study"] != self.study)
