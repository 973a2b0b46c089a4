"""Email, sent by a job so that a mail failure never undoes what it announces."""

import logging
import uuid
from collections.abc import Callable, Iterable
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import send_mail
from django.utils.encoding import force_str

from assessments.errors import Refused
from assessments.models import Job
from riskportal.accounts.models import User

from . import jobs

logger = logging.getLogger(__name__)


def is_set() -> bool:
    """Whatever says that someone is emailed must ask this first."""
    return bool(settings.EMAIL_HOST)


def absolute(path: str) -> str:
    return (settings.PUBLIC_URL or "http://127.0.0.1:8000") + path


def send(people: Iterable[User], subject: str, body: str, *, secret: bool = False, key: str = "") -> None:
    """One mail each. A `secret` body is never logged."""
    for person in people:
        # Users' words go into subjects, where a line break would start another header.
        payload = {"to": person.email, "subject": " ".join(subject.split()), "body": body, "secret": secret}
        jobs.request(Job.Kind.MAIL, key or uuid.uuid4().hex, payload=payload | {"promised": is_set()})


def deliver(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    mail = job.payload
    if not is_set():
        if mail.get("promised"):  # by a page, in a process that had a mail server
            raise Refused("The worker has no mail server. Give it the same RISKPORTAL_MAIL_URL as the web processes.")
        body = "(a one-time link)" if mail["secret"] else mail["body"]
        logger.info("No mail server is set, so this was not sent to %s: %s %r", mail["to"], mail["subject"], body)
        return lambda: None
    try:
        send_mail(mail["subject"], mail["body"], None, [mail["to"]])
    except OSError as error:
        raise jobs.TryAgain(f"The mail server did not take the message: {_in_words(error)}") from None
    return lambda: None


def _in_words(error: OSError) -> str:
    """smtplib would print the server's answer as a Python tuple."""
    if isinstance(error, SMTPRecipientsRefused):
        error = SMTPResponseException(*next(iter(error.recipients.values())))
    if not isinstance(error, SMTPResponseException):
        return str(error)
    return f"{error.smtp_code} {force_str(error.smtp_error, errors='replace')}"
