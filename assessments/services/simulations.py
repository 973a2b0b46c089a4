"""Monte Carlo runs: short ones on the spot, long ones in the worker."""

from collections.abc import Callable
from dataclasses import replace

from assessments.drafts.draft import Draft
from assessments.engine import VERSION
from assessments.engine.analysis.sampling import has_ranges
from assessments.engine.calculation import Checked, check, sample, with_uncertainty
from assessments.engine.document.json_files import fingerprint
from assessments.engine.evaluation.impacts import workload
from assessments.engine.result import Result
from assessments.models import Assessment, Job

from . import jobs

# The effort (samples times combinations of exposure and subgroup) that a caller can be kept waiting for.
FOR_A_PAGE = 2_000_000  # a fraction of a second
FOR_A_REPORT = 10_000_000  # a second or so, for which mail can wait
FOR_A_SUBMISSION = 40_000_000  # a few seconds
_SAMPLED = ("development", "criteria", "toe_length_m", "triggers", "hazards", "elements", "options", "uncertainty")


def effort(checked: Checked) -> float:
    document = checked.document
    return has_ranges(document) * document.uncertainty.samples * workload(document) * (len(checked.mitigated) + 1)


def complete(
    assessment: Assessment, draft: Draft, result: Result, patience: int, *, options: bool
) -> tuple[Result, Job | None]:
    """The result with its uncertainty; or without, and the job that will supply that.

    `options` is whether to sample what each option would leave, too.
    """
    assert draft.checked
    checked = draft.checked if options else replace(draft.checked, mitigated=[])
    if effort(checked) <= patience:
        return with_uncertainty(result, sample(checked)), None
    return by_the_worker(assessment, draft, result, options=options)


def by_the_worker(assessment: Assessment, draft: Draft, result: Result, *, options: bool) -> tuple[Result, Job | None]:
    options = options and bool(result.get("options"))
    document = (draft.calculable or {}) if options else draft.document | {"options": [], "appraisal": {}}
    subject = f"{assessment.pk}:{'options' if options else 'site'}"
    version = f"{VERSION}:{fingerprint([document.get(name) for name in _SAMPLED])}"
    job = jobs.request_latest(Job.Kind.SIMULATION, subject, version, assessment=assessment, payload=document)
    return (with_uncertainty(result, job.output), None) if job.state == Job.State.DONE else (result, job)


def run(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    found = sample(check(job.payload), lambda share: progress(share, "Sampling the ranges"))

    def finish() -> None:
        Job.objects.filter(pk=job.pk).update(output=found)

    return finish
