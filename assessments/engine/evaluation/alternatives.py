"""What a verdict depends on: the other sound ways to read a site, each worked out to see if it is worse."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

import numpy as np

from assessments.engine.document.criteria import VERDICTS, Limits
from assessments.engine.document.validation import inputs_of
from assessments.engine.lazy import cached_property
from assessments.engine.methods import Mobile
from assessments.engine.methods.hazard import Hazard
from assessments.engine.methods.road_rockfall import RoadRockfall
from assessments.engine.result import RISKS, Dependency, Risk, Verdicts, verdict_on
from assessments.engine.working.notation import listed, plain, rounded, spelt
from assessments.engine.working.sheet import Sheet

from .causes import unexplained_links
from .curves import is_static, pools, struck_together
from .grading import highest_risk, points
from .impacts import Impact
from .readings import Readings

FREQUENCIES = 3  # the most that every hazard's frequency is raised by
# Every other reading can only raise a risk. These can also lower it.
_EITHER_WAY = ("road_counting", "linked_hazards", "struck_separately", "subgroups_together")
_NO_BEARING_ON = {
    "individual": {"linked_hazards", "struck_separately", "struck_together", "subgroups_together", "level_line"},
    "societal": {"same_person"},
}
_SIMPLIFICATIONS = {
    "rounded_constant": (
        Mobile,
        "The guideline's constant 1.1 × 10⁻⁷ is 1 / 8,760,000 rounded down by 3.6%. "
        "With the exact constant a verdict would be worse.",
    ),
    "road_counting": (
        RoadRockfall,
        "The event tree saturates when rocks or vehicles are many. With every rock and trip counted, "
        "a verdict would be worse.",
    ),
}

Codes = frozenset[str]


class Standing(NamedTuple):
    grade: int
    # The risk as a multiple of the limit at which each verdict begins.
    multiples: tuple[float, ...] = (0, 0, 0)


def _sets(links: Iterable[tuple[Hashable, Hashable]]) -> list[set[Hashable]]:
    """The sets of things that are linked, directly or through others."""
    joined: dict[Hashable, set[Hashable]] = {}
    for one, other in links:
        small, large = sorted((joined.setdefault(one, {one}), joined.setdefault(other, {other})), key=len)
        if small is not large:
            large |= small
            joined |= dict.fromkeys(small, large)
    return list({id(each): each for each in joined.values()}.values())


class Alternatives:
    def __init__(self, readings: Readings) -> None:
        self.readings, self.document = readings, readings.document
        self._standings: dict[tuple[Risk, Codes, str, float], list[Standing]] = {}

    @cached_property
    def _namesakes(self) -> dict[str, str]:
        """For each individual who may be the same person as another, the key that they would share."""
        people = [element.individual for element in self.document.elements]
        links = [
            (person.key, trait)
            for person in people
            for trait in (
                ("name", *person.name.casefold().split()),
                ("inputs", *((name, plain(value.best, 9)) for name, value in inputs_of(person).items())),
            )
        ]
        alike = (sorted(key for key in found if isinstance(key, str)) for found in _sets(links))
        return {key: keys[0] for keys in alike if len(keys) > 1 for key in keys}

    @cached_property
    def _linked(self) -> dict[Hashable, int]:
        """A number for each set of linked hazards, by their keys."""
        links = ((hazard.key, other) for hazard, _, other in unexplained_links(self.document))
        return {key: number for number, keys in enumerate(_sets(links)) if len(keys) > 1 for key in keys}

    @cached_property
    def _open(self) -> set[str]:
        """The hazards whose `strikes` is not the practitioner's answer."""
        return {address.split(".")[1] for address in self.readings.open if address.endswith(".strikes")}

    @cached_property
    def _places(self) -> dict[str, slice]:
        """Where each element's impacts lie among the site's."""
        elements = self.document.elements
        ends = pairwise(accumulate((len(element.exposures) for element in elements), initial=0))
        return {element.key: slice(*span) for element, span in zip(elements, ends, strict=True)}

    @cached_property
    def _roads(self) -> list[RoadRockfall]:
        return [e for e in self.document.elements if isinstance(e, RoadRockfall) and e.counting == "paper"]

    @cached_property
    def conditions(self) -> dict[str, str]:
        """The readings that apply to this site, each in words that follow “if”."""
        document, limits, found = self.document, self.document.limits, {}
        if not document.assesses_societal_risk and any(impact.outcome.pairs for impact in self.readings.impacts()):
            count, needed = document.exposed_population, spelt(document.criteria.societal_from)
            who = "the one person exposed is" if count == 1 else f"the {spelt(count)} people exposed are"
            found["population_threshold"] = f"{who} really {needed}"
        if places := [element.name for element in document.elements if element.individual.key in self._namesakes]:
            same = "one person" if len(set(self._namesakes.values())) == 1 else "the same people"
            found["same_person"] = f"the individuals at {listed(places)} are {same}"
        if names := [f"“{hazard.name}”" for hazard in document.hazards if hazard.key in self._linked]:
            together = "in one event" if len(set(self._linked.values())) == 1 else "with those linked to them"
            found["linked_hazards"] = f"{listed(names)} come {together}"
        if any(event[0].hazard.key not in self._open for event in struck_together(self.readings.impacts())):
            found["struck_separately"] = "the places said to be struck together are struck one at a time"
        if any(is_static(impact) and len(impact.outcome.pairs) > 1 for impact in self.readings.impacts()):
            found["subgroups_together"] = (
                "the subgroups are averaged into one pair, as people who can be there together"
            )
        if self._roads:
            found["road_counting"] = "every rock on the road is counted, rather than by the paper's event tree"
        if limits.unacceptable_floor and document.criteria.version == 1:
            bend = plain(limits.unacceptable_f / limits.unacceptable_floor)
            found["level_line"] = f"the F-N line keeps falling past N = {bend}, where its level part is unconfirmed"
        if limits != document.criteria.limits(document.development):
            found["toe_scaling"] = (
                f"the F-N lines are not raised for a slope toe of {plain(document.toe_length_m or 0)} m"
            )
        found["union"] = "frequencies are added, rather than combined as chances that stop at 1"
        if any(isinstance(element, Mobile) for element in document.elements):
            found["rounded_constant"] = "the guideline's constant 1.1 × 10⁻⁷ is not rounded down"
        return found | {"all_frequencies": self._more_frequent(FREQUENCIES)}

    def _more_frequent(self, factor: float) -> str:
        which = "every hazard" if len(self.document.hazards) > 1 else "the hazard"
        return f"{which} is {rounded(max(factor, 1.01), math.ceil)} times as frequent as estimated"

    def _limits(self, codes: Codes) -> Limits:
        document = self.document
        limits = document.criteria.limits(
            document.development, None if "toe_scaling" in codes else document.toe_length_m
        )
        return replace(limits, unacceptable_floor=None) if "level_line" in codes else limits

    @contextmanager
    def _counting(self, codes: Codes) -> Iterator[None]:
        roads = self._roads if "road_counting" in codes else []
        for road in roads:
            road.counting = "every_rock"
        try:
            yield
        finally:
            for road in roads:
                road.counting = "paper"

    def _strikes(self, hazard: Hazard, codes: Codes) -> str | None:
        if hazard.key not in self._open and codes & {"struck_separately", "struck_together"}:
            return "together" if "struck_together" in codes else "separately"
        return hazard.strikes

    def _events(self, impacts: Sequence[Impact], codes: Codes) -> list[list[Impact]]:
        """The static impacts that come in one event. Those of one element alone have their subgroups' deaths added."""
        events: dict[Hashable, dict[Hashable, Impact]] = defaultdict(dict)
        static = list(filter(is_static, impacts))
        if "linked_hazards" in codes:
            static.sort(key=lambda each: sum(pair.f.value * pair.n.value for pair in each.outcome.pairs))
        for impact in static:
            key, strikes = impact.hazard.key, self._strikes(impact.hazard, codes)
            if (
                "linked_hazards" in codes and key in self._linked
            ):  # one that strikes separately joins where it kills most
                events[self._linked[key]][key if strikes == "separately" else id(impact)] = impact
            elif strikes == "together":
                events[key][id(impact)] = impact
        found = [list(event.values()) for event in events.values() if len(event) > 1]
        if "subgroups_together" in codes:
            joined = {id(impact) for event in found for impact in event}
            found += [[impact] for impact in static if id(impact) not in joined]
        return found

    def grade(self, risk: Risk, codes: Codes, element: str = "") -> int:
        """With these readings together, for the site or for one element of it."""
        factor = FREQUENCIES if "all_frequencies" in codes else 1
        return max(each.grade for each in self._standing(risk, codes, element, factor))

    def _standing(self, risk: Risk, codes: Codes, element: str, factor: float) -> list[Standing]:
        """With every frequency times `factor`, for each way that the open questions could be settled."""
        codes = codes - _NO_BEARING_ON[risk] - {"all_frequencies"}
        if (key := (risk, codes, element, factor)) not in self._standings:
            self._standings[key] = [self._judge(*key, cautious) for cautious in self.readings.extremes]
        return self._standings[key]

    def _margin(self, risk: Risk, codes: Codes, grade: int) -> float:
        """The least factor on every frequency that gives this grade, which `FREQUENCIES` is known to give."""

        def multiple(factor: float) -> float:
            return max(each.multiples[grade] for each in self._standing(risk, codes, "", factor))

        # A risk grows no faster than the frequencies, so this is never too high. It is right unless chances saturate.
        low, high = 1 / max(multiple(1), 1 / FREQUENCIES), float(FREQUENCIES)
        saturates = multiple(high) < 0.98 * high * multiple(1)
        while saturates and high > low * 1.01:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if multiple(middle) >= 1 else (middle, high)
        return low

    def _worsens(self, code: str, element: str) -> bool:
        without, given = ([self.grade(r, frozenset(codes), element) for r in RISKS] for codes in ((), [code]))
        return given > without

    def _judge(self, risk: Risk, codes: Codes, element: str, factor: float, cautious: frozenset[str]) -> Standing:
        limits, added = self._limits(codes), "union" in codes
        with self.readings.trying(cautious), self._counting(codes):
            impacts = self.readings.impacts(exact="rounded_constant" in codes, frequencies=factor)
            impacts = impacts[self._places[element]] if element else impacts
            if risk == "individual":
                people = self._namesakes if "same_person" in codes else None
                value = highest_risk(impacts, people, added=added)
                lines = 0, limits.individual_acceptable, limits.individual_tolerable
                multiples = tuple(value / line if line else math.inf for line in lines)
                return Standing(int(limits.grade_individual(value)), multiples)
            if not (self.document.assesses_societal_risk or "population_threshold" in codes):
                return Standing(0)
            events = self._events(impacts, codes)
            together = {hazard.key for hazard in self.document.hazards if self._strikes(hazard, codes) == "together"}
            n, f = points(pools(impacts, Sheet(shown=False), events=events, together=together, added=added))
            if not n.size:
                return Standing(0)
            acceptable = np.max(f / limits.acceptable_below(n)) if limits.acceptable_f else math.inf
            multiples = math.inf, float(acceptable), float(np.max(f / limits.unacceptable_from(n)))
            return Standing(int(limits.grade_point(n, f).max()), multiples)

    def _utmost(self, codes: Codes, risk: Risk) -> Codes:
        """Those of these readings that are worst together."""
        optional = codes.intersection(_EITHER_WAY)
        left_out = (some for count in range(len(optional) + 1) for some in combinations(sorted(optional), count))
        return max((codes.difference(some) for some in left_out), key=lambda each: self.grade(risk, each))

    def depends_on(self, result: Verdicts) -> list[Dependency]:
        """Each reading that worsens a verdict; and, where several do together what none does alone, those."""
        found, every = [], frozenset(self.conditions)
        for risk in RISKS:
            now = VERDICTS.index(verdict_on(risk, result) or "acceptable")
            if VERDICTS[now] == "unacceptable" or self.grade(risk, self._utmost(every, risk)) <= now:
                continue
            singly = {code: self.grade(risk, frozenset([code])) for code in self.conditions}
            found += [self._entry([code], risk, grade) for code, grade in singly.items() if grade > now]
            # First with the frequencies as they are: that more of them would be worse must not hide how it is cut up.
            for allowed in (every - {"all_frequencies"}, every):
                now = max(now, *(singly[code] for code in allowed))
                if (worst := self.grade(risk, codes := self._utmost(allowed, risk))) > now:
                    for code in reversed(self.conditions):
                        codes -= {code} if self.grade(risk, codes - {code}) == worst else set()
                    found.append(self._entry([code for code in self.conditions if code in codes], risk, now := worst))
        return found

    def _entry(self, codes: list[str], risk: Risk, grade: int) -> Dependency:
        conditions = dict(self.conditions)
        if "all_frequencies" in codes:
            conditions["all_frequencies"] = self._more_frequent(self._margin(risk, frozenset(codes), grade))
        entry: Dependency = {
            "code": codes[0] if len(codes) == 1 else "combined",
            "codes": codes,
            "risk": risk,
            "verdict": VERDICTS[grade],
            "condition": " and ".join(conditions[code] for code in codes),
            "message": "",
        }
        return {**entry, "message": in_one_sentence([entry])}

    def warn_of_simplifications(self, result: Verdicts, sheet: Sheet, elements: Collection[str]) -> None:
        """Where a verdict of the site, or of one of these elements, rests on a simplification in a method."""
        alone = set(elements) if len(self.document.elements) > 1 else set()
        for code, (method, message) in _SIMPLIFICATIONS.items():
            overall = any(entry["code"] == code for entry in result["depends_on"])
            for element in self.document.elements if code in self.conditions else ():
                key = element.key
                if isinstance(element, method) and (overall or (key in alone and self._worsens(code, key))):
                    sheet.warn("verdict_rests_on_simplification", f"elements.{element.key}.method", message)


def in_one_sentence(entries: Sequence[Dependency]) -> str:
    """Entries of `depends_on` about one risk, the worst first. Nothing if there are none."""
    clauses = [
        f"{words} if {', or if '.join(conditions)}"
        for verdict, words in (("unacceptable", "unacceptable"), ("tolerable", "tolerable, subject to ALARP,"))
        if (conditions := [entry["condition"] for entry in entries if entry["verdict"] == verdict])
    ]
    sentence = "; ".join(clauses)
    return sentence and f"{sentence[0].upper()}{sentence[1:]}."
