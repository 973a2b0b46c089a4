"""Rebuilding a draft from the answers in its trail, for saves by version 1.0, which recorded nothing else."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.document.criteria import DEFAULT
from assessments.engine.document.outline import Outline
from assessments.engine.inputs import Quantity, default_of
from assessments.engine.questions import questions
from assessments.errors import Refused

from . import edits
from .answers import groups
from .data import WRITTEN_FOR, DraftData
from .differences import differences
from .states import LISTS, OF_THE_PROJECT

Answers = dict[str, Any]  # by address, in the order in which they were first given
_EARLIER = "That state was saved by an earlier version of riskportal, whose trail does not record"


def replayed(until: Sequence[JsonObject], since: Sequence[JsonObject], known: DraftData) -> DraftData:
    """The draft after the saves `until`. It is trusted only if those `since` then lead to the draft `known`."""
    answers, latest = _answers(until), _answers([*until, *since])
    criteria = known["criteria"]
    if differences(Outline(_built(latest | {"criteria": criteria}, known)), Outline(known)):
        raise Refused(f"{_EARLIER} every answer of this assessment. It cannot be restored exactly.")
    if answers["criteria"] != latest["criteria"] and not isinstance(criteria := answers["criteria"], str):
        raise Refused(f"{_EARLIER} whether its criteria followed the version in force. It cannot be restored exactly.")
    draft = _built(answers | {"criteria": criteria}, known)
    if _same_people(_given(draft)) != _same_people(answers):
        raise Refused(f"{_EARLIER} which individuals were one person. It cannot be restored exactly.")
    if WRITTEN_FOR in known and draft.get("conclusions") == known.get("conclusions"):
        draft[WRITTEN_FOR] = known[WRITTEN_FOR]
    return draft


def _given(document: Any) -> Answers:
    return {answer.address: answer.raw for group in groups(document) for answer in group.answers}


def _same_people(answers: Answers) -> Answers:
    return {address: raw for address, raw in answers.items() if address.endswith(".individual.same_as")}


def _answers(saves: Iterable[JsonObject]) -> Answers:
    answers: Answers = {"criteria": DEFAULT}
    for said in saves:
        if "document" in said:  # there were too many changes to list
            answers = _given(json.loads(said["document"]))
            continue
        for change in said["changes"]:
            if change["new"] is None:
                answers.pop(change["address"], None)
            elif change["label"] != "Conclusions stand for":
                answers[change["address"]] = change["new"]
    return answers


def _built(answers: Answers, known: DraftData) -> DraftData:
    draft, parts = edits.blank("", ""), dict[str, JsonObject]()
    for address, raw in answers.items():
        *path, name = address.split(".")
        if name == "same_as" or (path and path[0] in OF_THE_PROJECT):
            continue
        holder: Any = draft
        steps = enumerate(path, 1)
        for _, field in steps:
            if field == "overrides":
                holder = holder.setdefault(field, {}).setdefault(next(steps)[1], {})
            elif field in LISTS:
                depth, key = next(steps)
                if (at := ".".join(path[:depth])) not in parts:
                    parts[at] = {LISTS[field]: key} | (
                        {"individual": {}, "exposures": []} if field == "elements" else {}
                    )
                    holder.setdefault(field, []).append(parts[at])
                holder = parts[at]
            else:
                holder = holder.setdefault(field, {})
        holder[name] = raw
    _leave_defaults_unstated(draft)
    _key_individuals(draft, known)
    return draft


def _leave_defaults_unstated(draft: DraftData) -> None:
    """The trail gives an input's default as though it had been typed."""
    for node in Outline(draft).parts:
        for name, question in questions(node.part).items():
            if isinstance(question, Quantity) and node.data.get(name) == default_of(node.part, name):
                node.data.pop(name, None)


def _key_individuals(draft: DraftData, known: DraftData) -> None:
    """An individual's key is no answer. It shows in their overrides, or is the one that they still have."""
    later = {element["key"]: element["individual"].get("key") for element in known["elements"]}
    for element in (element for element in draft["elements"] if element["individual"].get("name")):
        subgroups = edits.keys(element.get("subgroups", ()))
        overridden = (key for each in element["exposures"] for key in each.get("overrides", ()) if key not in subgroups)
        taken = {*subgroups, *filter(None, later.values())}
        key = next(overridden, later.get(element["key"])) or edits.new_key(element["individual"]["name"], taken)
        element["individual"]["key"] = later[element["key"]] = key
