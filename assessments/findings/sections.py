"""Which section is worst, which size of hazard, and how much of the risk the worst few hold."""

from collections.abc import Callable, Sequence
from typing import Any

from assessments.charts import sections as charts
from assessments.charts.description import Chart
from assessments.charts.sections import Measure
from assessments.engine import JsonObject
from assessments.engine.document.sections import stretch_in_words
from assessments.engine.lazy import cached_property
from assessments.engine.result import SectionResult, SizeResult, Subtotal
from assessments.engine.working.notation import below, listed, scientific, spelt

from .assessed import Assessed
from .wording import counted, percent, shares_of, the_others

WORST_FEW, OF_NOTE = 3, 0.2
MOST_ROWS, LEADING_ROWS = 12, 8  # past the first, a page leads with the second


def _share(subtotal: Subtotal, measure: Measure) -> float:
    return subtotal["pll_share"] if measure == "pll" else subtotal["individual_share"]


def _highest(sections: Sequence[SectionResult], value: Callable[[SectionResult], Any]) -> list[SectionResult]:
    """All that tie for it; none if it is zero."""
    most = max(map(value, sections), default=0)
    return [each for each in sections if most and not below(value(each), most)]


def _names(sections: Sequence[SectionResult]) -> str:
    return listed([each["name"] for each in sections])


def _are_worst(sections: Sequence[SectionResult]) -> str:
    return f"{_names(sections)} {'is the worst' if len(sections) == 1 else 'are equally the worst'}"


def _row(subtotal: Subtotal, unnamed: str) -> JsonObject:
    return {
        **subtotal,
        "name": subtotal["name"] or unnamed,
        "to_another": below(subtotal["individual_risk"], subtotal["highest_individual_risk"]),
    }


