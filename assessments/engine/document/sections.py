"""The section of the site that each hazard threatens, by which results are subtotalled."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from assessments.engine.working.notation import plain


def sections_of(document: Mapping[str, Any]) -> dict[str, str]:
    """By key: the section that a hazard states, or that its name implies, or else its chainage in words.

    The document may be unfinished. A hazard with none of these is left out.
    """
    named = implied_sections(document) | _stated(document)
    stretches = {
        hazard["key"]: stretch_in_words(start, hazard.get("chainage_to_m"))
        for hazard in document["hazards"]
        if (start := hazard.get("chainage_from_m")) is not None
    }
    found = stretches | named
    return {hazard["key"]: found[hazard["key"]] for hazard in document["hazards"] if hazard["key"] in found}


def implied_sections(document: Mapping[str, Any]) -> dict[str, str]:
    """What comes before the comma in “Section 3, 1 m rocks”, for hazards that state no section.

    It counts if two such are shared, or if it is a section that another hazard states.
    """
    stated = _stated(document)
    parted = {hazard["key"]: (hazard.get("name") or "").partition(", ") for hazard in document["hazards"]}
    before = {key: before for key, (before, comma, _) in parted.items() if comma and key not in stated}
    names = _spelt_alike(stated | before)
    found, counts = {key: name for key, name in names.items() if key not in stated}, Counter(names.values())
    shared, known = sum(counts[name] > 1 for name in set(found.values())), set(stated.values())
    return {key: name for key, name in found.items() if shared > 1 or name in known}


def stretch_in_words(start: float, end: float | None) -> str:
    return f"At {plain(start, 10)} m" if end in (None, start) else f"{plain(start, 10)} to {plain(end, 10)} m"


def _stated(document: Mapping[str, Any]) -> dict[str, str]:
    return _spelt_alike({hazard["key"]: hazard.get("section") or "" for hazard in document["hazards"]})


def _spelt_alike(names: Mapping[str, str]) -> dict[str, str]:
    """Names that differ only by case or spaces take the first spelling. Blank ones are left out."""
    first: dict[str, str] = {}
    return {
        key: first.setdefault("".join(words).casefold(), " ".join(words))
        for key, name in names.items()
        if (words := name.split())
    }
