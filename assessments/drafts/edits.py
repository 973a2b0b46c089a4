"""Structural changes to a draft: each keeps the references between its parts whole."""

import copy
import marshal
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from assessments.engine import FORMAT, JsonObject
from assessments.engine.document.outline import Node, Outline
from assessments.engine.methods import METHODS, Element
from assessments.engine.methods.hazard import Hazard

from . import causes, implied, twins
from .data import WRITTEN_FOR, DraftData

SET_ASIDE = "set_aside"
_OF_ANY_METHOD = (Element.model_fields.keys() - {"individual", "exposures"}) | {SET_ASIDE}


def blank(title: str, development: str) -> DraftData:
    return {"format": FORMAT, "title": title, "development": development, "hazards": [], "elements": []}


def document_of(draft: DraftData) -> JsonObject:
    elements = [{name: value for name, value in each.items() if name != SET_ASIDE} for each in draft["elements"]]
    return {name: value for name, value in draft.items() if name != WRITTEN_FOR} | {"elements": elements}


def copy_of(draft: Any) -> DraftData:
    """A deep one, in a fifth of the time that `copy.deepcopy` takes."""
    return marshal.loads(marshal.dumps(draft, 2))  # this version shares nothing within the copy


def without_nulls(value: Any) -> Any:
    """A copy in which an optional field is absent rather than null, as the wizard keeps it."""
    if isinstance(value, dict):
        return {name: without_nulls(held) for name, held in value.items() if held is not None}
    return [without_nulls(item) for item in value] if isinstance(value, list) else value


def new_key(name: str, taken: Collection[str]) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    key = stem = re.sub(r"[^a-z0-9]+", "-", letters)[:40].strip("-") or "item"
    number = 1
    while key in taken:
        key = f"{stem}-{(number := number + 1)}"
    return key


def keys(parts: Iterable[JsonObject]) -> list[str]:
    return [part["key"] for part in parts if "key" in part]


def people_at(element: JsonObject) -> list[JsonObject]:
    return [person for person in (element["individual"], *element.get("subgroups", ())) if "key" in person]


def add(holder: Any, field: str, part: JsonObject, reserved: Collection[str] = ()) -> JsonObject:
    """Append a part under a key made from its name. The key never changes after that."""
    if field == "hazards":
        holder.pop("independent_hazards", None)  # what was confirmed did not include this one
    taken = {*keys(holder.setdefault(field, [])), *reserved}
    holder[field].append(added := {**part, "key": new_key(part.get("name", ""), taken)})
    return added


def add_hazard(draft: DraftData, part: JsonObject) -> JsonObject:
    """A new hazard reaches every element until the practitioner says otherwise."""
    hazard = add(draft, "hazards", part, reserved(draft, "hazards"))
    for element in draft["elements"]:
        reach(element, hazard)
    return hazard


def reach(element: JsonObject, hazard: JsonObject) -> JsonObject:
    """The hazard's exposure at an element, made if there is none, with the answers that the hazard implies."""
    set_reach(element, hazard["key"], True)
    exposure = next(each for each in reversed(element["exposures"]) if each["hazard"] == hazard["key"])
    return implied.fill(hazard, element, exposure)


def add_element(draft: DraftData, part: JsonObject) -> JsonObject:
    exposures = [{"hazard": key} for key in keys(draft["hazards"])]
    return add(draft, "elements", part | {"individual": {}, "exposures": exposures}, reserved(draft, "elements"))


def add_subgroup(draft: DraftData, element: JsonObject, part: JsonObject) -> JsonObject:
    taken = {*keys(people_at(element)), *reserved(draft, f"elements.{element['key']}.subgroups")}
    return add(element, "subgroups", part, taken)


def reserved(draft: DraftData, collection: str) -> set[str]:
    """A new part must not take the key of a deleted one that an option or a terrain run still points at."""
    addresses = (address for option in draft.get("options", ()) for address in pointed_at(option))
    made = [key for run in draft.get("terrain", {}).values() for key in run.get("made", ())] * (collection == "hazards")
    return {
        a.removeprefix(f"{collection}.").partition(".")[0] for a in addresses if a.startswith(f"{collection}.")
    }.union(made)


def pointed_at(option: JsonObject) -> Iterator[str]:
    """The addresses of the parts that an option changes or protects."""
    for change in option.get("changes", ()):
        yield change["input"].rpartition(".")[0]
        yield from (f"elements.{key}" for key in change.get("protects", ()))


