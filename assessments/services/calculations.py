"""The whole result of a draft: on the spot if that takes under a second, otherwise by the worker, which keeps it."""

import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from assessments.drafts import conclusions
from assessments.drafts.draft import Draft
from assessments.engine import VERSION, JsonObject
from assessments.engine.calculation import check, with_sensitivity
from assessments.engine.document.json_files import fingerprint
from assessments.engine.result import Result, Section
from assessments.findings.paging import pages_of_working
from assessments.models import Assessment, Job, ResultPart, Revision

from . import jobs, simulations

# No result depends on these, so writing the conclusions does not call for another calculation.
_WORDS = (
    *("title", "description", "site", "job", "photographs", "worksheet", "independence_basis", "departures"),
    *("certainty", "certainty_basis", "conclusions", "recommendations", "import_notes"),
)


@dataclass
class Kept:
    """A result that the worker made. It is read in parts, since the largest is tens of megabytes."""

    job: Job

    def _part(self, name: str) -> Any:
        return json.loads(zlib.decompress(ResultPart.objects.get(job=self.job, name=name).content))

    @property
    def contents(self) -> list[str]:
        """The title of each page of the working."""
        return self.job.output["contents"]

    def working(self, page: int) -> list[Section]:
        return self._part(f"working {page}")

    def result(self, *, options: bool = False, working: bool = False) -> Result:
        result = self._part("site") | (self._part("options") if options else {})
        pages = range(len(self.contents) if working else 0)
        return result | {"working": [section for page in pages for section in self.working(page)]}


@dataclass
class Calculated:
    result: Result | None = None  # none for a draft that is unfinished, or with the worker
    job: Job | None = None  # that is to supply the result, or its uncertainty
    kept: Kept | None = None  # where the working is, if that is not in the result


def _version(document: JsonObject) -> str:
    """A hazard's basis counts, since those that share one are tried together for what would change a verdict."""
    hazards = [hazard | {"description": ""} for hazard in document["hazards"]]
    inputs = {name: value for name, value in document.items() if name not in _WORDS} | {"hazards": hazards}
    return f"{VERSION}:{fingerprint(inputs)}"


def _job(assessment: Assessment, document: JsonObject) -> Job | None:
    key = f"{Job.Kind.CALCULATION}:{assessment.pk}:{_version(document)}"
    return Job.objects.defer("payload").filter(key=key).exclude(error=Job.OUTDATED).first()


def kept(assessment: Assessment, document: JsonObject) -> Kept | None:
    job = _job(assessment, document)
    return Kept(job) if job and job.state == Job.State.DONE else None


def kept_verdicts(assessment: Assessment, document: JsonObject) -> Result | None:
    found = kept(assessment, document)
    return found.result() if found else None


def for_a_page(assessment: Assessment, draft: Draft, *, options: bool) -> Calculated:
    """`options` is whether the page shows them."""
    if not draft.takes_long:
        found = now(assessment, draft, simulations.FOR_A_PAGE, options=options)
        # New criteria, or a new engine, leave a draft without the verdicts that lists show.
        if found.result and not assessment.verdicts and not assessment.revision_as_it_stands:
            unchanged = Assessment.objects.filter(pk=assessment.pk, updated_at=assessment.updated_at)
            unchanged.update(summary=conclusions.summary_of(found.result))
        return found
    if not (job := _job(assessment, draft.document)):  # a document that has a job is not even validated again
        if not draft.calculable:
            return Calculated()
        simulations.drop_outdated(assessment, draft.calculable)
        fields = {"assessment": assessment, "payload": draft.calculable}
        job = jobs.request_latest(Job.Kind.CALCULATION, str(assessment.pk), _version(draft.document), **fields)
    if job.state != Job.State.DONE:
        return Calculated(job=job)
    result, sampling = Kept(job).result(options=options), None
    if job.output["has_ranges"]:
        result, sampling = simulations.by_the_worker(assessment, draft, result, options=options)
    return Calculated(result, sampling, Kept(job))


def before_submitting(assessment: Assessment, draft: Draft) -> Job | None:
    """The job that a submission has yet to wait for. It freezes the sampling of the options too."""
    if draft.takes_long or (draft.checked and simulations.effort(draft.checked) > simulations.FOR_A_SUBMISSION):
        return for_a_page(assessment, draft, options=True).job
    return None


def now(assessment: Assessment, draft: Draft, patience: int, *, options: bool = True) -> Calculated:
    """For a caller that waits for the best estimate however large it is. `patience` is for sampling."""
    if not draft.checked:
        return Calculated()
    found = kept(assessment, draft.document) if draft.takes_long else None
    result = found.result(options=True, working=True) if found else with_sensitivity(draft.checked)
    return Calculated(*simulations.complete(assessment, draft, result, patience, options=options))


def of_revision(revision: Revision) -> Job:
    """Its document by today's engine, for a reviewer to hold the stored result against."""
    fields = {"assessment": revision.assessment, "revision": revision}
    return jobs.request_latest(Job.Kind.CALCULATION, f"revision {revision.pk}", VERSION, **fields)


def run(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    progress(0.02, "Checking the inputs")
    checked = check(job.revision.frozen["document"] if job.revision else job.payload)
    progress(0.04, "Calculating")
    result = with_sensitivity(checked, lambda share: progress(0.04 + share * 0.9, "Calculating"))
    pages = pages_of_working(result["working"])
    parts = {
        "site": {name: value for name, value in result.items() if name not in ("working", "options", "appraisal")},
        "options": {name: value for name, value in result.items() if name in ("options", "appraisal")},
        **{f"working {number}": page.sections for number, page in enumerate(pages)},
    }
    rows = [ResultPart(job=job, name=name, content=zlib.compress(json.dumps(parts[name]).encode())) for name in parts]
    output = {"contents": [page.title for page in pages], "has_ranges": bool(simulations.effort(checked))}

    def finish() -> None:
        ResultPart.objects.bulk_create(rows)
        Job.objects.filter(pk=job.pk).update(output=output)
        jobs.forget_earlier(job, keeping=2)  # for a change that is undone
        if not job.revision_id:
            unchanged = Assessment.objects.filter(jobs=job, updated_at__lte=job.requested_at)
            unchanged.update(summary=conclusions.summary_of(result))

    return finish
