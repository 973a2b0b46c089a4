"""Saying whether a PDF is one of ours, and whether it still stands."""

from assessments.models import Report, Status
from assessments.reports import signing
from assessments.storage import files


def standing(content: bytes) -> str:
    """One of current, overdue, superseded, revoked, draft and unknown: all that the public may learn of a PDF."""
    if not signing.verify(content):
        return "unknown"
    report = Report.objects.select_related("revision__review").filter(sha256=files.digest(content)).first()
    if not (report and report.final and report.revision):
        # One signed as approved but never recorded came from an attempt that was cut short and made again.
        return "draft"
    review = report.revision.review
    if review.status == Status.APPROVED:
        return "overdue" if review.is_overdue else "current"
    return "revoked" if review.status == Status.REVOKED else "superseded"
