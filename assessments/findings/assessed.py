"""A document with its result, which each part of the findings reads."""

from dataclasses import dataclass

from assessments.drafts.edits import without_nulls
from assessments.engine import JsonObject
from assessments.engine.document.criteria import Limits
from assessments.engine.document.outline import Outline
from assessments.engine.evaluation.readings import as_read
from assessments.engine.lazy import cached_property
from assessments.engine.result import Result
from assessments.engine.working.notation import digits_needed, one_in, scientific


@dataclass
class Assessed:
    document: JsonObject
    result: Result

    @cached_property
    def limits(self) -> Limits:
        return Limits(**self.result["criteria"]["limits"])

    @cached_property
    def outline(self) -> Outline:
        return Outline(self._as_read)

    @cached_property
    def _as_read(self) -> JsonObject:
        return as_read(without_nulls(self.document), self.result)

    def _risk(self, risk: float) -> JsonObject:
        digits = digits_needed(risk, self.limits.individual)
        return {"figure": scientific(risk, digits), "odds": one_in(risk, digits + 1)}
