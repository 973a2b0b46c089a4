"""Saying whether a PDF is one of ours, and whether it still stands."""

from assessments.models import Report, Status
from assessments.reports import signing
from assessments.storage import files


def standing(content: bytes) -> str:
    """One of current, superseded, draft and unknown: all that the public may learn of a PDF."""
    if not signing.verify(content):
        return "unknown"
    report = Report.objects.select_related("revision__review").filter(sha256=files.digest(content)).first()
    if not (report and report.final and report.revision):
        # One signed as approved but never recorded came from an attempt that was cut short and made again.
        return "draft"
    return "current" if report.revision.review.status == Status.APPROVED else "superseded"
