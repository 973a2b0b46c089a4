from typing import Any

from django.core.management import BaseCommand, CommandError

from assessments.errors import Refused
from assessments.services.people import first_administrator_link
from assessments.storage import database


class Command(BaseCommand):
    help = "Print a one-time link that creates an administrator, while there is no active one."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            database.require_current()
        except Refused as refusal:
            raise CommandError(str(refusal), returncode=2) from None
        if not (link := first_administrator_link()):
            raise CommandError("There is an administrator already. They can invite others.")
        self.stdout.write(link)
