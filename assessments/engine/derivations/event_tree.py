"""A probability as the sum of the paths of an event tree that count (guideline step 4, Figure 2)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from operator import mul
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from assessments.engine.cells import Cell, Uncertain, make_siblings
from assessments.engine.questions import NAME, Part
from assessments.engine.result import JsonObject
from assessments.engine.working.exhibits import tree
from assessments.engine.working.notation import plain
from assessments.engine.working.sheet import Sheet
from assessments.engine.working.terms import Named, Term, at_most, total

from .base import Derivation

BRANCH_PROBABILITY = Uncertain("Probability")


def sibling_problem(probabilities: list[float]) -> str:
    added = math.fsum(probabilities)
    return "" if abs(added - 1) <= 1e-6 else f"add up to {plain(added, 7)}, not 1"


def _add_up(branches: list[Branch]) -> list[Branch]:
    if problem := sibling_problem([branch.probability.best for branch in branches]):
        raise ValueError(f"has branches ({', '.join(branch.name for branch in branches[:5])}) that {problem}")
    make_siblings([branch.probability for branch in branches])
    return branches


class Branch(Part):
    name: Annotated[str, NAME]
    probability: Annotated[Cell, BRANCH_PROBABILITY]
    branches: Annotated[list[Branch], AfterValidator(lambda found: found and _add_up(found))] = []
    counts: bool = False

    @model_validator(mode="after")
    def _only_ends_count(self) -> Self:
        if self.counts and self.branches:
            raise ValueError("has both branches and counts: only the end of a path can count")
        return self


Branches = Annotated[list[Branch], AfterValidator(_add_up)]


def _counted(branches: list[Branch], before: tuple[Branch, ...] = ()) -> Iterator[tuple[Branch, ...]]:
    for branch in branches:
        if branch.counts:
            yield (*before, branch)
        yield from _counted(branch.branches, (*before, branch))


def _drawn(branches: list[Branch]) -> list[JsonObject]:
    return [
        vars(branch)
        | {
            "probability": branch.probability.best,
            "range": branch.probability.range,
            "branches": _drawn(branch.branches),
        }
        for branch in branches
    ]


class EventTree(Derivation):
    LABEL = "An event tree"
    GUIDANCE = "Split the year, or the event, into cases. The value is the sum of the paths that count."

    branches: list[Branch]

    def derive(self, sheet: Sheet, address: str) -> Term:
        if sheet.shown:
            sheet.exhibit(tree("Event tree", _drawn(self.branches)))
        paths = []
        for number, path in enumerate(_counted(self.branches), 1):
            steps: list[Term] = [
                Named(f"branch_{i}", branch.probability.value, [address]) for i, branch in enumerate(path, 1)
            ]
            paths.append(sheet.figure(f"case_{number}", " → ".join(b.name for b in path), reduce(mul, steps)))
        if not paths:
            sheet.warn("tree_counts_nothing", address, "No path of this event tree counts, so its probability is 0.")
        return at_most(total(paths), 1)