def places_struck(draft: DraftData) -> dict[str, list[JsonObject]]:
    """By hazard, the static elements with subgroups that it reaches, where there are several: `strikes` applies."""
    places = defaultdict(list)
    for element in draft["elements"]:
        for exposure in element["exposures"] if element["method"] == "static" and element.get("subgroups") else ():
            places[exposure["hazard"]].append(element)
    return {hazard: found for hazard, found in places.items() if len(found) > 1}


def reopen_strikes(before: DraftData, draft: DraftData) -> None:
    """That a hazard strikes its places separately was not said of a place that it has only now come to reach."""
    if not (separate := {hazard["key"] for hazard in before["hazards"] if hazard.get("strikes") == "separately"}):
        return
    was, now = places_struck(before), places_struck(draft)
    for hazard in draft["hazards"]:
        if (key := hazard["key"]) in separate and set(keys(now.get(key, ()))) - set(keys(was.get(key, ()))):
            hazard.pop("strikes", None)


def set_reach(element: JsonObject, hazard: str, reaches: bool) -> None:
    current = next((exposure for exposure in element["exposures"] if exposure["hazard"] == hazard), None)
    if reaches and current is None:
        element["exposures"].append(element.get(SET_ASIDE, {}).pop(_shelf(element, hazard), {"hazard": hazard}))
        _drop_orphaned_overrides(element)
    elif current is not None and not reaches:
        element["exposures"].remove(current)
        element.setdefault(SET_ASIDE, {})[_shelf(element, hazard)] = current


def _shelf(element: JsonObject, hazard: str) -> str:
    return f"{element['method']} {hazard}"


def set_method(element: JsonObject, method: str) -> None:
    """Inputs of the same name mean different things in different methods, so none carries over."""
    if method == element["method"]:
        return
    reached, individual = [exposure["hazard"] for exposure in element["exposures"]], element["individual"]
    for hazard in reached:
        set_reach(element, hazard, False)
    shelves = element.setdefault(SET_ASIDE, {})
    shelves[element["method"]] = {name: element.pop(name) for name in list(element) if name not in _OF_ANY_METHOD}
    who = {name: individual[name] for name in ("key", "name") if name in individual}
    element |= {"individual": who, **shelves.pop(method, {}), "method": method, "exposures": []}
    for hazard in reached:
        set_reach(element, hazard, True)


def identify_individual(draft: DraftData, element: JsonObject, same_as: str = "") -> None:
    """Individuals with one key are one person: give this one the key `same_as`, or a key of their own."""
    individual, old = element["individual"], element["individual"].get("key")
    others = set(keys(each["individual"] for each in draft["elements"] if each is not element))
    if not same_as and old and old not in others:
        return
    subgroups = element.get("subgroups", [])
    individual["key"] = same_as or new_key(individual.get("name", ""), {*others, *keys(subgroups)})
    for group in subgroups:
        if group["key"] == individual["key"] != old:  # an override must be able to tell them apart
            group["key"] = new_key(group["key"], keys(people_at(element)))
            _move_overrides(element, individual["key"], group["key"])
    if old:
        _move_overrides(element, old, individual["key"])


def _move_overrides(element: JsonObject, old: str, new: str) -> None:
    for exposure in element["exposures"]:
        if old in exposure.get("overrides", {}):
            exposure["overrides"][new] = exposure["overrides"].pop(old)


def _drop_orphaned_overrides(element: JsonObject) -> None:
    present = keys(people_at(element))
    for exposure in element["exposures"]:
        for key in exposure.get("overrides", {}).keys() - present:
            del exposure["overrides"][key]


