import os
import threading
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from assessments.services import jobs
from assessments.tasks import HANDLERS


def _end_with_the_parent() -> None:
    os.read(0, 1)  # nothing is ever written, so this returns when the pipe closes
    os._exit(1)


class Command(BaseCommand):
    help = "Do a long job that a worker has claimed. The worker runs this; there is no need to run it by hand."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("job", type=int)
        parser.add_argument("claim")
        parser.add_argument("--tied", action="store_true", help="end when standard input does")

    def handle(self, *args: Any, **options: Any) -> None:
        if hasattr(os, "nice"):  # pages come first
            os.nice(10)
        if options["tied"]:
            threading.Thread(target=_end_with_the_parent, daemon=True).start()
        jobs.perform(jobs.Claim(options["job"], options["claim"]), HANDLERS)
