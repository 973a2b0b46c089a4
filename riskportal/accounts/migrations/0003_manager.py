from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sessions_and_token_limits"),
    ]

    operations = [
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                choices=[
                    ("practitioner", "Practitioner"),
                    ("reviewer", "Reviewer"),
                    ("manager", "Manager"),
                    ("administrator", "Administrator"),
                ],
                max_length=20,
            ),
        ),
    ]
