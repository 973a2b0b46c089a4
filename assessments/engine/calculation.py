"""From a document to its result."""

from dataclasses import dataclass

from . import options, sensitivity
from .document import Document
from .outline import Outline
from .result import work_out
from .uncertainty import Progress, has_ranges, simulate
from .validation import validate
from .working import Json, Sheet


@dataclass
class Checked:
    """A document that is known to calculate, options and all."""

    document: Document
    outline: Outline
    mitigated: list[options.Mitigated]


def check(source: Json) -> Checked:
    """Raises DocumentError with every problem in the document."""
    document = validate(source)
    return Checked(document, Outline(source), options.mitigate(source, document))


def estimate(checked: Checked, *, working: bool = True) -> Json:
    sheet = Sheet(shown=working)
    result = work_out(checked.document, sheet, checked.outline)
    if checked.mitigated:
        result |= options.appraise(checked.document, checked.mitigated, result, sheet, checked.outline)
    return result | {"warnings": sheet.warnings, "working": sheet.working}


def with_sensitivity(checked: Checked) -> Json:
    result = estimate(checked)
    found = {
        "tornado": sensitivity.tornado(checked.document, checked.outline, result),
        "tipping_points": sensitivity.tipping_points(checked.document, checked.outline, result),
    }
    return result | {"sensitivity": found}


def sample(checked: Checked, progress: Progress | None = None) -> Json | None:
    """The `uncertainty` of a result, with that left by each option; None if no input has a range."""
    if not has_ranges(checked.document):
        return None

    def part(index: int) -> Progress | None:
        return (lambda done: progress((index + done) / (len(checked.mitigated) + 1))) if progress else None

    found, numbered = simulate(checked.document, part(0)), enumerate(checked.mitigated, 1)
    return found | {
        "options": {
            each.option.key: simulate(each.document, part(i), band=False, adjusted=each.adjusted)
            for i, each in numbered
        }
    }


def best_estimate(source: Json, *, working: bool = True) -> Json:
    """Risks, verdicts, options, warnings and, if wanted, the working. No other values of the inputs are tried."""
    return estimate(check(source), working=working)


def calculate(source: Json) -> Json:
    """The whole result of an assessment document. Raises DocumentError with every problem in it."""
    result = with_sensitivity(checked := check(source))
    return result | {"uncertainty": uncertainty} if (uncertainty := sample(checked)) else result
