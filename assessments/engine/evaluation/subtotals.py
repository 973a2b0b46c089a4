"""Where the risk lies: in which section, with which size of hazard, and where along the chainage."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from math import fsum, inf

from assessments.engine.document.sections import implied_sections, sections_of
from assessments.engine.document.sizes import sizes_of
from assessments.engine.methods.hazard import Hazard
from assessments.engine.result import JsonObject, Result, SectionResult, SizeResult, Stretch, Subtotal
from assessments.engine.working.notation import plain

from .grading import highest_risk, most_at_risk
from .impacts import Impact

PER_M = 100  # risk along the chainage is given for each 100 m
MOST_SIZES = 8  # more than this are put in classes
SIZE_CLASSES_M = (0, 0.2, 0.5, 1, 2, 5, 10, 50, inf)


class Subtotals:
    """Of a result that has its `hazards`. Each hazard is in just one subtotal of a kind, so the shares add to 1."""

    def __init__(self, source: JsonObject, hazards: Sequence[Hazard], impacts: Sequence[Impact], result: Result):
        self.source, self.parts, self.person = source, result["hazards"], result["individual"]["person"]
        self.stretches = {
            hazard.key: (start, hazard.chainage_to_m or start)
            for hazard in hazards
            if (start := hazard.chainage_from_m) is not None
        }
        self.impacts: dict[str, list[Impact]] = defaultdict(list)
        for impact in impacts:
            self.impacts[impact.hazard.key].append(impact)

    def _of(self, name: str, keys: list[str]) -> Subtotal:
        impacts, parts = [each for key in keys for each in self.impacts[key]], [self.parts[key] for key in keys]
        return {
            "name": name,
            "hazards": keys,
            "individual_risk": highest_risk([each for each in impacts if each.element.individual.key == self.person]),
            "individual_share": fsum(part["individual_share"] for part in parts),
            "highest_individual_risk": highest_risk(impacts),
            "most_at_risk": most_at_risk(impacts),
            "pll": fsum(part["pll"] for part in parts),
            "pll_share": fsum(part["pll_share"] for part in parts),
        }

    def by_section(self) -> list[SectionResult]:
        """In chainage order; then those with no chainage, as they come; then, unnamed, the hazards in no section."""
        names, implied = sections_of(self.source), implied_sections(self.source)
        members: dict[str, list[str]] = defaultdict(list)
        for key in self.parts if names else ():
            members[names.get(key, "")].append(key)
        found = [self._section(self._of(name, keys), implied) for name, keys in members.items()]
        return sorted(found, key=lambda each: (not each["name"], each["stretches"] or [[inf]]))

    def _section(self, subtotal: Subtotal, implied: Mapping[str, str]) -> SectionResult:
        keys = subtotal["hazards"]
        located = [self.stretches[key] for key in keys if key in self.stretches]
        stretches = _joined(located)
        # A hazard with no chainage may lie beyond the others, and risk for each metre would then be overstated.
        length = fsum(end - start for start, end in stretches) if len(located) == len(keys) else 0
        return {
            **subtotal,
            "implied": any(key in implied for key in keys),
            "stretches": stretches,
            "length_m": length or None,
            "individual_risk_per_100_m": _per_100_m(subtotal["individual_risk"], length) if length else None,
            "pll_per_100_m": _per_100_m(subtotal["pll"], length) if length else None,
        }

    def by_size(self) -> list[SizeResult]:
        """Smallest first; then, unnamed, the hazards whose size is not known."""
        sizes = sizes_of(self.source)
        classed = len(set(sizes.values())) > MOST_SIZES
        members: dict[tuple[float, str], list[str]] = defaultdict(list)
        for key in self.parts if sizes else ():
            size = sizes.get(key)
            members[(inf, "") if size is None else _class_of(size) if classed else (size, _metres(size))].append(key)
        return [
            {**self._of(name, keys), "size_m": size if name else None} for (size, name), keys in sorted(members.items())
        ]

    def along_the_chainage(self) -> list[Stretch]:
        """Each hazard is spread evenly over its stretch, and overlaps add. One at a point keeps its whole risk."""
        cuts = sorted({cut for start, end in self.stretches.values() if start < end for cut in (start, end)})
        present: dict[tuple[float, float], dict[str, float]] = defaultdict(dict)
        for key, (start, end) in self.stretches.items():
            within = cuts[bisect_left(cuts, start) : bisect_right(cuts, end)] if start < end else [start, end]
            for piece in pairwise(within):
                present[piece][key] = end - start or PER_M
        return [
            {
                "from_m": start,
                "to_m": end,
                "individual_risk": fsum(_per_100_m(self.parts[k]["individual_risk"], m) for k, m in lengths.items()),
                "pll": fsum(_per_100_m(self.parts[k]["pll"], m) for k, m in lengths.items()),
            }
            for (start, end), lengths in sorted(present.items())
        ]


def _per_100_m(risk: float, length_m: float) -> float:
    return risk * PER_M / max(length_m, 0.001)  # no chainage is surveyed closer, and the quotient stays finite


def _joined(stretches: Iterable[tuple[float, float]]) -> list[list[float]]:
    """With those that touch or overlap made one."""
    found: list[list[float]] = []
    for start, end in sorted(stretches):
        if found and start <= found[-1][1]:
            found[-1][1] = max(found[-1][1], end)
        else:
            found.append([start, end])
    return found


def _metres(size: float) -> str:
    return f"{plain(size, 10)} m"


def _class_of(size: float) -> tuple[float, str]:
    low, high = next(ends for ends in pairwise(SIZE_CLASSES_M) if size < ends[1])
    if high == inf:
        return low, f"{_metres(low)} and over"
    return low, f"{plain(low)} to under {_metres(high)}" if low else f"Under {_metres(high)}"
