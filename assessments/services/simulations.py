"""Monte Carlo runs: short ones on the spot, long ones in the worker."""

from collections.abc import Callable
from dataclasses import replace

from assessments.engine import VERSION
from assessments.engine.analysis.sampling import has_ranges
from assessments.engine.calculation import Checked, check, sample, with_sensitivity, with_uncertainty
from assessments.engine.document.json_files import fingerprint
from assessments.engine.evaluation.impacts import workload
from assessments.engine.result import Result
from assessments.models import Assessment, Job

from . import jobs

# The effort (samples times combinations of exposure and subgroup) that a caller can be kept waiting for.
FOR_A_PAGE = 2_000_000  # a fraction of a second
FOR_A_SUBMISSION = 40_000_000  # a few seconds
_SAMPLED = ("development", "criteria", "toe_length_m", "hazards", "elements", "options", "uncertainty")


def effort(checked: Checked) -> float:
    document = checked.document
    return has_ranges(document) * document.uncertainty.samples * workload(document) * (len(checked.mitigated) + 1)


def complete(
    assessment: Assessment, checked: Checked, patience: int = FOR_A_PAGE, *, options: bool = True
) -> tuple[Result, Job | None]:
    """The whole result; or one without its uncertainty, and the job that will supply that.

    `options` is whether to sample what each option would leave, too.
    """
    result, document = with_sensitivity(checked), checked.source
    if not options:
        checked, document = replace(checked, mitigated=[]), document | {"options": [], "appraisal": {}}
    if effort(checked) <= patience:
        return with_uncertainty(result, sample(checked)), None
    key = f"{assessment.pk}:{VERSION}:{fingerprint([document.get(name) for name in _SAMPLED])}"
    job = jobs.request(Job.Kind.SIMULATION, key, assessment=assessment, payload=document)
    return (with_uncertainty(result, job.output), None) if job.state == Job.State.DONE else (result, job)


def run(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    found = sample(check(job.payload), lambda share: progress(share, "Sampling the ranges"))

    def finish() -> None:
        Job.objects.filter(pk=job.pk).update(output=found)

    return finish