def remove(draft: DraftData, node: Node) -> None:
    assert node.parent
    holder = node.parent.data
    causes.follow(draft)
    for twin in twins.of_trigger(draft, node.data).values() if node.field == "triggers" else ():
        remove(draft, Node(f"hazards.{twin['key']}", Hazard, twin, node.parent, "hazards"))
    for hazard in causes.started_by(draft, node.address):
        causes.part_from_cause(draft, hazard)
    holder[node.field] = [part for part in holder[node.field] if part is not node.data]
    causes.follow(draft)
    if node.field == "subgroups":
        _drop_orphaned_overrides(holder)
    elif node.field == "hazards":
        for element in draft["elements"]:
            set_reach(element, node.key, False)
            for method in METHODS:
                element.get(SET_ASIDE, {}).pop(f"{method} {node.key}", None)
        _forget(draft["hazards"], ("shares_trigger_with", "follows"), node.key)
        for photo in draft.get("photographs", ()):
            if photo.get("hazard") == node.key:
                del photo["hazard"]
    elif node.field == "options":
        # A combination without one of its parts would be another option under the same name.
        for combination in [each for each in draft["options"] if node.key in each.get("combines", ())]:
            remove(draft, Outline(draft).nodes[f"options.{combination['key']}"])
        if draft.get("appraisal", {}).get("recommended_option") == node.key:
            del draft["appraisal"]["recommended_option"]


def _forget(parts: list[JsonObject], fields: tuple[str, ...], key: str) -> None:
    for part in parts:
        for field in fields:
            if key in part.get(field, ()):
                part[field].remove(key)


def duplicate(draft: DraftData, node: Node) -> str:
    """Copy a part with the answers that hang on it, and return the copy's address."""
    assert node.parent
    holder, names = node.parent.data, {part["name"] for part in node.parent.data[node.field]}
    name = next(n for i in range(2, len(names) + 3) if (n := f"{node.data['name'][:190]} ({i})") not in names)
    collection = node.address.rpartition(".")[0]
    taken = reserved(draft, collection) | set(keys(people_at(holder)) if node.field == "subgroups" else ())
    twin = add(holder, node.field, copy.deepcopy(node.data) | {"name": name}, taken)
    if node.field == "hazards":
        _copy_exposures(draft, node.key, twin["key"])
    elif node.field == "subgroups":
        for overrides in (exposure.get("overrides", {}) for exposure in holder["exposures"]):
            if node.key in overrides:
                overrides[twin["key"]] = copy.deepcopy(overrides[node.key])
    return f"{collection}.{twin['key']}"


def add_twin(draft: DraftData, hazard: JsonObject, trigger: JsonObject) -> JsonObject:
    """Straight after its original, with the same answers and none of its links. It still needs its cause."""
    hazards, key, name = draft["hazards"], twins.key_for(hazard, trigger), twins.name_for(hazard, trigger)
    if any(each["name"] == name for each in hazards):
        raise ValueError(f"cannot be copied, since another hazard is already called “{name}”")
    twin = copy.deepcopy(causes.standing_alone(hazard)) | {"key": key, "name": name}
    hazards.insert(hazards.index(hazard) + 1, twin)
    _copy_exposures(draft, hazard["key"], key)
    draft.pop("independent_hazards", None)
    return twin


def _copy_exposures(draft: DraftData, original: str, key: str) -> None:
    for element in draft["elements"]:
        originals = [exposure for exposure in element["exposures"] if exposure["hazard"] == original]
        element["exposures"] += [copy.deepcopy(exposure) | {"hazard": key} for exposure in originals]


def _without(draft: DraftData, address: str) -> DraftData:
    remove(after := copy.deepcopy(draft), Outline(after).nodes[address])
    return after


def removed_with(draft: DraftData, address: str) -> list[str]:
    """The other parts that would go if this one were removed."""
    before, left = Outline(draft), Outline(_without(draft, address)).nodes
    return [before.name(node) for at, node in before.nodes.items() if at not in left and at != address]


def options_spoiled(draft: DraftData, address: str) -> list[str]:
    """The options that change an input which would go if this part were removed."""
    return options_spoiled_between(draft, _without(draft, address))


def options_spoiled_between(before: DraftData, after: DraftData) -> list[str]:
    gone, options = Outline(before).nodes.keys() - Outline(after).nodes.keys(), after.get("options", ())
    return [o["name"] for o in options if gone.intersection(pointed_at(o))]


def hazard_from(row: JsonObject) -> JsonObject:
    """A row of the worksheet as a hazard, which still needs its kind."""
    basis = "From the hazard identification worksheet, before safeguards."
    return {
        "name": row["cause"],
        "annual_probability": {"value": row["annual_frequency"], "basis": basis},
        "description": f"{row['node']}. {row['deviation']}: {row['consequence']}"[:20_000],
        "worksheet_row": row["key"],
    }


def names_of(parts: list[JsonObject]) -> dict[str, str]:
    return {part["key"]: part["name"] for part in parts}
