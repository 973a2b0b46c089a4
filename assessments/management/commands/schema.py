import json
from typing import Any

from django.core.management import BaseCommand

from assessments.engine import json_schema


class Command(BaseCommand):
    help = "Print the JSON Schema of the assessment document."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(json.dumps(json_schema(), indent=2))
