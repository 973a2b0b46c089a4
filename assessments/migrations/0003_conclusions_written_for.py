import json
from typing import Any

from django.db import migrations

WRITTEN_FOR = "conclusions_written_for"
RISKS = ("individual", "societal")


def note_verdicts(apps: Any, schema_editor: Any) -> None:
    """Conclusions stand for the verdicts that they were last submitted with, or else for those at the last save."""
    for assessment in apps.get_model("assessments", "Assessment").objects.iterator():
        if not (conclusions := assessment.answers.get("conclusions", "").strip()):
            continue
        verdicts = {risk: assessment.summary[risk] for risk in RISKS if risk in assessment.summary}
        if latest := assessment.revisions.order_by("number").last():
            frozen = json.loads(latest.content)
            if frozen["document"].get("conclusions", "").strip() == conclusions:
                verdicts = {risk: (frozen["result"][risk] or {}).get("verdict", "") for risk in RISKS}
        if verdicts:
            assessment.answers[WRITTEN_FOR] = verdicts
            assessment.save(update_fields=["answers"])


def forget_verdicts(apps: Any, schema_editor: Any) -> None:
    for assessment in apps.get_model("assessments", "Assessment").objects.iterator():
        if assessment.answers.pop(WRITTEN_FOR, None):
            assessment.save(update_fields=["answers"])


class Migration(migrations.Migration):
    dependencies = [("assessments", "0002_register_in_force")]
    operations = [migrations.RunPython(note_verdicts, forget_verdicts)]
