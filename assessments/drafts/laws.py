"""A magnitude-frequency law read back from its rows, and changed without undoing what was edited in them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

from assessments.engine import JsonObject
from assessments.engine.document.outline import Outline
from assessments.engine.document.sizes import sizes_of
from assessments.engine.lazy import cached_property

from . import edits, implied, twins
from .data import DraftData
from .sections import Plan, Stretch, law_in

T = TypeVar("T")
Cell = tuple[str, float | None]  # a section's name, and a size
_SHARED = ("rate", "smallest_m", "exponent", "whole")


def _commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def _class(row: JsonObject) -> tuple[float, float]:
    return law_in(row)["size_from_m"], law_in(row).get("size_to_m") or math.inf


def _chainage(rows: list[JsonObject]) -> tuple[float | None, float | None]:
    return _commonest((row.get("chainage_from_m"), row.get("chainage_to_m")) for row in rows)


def _extent(row: JsonObject) -> tuple[float | None, float]:
    return law_in(row).get("length_m"), law_in(row).get("activity", 1)


@dataclass
class Law:
    """A row's class, length and activity are read from its law, since its own cells may have been edited."""

    rows: list[JsonObject]

    @property
    def key(self) -> str:
        return str(self.rows[0]["key"])

    @cached_property
    def sections(self) -> dict[Stretch, list[JsonObject]]:
        """A row that was given another section's name stays with the stretch whose classes it completes."""
        named = defaultdict(list)
        for row in self.rows:
            named[row.get("section", "").casefold(), _extent(row)].append(row)
        groups: list[list[JsonObject]] = []
        for rows in sorted(named.values(), key=len, reverse=True):
            alike = (g for g in groups if _extent(g[0]) == _extent(rows[0]) and _chainage(g) == _chainage(rows))
            if group := next((g for g in alike if set(map(_class, g)).isdisjoint(map(_class, rows))), None):
                group += rows
            else:
                groups.append(rows)
        found, seen = {}, Counter[str]()
        for rows in sorted(groups, key=lambda rows: min(map(self.rows.index, rows))):
            name = rows[0].get("section") or rows[0]["name"]
            seen[name.casefold()] += 1
            name += f" ({seen[name.casefold()]})" * (seen[name.casefold()] > 1)
            found[Stretch(name, *_chainage(rows), _extent(rows[0])[1])] = rows
        return found

    @cached_property
    def plan(self) -> Plan:
        """The one that would make these rows, and any that have since been typed over or deleted."""
        law = {name: value for name, value in law_in(self.rows[0]).items() if name in (*_SHARED, "fit")}
        sizes = sorted({end for row in self.rows for end in _class(row)} - {law["smallest_m"], math.inf})
        if largest := [row for row in self.rows if _class(row)[1] == math.inf]:
            floor = _class(largest[0])[0]
            sizes.append(_commonest([row["size_m"] for row in largest if row.get("size_m", 0) > floor] or [2 * floor]))
        weights = (
            (1 if n is None else n) * activity for n, activity in (_extent(r[0]) for r in self.sections.values())
        )
        if math.isclose(law.setdefault("whole", 1), sum(weights)):
            del law["whole"]
        shared = {
            "kind": _commonest(row.get("kind") for row in self.rows),
            "basis": _commonest(row["annual_probability"].get("basis") for row in self.rows),
        }
        return Plan(list(self.sections), sizes, edits.without_nulls(shared), law, open_ended=bool(largest))

    @cached_property
    def cells(self) -> dict[Cell, list[JsonObject]]:
        sizes = dict(zip([self.plan.law["smallest_m"], *self.plan.sizes], self.plan.sizes, strict=False))
        found = defaultdict(list)
        for stretch, rows in self.sections.items():
            for row in rows:
                found[stretch.name, sizes.get(_class(row)[0])].append(row)
        return dict(found)


