"""An option's changes as the measures that they stand for: one measure may change an input of many hazards."""

from dataclasses import dataclass

from assessments.engine import JsonObject
from assessments.engine.document.outline import Outline
from assessments.engine.working.notation import listed, plain

_EFFECT = ("measure", "factor", "value", "at_most", "barrier")


@dataclass
class AppliedMeasure:
    number: int  # of its first change in the option, from 1
    changes: list[JsonObject]
    outline: Outline

    @property
    def name(self) -> str:
        return self.changes[0].get("measure", "")

    @property
    def inputs(self) -> list[str]:
        return [self.outline.describe(change["input"]) for change in self.changes]

    @property
    def scope(self) -> str:
        """Such as “Annual probability of 9 hazards”."""
        addresses = [change["input"] for change in self.changes]
        if len(addresses) == 1:
            return self.inputs[0]
        if len({address.rpartition(".")[2] for address in addresses}) > 1 or not (
            question := self.outline.question(addresses[0])
        ):
            return f"{len(addresses)} inputs"
        noun = "hazards" if addresses[0].startswith("hazards.") else "impacts" if ".exposures." in addresses[0] else ""
        return f"{question.label} of {len(addresses)} {noun or 'parts'}"

    @property
    def in_full(self) -> str:
        """With every one of them named, for those who must check it."""
        if len(self.changes) == 1:
            return self.scope
        alike = not self.scope.endswith(" inputs")
        names = (each.rpartition(": ")[0] or each if alike else each for each in self.inputs)
        return f"{self.scope}: {'; '.join(names)}"

    @property
    def effect(self) -> str:
        keys = dict.fromkeys(key for change in self.changes for key in change.get("protects") or ())
        nodes = [(key, self.outline.nodes.get(f"elements.{key}")) for key in keys]
        protected = [self.outline.name(node) if node else f"“{key}” (since removed)" for key, node in nodes]
        return _effect(self.changes[0]) + (f". It protects {listed(protected, 200)}" if protected else "")


def _effect(change: JsonObject) -> str:
    if barrier := change.get("barrier"):
        return f"A barrier that catches {plain(barrier['catches'] * 100)}%" + (
            ", with its reliability" if barrier.get("reliability") else ""
        )
    if change.get("at_most") is not None:
        return f"At most {plain(change['at_most'])}"
    return f"× {plain(change['factor'])}" if change.get("factor") is not None else f"Becomes {plain(change['value'])}"


def measures_in(changes: list[JsonObject], outline: Outline) -> list[AppliedMeasure]:
    """Changes in a row are one measure if they have its name, and do the same to different inputs."""
    runs: list[AppliedMeasure] = []
    touched: set[str] = set()
    for number, change in enumerate(changes, 1):
        last = runs[-1].changes[0] if runs else {}
        alike = change.get("measure") and all(change.get(name) == last.get(name) for name in _EFFECT)
        if not alike or change["input"] in touched:
            runs.append(AppliedMeasure(number, [], outline))
            touched = set()
        runs[-1].changes.append(change)
        touched.add(change["input"])
    return [each for run in runs for each in ([run] if _protect_alike(run) else _singly(run))]


def _protect_alike(run: AppliedMeasure) -> bool:
    """Whether one list of elements is true of them all: each protects those of the list that its hazard reaches."""
    every = {key for change in run.changes for key in change.get("protects") or ()}
    if not every or len(run.changes) == 1:
        return True
    for change in run.changes:
        hazard = change["input"].rpartition(".")[0].removeprefix("hazards.")
        reached = {key for key in every if f"elements.{key}.exposures.{hazard}" in run.outline.nodes}
        if not change.get("protects") or not reached <= set(change["protects"]):
            return False
    return True


def _singly(run: AppliedMeasure) -> list[AppliedMeasure]:
    return [AppliedMeasure(number, [change], run.outline) for number, change in enumerate(run.changes, run.number)]
