"""From a document to its result."""

from . import options, sensitivity
from .outline import Outline
from .result import work_out
from .uncertainty import Progress, has_ranges, simulate
from .validation import validate
from .working import Json, Sheet


def best_estimate(source: Json) -> Json:
    """Risks, verdicts, options, warnings and the working, without trying other values of the inputs."""
    document, outline, sheet = validate(source), Outline(source), Sheet()
    mitigated = options.mitigate(source, document)
    result = work_out(document, sheet, outline)
    if mitigated:
        result |= options.appraise(document, mitigated, result, sheet, outline)
    return result | {"warnings": sheet.warnings, "working": sheet.working}


def with_sensitivity(source: Json, result: Json) -> Json:
    document, outline = validate(source), Outline(source)
    found = {
        "tornado": sensitivity.tornado(document, outline, result),
        "tipping_points": sensitivity.tipping_points(document, outline, result),
    }
    return result | {"sensitivity": found}


def sample(source: Json, progress: Progress | None = None) -> Json | None:
    """The `uncertainty` of a result, with that left by each option; None if no input has a range."""
    document = validate(source)
    if not has_ranges(document):
        return None
    mitigated = options.mitigate(source, document)

    def part(index: int) -> Progress | None:
        return (lambda done: progress((index + done) / (len(mitigated) + 1))) if progress else None

    found = simulate(document, part(0))
    left = {each.option.key: simulate(each.document, part(i), band=False) for i, each in enumerate(mitigated, 1)}
    return found | {"options": left}


def calculate(source: Json) -> Json:
    """The whole result of an assessment document. Raises DocumentError with every problem in it."""
    result = with_sensitivity(source, best_estimate(source))
    return result | {"uncertainty": uncertainty} if (uncertainty := sample(source)) else result
