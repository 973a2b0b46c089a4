"""The new columns are filled from the revisions when `migrate` ends: see assessments/apps.py."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="registerentry",
            name="approved_individual_verdict",
            field=models.CharField(default="", max_length=20),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="approved_societal_verdict",
            field=models.CharField(blank=True, default="", max_length=20),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="criteria_key",
            field=models.CharField(default="", help_text="The set that it was approved under.", max_length=80),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="criteria_name",
            field=models.CharField(default="", max_length=200),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="criteria_version",
            field=models.PositiveIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="engine_version",
            field=models.CharField(default="", help_text="Of the stored result.", max_length=20),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="figures",
            field=models.JSONField(default=list, help_text="Enough to judge it again: see findings.extracts.Extract."),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="individual_depends_on",
            field=models.TextField(blank=True, default="", help_text="Under the criteria of its approval."),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="npws_version",
            field=models.PositiveIntegerField(default=1, help_text="The version in force."),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="recalculable",
            field=models.BooleanField(default=True, help_text="That engine accepts its document."),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="recalculated_by",
            field=models.CharField(default="", help_text="The engine that last looked at it.", max_length=20),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="recalculated_individual_verdict",
            field=models.CharField(blank=True, default="", help_text="If worse.", max_length=20),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="recalculated_societal_verdict",
            field=models.CharField(blank=True, default="", help_text="If worse.", max_length=20),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="societal_depends_on",
            field=models.TextField(blank=True, default=""),
        ),
    ]
