"""The event tree editor. The tree lives in the form until it is saved, so it works without JavaScript."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.cells import best_in
from assessments.engine.derivations.event_tree import BRANCH_PROBABILITY, sibling_problem
from assessments.engine.document.validation import TREE_BRANCHES, TREE_DEPTH
from assessments.engine.questions import NAME
from assessments.engine.working import exhibits
from assessments.examples.figure_2 import FIGURE_2
from assessments.web.forms.typed import AnswerError, cell_in, text_in, typed_cell


@dataclass
class Twig:
    """A branch as it is typed."""

    name: str = ""
    probability: str = ""
    counts: bool = False
    branches: list["Twig"] = field(default_factory=list)


def _from_document(branches: list[JsonObject]) -> list[Twig]:
    return [
        Twig(b["name"], typed_cell(b["probability"]), b.get("counts", False), _from_document(b.get("branches", [])))
        for b in branches
    ]


def _from_form(posted: Mapping[str, Any], prefix: str = "b") -> list[Twig]:
    twigs: list[Twig] = []
    while prefix.count("-") < TREE_DEPTH and f"{(path := f'{prefix}-{len(twigs)}')}_name" in posted:
        twigs.append(
            Twig(
                posted[f"{path}_name"].strip(),
                posted.get(f"{path}_probability", "").strip(),
                f"{path}_counts" in posted,
                _from_form(posted, path),
            )
        )
    return twigs


def _drawn(branches: list[JsonObject]) -> list[JsonObject]:
    return [
        branch
        | {"probability": best_in(chance := branch["probability"]), "branches": _drawn(branch.get("branches", []))}
        | ({"range": (chance["low"], chance["high"])} if isinstance(chance, dict) else {})
        for branch in branches
    ]


class TreeEditor:
    def __init__(self, stored: list[JsonObject] | None, posted: Mapping[str, Any] | None) -> None:
        self.root = Twig(branches=(_from_form(posted) if posted else _from_document(stored or [])) or [Twig(), Twig()])
        self.errors: dict[str, str] = {}  # by field
        self.focus = ""
        if posted and posted.get("do"):
            self._do(*posted["do"].partition(":")[::2])
        self.branches = self._read(self.root.branches, "b")
        if not self.errors and not any(twig.counts and not twig.branches for _, twig, _ in self._walk(self.root)):
            self.errors["b-0_name"] = "Tick “Counts” at the end of at least one path"

    def _walk(self, twig: Twig, prefix: str = "b") -> Iterator[tuple[str, Twig, Twig]]:
        for index, child in enumerate(twig.branches):
            yield f"{prefix}-{index}", child, twig
            yield from self._walk(child, f"{prefix}-{index}")

    def _do(self, action: str, target: str) -> None:
        found = {path: (twig, parent) for path, twig, parent in self._walk(self.root)}
        if action == "figure-2":
            self.root.branches = _from_document(FIGURE_2)
        if target not in found:
            return
        (twig, parent), fork = found[target], target.rpartition("-")[0]
        if action == "remove":
            parent.branches = [other for other in parent.branches if other is not twig]
            self.root.branches = self.root.branches or [Twig(), Twig()]
        elif len(found) + 2 > TREE_BRANCHES:
            self.errors[f"{target}_name"] = f"A tree can have at most {TREE_BRANCHES:,} branches"
        elif action == "sibling":
            self.focus = f"{fork}-{len(parent.branches)}"
            parent.branches.append(Twig())
        elif action == "split" and target.count("-") < TREE_DEPTH and not twig.branches:
            twig.branches, self.focus = [Twig(counts=twig.counts), Twig()], f"{target}-0"

    def _read(self, twigs: list[Twig], prefix: str) -> list[JsonObject]:
        """The tree as far as it can be read. What cannot be goes into `errors`."""
        branches: list[JsonObject] = []
        complete = True
        for index, twig in enumerate(twigs):
            path, label = f"{prefix}-{index}", f"Probability of “{twig.name}”" if twig.name else "Probability"
            values, chance = {f"{path}_name": twig.name, f"{path}_probability": twig.probability}, None
            try:
                chance = cell_in(values, f"{path}_probability", label, BRANCH_PROBABILITY)
                if not text_in(values, f"{path}_name", NAME):
                    raise AnswerError(f"{path}_name", "Each branch needs a name")
                if chance is None:
                    raise AnswerError(f"{path}_probability", f"{label} is required")
            except AnswerError as fault:
                self.errors[str(fault.name)] = fault.message
            complete &= chance is not None
            onward = (
                {"branches": self._read(twig.branches, path)}
                if twig.branches
                else {"counts": True}
                if twig.counts
                else {}
            )
            branches.append({"name": twig.name or "…", "probability": chance or 0, **onward})
        if complete and (problem := sibling_problem([best_in(branch["probability"]) for branch in branches])):
            self.errors[f"{prefix}-{len(twigs) - 1}_probability"] = (
                f"{', '.join(b['name'] for b in branches)} {problem}"
            )
        elif len(branches) == 1 and isinstance(branches[0]["probability"], dict):
            self.errors[f"{prefix}-0_probability"] = "An only branch has to be 1, so it takes no range: add the other"
        return branches

    @property
    def rows(self) -> list[JsonObject]:
        return [
            {
                "path": path,
                "number": ".".join(str(int(step) + 1) for step in path.split("-")[1:]),
                "twig": twig,
                "depth": path.count("-") - 1,
                "can_split": not twig.branches and path.count("-") < TREE_DEPTH,
                "is_last": twig is parent.branches[-1],
                "error": self.errors.get(f"{path}_name") or self.errors.get(f"{path}_probability"),
            }
            for path, twig, parent in self._walk(self.root)
        ]

    @property
    def sums(self) -> list[str]:
        return [message for message in self.errors.values() if " add up to " in message]

    @property
    def exhibit(self) -> JsonObject:
        return exhibits.tree("The tree so far", _drawn(self.branches))
