"""The weekly mail to each manager of what needs attention."""

from collections.abc import Callable
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from assessments.findings.wording import counted
from assessments.models import Job
from riskportal.accounts.models import Role, User

from . import attention, jobs, mail

HOUR, MOST_LISTED = 7, 10  # on Monday


def request_if_due() -> None:
    """The scheduler calls this all the time. The week is the job's key, so there is one however many ask."""
    if mail.is_set():
        year, week, _ = (timezone.localtime() - timedelta(hours=HOUR)).isocalendar()
        jobs.request(Job.Kind.DIGEST, f"{year}-W{week:02}")


def _body(matters: list[attention.Matter]) -> str:
    lines = []
    for matter in matters:
        lines.append(f"{matter.heading} ({matter.count:,})")
        for site, said, _ in matter.items(matter.found[:MOST_LISTED]):
            lines += [f"- {site}, {site.park}. {said}", f"  {mail.absolute(site.get_absolute_url())}"]
        lines += [f"- And {matter.count - MOST_LISTED:,} more."] * (matter.count > MOST_LISTED) + [""]
    return "\n".join([*lines, f"Everything, as it is now: {mail.absolute(reverse('attention'))}", ""])


def make(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    """Nobody is mailed to be told that there is nothing."""
    digests = []
    for manager in User.objects.filter(role=Role.MANAGER, is_active=True):
        if matters := attention.matters(manager):
            count = sum(matter.count for matter in matters)
            digests.append((manager, f"Needs attention this week: {counted(count, 'matter')}", _body(matters)))

    def finish() -> None:
        for manager, subject, body in digests:
            mail.send([manager], subject, body, key=f"{job.key}:{manager.pk}")

    return finish
