from django.db import models


class Heartbeat(models.Model):
    """When any worker, or the scheduler, last showed that it was alive."""

    class Role(models.TextChoices):
        WORKER = "worker"
        SCHEDULER = "scheduler"

    role = models.CharField(max_length=20, choices=Role, primary_key=True)
    heard_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.role