def laws_of(draft: DraftData) -> list[Law]:
    """Rows are of one law if they share its numbers, and their classes are the same or apart."""
    alike: dict[tuple[object, ...], list[tuple[set[tuple[float, float]], Law]]] = defaultdict(list)
    for row in (row for row in draft["hazards"] if law_in(row).keys() >= {"size_from_m", *_SHARED[:3]}):
        found = alike[tuple(map(law_in(row).get, _SHARED))]
        for classes, law in found:
            if all(a[1] <= b[0] for a, b in pairwise(sorted(classes | {_class(row)}))):
                classes.add(_class(row))
                law.rows.append(row)
                break
        else:
            found.append(({_class(row)}, Law([row])))
    laws = (law for found in alike.values() for _, law in found)
    return [law for law in laws if any(row.get("section") for row in law.rows)]


@dataclass
class Change:
    """From a law as it stands in `draft` to a new plan. Only what differs between the two is written to a row."""

    draft: DraftData
    law: Law
    wanted: Plan
    resetting: bool = False  # the rows that were typed over or deleted

    @cached_property
    def plan(self) -> Plan:
        """If the largest class was deleted, the one below does not take its rocks."""
        was = self.law.plan
        return replace(self.wanted, open_ended=was.open_ended or self.wanted.sizes[-1] != was.sizes[-1])

    @cached_property
    def _formerly(self) -> dict[Cell, Cell]:
        """A section is known by its name or else its chainage, and a class by its size or else its place."""
        was, names = self.law.plan, {}
        old = {stretch.name.casefold(): stretch for stretch in was.stretches}
        kept = {s.name: old.pop(s.name.casefold()) for s in self.plan.stretches if s.name.casefold() in old}
        moved = {(s.start, s.end): s for s in old.values() if s.length}
        for stretch in self.plan.stretches:
            if former := kept.get(stretch.name) or moved.pop((stretch.start, stretch.end), None):
                names[stretch.name] = former.name
        sizes = {size: size for size in self.plan.sizes if size in was.sizes}
        if len(was.sizes) == len(self.plan.sizes):
            pairs = zip(self.plan.sizes, was.sizes, strict=True)
            sizes |= {size: former for size, former in pairs if size not in sizes and former not in sizes}
        return {(name, size): (names[name], sizes[size]) for name in names for size in sizes}

    @cached_property
    def _planned(self) -> list[tuple[JsonObject, JsonObject | None, list[JsonObject]]]:
        """Each row of the new plan, with its like in the old one, and the rows that the law gives there now."""
        before: dict[Cell | None, JsonObject] = {_cell(each): each for each in self.law.plan.hazards()}
        return [
            (new, old := before.get(self._formerly.get(_cell(new))), self.law.cells.get(_cell(old), []) if old else [])
            for new in self.plan.hazards()
        ]

    @cached_property
    def _twins(self) -> dict[str, list[JsonObject]]:
        return twins.of_hazards(self.draft)

    @cached_property
    def _own(self) -> set[str]:
        """Its rows, and their twins."""
        return {each["key"] for row in self.law.rows for each in (row, *self._twins.get(row["key"], ()))}

    def _standing_for(self, planned: JsonObject) -> list[JsonObject]:
        """The hazard that is in a planned row's place, but is not of this law."""
        place = ("chainage_from_m", "chainage_to_m")
        return [
            row
            for row in self.draft["hazards"]
            if row["key"] not in self._own
            and (
                row["name"].casefold() == planned["name"].casefold()
                or (
                    all(row.get(name) == planned.get(name) for name in ("kind", "size_m"))
                    and (
                        row.get("section", "").casefold() == planned["section"].casefold()
                        or (not law_in(row) and all(row.get(name, "") == planned.get(name) for name in place))
                    )
                )
            )
        ][:1]

    @cached_property
    def gaps(self) -> list[tuple[JsonObject, JsonObject | None, list[JsonObject]]]:
        """Where the law no longer gives a row: each is typed over if it has one, and otherwise deleted."""
        found = ((new, old, self._standing_for(old or new)) for new, old, rows in self._planned if not rows)
        return [(new, old, rows) for new, old, rows in found if old or rows]

    @cached_property
    def _written(self) -> list[tuple[JsonObject, JsonObject | None, list[JsonObject]]]:
        gaps = {_cell(gap[0]) for gap in self.gaps}
        return [each for each in self._planned if _cell(each[0]) not in gaps] + self.gaps * self.resetting

    @property
    def left_out(self) -> set[Cell]:
        return set() if self.resetting else {_cell(new) for new, _, _ in self.gaps}

    @property
    def updated(self) -> list[JsonObject]:
        return [row for _, _, rows in self._written for row in rows]

    @property
    def added(self) -> list[JsonObject]:
        return [new for new, _, rows in self._written if not rows]

    @property
    def removed(self) -> list[JsonObject]:
        kept = set(edits.keys(self.updated))
        gone = (row for row in self.law.rows if row["key"] not in kept)
        return [each for row in gone for each in (row, *self._twins.get(row["key"], ()))]

    @property
    def others(self) -> list[JsonObject]:
        """Of this kind in these sections, which added rows may count again."""
        known = {*self._own, *(row["key"] for _, _, rows in self.gaps for row in rows)}
        present, others = self.plan.matches(self.draft)
        return [row for row in (*present.values(), *others) if row["key"] not in known]

    def consequences(self) -> Iterator[tuple[str, list[str]]]:
        """The rows to which something happens besides a new frequency, by name."""
        typed, deleted = (
            ("Typed over, and replaced by the law", "Deleted, and brought back")
            if self.resetting
            else ("Typed over, and kept as typed", "Deleted, and left out")
        )
        resized = [row for new, old, rows in self._written for row in rows if old and old["size_m"] != new["size_m"]]
        for what, affected in (
            ("Removed, with all their answers", self.removed),
            ("Moved to the size that replaces theirs", resized),
            (
                "Added with no copy for a trigger, which other rows have",
                self.added * (len(self._own) > len(self.law.rows)),
            ),
            (typed, [row for _, _, rows in self.gaps for row in rows]),
            (deleted, [new for new, _, rows in self.gaps if not rows]),
        ):
            if affected:
                yield what, [row["name"] for row in affected]

    def carry_out(self, draft: DraftData) -> None:
        """In a copy of the draft that this was worked out from."""
        before, sizes, reserved = edits.copy_of(draft), sizes_of(draft), edits.reserved(draft, "hazards")
        hazards, nodes = {hazard["key"]: hazard for hazard in draft["hazards"]}, Outline(draft).nodes
        for new, old, rows in self._written:
            for row in rows:
                _update(hazards[row["key"]], old or new, new)
                for each in (row, *self._twins.get(row["key"], ())):
                    _move(hazard := hazards[each["key"]], old or new, new)
                    if any(hazard.get(name) != each.get(name) for name in ("kind", "size_m")):
                        implied.follow(draft, hazard, each.get("kind"), sizes.get(each["key"]))
        for row in self.removed:
            edits.remove(draft, nodes[f"hazards.{row['key']}"])
        for new in self.added:
            self.plan.add(draft, new, reserved | hazards.keys())
        implied.follow_names(before, draft)


def _cell(planned: JsonObject) -> Cell:
    return planned["section"], planned["size_m"]


def _move(row: JsonObject, old: JsonObject, new: JsonObject) -> None:
    for names in (("section",), ("chainage_from_m", "chainage_to_m"), ("kind",), ("size_m",)):
        for name in names if any(old.get(name) != new.get(name) for name in names) else ():
            row.pop(name, None)
            row |= {name: new[name]} if name in new else {}


def _update(row: JsonObject, old: JsonObject, new: JsonObject) -> None:
    row |= {
        name: new[name]
        for name in ("description", "basis")
        if old.get(name) != new.get(name) and name in new and not row.get(name)
    }
    if not (was := law_in(row)):
        row["annual_probability"] = dict(new["annual_probability"])
        return
    stated, law = row["annual_probability"], dict(law_in(new))
    if math.isclose(law["whole"], was.get("whole", 1), rel_tol=1e-12):  # the same sum, in another order
        law["whole"] = was.get("whole", 1)
    stated["magnitude_frequency"] = law
    if old.get("basis") != new.get("basis") and stated.get("basis") in (None, old.get("basis")):
        stated.pop("basis", None)
        stated |= {"basis": new["basis"]} if "basis" in new else {}
