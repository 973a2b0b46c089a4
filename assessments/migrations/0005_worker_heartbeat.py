from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0004_long_jobs"),
    ]

    operations = [
        migrations.CreateModel(
            name="Heartbeat",
            fields=[
                (
                    "role",
                    models.CharField(
                        choices=[("worker", "Worker"), ("scheduler", "Scheduler")],
                        max_length=20,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("heard_at", models.DateTimeField()),
            ],
        ),
    ]
