"""Monte Carlo runs: short ones on the spot, long ones in the worker."""

from collections.abc import Callable

from ..engine import VERSION, Json
from ..engine.calculation import sample, with_sensitivity
from ..engine.files import fingerprint
from ..engine.trials import workload
from ..engine.uncertainty import has_ranges
from ..engine.validation import validate
from ..models import Assessment, Job
from . import jobs

# The effort (samples times combinations of exposure and subgroup) that a caller can be kept waiting for.
FOR_A_PAGE = 2_000_000  # a fraction of a second
FOR_A_SUBMISSION = 40_000_000  # a few seconds
_SAMPLED = ("development", "criteria", "toe_length_m", "hazards", "elements", "options", "uncertainty")


def effort(source: Json) -> float:
    document = validate(source)
    return has_ranges(document) * document.uncertainty.samples * workload(document) * (len(document.options) + 1)


def complete(
    assessment: Assessment, document: Json, best: Json, patience: int = FOR_A_PAGE
) -> tuple[Json, Job | None]:
    """The best estimate with its sensitivity and uncertainty; or without the latter, and the job that will supply it."""
    result = with_sensitivity(document, best)
    if effort(document) <= patience:
        return result | ({"uncertainty": found} if (found := sample(document)) else {}), None
    key = f"{assessment.pk}:{VERSION}:{fingerprint([document.get(name) for name in _SAMPLED])}"
    job = jobs.request(Job.Kind.SIMULATION, key, assessment=assessment, payload=document)
    return (result | {"uncertainty": job.output}, None) if job.state == Job.State.DONE else (result, job)


def run(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    found = sample(job.payload, lambda share: progress(share, "Sampling the ranges"))

    def finish() -> None:
        Job.objects.filter(pk=job.pk).update(output=found)

    return finish
