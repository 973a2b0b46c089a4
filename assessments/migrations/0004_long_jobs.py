from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def mark_long_jobs(apps: Any, schema_editor: Any) -> None:
    """What was asked for before the upgrade keeps the time limit that it had."""
    apps.get_model("assessments", "Job").objects.exclude(kind="mail").exclude(state="done").update(is_long=True)


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0003_conclusions_written_for"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="is_long",
            field=models.BooleanField(default=False, help_text="It runs in a process of its own."),
        ),
        migrations.AlterField(
            model_name="job",
            name="kind",
            field=models.CharField(
                choices=[
                    ("report", "Report"),
                    ("calculation", "Calculation"),
                    ("simulation", "Simulation"),
                    ("workbook", "Workbook"),
                    ("mail", "Mail"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="ResultPart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=40)),
                ("content", models.BinaryField()),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="parts", to="assessments.job"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("job", "name"), name="one_part_a_name")],
            },
        ),
        migrations.RunPython(mark_long_jobs, migrations.RunPython.noop),
    ]
