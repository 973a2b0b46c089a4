"""A result in plain words, for the page, the report and the command line. It calculates no risk."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from assessments.charts import diagrams, flowchart, fn
from assessments.charts.description import Chart
from assessments.drafts.answers import Group, flat_answers, groups
from assessments.drafts.edits import without_nulls
from assessments.engine import JsonObject
from assessments.engine.derivations import ESTIMATORS
from assessments.engine.document.barrier import Reliability
from assessments.engine.document.criteria import VERDICT_LABELS, Limits, worst
from assessments.engine.document.options import Appraisal
from assessments.engine.document.outline import Outline
from assessments.engine.document.schema import CERTAINTY
from assessments.engine.document.worksheet import SEVERITIES, WorksheetRow, risk_level
from assessments.engine.evaluation.alternatives import in_one_sentence
from assessments.engine.evaluation.readings import as_read
from assessments.engine.methods import METHODS
from assessments.engine.questions import questions
from assessments.engine.working.notation import below, digits_needed, one_in, plain, scientific


@dataclass
class Findings:
    document: JsonObject
    result: JsonObject

    @cached_property
    def limits(self) -> Limits:
        return Limits(**self.result["criteria"]["limits"])

    @cached_property
    def outline(self) -> Outline:
        return Outline(self._as_read)

    @cached_property
    def _as_read(self) -> JsonObject:
        return as_read(without_nulls(self.document), self.result)

    def depends_on(self, risk: str, judged: JsonObject | None = None) -> str:
        """Results of engine 1.0.0 do not say."""
        return in_one_sentence([each for each in (judged or self.result).get("depends_on", ()) if each["risk"] == risk])

    @property
    def qualifications(self) -> dict[str, str]:
        return {risk: self.depends_on(risk) for risk in ("individual", "societal")}

    def _risk(self, risk: float) -> JsonObject:
        digits = digits_needed(risk, self.limits.individual)
        return {"figure": scientific(risk, digits), "odds": one_in(risk, digits + 1)}

    def _driver(self, share: str) -> str:
        leading = max(self.result["hazards"].values(), key=lambda hazard: hazard[share])
        if len(self.result["hazards"]) == 1 or not leading[share]:
            return ""
        return f"{leading['name']} accounts for {percent(leading[share])} of it."

    @cached_property
    def individual(self) -> JsonObject:
        found, limits = self.result["individual"], self.limits
        tolerable, acceptable = plain(limits.individual_tolerable), plain(limits.individual_acceptable or 0)
        comparison = {
            "acceptable": f"That is below the acceptable limit of {acceptable}.",
            "tolerable": f"That is below the tolerable limit of {tolerable}"
            + (f", but not below the acceptable limit of {acceptable}." if limits.individual_acceptable else "."),
            "unacceptable": f"That is not below the tolerable limit of {tolerable}.",
        }[found["verdict"]]
        return {
            **found,
            **self._risk(found["risk"]),
            "comparison": comparison,
            "driver": self._driver("individual_share"),
        }

    @cached_property
    def societal(self) -> JsonObject | None:
        if not (found := self.result["societal"]):
            return None
        if not (point := found["governing"]):
            return found | {"comparison": "No hazard can cause a death, so there is no curve."}
        n, f, limit = fn.point_text(point, self.limits)
        if self.limits.max_n and point["n"] > self.limits.max_n:
            comparison = f"These criteria accept no chance of more than {plain(self.limits.max_n)} deaths."
        elif point["verdict"] == "acceptable":
            comparison = "The whole curve lies below the acceptable line."
        else:
            side = "not below" if point["verdict"] == "unacceptable" else "below"
            comparison = f"That is {side} the limit of {limit} for that N."
        return found | {"n": n, "f": f, "comparison": comparison, "driver": self._driver("pll_share")}

    @property
    def not_assessed(self) -> str:
        population, threshold = self.result["exposed_population"], self.result["criteria"]["societal_from"]
        return f"The exposed population of {plain(population)} is fewer than {plain(threshold)} people."

    @property
    def any_tolerable(self) -> bool:
        return any(found and found["verdict"] == "tolerable" for found in (self.individual, self.societal))

    @cached_property
    def hazards(self) -> list[JsonObject]:
        """Largest first. `to_another` if its own verdict is for someone other than the person most at risk."""
        return [
            hazard
            | {
                "to_another": "alone" in hazard
                and below(hazard["individual_risk"], hazard["alone"]["individual"]["risk"])
            }
            for hazard in sorted(
                self.result["hazards"].values(), key=lambda h: (-h["pll_share"], -h["individual_share"])
            )
        ]

    @property
    def each_alone(self) -> bool:
        """Whether each hazard has verdicts of its own to show."""
        return len(self.hazards) > 1 and "alone" in self.hazards[0]

    @property
    def worse_together(self) -> str:
        """Where the combined verdict is worse than any one hazard's."""
        found = []
        for risk in ("individual", "societal") if self.each_alone else ():
            if self.result[risk]:
                alone = worst(hazard["alone"][risk]["verdict"] for hazard in self.hazards)
                if alone != (together := self.result[risk]["verdict"]):
                    found.append(
                        f"No hazard alone makes the {risk} risk worse than {alone}, but together it is {together}."
                    )
        return " ".join(found)

    @cached_property
    def elements(self) -> list[JsonObject]:
        return [
            {**element, **self._risk(element["individual"]["risk"]), "method": METHODS[element["method"]]}
            for element in self.result["elements"].values()
        ]

    @property
    def curve(self) -> list[tuple[str, str, str, str]]:
        return [(*fn.point_text(point, self.limits), point["verdict"]) for point in self.result["societal"]["curve"]]

    @property
    def pairs(self) -> list[JsonObject]:
        return fn.pairs_of(self.result)

    @property
    def fn_chart(self) -> Chart:
        return fn.of_result(self.result)

    @property
    def scale(self) -> JsonObject:
        return diagrams.scale(self.result)

    @property
    def flowchart(self) -> JsonObject:
        return flowchart.layout(
            e["steps"] for e in self.result["elements"].values() if not METHODS[e["method"]].REFERENCE
        )

    @cached_property
    def warnings(self) -> list[JsonObject]:
        return [warning | {"label": self.outline.describe(warning["address"])} for warning in self.result["warnings"]]

    @cached_property
    def groups(self) -> list[Group]:
        return groups(self._as_read)

    @property
    def input_groups(self) -> list[Group]:
        return [
            group for group in self.groups if group.node.address.startswith(("hazards.", "elements.")) and group.given
        ]

    @property
    def printed_groups(self) -> list[Group]:
        """The report describes the hazards in a section of its own."""
        return [
            replace(
                group,
                answers=[a for a in group.answers if not (group.node.field == "hazards" and a.label == "Description")],
            )
            for group in self.input_groups
        ]

    @property
    def option_groups(self) -> list[Group]:
        return [group for group in self.groups if group.node.field == "options"]

    @cached_property
    def working(self) -> list[JsonObject]:
        """Each section, with the values that went into it if it is an estimate."""
        sections = []
        for section in self.result["working"]:
            node, field = self.outline.holder(section["address"])
            stated = node.data.get(field) if isinstance(node.data.get(field), dict) else {}
            given = [
                flat_answers(part, stated[form]) for form, part in ESTIMATORS.items() if stated and stated.get(form)
            ]
            sections.append(section | {"given": given[0] if given else barrier_values(node.data)})
        return sections

    @property
    def is_large(self) -> bool:
        """Too many hazards for a report to give each its own headings."""
        return sum(len(element["exposures"]) for element in self.document["elements"]) > 25

    @property
    def condensed_working(self) -> JsonObject:
        """Each equation once, with a line for each hazard that uses it; and the other sections around them."""
        equations: dict[tuple[str, str], JsonObject] = {}
        sections: dict[bool, list[JsonObject]] = {False: [], True: []}
        for section in self.working:
            if (
                self.outline.holder(section["address"])[0].field != "exposures"
                or section["given"]
                or section["exhibits"]
            ):
                sections[bool(equations)].append(section)
                continue
            for figure in section["figures"]:
                shared = equations.setdefault((figure["label"], figure["formula"]), figure | {"lines": []})
                shared["lines"].append((section["heading"], figure))
        return {"before": sections[False], "equations": equations.values(), "after": sections[True]}

    @property
    def certainty(self) -> str:
        return CERTAINTY.label_of(self.document.get("certainty") or "")

    @property
    def tornadoes(self) -> list[JsonObject]:
        return list(filter(None, (diagrams.tornado(self.result, measure) for measure in ("individual", "pll"))))

    @property
    def tipping_points(self) -> list[JsonObject]:
        """For each verdict and direction: the nearest of the inputs that move together, and of those alone."""
        searched = self.result.get("sensitivity", {})

        def nearest(name: str, risk: str, better: bool, most: int) -> list[str]:
            points = [p for p in searched.get(name, ()) if (p["risk"], p["better"]) == (risk, better)]
            frequency_first = sorted(
                points,
                key=lambda p: (
                    not (p.get("input") or p["inputs"][0]).startswith("hazards."),
                    abs(math.log(p["factor"])),
                ),
            )
            return [point["sentence"] for point in frequency_first[:most]]

        found = []
        for kind, title in (("individual", "Individual risk"), ("societal", "Societal risk")):
            if self.result[kind]:
                sides = (
                    nearest("shared_tipping_points", kind, better, 4) + nearest("tipping_points", kind, better, 3)
                    for better in (True, False)
                )
                found.append(
                    {
                        "title": title,
                        "verdict": self.result[kind]["verdict"],
                        "sentences": [s for side in sides for s in side],
                    }
                )
        return found

    @property
    def chances(self) -> list[tuple[str, list[float]]]:
        sampled = self.result["uncertainty"]
        kinds = (("individual", "Individual risk"), ("societal", "Societal risk"))
        return [
            (title, [sampled[kind]["chances"][v] for v in VERDICT_LABELS]) for kind, title in kinds if sampled[kind]
        ]

    @property
    def inputs_varied(self) -> str:
        sampled = self.result["uncertainty"]
        varied = sampled.get("inputs_varied") or len(self.result["sensitivity"]["tornado"])  # it has a bar for each
        if varied == sampled.get("inputs"):
            return f"All {varied} inputs were varied."
        of = f" of the {sampled['inputs']:,} inputs" if "inputs" in sampled else f" input{'s' * (varied != 1)}"
        verb = "was" if varied == 1 else "were"
        return f"Only {varied:,}{of} {verb} varied, so these chances leave out any doubt about the rest."

    @property
    def spreads(self) -> list[tuple[str, list[float]]]:
        sampled, kinds = self.result["uncertainty"], (("individual", "Individual risk"), ("pll", "PLL"))
        return [(title, [sampled[kind][name] for name in ("mean", "p05", "p50", "p95")]) for kind, title in kinds]

    @property
    def value_of_life_source(self) -> str:
        stated, usual = self.result["appraisal"], Appraisal()
        is_default = (stated["currency"], stated["value_of_life"]) == (usual.currency, usual.value_of_life)
        default = "2024 dollars, Australian Office of Impact Analysis" if is_default else "no source is given"
        return stated["value_of_life_basis"] or default

    @cached_property
    def options(self) -> list[JsonObject]:
        appraisal, sampled = (
            self.result.get("appraisal", {}),
            (self.result.get("uncertainty") or {}).get("options", {}),
        )
        return [
            {
                **option,
                **self._risk(option["individual"]["risk"]),
                "key": key,
                "cheapest": key == appraisal["cheapest_tolerable"],
                "recommended": key == appraisal["recommended_option"],
                "sampled": sampled.get(key),
                "qualifications": {risk: self.depends_on(risk, option) for risk in ("individual", "societal")},
            }
            for key, option in self.result.get("options", {}).items()
        ]

    @property
    def option_sets(self) -> list[list[JsonObject]]:
        """As many as fit side by side on a page."""
        return [self.options[start : start + 3] for start in range(0, len(self.options), 3)]

    @property
    def options_verdict(self) -> str:
        if cheapest := next((option for option in self.options if option["cheapest"]), None):
            return f"The cheapest option that makes every risk tolerable is “{cheapest['name']}”."
        if all(found["verdict"] != "unacceptable" for found in (self.individual, self.societal) if found):
            return "No risk is unacceptable as things are, so the options bear only on whether it is ALARP."
        return "No option makes every risk tolerable."

    @property
    def recommended(self) -> JsonObject | None:
        return next((option for option in self.options if option["recommended"]), None)

    @property
    def options_chart(self) -> Chart:
        return fn.of_options(self.result)

    @property
    def worksheet(self) -> list[JsonObject]:
        return worksheet_rows(self.document.get("worksheet", []), self.document["hazards"])


def barrier_values(option: JsonObject) -> list[tuple[str, str]]:
    barriers = (change.get("barrier") or {} for change in option.get("changes", ()))
    return [pair for barrier in barriers for pair in flat_answers(Reliability, barrier.get("reliability") or {})]


def worksheet_rows(rows: list[JsonObject], hazards: list[JsonObject]) -> list[JsonObject]:
    declared = questions(WorksheetRow)
    return [
        {
            **row,
            "prompt": ": ".join(declared[name].label_of(row[name]) for name in ("parameter", "guide_word")),  # type: ignore[attr-defined]
            "frequency": one_in(row["annual_frequency"]) or plain(row["annual_frequency"]),
            "harm": SEVERITIES[row["severity"]],
            "level": risk_level(row["annual_frequency"], row["severity"]),
            "hazards": [hazard["name"] for hazard in hazards if hazard.get("worksheet_row") == row["key"]],
        }
        for row in rows
    ]


def percent(share: float) -> str:
    """Never 0% or 100% for something that is not."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 - 1e-12 else f"{share:.0%}"
