"""Putting removed parts back, as though they had been there through whatever was done since."""

import copy
from collections.abc import Collection, Iterator
from typing import Any

from assessments.engine import JsonObject
from assessments.engine.document.causes import triggered_in, with_causes
from assessments.engine.document.outline import Outline
from assessments.engine.working.notation import listed
from assessments.errors import Refused

from . import causes, edits, twins
from .data import DraftData
from .states import LISTS

_LINKS = ("shares_trigger_with", "follows")


def put_back(draft: DraftData, then: DraftData, addresses: Collection[str]) -> list[str]:
    """Move these parts into the draft from the state `then`, and return what its author should know."""
    return list(_Return(draft, then, addresses).run())


def _by_key(parts: list[JsonObject], name: str = "key") -> dict[str, JsonObject]:
    return {part[name]: part for part in parts}


def _insert(holder: Any, earlier: Any, field: str, key: str) -> JsonObject:
    """After the nearest of the parts that came before it and are still there."""
    name, present = LISTS.get(field, "key"), holder.setdefault(field, [])
    order, places = [each[name] for each in earlier[field]], {each[name]: i for i, each in enumerate(present, 1)}
    place = next((places[other] for other in reversed(order[: order.index(key)]) if other in places), 0)
    part: Any = edits.copy_of(earlier[field][order.index(key)])
    if "name" in part and any(other["name"].casefold() == part["name"].casefold() for other in present):
        raise Refused(f"Something else is now called “{part['name']}”. Rename that first.")
    present.insert(place, part)
    return part


