"""Reading one save in the trail: the parts that it added and removed, and the rest in a sentence."""

import re
from collections import Counter
from dataclasses import dataclass

from assessments.engine import JsonObject
from assessments.engine.lazy import cached_property
from assessments.engine.working.notation import listed

NOUNS = {
    "triggers": "trigger",
    "hazards": "hazard",
    "elements": "element",
    "subgroups": "subgroup",
    "exposures": "impact",
    "options": "option",
    "photographs": "photograph",
}
# The answer that each kind of part has for as long as it is there.
_ALWAYS_ANSWERED = re.compile(
    r"((?:triggers|hazards|elements|options|elements\.[^.]+\.subgroups)\.[^.]+)\.name"
    r"|(elements\.[^.]+\.exposures\.[^.]+)\.presence_factor"
    r"|(photographs\.[^.]+)\.sha256"
)


def owners(address: str) -> list[str]:
    """The parts that something would come or go with, the widest first."""
    match address.split("."):
        case ["elements", element, "exposures", hazard, *rest]:
            at = f"elements.{element}"
            subgroup = [f"{at}.subgroups.{rest[1]}"] if rest[:1] == ["overrides"] else []
            return [at, f"hazards.{hazard}", f"{at}.exposures.{hazard}", *subgroup]
        case segments:
            return [".".join(segments[:2]), ".".join(segments[:4])]


@dataclass
class Save:
    changes: list[JsonObject]

    def _parts(self, absent: str) -> dict[str, str]:
        """Names by address, without those that only came or went with another."""
        found = {
            match[match.lastindex or 0]: change["label"].partition(": ")[2].rpartition(": ")[0] or "No caption"
            for change in self.changes
            if change[absent] is None and (match := _ALWAYS_ANSWERED.fullmatch(change.get("address", "")))
        }
        captions = {change.get("address"): change["old"] or change["new"] for change in self.changes}
        return {
            address: captions.get(f"{address}.caption", name)
            for address, name in found.items()
            if not any(owner in found for owner in owners(address) if owner != address)
        }

    @cached_property
    def added(self) -> dict[str, str]:
        return self._parts("old")

    @cached_property
    def removed(self) -> dict[str, str]:
        return self._parts("new")

    def summary(self, *, first: bool = False) -> str:
        """Such as “Added 27 hazards. Changed “Size” (9 times).” The `first` save changes nothing."""
        whole = self.added.keys() | self.removed.keys()
        labels = Counter(
            change["label"].rpartition(": ")[2]
            for change in self.changes
            if not first and whole.isdisjoint(owners(change.get("address", "")))
        )
        changed = [f"“{label}”" + f" ({count:,} times)" * (count > 1) for label, count in labels.most_common()]
        said = {
            "Added": in_words(self.added),
            "Removed": in_words(self.removed),
            "Changed": changed and listed(changed),
        }
        return " ".join(f"{verb} {what}." for verb, what in said.items() if what)


def in_words(parts: dict[str, str]) -> str:
    """Such as “27 hazards and the element “Track””."""
    kinds: dict[str, list[str]] = {}
    for address, name in parts.items():
        kinds.setdefault(NOUNS[address.split(".")[-2]], []).append(name)
    each = [f"{len(names):,} {noun}s" if names[1:] else f"the {noun} “{names[0]}”" for noun, names in kinds.items()]
    return listed(each, len(NOUNS)) if each else ""
