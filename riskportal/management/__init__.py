"""Django's `migrate` imports this package so that it can listen for signals."""

from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.dispatch import receiver

from assessments.storage import database


@receiver(post_migrate)
def _note_move(sender: AppConfig, **_: Any) -> None:
    """`restore` ends by migrating, and so does an upgrade, which finds a move made by an earlier release."""
    if sender.label == "assessments":
        database.note_move()
