"""A revocation's reason is in the audit trail, so going back and forth over this loses nothing."""

from django.db import migrations, models

STATUSES = [
    ("draft", "Draft"),
    ("submitted", "Submitted"),
    ("in_review", "In review"),
    ("changes_requested", "Changes requested"),
    ("approved", "Approved"),
    ("withdrawn", "Withdrawn"),
    ("superseded", "Superseded"),
    ("revoked", "Revoked"),
    ("discarded", "Discarded"),
]


class Migration(migrations.Migration):
    dependencies = [("assessments", "0005_worker_heartbeat")]

    operations = [
        migrations.AlterField(
            model_name="assessment",
            name="status",
            field=models.CharField(choices=STATUSES, default="draft", max_length=20),
        ),
        migrations.AlterField(
            model_name="review",
            name="status",
            field=models.CharField(choices=STATUSES, db_index=True, default="submitted", max_length=20),
        ),
    ]
