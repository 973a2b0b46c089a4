"""The pathway through the guideline, and the equations along it."""

from assessments.charts import flowchart
from assessments.drafts.answers import flat_answers
from assessments.engine import JsonObject
from assessments.engine.derivations import ESTIMATORS
from assessments.engine.document.barrier import Reliability
from assessments.engine.lazy import cached_property
from assessments.engine.methods import METHODS
from assessments.engine.result import Section

from .assessed import Assessed


class Working(Assessed):
    @property
    def flowchart(self) -> JsonObject:
        return flowchart.layout(
            e["steps"] for e in self.result["elements"].values() if not METHODS[e["method"]].REFERENCE
        )

    @cached_property
    def working(self) -> list[JsonObject]:
        return self.with_given(self.result["working"])

    def with_given(self, working: list[Section]) -> list[JsonObject]:
        """Each section, with the values that went into it if it is an estimate."""
        sections = []
        for section in working:
            node, field = self.outline.holder(section["address"])
            stated = node.data.get(field) if isinstance(node.data.get(field), dict) else {}
            given = [
                flat_answers(part, stated[form]) for form, part in ESTIMATORS.items() if stated and stated.get(form)
            ]
            sections.append({**section, "given": given[0] if given else barrier_values(node.data)})
        return sections

    @property
    def exposures(self) -> int:
        return sum(len(element["exposures"]) for element in self.document["elements"])


def barrier_values(option: JsonObject) -> list[tuple[str, str]]:
    barriers = (change.get("barrier") or {} for change in option.get("changes", ()))
    return [pair for barrier in barriers for pair in flat_answers(Reliability, barrier.get("reliability") or {})]


def source_of(figure: JsonObject) -> str:
    """Where the guideline, or else the method's paper, gives a figure's equation."""
    step, equation = figure.get("step"), figure.get("equation")
    if step:
        return f"Step {step}, equation {equation}" if equation else f"Step {step}"
    return f"Equation {equation} of the paper" if equation else ""