class Sections(Assessed):
    """A result that was stored without subtotals shows none."""

    @cached_property
    def sections(self) -> list[SectionResult]:
        """Those with a name, if there are two to compare."""
        named = [each for each in self.result.get("sections", ()) if each["name"]]
        return named if len(named) > 1 else []

    def _worst(self, measure: Measure) -> list[SectionResult]:
        return _highest(self.sections, lambda each: _share(each, measure))

    def _ranked(self, measure: Measure) -> list[SectionResult]:
        return sorted(self.sections, key=lambda each: -_share(each, measure))

    @cached_property
    def worst_section(self) -> str:
        by_pll, by_person = self._worst("pll"), self._worst("individual_risk")
        if not self.sections:
            return ""
        if not (rest := self.result["sections"][-1])["name"] and rest["pll_share"] > 0.5 and by_pll:
            places, share = self._standing(rest)
            where = f"at {places}, " * (share > 0.999)
            most = f"Most of the potential loss of life ({percent(rest['pll_share'])}) is {where}in no section."
            return f"{most} Of the sections, {_are_worst(by_pll)}."
        if by_pll and by_pll == by_person:
            return f"{_are_worst(by_pll)}, {'each ' * (len(by_pll) > 1)}with {shares_of(by_pll[:1])}."
        measures: tuple[tuple[list[SectionResult], Measure], ...] = (by_pll, "pll"), (by_person, "individual_risk")
        sentences = [
            f"{_are_worst(worst)} for {charts.TITLES[measure].lower()}, {'each ' * (len(worst) > 1)}"
            f"with {percent(_share(worst[0], measure))} of it."
            for worst, measure in measures
            if worst
        ]
        return " ".join(sentences) or "No section holds any risk."

    @property
    def about_the_sections(self) -> list[str]:
        """What a reader needs beside the name of the worst."""
        said = self._worst_few, self._worst_for_its_length, self._not_in_passing, self._in_no_section, self._implied
        return list(filter(None, said))

    def _standing(self, section: SectionResult) -> tuple[str, float]:
        """The static elements that its hazards reach, and their share of its potential loss of life."""
        pll = {
            element["name"]: own
            for element in self.result["elements"].values()
            if element["method"] == "static"
            and (
                own := sum(
                    p["f"] * p["n"] for k in section["hazards"] for p in element["hazards"].get(k, {}).get("pairs", ())
                )
            )
        }
        return (listed([*pll], 3), sum(pll.values()) / section["pll"]) if pll and section["pll"] else ("", 0)

    @property
    def _not_in_passing(self) -> str:
        """A lookout or a hut can make a section the worst, when the track there is not."""
        if all(element["method"] == "static" for element in self.result["elements"].values()):
            return ""
        shares = ((each["name"], *self._standing(each)) for each in self._ranked("pll")[:WORST_FEW])
        return " ".join(
            f"In {name}, {percent(share)} of the potential loss of life is at {places}, and not to people passing."
            for name, places, share in shares
            if share >= OF_NOTE
        )

    @property
    def _worst_few(self) -> str:
        few = [each for each in self._ranked("pll")[:WORST_FEW] if each["pll"]]
        if len(few) < 2 or len(self.sections) <= WORST_FEW + 1:
            return ""
        return f"The worst {spelt(len(few))} of {spelt(len(self.sections))} ({_names(few)}) hold {shares_of(few)}."

    @property
    def _worst_for_its_length(self) -> str:
        measured = [each for each in self.sections if each["length_m"]]
        if len(measured) < 2 or not (worst := _highest(measured, lambda each: each["pll_per_100_m"])):
            return ""
        among = "Metre for metre" + ", of those with a length" * (len(measured) < len(self.sections))
        too = " too" * (worst == self._worst("pll"))
        rate = scientific(worst[0]["pll_per_100_m"] or 0)
        return f"{among}, {_are_worst(worst)}{too}, with a potential loss of life of {rate} a year in each 100 m."

    @property
    def _in_no_section(self) -> str:
        if not self.sections or (rest := self.result["sections"][-1])["name"]:
            return ""
        count = len(rest["hazards"])
        which = "One hazard is in no section, and holds" if count == 1 else f"The {count} hazards in no section hold"
        return f"{which} {shares_of([rest])}."

    @property
    def _implied(self) -> str:
        implied = any(each["implied"] for each in self.sections)
        return "Hazards that state no section are grouped by their names up to the first comma." * implied

    @cached_property
    def _off_the_chainage(self) -> list[str]:
        return [hazard["key"] for hazard in self.document["hazards"] if hazard.get("chainage_from_m") is None]

    @property
    def _has_chainage(self) -> bool:
        return 2 * len(self._off_the_chainage) <= len(self.document["hazards"])

    @property
    def section_charts(self) -> list[Chart]:
        found = []
        for measure in charts.TITLES:
            ranked = [(each, percent(_share(each, measure))) for each in self._ranked(measure)]
            if worst := len(self._worst(measure)):
                found.append(
                    charts.along_the_chainage(measure, self.result["chainage"], ranked, worst)
                    if self._has_chainage
                    else charts.by_section(measure, self.sections, ranked, worst)
                )
        return found

    @property
    def section_caption(self) -> str:
        words = f"The worst section is dark. Individual risk is to {self.result['individual']['name']}."
        if not self._has_chainage:
            return words
        words += " A bar's area is its risk: each hazard is spread evenly over its stretch, and overlaps add."
        if left_out := [self.result["hazards"][key] for key in self._off_the_chainage]:
            words += f" Not drawn: {counted(len(left_out), 'hazard')} with no chainage, holding {shares_of(left_out)}."
            if set(self._off_the_chainage) & {key for each in self.sections for key in each["hazards"]}:
                words += " A section's label still counts any that it has."
        return words

    @cached_property
    def section_rows(self) -> list[JsonObject]:
        worst = {each["name"] for measure in charts.TITLES for each in self._worst(measure)}
        return [
            _row(each, "In no section")
            | {
                "worst": each["name"] in worst,
                "chainage": listed([stretch_in_words(*ends) for ends in each["stretches"]] or [""], 3),
            }
            for each in self.result["sections"]
        ]

    @property
    def section_columns(self) -> dict[str, bool]:
        """Those that any section has something for."""
        return {name: any(row[name] for row in self.section_rows) for name in ("chainage", "length_m")}

    @property
    def leading_sections(self) -> JsonObject | None:
        """Of a long list: the `rows` of the worst few, in their order, and the `others` together."""
        if len(rows := self.section_rows) <= MOST_ROWS:
            return None
        named = rows[: len(self.sections)]
        ranked = sorted(named, key=lambda row: (not row["worst"], -max(row["pll_share"], row["individual_share"])))
        folded = set(map(id, others := ranked[LEADING_ROWS:]))
        return {"rows": [row for row in rows if id(row) not in folded], "others": the_others(others)}

    @cached_property
    def size_rows(self) -> list[JsonObject]:
        """None unless they group some hazards, and so say what the table of hazards does not."""
        sizes: list[SizeResult] = self.result.get("sizes", [])
        telling = sum(bool(each["name"]) for each in sizes) > 1 and len(sizes) < len(self.result["hazards"])
        return [_row(each, "Not known") for each in sizes] if telling else []