class _Return:
    def __init__(self, draft: DraftData, then: DraftData, addresses: Collection[str]) -> None:
        self.draft, self.then, self.outline = draft, then, Outline(then)
        self.before = edits.copy_of(draft)
        self.nodes = [node for address, node in self.outline.nodes.items() if address in addresses]
        self.addresses = set(addresses)

    def _keys(self, field: str) -> list[str]:
        return [node.key for node in self.nodes if node.field == field]

    def _name(self, address: str) -> str:
        return f"“{self.outline.name(self.outline.nodes[address])}”"

    def run(self) -> Iterator[str]:
        for field in ("triggers", "hazards", "elements", "options", "photographs"):
            for key in self._keys(field):
                _insert(self.draft, self.then, field, key)
        self._require_holders()
        for element in self.draft["elements"]:
            yield from self._furnish(element)
        self._relink()
        yield from self._follow_causes()
        yield from filter(None, [twins.left_behind(self.before, self.draft)])
        yield from self._reattach_photographs()
        self._require_the_same_people()
        self._mend_options()
        yield from self._ask_again()

    def _require_holders(self) -> None:
        present = {f"{field}.{key}" for field in ("hazards", "elements") for key in edits.keys(self.draft[field])}
        for node in self.nodes:
            holders = [node.parent.address] if node.parent and node.parent.address else []
            for address in holders + [f"hazards.{node.key}"] * (node.field == "exposures"):
                if address not in present:
                    raise Refused(f"{self._name(address)} has been removed too. Put that back first.")

    def _furnish(self, element: JsonObject) -> Iterator[str]:
        """Its subgroups and exposures."""
        at, hazards = f"elements.{element['key']}", edits.names_of(self.draft["hazards"])
        earlier = self.outline.nodes[at].data if at in self.outline.nodes else None
        unasked = self._keys("hazards") if earlier is None else []
        if at in self.addresses:
            element["exposures"] = [each for each in element["exposures"] if each["hazard"] in hazards]
            unasked = [key for key in hazards if f"hazards.{key}" not in self.outline.nodes]
        elif earlier:
            yield from self._return_to(element, earlier)
        for key in unasked:
            edits.set_reach(element, key, True)
        if unasked:
            names = listed([f"“{hazards[key]}”" for key in unasked])
            yield f"“{element['name']}” was never assessed for {names}. Give the impact there, or untick it."

    def _return_to(self, element: JsonObject, earlier: JsonObject) -> Iterator[str]:
        at, then = f"elements.{element['key']}", _by_key(earlier["exposures"], "hazard")
        groups = [key for key in edits.keys(earlier.get("subgroups", ())) if f"{at}.subgroups.{key}" in self.addresses]
        reached = [key for key in then if {f"hazards.{key}", f"{at}.exposures.{key}"} & self.addresses]
        if (groups or reached) and element["method"] != earlier["method"]:
            raise Refused(f"The method of “{element['name']}” has changed since, so the answers no longer fit it.")
        for key in groups:
            if key == element["individual"].get("key") != earlier["individual"].get("key"):
                raise Refused(f"{self._name(f'{at}.subgroups.{key}')} could no longer be told from the individual.")
            _insert(element, earlier, "subgroups", key)
            for exposure in element["exposures"]:
                if override := then.get(exposure["hazard"], {}).get("overrides", {}).get(key):
                    exposure.setdefault("overrides", {})[key] = override
        people = {key: key for key in edits.keys(element.get("subgroups", ()))}
        people[earlier["individual"].get("key")] = element["individual"].get("key")
        for key in reached:
            if "overrides" in (exposure := _insert(element, earlier, "exposures", key)):
                exposure["overrides"] = {
                    people[who]: own for who, own in exposure["overrides"].items() if who in people
                }
            element.get(edits.SET_ASIDE, {}).pop(f"{element['method']} {key}", None)
        new_groups = set(edits.keys(element.get("subgroups", ()))) - set(edits.keys(earlier.get("subgroups", ())))
        if (reached and new_groups) or (groups and any(each["hazard"] not in then for each in element["exposures"])):
            yield (
                f"“{element['name']}” has subgroups or hazards that it did not have then. Check whether any of its "
                "people need values of their own at a hazard."
            )

    def _relink(self) -> None:
        returned, present = set(self._keys("hazards")), set(edits.keys(self.draft["hazards"]))
        earlier = _by_key(self.then["hazards"])
        for hazard in self.draft["hazards"] if returned else ():
            for link in _LINKS:
                was, now = earlier.get(hazard["key"], {}).get(link, []), hazard.get(link, [])
                if was:
                    kept = [key for key in was if key in returned or (key in now and key in present)]
                    hazard[link] = kept + [key for key in now if key not in was]

    def _follow_causes(self) -> Iterator[str]:
        """What followed a cause follows it again, unless its P(H) has been changed since."""
        present, then = _by_key(self.draft["hazards"]), with_causes(dict(self.then))
        for address in (f"{field}.{key}" for field in ("triggers", "hazards") for key in self._keys(field)):
            for was in causes.started_by(then, address):
                if not (hazard := present.get(was["key"])) or triggered_in(hazard).get("by") == address:
                    continue
                if hazard.get("annual_probability") == causes.alone(then, was):
                    hazard["annual_probability"] = copy.deepcopy(was["annual_probability"])
                else:
                    yield f"“{hazard['name']}” once followed {self._name(address)}, and keeps the P(H) that it has now."
        causes.follow(self.draft)

    def _reattach_photographs(self) -> Iterator[str]:
        """A hazard takes back those that have not been given to another since."""
        earlier, present = _by_key(self.then.get("photographs", [])), edits.keys(self.draft["hazards"])
        for photo in self.draft.get("photographs", ()):
            if (hazard := earlier.get(photo["key"], {}).get("hazard")) in self._keys("hazards"):
                photo.setdefault("hazard", hazard)
            elif hazard and photo["key"] in self._keys("photographs") and hazard not in present:
                del photo["hazard"]
                yield "The hazard that a photograph showed has been removed, so it will print with the site."

    def _require_the_same_people(self) -> None:
        """Individuals with one key are one person, whose risks combine."""
        then, now = (
            {e["key"]: e["individual"].get("key") for e in each["elements"]} for each in (self.then, self.draft)
        )
        for key in self._keys("elements"):
            if now[key] and any((now[other] == now[key]) != (then.get(other) == now[key]) for other in now):
                name = self._name(f"elements.{key}")
                raise Refused(f"Who else is the same person as the individual at {name} has changed since.")

    def _mend_options(self) -> None:
        if not (returned := self._keys("options")):
            return
        present = Outline(self.draft).nodes
        for option in (each for each in self.draft["options"] if each["key"] in returned):
            for address in (*edits.pointed_at(option), *(f"options.{key}" for key in option.get("combines", ()))):
                if address not in present and address in self.outline.nodes:
                    raise Refused(f"“{option['name']}” needs {self._name(address)}. Put that back first.")
        if (recommended := self.then.get("appraisal", {}).get("recommended_option")) in returned:
            self.draft.setdefault("appraisal", {}).setdefault("recommended_option", recommended)

    def _ask_again(self) -> Iterator[str]:
        """What was said of some hazards or places together stands only if it was said of all that there now are."""
        added = set(edits.keys(self.draft["hazards"])) - set(edits.keys(self.then["hazards"]))
        confirmed = self.then.get("independent_hazards") and not added
        if self._keys("hazards") and not confirmed and self.draft.get("independent_hazards"):
            del self.draft["independent_hazards"]
            yield "You will be asked again whether the hazards are independent."
        apart = [_struck_separately(each) for each in (self.before, self.then, self.draft)]
        for hazard in self.draft["hazards"]:
            before, then, now = (each.get(hazard["key"], set()) for each in apart)
            if not (now <= before or now <= then):
                del hazard["strikes"]
                yield f"You will be asked again whether “{hazard['name']}” can strike several places together."


def _struck_separately(draft: DraftData) -> dict[str, set[str]]:
    places = edits.places_struck(draft)
    separate = (hazard["key"] for hazard in draft["hazards"] if hazard.get("strikes") == "separately")
    return {key: set(edits.keys(places.get(key, ()))) for key in separate}
