"""The Pairs and Staircases sheets: F-N pairs, and the curve that they make (steps 6 to 9, and 13)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from assessments.engine.document.validation import inputs_of
from assessments.engine.evaluation.compound import compound_events
from assessments.engine.evaluation.curves import pools
from assessments.engine.evaluation.impacts import Assessed, Impact, impacts_of
from assessments.engine.methods import Mobile, Static
from assessments.engine.working.sheet import Sheet

from . import formulas
from .exposures import exposed, source_of, traverse
from .expressions import IF, LARGE, MAX, MIN, OR, SUMPRODUCT, TOTAL, Formula, added, literal
from .inputs import OK, Inputs
from .tabs import Column, Row, Tab, figures

Place = tuple[Impact, Any]  # with its exposure


class SocietalRisk:
    def __init__(self, assessed: Sequence[Assessed], inputs: Inputs) -> None:
        self.inputs = inputs
        self.tab = Tab(
            "Pairs",
            Column("Element", 22),
            Column("Hazard", 26),
            Column("Subgroup", 20),
            figures("AvR(LOL) or P(S:H)"),
            figures("F"),
            Column("N", 12),
            figures("ln(1 − F)"),
            figures("ln(1 − F) at this N or more"),
            figures("Cumulative F"),
            figures("Unacceptable from", 14),
            Column("0 acceptable, 1 tolerable, 2 unacceptable", 15),
            figures("F × N"),
            figures("Running F, where it adds"),
            Column("By", 36),
        )
        self.staircases = Tab(
            "Staircases",
            Column("Hazard", 28),
            Column("Element", 24),
            figures("Its F"),
            Column("Its N", 12),
            Column("Step, k", 8),
            figures("The kth highest F"),
            Column("N at all the elements with that F or more", 22),
        )
        compound = compound_events(impacts_of(assessed))
        events, apart = _events(assessed, {id(impact) for event in compound for impact in event})
        for impact in (impact for event in compound for impact in event):
            exposure = next(each for each in impact.element.exposures if each.hazard == impact.hazard.key)
            for row in self._static(impact, exposure):
                row.put("N", "Equations 7 and 9. On the curve through its cause")
        # Pairs that a staircase replaces come first, so that the curve is one run of rows below them.
        steps = [self._staircase(event) for event in events]
        first = len(self.tab.rows)
        for rows in steps:
            self._steps(rows)
        for event in compound:
            self._compound(event)
        for impact, exposure in apart:
            (self._static if isinstance(impact.element, Static) else self._mobile)(impact, exposure)
        self._adding: list[Row] = []  # likewise one run, at the end
        for each in sorted(assessed, key=lambda each: each.element.ADDITIVE):
            if not isinstance(each.element, Static | Mobile):
                self._fixed(each)
        self.curve = self.tab.rows[first:]
        if self.curve:
            self._accumulate()

    @property
    def pll(self) -> Formula:
        return TOTAL(self.tab.column("L")) if self.curve else literal(0)

    def _start(self, impact: Impact, subgroup: str, source: str) -> Row:
        row = self.tab.add(impact.element.name, impact.hazard.name, subgroup)
        row.put("N", source)
        return row

    @staticmethod
    def _finish(row: Row, f: Formula, n: Formula) -> None:
        row.put("L", row.put("E", f) * row.put("F", n))

    def _static(self, impact: Impact, exposure: Any) -> list[Row]:
        at, element = self.inputs, impact.element
        assert isinstance(element, Static)
        deaths = [(group.name, exposed(at, at[group.people], exposure, group)) for group in element.subgroups]
        if element.pairs == "averaged" and len(deaths) > 1:
            deaths = [("Averaged", added(term for _, term in deaths))]
        p_h, rows = at[impact.hazard.annual_probability], []
        for name, killed in deaths:
            rows.append(row := self._start(impact, name, "Equations 7 and 9"))
            spatial = row.put("D", at[exposure.societal_spatial_probability or exposure.spatial_probability])
            log = row.put("G", formulas.static_log_miss(p_h, spatial))
            f = row.put("E", formulas.static_probability(p_h, spatial, log))
            row.put("L", f * row.put("F", formulas.static_deaths(p_h, spatial, f, killed)))
        return rows

    def _mobile(self, impact: Impact, exposure: Any) -> None:
        at, element = self.inputs, impact.element
        assert isinstance(element, Mobile)
        for group in element.subgroups:
            row = self._start(impact, group.name, f"{source_of(element, exposure, group)}, then 8")
            average = row.put("D", MIN(1, traverse(at, at[impact.hazard.annual_probability], exposure, group)))
            trials, deaths = at[group.traverses_per_year], at[group.people]
            if struck := exposure.struck_of(group):
                trials, deaths = trials * formulas.parts_of_unit(deaths, at[struck]), MIN(at[struck], deaths)
            self._finish(row, formulas.from_log_miss(row.put("G", trials * formulas.log_miss(average))), deaths)

    def _fixed(self, each: Assessed) -> None:
        """Another method's pairs. Where they add, each row has what it adds to the element's ln(1 − F)."""
        element, names = each.element, {group.key: group.name for group in each.element.groups}
        pairs = [(impact, pair) for impact in each.impacts for pair in impact.outcome.pairs]
        above: Formula | None = None
        for impact, pair in sorted(pairs, key=lambda item: -item[1].n.value):
            row = self._start(impact, subgroup := names.get(pair.subgroup, ""), source_of(element))
            part, whose = f"{impact.hazard.name} at {element.name}", f" ({subgroup})" * bool(subgroup)
            f = self.inputs.result(part, f"Fatal events a year{whose}", "F", pair.f.value)
            self._finish(row, f, self.inputs.result(part, f"Deaths in one{whose}", "N", pair.n.value))
            if not element.ADDITIVE:
                row.put("G", formulas.log_miss(row["E"]))
                continue
            log = formulas.log_miss(row.put("M", row["E"] if above is None else above + row["E"]))
            row.put("G", log if above is None else log - formulas.log_miss(above))
            above = row["M"]
            self._adding.append(row)

    def _staircase(self, event: list[Place]) -> list[Row]:
        """An event that reaches a place reaches every likelier one too. LARGE keeps them in order after an edit."""
        rows = []
        for impact, exposure in event:
            pairs = self._static(impact, exposure)
            for pair in pairs:
                pair.put("N", "Equations 7 and 9. On the curve through its staircase")
            deaths = TOTAL(self.tab.column("F", pairs))
            rows.append(self.staircases.add(impact.hazard.name, impact.element.name, pairs[0]["E"], deaths))
        f, n = self.staircases.column("C", rows), self.staircases.column("D", rows)
        for k, row in enumerate(rows, 1):
            row.put("G", SUMPRODUCT((f >= row.put("F", LARGE(f, row.put("E", k)))) * n))
        return rows

    def _steps(self, staircase: list[Row]) -> None:
        """The union of the steps from the kth on is the kth F, so they join the other pairs as though independent."""
        for here, further in zip(staircase, [*staircase[1:], None], strict=True):
            row = self.tab.add("Struck together", here.value("A"), f"Step {here.value('E')}")
            f = row.put("E", formulas.step(here["F"], further["F"]) if further else here["F"])
            row.put("F", here["G"])
            row.put("G", formulas.log_miss(f))
            row.put("N", "Staircases: the chance of this step, given no later one")

    def _compound(self, event: list[Impact]) -> None:
        """The distribution of one event's deaths has no formula, so whatever it rests on is held."""
        for impact in event:
            self.inputs.hold(
                [impact.hazard.annual_probability, *inputs_of(impact.element).values()], "the deaths in one event"
            )
        part = f"one event that leads to {event[0].hazard.name} and others"
        for step, pair in enumerate((pair for pool in pools(event, Sheet(shown=False)) for pair in pool.pairs), 1):
            row = self.tab.add("Started together", event[0].hazard.name + " and others", f"Step {step}")
            f = row.put("E", self.inputs.result(part, f"Step {step}, given no more deaths", "F", pair.f.value))
            row.put("F", self.inputs.result(part, f"Deaths at step {step}", "N", pair.n.value))
            row.put("G", formulas.log_miss(f))
            row.put("N", "riskportal's result: see Working")

    def _accumulate(self) -> None:
        deaths, logs = self.tab.column("F", self.curve), self.tab.column("G", self.curve)
        for row in self.curve:
            row.put("I", formulas.from_log_miss(row.put("H", SUMPRODUCT(formulas.reaches(deaths, row["F"]) * logs))))
        # A frequency above 1 is no probability, and the union would hide it. Only fixed values can be so high.
        if any(row.value("M") > 1 for row in self._adding):
            deaths, sums = self.tab.column("F", self._adding), self.tab.column("M", self._adding)
            for row in self.curve:
                row.put("I", MAX(row.cells["I"], SUMPRODUCT(MAX(formulas.reaches(deaths, row["F"]) * sums))))

    def grades(self) -> list[Formula]:
        """Of each point of the curve. One whose F or N is 0 is not on it."""
        line = self.inputs.limit("unacceptable_f")
        floor, acceptable, most = map(self.inputs.optional_limit, ("unacceptable_floor", "acceptable_f", "max_n"))
        found = []
        for row in self.curve:
            n = row["F"]
            some = MAX(n, 1e-30)  # so that an N of 0 divides
            limit = row.put("J", line / some if floor is None else MAX(line / some, floor))
            graded = formulas.grade(row["I"], None if acceptable is None else acceptable / some, limit)
            if most is not None:
                graded = IF(formulas.exceeds(n, most), 2, graded)
            found.append(IF(OR(n.equals(0), row["E"].equals(0)), 0, graded))
        return found

    def verdict(self, grades: list[Formula], withheld: Formula) -> Formula:
        """The grades are verdicts too, so they are withheld with it."""
        for row, graded in zip(self.curve, grades, strict=True):
            row.put("K", IF(withheld.equals(OK), graded, "See Summary"))
        return formulas.verdict(MAX(self.tab.column("K", self.curve)))


def _events(assessed: Sequence[Assessed], left_out: set[int]) -> tuple[list[list[Place]], list[Place]]:
    """Of the places with pairs by the guideline: those that each hazard strikes together, and the rest."""
    places = [
        (impact, exposure)
        for each in assessed
        if isinstance(each.element, Static | Mobile) and each.element.groups
        for impact, exposure in zip(each.impacts, each.element.exposures, strict=True)
        if id(impact) not in left_out
    ]
    together = defaultdict(list)
    for impact, exposure in places:
        if impact.hazard.strikes == "together" and isinstance(impact.element, Static):
            together[impact.hazard.key].append((impact, exposure))
    events = [event for event in together.values() if len(event) > 1]
    joined = {id(impact) for event in events for impact, _ in event}
    return events, [place for place in places if id(place[0]) not in joined]
