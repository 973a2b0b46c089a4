"""From a document to its result."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from assessments.engine.result import JsonObject, Result

from .analysis import mitigation, sensitivity
from .analysis.appraisal import appraise
from .analysis.sampling import Progress, has_ranges, simulate
from .analysis.tipping import PASSES, tipping_points
from .document.outline import Outline
from .document.schema import Document
from .document.validation import validate
from .evaluation.best_estimate import work_out
from .evaluation.readings import Readings
from .working.sheet import Sheet


@dataclass
class Checked:
    """A document that is known to calculate, options and all."""

    readings: Readings
    outline: Outline
    mitigated: list[mitigation.Mitigated]

    @property
    def document(self) -> Document:
        return self.readings.document

    @property
    def source(self) -> JsonObject:
        return self.outline.root.data

    def settle(self) -> None:
        """Answer the open questions. An option starts from the site's answers, so that like is compared with like."""
        self.readings.settle()
        for each in self.mitigated:
            each.readings.settle(self.readings.cautious)
            each.readings.forget()


def check(source: JsonObject, outline: Outline | None = None) -> Checked:
    """Raises DocumentError with every problem in the document. `outline` is its own, if that is already made."""
    outline = outline or Outline(source)
    site = Readings(validate(source, outline))
    return Checked(site, outline, mitigation.mitigate(site, outline))


def _unwatched() -> None:
    pass


def estimate(
    checked: Checked, *, working: bool = True, brief: bool = False, step: Callable[[], None] = _unwatched
) -> Result:
    """`step` is called before each option is worked out."""
    sheet = Sheet(shown=working)
    checked.settle()
    result = work_out(checked.readings, sheet, checked.outline, brief=brief)
    if checked.mitigated:
        result["options"], result["appraisal"] = appraise(
            checked.readings, checked.mitigated, result, sheet, checked.outline, step
        )
    return {**result, "warnings": sheet.warnings, "working": sheet.working}


def with_sensitivity(checked: Checked, progress: Progress | None = None) -> Result:
    done, steps = count(1), len(checked.mitigated) + PASSES + 2

    def step() -> None:
        if progress:
            progress(next(done) / steps)

    result = estimate(checked, step=step)
    step()
    tornado = sensitivity.tornado(checked.document, checked.outline, result)
    tipping = tipping_points(checked.readings, checked.outline, result, step)
    return result | {"sensitivity": {"tornado": tornado, **tipping}}


def sample(checked: Checked, progress: Progress | None = None) -> JsonObject | None:
    """The `uncertainty` of a result, with that left by each option; None if no input has a range."""
    if not has_ranges(checked.document):
        return None
    checked.settle()

    def part(index: int) -> Progress | None:
        return (lambda done: progress((index + done) / (len(checked.mitigated) + 1))) if progress else None

    found, numbered = simulate(checked.document, part(0)), enumerate(checked.mitigated, 1)
    return found | {"options": {each.option.key: simulate(each.document, part(i), band=False) for i, each in numbered}}


def with_uncertainty(result: Result, uncertainty: JsonObject | None) -> Result:
    if not uncertainty:
        return result
    warnings = result["warnings"]
    # Several wide ranges can do together what none does alone. A 95th percentile of 0 is a rare event, not a slip.
    driven = any(uncertainty[name]["mean"] * 0.999 > uncertainty[name]["p95"] > 0 for name in ("individual", "pll"))
    if driven and not any(warning["code"] == "range_drives_mean" for warning in warnings):
        message = "The ranges are so wide that they drive the mean risk past its 95th percentile. Check the widest."
        warnings = [*warnings, {"code": "range_drives_mean", "address": "uncertainty", "message": message}]
    return result | {"uncertainty": uncertainty, "warnings": warnings}


def best_estimate(source: JsonObject, *, working: bool = True) -> Result:
    """Risks, verdicts, options, warnings and, if wanted, the working. No other values of the inputs are tried."""
    return estimate(check(source), working=working)


def in_full(checked: Checked) -> Result:
    return with_uncertainty(with_sensitivity(checked), sample(checked))


def calculate(source: JsonObject) -> Result:
    """The whole result of an assessment document. Raises DocumentError with every problem in it."""
    return in_full(check(source))
