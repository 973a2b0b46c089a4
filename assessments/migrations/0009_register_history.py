"""The register's entries are made again after `migrate`, now with their sites, dates and undiscounted costs."""

from typing import Any

from django.db import migrations


def mark_as_behind(apps: Any, editor: Any) -> None:
    apps.get_model("assessments", "RegisterEntry").objects.update(recalculated_by="")


def forget_history(apps: Any, editor: Any) -> None:
    """The earlier tables have no place for these, and going forward again remakes them."""
    apps.get_model("assessments", "RegisterOption").objects.all().delete()
    apps.get_model("assessments", "RegisterEntry").objects.exclude(until=None).delete()


class Migration(migrations.Migration):
    dependencies = [("assessments", "0008_sites")]

    operations = [migrations.RunPython(mark_as_behind, forget_history)]
