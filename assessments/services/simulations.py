"""Monte Carlo runs: short ones on the spot, long ones in the worker."""

from collections.abc import Callable
from dataclasses import replace
from time import monotonic
from typing import Any

from assessments.drafts.draft import Draft
from assessments.engine import VERSION, JsonObject
from assessments.engine.analysis.sampling import has_ranges
from assessments.engine.calculation import Checked, check, sample, with_uncertainty
from assessments.engine.document.json_files import fingerprint
from assessments.engine.evaluation.impacts import workload
from assessments.engine.result import Result
from assessments.errors import Refused
from assessments.models import Assessment, Job

from . import jobs

# The effort (samples times combinations of exposure and subgroup) that a caller can be kept waiting for.
FOR_A_PAGE = 2_000_000  # a fraction of a second
FOR_A_REPORT = 10_000_000  # a second or so, for which mail can wait
FOR_A_SUBMISSION = 40_000_000  # a few seconds
_SAMPLED = ("development", "criteria", "toe_length_m", "triggers", "hazards", "elements", "options", "uncertainty")
_UNSAMPLED = (
    *("description", "basis", "capital_cost", "annual_cost", "injuries_avoided", "cost_of_an_injury"),
    *("repairs_avoided", "closure_days_avoided", "cost_of_a_closed_day"),
)
SETTLING_SECONDS = 20  # after which a run's pace says how long it will take
HOPELESS = 1.5  # times the limit. A run that is nearer may yet catch up, on a machine that was busy.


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


def _figures(part: Any) -> Any:
    """Without what no sample depends on, so that mending a word or a price does not call for another run."""
    if isinstance(part, list):
        return [*map(_figures, part)]
    if not isinstance(part, dict):
        return part
    # A subgroup whose key is such a word has its overrides under it.
    kept = {name: _figures(held) for name, held in part.items() if name not in _UNSAMPLED or isinstance(held, dict)}
    return kept["value"] if kept.keys() == {"value"} else kept


def _run_of(assessment: Assessment, document: JsonObject) -> tuple[str, str]:
    """The subject and version of a job that samples this document, with whatever options it has."""
    subject = f"{assessment.pk}:{'options' if document.get('options') else 'site'}"
    return subject, f"{VERSION}:{fingerprint([_figures(document.get(name)) or None for name in _SAMPLED])}"


def _key(assessment: Assessment, document: JsonObject) -> str:
    return ":".join((Job.Kind.SIMULATION, *_run_of(assessment, document)))


def _site_alone(document: JsonObject) -> JsonObject:
    return document | {"options": [], "appraisal": {}}


def by_the_worker(assessment: Assessment, draft: Draft, result: Result, *, options: bool) -> tuple[Result, Job | None]:
    document = (draft.calculable or {}) if options and result.get("options") else _site_alone(draft.document)
    subject, version = _run_of(assessment, document)
    job = jobs.request_latest(Job.Kind.SIMULATION, subject, version, assessment=assessment, payload=document)
    return (with_uncertainty(result, job.output), None) if job.state == Job.State.DONE else (result, job)


def kept(assessment: Assessment, document: JsonObject) -> JsonObject | None:
    done = Job.objects.filter(key=_key(assessment, document), state=Job.State.DONE)
    return done.values_list("output", flat=True).first()


def drop_outdated(assessment: Assessment, document: JsonObject) -> None:
    current = [_key(assessment, each) for each in (document, _site_alone(document))]
    jobs.drop(assessment.jobs.filter(kind=Job.Kind.SIMULATION).exclude(key__in=current))


def watched(checked: Checked, progress: jobs.Progress) -> JsonObject | None:
    """Sample, saying how long is left. A run that cannot end within the time limit is refused as soon as that shows."""
    began, limit = monotonic(), jobs.TIME_LIMIT.total_seconds()

    def report(share: float) -> None:
        elapsed = monotonic() - began
        whole = elapsed / share if elapsed > SETTLING_SECONDS else 0
        if whole > HOPELESS * limit:
            fewer = int(float(f"{checked.document.uncertainty.samples * limit / whole / 2:.1g}"))
            raise Refused(
                f"Sampling would take about {whole / 60:,.0f} minutes, and a job is stopped after {limit / 60:.0f}. "
                f"Change the number of samples to {fewer:,} or fewer."
            )
        minutes = round((whole - elapsed) / 60)
        progress(share, "Sampling the ranges" + f": about {minutes} minutes left" * (minutes > 1))

    return sample(checked, report)


def run(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    found = watched(check(job.payload), progress)

    def finish() -> None:
        Job.objects.filter(pk=job.pk).update(output=found)

    return finish
