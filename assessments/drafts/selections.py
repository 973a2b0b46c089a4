"""Choosing hazards by section and size, as in “rocks under 1 m in these three sections”."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from assessments.engine import JsonObject
from assessments.engine.document.sections import sections_of
from assessments.engine.document.sizes import sizes_of
from assessments.engine.working.notation import listed, plain

from .edits import names_of

NO_SECTION = "(no section)"


@dataclass(frozen=True)
class Selection:
    """No sections means any. A size is at least `size_from`, and less than `size_under`."""

    sections: Sequence[str] = ()
    size_from: float | None = None
    size_under: float | None = None

    @property
    def by_size(self) -> bool:
        return self.size_from is not None or self.size_under is not None

    def __bool__(self) -> bool:
        return bool(self.sections) or self.by_size

    def takes(self, size: float | None) -> bool:
        if size is None:
            return not self.by_size
        return size >= (self.size_from or 0) and (self.size_under is None or size < self.size_under)

    @property
    def sizes_in_words(self) -> str:
        if self.size_from is None:
            return "" if self.size_under is None else f"under {plain(self.size_under)} m"
        upper = "or more" if self.size_under is None else f"to under {plain(self.size_under)} m"
        return f"of {plain(self.size_from)} m {upper}"


class Hazards:
    """Those of a document that a measure could apply to."""

    def __init__(self, document: JsonObject, among: Collection[str] | None = None) -> None:
        hazards = [hazard for hazard in document["hazards"] if among is None or hazard["key"] in among]
        sections, sizes = sections_of(document), sizes_of(document)
        self.names = names_of(hazards)
        self.sections = {key: sections.get(key, NO_SECTION) for key in self.names}
        self.sizes = {key: sizes[key] for key in self.names if key in sizes}
        self._rocks = {hazard["key"] for hazard in hazards if hazard["kind"] == "rockfall"}

    def matching(self, selection: Selection) -> list[str]:
        return [key for key in self._in(selection.sections) if selection.takes(self.sizes.get(key))]

    def unsized(self, selection: Selection) -> list[str]:
        """Those that it leaves out only because their size is not known."""
        return [key for key in self._in(selection.sections) if selection.by_size and key not in self.sizes]

    def _in(self, sections: Collection[str]) -> list[str]:
        return [key for key, section in self.sections.items() if section in sections or not sections]

    def selection_of(self, keys: Collection[str]) -> Selection:
        """The sections and sizes that come to exactly these hazards; or an empty selection, if none do."""
        sections = list(dict.fromkeys(section for key, section in self.sections.items() if key in keys))
        tries = [Selection(sections)]
        if own := [self.sizes[key] for key in keys if key in self.sizes]:
            there = [self.sizes[key] for key in self._in(sections) if key in self.sizes]
            larger = min((size for size in there if size > max(own)), default=None)
            tries.append(Selection(sections, min(own) if min(there) < min(own) else None, larger))
        return next((each for each in tries if set(self.matching(each)) == set(keys)), Selection())

    def in_words(self, keys: Sequence[str], selection: Selection) -> str:
        if len(keys) == len(self.names) > 2:
            return f"all {len(keys)} hazards"
        if len(keys) == 1 or not selection:
            names = [self.names[key] for key in keys]
            return names[0] if len(keys) == 1 else listed([f"“{name}”" for name in names], 3)
        everywhere = len(self._in(selection.sections)) == len(self.names)
        sections = "" if everywhere else _together(selection.sections)
        what = (
            selection.by_size and f"{'rocks' if self._rocks.issuperset(keys) else 'hazards'} {selection.sizes_in_words}"
        )
        return " in ".join(filter(None, (what or "", sections)))


def _together(sections: Sequence[str]) -> str:
    """Sections 3, 4 and 5, rather than Section 3, Section 4 and Section 5."""
    if len(sections) > 1 and all(section.startswith("Section ") for section in sections):
        return f"Sections {listed([section.removeprefix('Section ') for section in sections], 9)}"
    return listed(sections)
