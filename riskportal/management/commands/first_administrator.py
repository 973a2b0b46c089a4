from typing import Any

from django.core.management import BaseCommand, CommandError

from assessments.services.people import first_administrator_link


class Command(BaseCommand):
    help = "Print a one-time link that creates an administrator, while there is no active one."

    def handle(self, *args: Any, **options: Any) -> None:
        if not (link := first_administrator_link()):
            raise CommandError("There is an administrator already. They can invite others.")
        self.stdout.write(link)
