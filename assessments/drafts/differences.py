"""What changed between two documents, answer by answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.derivations import DERIVATIONS, Derived
from assessments.engine.derivations.triggered import Triggered
from assessments.engine.document.barrier import Reliability
from assessments.engine.document.outline import Outline
from assessments.engine.questions import Choice, Part, Question, children, questions
from assessments.engine.working.notation import plain

from .answers import Answer, groups

MOST_WITHIN = 100
_UNASKED = {"fit": "Fitted to an inventory", "sha256": "SHA-256", "cause_probability": "Probability of its cause"}
_IN_WORDS = {(Triggered, "by"), (Triggered, "cause_name")}  # the answer names its cause


@dataclass
class Difference:
    address: str
    label: str
    old: Answer | None
    new: Answer | None

    @property
    def within(self) -> list[tuple[str, str, str]]:
        """What changed inside a tree, an estimate or a barrier, which the answer's own words do not show."""
        old, new = (dict(_evidence(side)) for side in (self.old, self.new))
        changed = [(path, old.get(path, ""), new.get(path, "")) for path in old | new if old.get(path) != new.get(path)]
        return changed[:MOST_WITHIN]


def _evidence(answer: Answer | None) -> Iterator[tuple[str, str]]:
    if answer and answer.address.endswith(".changes"):
        for change, label in zip(answer.raw, answer.changed_inputs, strict=True):
            reliability = (change.get("barrier") or {}).get("reliability") or {}
            yield from _leaves(reliability, Reliability, (label,))
    elif answer and answer.is_input and isinstance(answer.raw, dict):
        for form in (form for form in DERIVATIONS if form in answer.raw):
            yield from _leaves(answer.raw[form], children(Derived).get(form), (DERIVATIONS[form].LABEL,))


def _leaves(
    value: Any, part: type[Part] | None, path: tuple[str, ...], question: Question | None = None
) -> Iterator[tuple[str, str]]:
    """Each single value, under the labels of the questions that lead to it."""
    if isinstance(value, list):
        names = [str(item.get("name") or item.get("date") or "") if isinstance(item, dict) else "" for item in value]
        for number, (name, item) in enumerate(zip(names, value, strict=True), 1):
            step = name if name and names.count(name) == 1 else f"{name} {number}".strip()
            yield from _leaves(item, part, (*path, step))
    elif isinstance(value, dict):
        asked, held = (questions(part), children(part)) if part else ({}, {})
        for name, item in value.items():
            label = asked[name].label if name in asked else _UNASKED.get(name, name.replace("_", " ").capitalize())
            if name != "name" and (part, name) not in _IN_WORDS:
                within = path if name in ("branches", "value") else (*path, label)
                yield from _leaves(item, held.get(name), within, asked.get(name))
    elif isinstance(value, bool):
        yield " → ".join(path), "Yes" if value else "No"
    elif isinstance(question, Choice) and value in question.options:
        yield " → ".join(path), question.label_of(value)
    else:
        yield " → ".join(path), value if isinstance(value, str) else plain(value, 10)


def _by_address(document: JsonObject | Outline, unlike: JsonObject | Outline) -> dict[str, tuple[str, Answer]]:
    return {
        answer.address: (f"{group.heading}: {answer.label}" if group.node.address else answer.label, answer)
        for group in groups(document, unlike)
        for answer in group.answers
    }


def _comparable(answer: Answer | None) -> Any:
    return (
        {"value": answer.raw}
        if answer and answer.is_input and not isinstance(answer.raw, dict)
        else answer and answer.raw
    )


def differences(before: JsonObject | Outline, after: JsonObject | Outline) -> list[Difference]:
    old, new = _by_address(before, after), _by_address(after, before)
    found = []
    for address, (label, _) in (new | old | new).items():
        was, now = (side[address][1] if address in side else None for side in (old, new))
        if _comparable(was) != _comparable(now):
            found.append(Difference(address, label, was, now))
    return [*found, *_reordered(before, after)]


def _reordered(before: JsonObject | Outline, after: JsonObject | Outline) -> Iterator[Difference]:
    """The order of the photographs is no answer of any one of them, but it changes the report."""
    documents = (each.root.data if isinstance(each, Outline) else each for each in (before, after))
    old, new = ({photo["key"]: photo for photo in document.get("photographs") or ()} for document in documents)
    was, now = [key for key in old if key in new], [key for key in new if key in old]
    if was != now:
        label = "Order of the photographs"
        names = {key: new[key].get("caption") or f"No caption ({number})" for number, key in enumerate(was, 1)}
        sides = (Answer("photographs", label, keys, "; ".join(names[key] for key in keys)) for keys in (was, now))
        yield Difference("photographs", label, *sides)
