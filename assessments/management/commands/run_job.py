import os
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from assessments.services import jobs
from assessments.tasks import HANDLERS


class Command(BaseCommand):
    help = "Do a long job that a worker has claimed. The worker runs this; there is no need to run it by hand."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("job", type=int)
        parser.add_argument("claim")

    def handle(self, *args: Any, **options: Any) -> None:
        if hasattr(os, "nice"):  # pages come first
            os.nice(10)
        jobs.perform(jobs.Claim(options["job"], options["claim"]), HANDLERS)
