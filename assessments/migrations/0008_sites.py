import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_manager"),
        ("assessments", "0007_letterheads"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ScreeningVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(unique=True)),
                ("definition", models.JSONField()),
            ],
            options={
                "ordering": ["version"],
            },
        ),
        migrations.CreateModel(
            name="SiteRecord",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("decision", "Decision"),
                            ("status", "Status"),
                            ("inspection", "Inspection"),
                            ("event", "Event"),
                            ("works", "Works built"),
                            ("report", "Old report"),
                        ],
                        max_length=20,
                    ),
                ),
                ("on", models.DateField()),
                ("note", models.TextField(blank=True)),
                (
                    "files",
                    models.JSONField(default=list, help_text="The hash of each photograph, or of the old report."),
                ),
                ("recorded_at", models.DateTimeField()),
                ("withdrawn", models.TextField(blank=True, help_text="Why, if it is.")),
                (
                    "part",
                    models.CharField(
                        blank=True, help_text="The key of that revision's hazard or option.", max_length=80
                    ),
                ),
                ("name", models.CharField(blank=True, help_text="Of the hazard, option or file.", max_length=200)),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[("open", "Open"), ("restricted", "Restricted"), ("closed", "Closed")],
                        max_length=20,
                    ),
                ),
                (
                    "course",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("reduce", "Reduce the risk"),
                            ("avoid", "Keep people away"),
                            ("investigate", "Investigate further"),
                            ("tolerate", "Tolerate it: it is as low as reasonably practicable"),
                        ],
                        max_length=20,
                    ),
                ),
                ("verdict", models.CharField(blank=True, help_text="The one that was decided on.", max_length=20)),
                (
                    "was_due",
                    models.DateField(blank=True, help_text="Of an inspection, in case it is withdrawn.", null=True),
                ),
                ("hazard_kind", models.CharField(blank=True, max_length=20)),
                ("volume_m3", models.FloatField(blank=True, null=True)),
            ],
            options={
                "ordering": ["-on", "-pk"],
            },
        ),
        migrations.RemoveField(
            model_name="registeroption",
            name="best_at_site",
        ),
        migrations.RemoveField(
            model_name="registeroption",
            name="cost",
        ),
        migrations.RemoveField(
            model_name="registeroption",
            name="cost_per_life_saved",
        ),
        migrations.RemoveField(
            model_name="registeroption",
            name="lives_saved",
        ),
        migrations.AddField(
            model_name="registerentry",
            name="approved_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="rates",
            field=models.JSONField(default=list, help_text="Each hazard's key, name, kind and P(H)."),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="since",
            field=models.DateField(help_text="Its approval, or the day that was put back in force.", null=True),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="until",
            field=models.DateField(help_text="The day that it was superseded or revoked.", null=True),
        ),
        migrations.AddField(
            model_name="registeroption",
            name="annual_cost",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="registeroption",
            name="capital_cost",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="registeroption",
            name="figures",
            field=models.JSONField(default=list, help_text="What it leaves: see findings.judging.Figures."),
        ),
        migrations.AddField(
            model_name="registeroption",
            name="key",
            field=models.CharField(default="", max_length=80),
        ),
        migrations.AddField(
            model_name="registeroption",
            name="life",
            field=models.FloatField(default=1, help_text="In years."),
        ),
        migrations.AddField(
            model_name="registeroption",
            name="renewals",
            field=models.JSONField(
                help_text="The capital cost and life of each part that wears out sooner.", null=True
            ),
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
                    ("digest", "Digest"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="registerentry",
            name="assessment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="register_entries",
                to="assessments.assessment",
            ),
        ),
        migrations.AlterField(
            model_name="registeroption",
            name="tolerable",
            field=models.BooleanField(help_text="Under the criteria that it was approved under."),
        ),
        migrations.CreateModel(
            name="Park",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("key", models.CharField(help_text="What its spellings have in common.", max_length=200, unique=True)),
                (
                    "merged_into",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.park",
                    ),
                ),
            ],
            options={
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="Remit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "manager",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="remits", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "park",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="assessments.park",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                (
                    "key",
                    models.CharField(db_index=True, help_text="What its spellings have in common.", max_length=200),
                ),
                (
                    "reference",
                    models.CharField(blank=True, help_text="In the agency's own asset system.", max_length=200),
                ),
                ("latitude", models.FloatField(blank=True, db_index=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("owner", models.CharField(blank=True, max_length=200)),
                (
                    "status",
                    models.CharField(
                        choices=[("open", "Open"), ("restricted", "Restricted"), ("closed", "Closed")],
                        default="open",
                        max_length=20,
                    ),
                ),
                ("next_inspection", models.DateField(blank=True, db_index=True, null=True)),
                ("slope_class", models.CharField(blank=True, max_length=200)),
                ("facility_group", models.CharField(blank=True, max_length=200)),
                ("reach", models.FloatField(blank=True, null=True)),
                ("screening_index", models.FloatField(blank=True, help_text="By the tables in force.", null=True)),
                ("legacy_pll", models.FloatField(blank=True, null=True)),
                ("legacy_individual_risk", models.FloatField(blank=True, null=True)),
                ("legacy_verdict", models.CharField(blank=True, max_length=20)),
                ("legacy_source", models.CharField(blank=True, max_length=200)),
                ("legacy_year", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "merged_into",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="merged",
                        to="assessments.site",
                    ),
                ),
                (
                    "park",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="sites", to="assessments.park"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="shares", to="accounts.organisation"
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="shares", to="assessments.site"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Action",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("what", models.TextField()),
                ("owner", models.CharField(max_length=200)),
                ("due", models.DateField(db_index=True)),
                ("done", models.DateField(blank=True, null=True)),
                ("outcome", models.TextField(blank=True)),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="actions", to="assessments.site"
                    ),
                ),
            ],
            options={
                "ordering": ["due", "pk"],
            },
        ),
        migrations.AddField(
            model_name="project",
            name="agency_site",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="projects",
                to="assessments.site",
            ),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="agency_site",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="entries",
                to="assessments.site",
            ),
        ),
        migrations.AddIndex(
            model_name="registerentry",
            index=models.Index(fields=["agency_site", "until", "since"], name="in_force_at_a_site"),
        ),
        migrations.AddConstraint(
            model_name="registerentry",
            constraint=models.UniqueConstraint(
                condition=models.Q(("until", None)), fields=("assessment",), name="one_entry_in_force"
            ),
        ),
        migrations.AddField(
            model_name="siterecord",
            name="recorded_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="siterecord",
            name="revision",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assessments.revision",
            ),
        ),
        migrations.AddField(
            model_name="siterecord",
            name="site",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="records", to="assessments.site"
            ),
        ),
        migrations.AddConstraint(
            model_name="share",
            constraint=models.UniqueConstraint(fields=("site", "organisation"), name="one_share_a_firm"),
        ),
    ]
