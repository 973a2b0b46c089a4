"""The Excel workbook of a large assessment, made by the worker."""

from collections.abc import Callable

from assessments.drafts.draft import Draft
from assessments.engine import VERSION, best_estimate
from assessments.engine.document.json_files import fingerprint
from assessments.exchange.workbook import workbook
from assessments.models import Assessment, Job, ResultPart, Revision

from . import jobs


def of_draft(assessment: Assessment, draft: Draft) -> Job:
    version = f"{VERSION}:{fingerprint(draft.calculable)}"
    fields = {"assessment": assessment, "payload": draft.calculable}
    return jobs.request_latest(Job.Kind.WORKBOOK, str(assessment.pk), version, **fields)


def of_revision(revision: Revision) -> Job:
    fields = {"assessment": revision.assessment, "revision": revision}
    return jobs.request_latest(Job.Kind.WORKBOOK, f"revision {revision.pk}", VERSION, **fields)


def content(job: Job) -> bytes:
    return bytes(job.parts.get().content)


def make(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    progress(0.1, "Calculating")
    frozen = job.revision.frozen if job.revision else None
    document, result = (frozen["document"], frozen["result"]) if frozen else (job.payload, best_estimate(job.payload))
    progress(0.4, "Writing the formulas")
    part = ResultPart(job=job, name="xlsx", content=workbook(document, result))

    def finish() -> None:
        part.save()
        jobs.forget_earlier(job, keeping=0)

    return finish
