"""The mitigation options beside the risk as it is now."""

from assessments.charts import fn
from assessments.charts.description import Chart
from assessments.drafts.measures import measures_in
from assessments.engine import JsonObject
from assessments.engine.document.options import Appraisal
from assessments.engine.lazy import cached_property
from assessments.engine.result import OptionResult
from assessments.engine.result import Verdicts as Judged
from assessments.engine.working.notation import plain

from .certainty import is_fixed
from .compound import Compound
from .flags import shortfall_in
from .verdicts import Verdicts
from .wording import against, money, percent

COMPARED_AT_A_GLANCE = 6


class Options(Verdicts, Compound):
    @property
    def value_of_life_source(self) -> str:
        stated, usual = self.result["appraisal"], Appraisal()
        is_default = (stated["currency"], stated["value_of_life"]) == (usual.currency, usual.value_of_life)
        default = "2024 dollars, Australian Office of Impact Analysis" if is_default else "no source is given"
        return stated["value_of_life_basis"] or default

    @property
    def as_it_is(self) -> JsonObject:
        """The risks with no option taken, in the shape of an option."""
        return {
            "individual": self.individual,
            "societal": self.societal,
            "pll": self.result["pll"],
            "qualifications": {kind: self.depends_on(kind) for kind in ("individual", "societal")},
            "after_fire": self.burnt_year,
            "details": _details(self.individual["figure"], self.result.get("uncertainty")),
            **self._against_the_limits(self.result),
        }

    @cached_property
    def options(self) -> list[JsonObject]:
        appraisal, sampled = (
            self.result.get("appraisal", {}),
            (self.result.get("uncertainty") or {}).get("options", {}),
        )
        return [
            {
                **option,
                **(risk := self._risk(option["individual"]["risk"])),
                "key": key,
                "cheapest": key == appraisal["cheapest_tolerable"],
                "recommended": key == appraisal["recommended_option"],
                "details": _details(risk["figure"], sampled.get(key)),
                **self._against_the_limits(option),
                "what_changes": self._what_changes(key, option["changes"]),
                "saved_over": self._saved_over(option),
                "after_fire": self.in_a_burnt_year(option.get("burnt_year")),
                "other_losses": _other_losses(option.get("other_losses_avoided", {})),
                "raises_risk": option["pll_saved"] < 0,
                "qualifications": {kind: self.depends_on(kind, option) for kind in ("individual", "societal")},
            }
            for key, option in self.result.get("options", {}).items()
        ]

    @property
    def as_present_value(self) -> str:
        """What follows the name of a sum over an option's life."""
        return ", as a present value" * bool(self.result["appraisal"]["discount_rate"])

    def _saved_over(self, option: OptionResult) -> str:
        years = f"in {plain(option['design_life_years'])} years"
        if not self.as_present_value:
            return years
        if "discounted_lives_saved" not in option:
            return f"{years}, not discounted"
        return f"{years}, or {plain(option['discounted_lives_saved'], 3)} when discounted as the cost is"

    def _against_the_limits(self, judged: Judged) -> JsonObject:
        margin = _margin(judged["individual"]["risk"], self.limits.individual_tolerable, "tolerable limit")
        found: JsonObject = {"individual_margin": margin}
        if not (point := judged["societal"] and judged["societal"]["governing"]):
            return found
        n, f, limit = fn.point_text(point, self.limits)
        if (most := self.limits.max_n) and point["n"] > most:
            margin = f"N is over the limit of {plain(most)}"
        else:
            margin = f"{_margin(point['f'], point['limit'])} of {limit}"
        return found | {"governing": f"{f} at N = {n}", "societal_margin": margin}

    def _what_changes(self, key: str, changes: list[JsonObject]) -> list[str]:
        """A line for each measure over several inputs, and for each other input."""
        stated = self.outline.nodes[f"options.{key}"].data
        parts = [stated, *(self.outline.nodes[f"options.{other}"].data for other in stated.get("combines", ()))]
        measures = [each for part in parts for each in measures_in(part.get("changes", []), self.outline)]
        alone = {each.changes[0]["input"] for each in measures if len(each.changes) == 1}
        return [
            *(f"{each.name} ({each.scope.lower()}): {each.effect}" for each in measures if len(each.changes) > 1),
            *(
                f"{each['label']}: {'not set' if each['before'] is None else plain(each['before'], 4)} → "
                + plain(each["after"], 4)
                for each in changes
                if each["input"] in alone
            ),
        ]

    @property
    def option_sets(self) -> list[tuple[list[JsonObject], list[JsonObject]]]:
        """As many options as fit side by side on a page, and the same led by the risks as they are."""
        sets = (self.options[start : start + 3] for start in range(0, len(self.options), 3))
        return [(options, [self.as_it_is, *options]) for options in sets]

    @cached_property
    def ranked_options(self) -> list[JsonObject]:
        """The risks as they are and then the cheapest first, if there are too many to compare side by side."""
        if len(self.options) <= COMPARED_AT_A_GLANCE:
            return []
        return [self.as_it_is, *sorted(self.options, key=lambda option: option["equivalent_annual_cost"])]

    @property
    def options_verdict(self) -> str:
        if cheapest := next((option for option in self.options if option["cheapest"]), None):
            return f"The cheapest option that makes every risk tolerable is “{cheapest['name']}”."
        if all(found["verdict"] != "unacceptable" for found in (self.individual, self.societal) if found):
            burnt = self.result.get("burnt_year")
            if burnt and any(r and r["verdict"] == "unacceptable" for r in (burnt["individual"], burnt["societal"])):
                return "No risk is unacceptable in the long run, but one is in a year after fire."
            return "No risk is unacceptable as things are, so the options bear only on whether it is ALARP."
        return "No option makes every risk tolerable."

    @property
    def counts_other_losses(self) -> bool:
        return any(option["other_losses"] for option in self.options)

    @property
    def recommended(self) -> JsonObject | None:
        return next((option for option in self.options if option["recommended"]), None)

    @property
    def shortfall(self) -> str:
        """Of the recommended option."""
        return shortfall_in(self.result)

    @property
    def options_chart(self) -> Chart:
        return fn.of_options(self.result)


def _other_losses(avoided: dict[str, float]) -> str:
    kinds = [f"{name} {money(avoided[name])}" for name in ("injuries", "repairs", "closures") if name in avoided]
    return f"Over its life. Each year: {', '.join(kinds)}" if kinds else ""


def _margin(value: float, limit: float, name: str = "limit") -> str:
    return against(value, limit, name).capitalize() if value else ""


def _details(figure: str, sampled: JsonObject | None) -> dict[str, str]:
    """What goes under each verdict: the individual risk, and the chances if the ranges were sampled."""

    def chance(risk: str) -> str:
        found = sampled and sampled.get(risk)
        if not found or is_fixed(found):
            return ""
        share = found["chances"]["unacceptable"]
        return f"unacceptable in {percent(share) if share else 'none'} of the samples"

    return {"individual": "; ".join(filter(None, (figure, chance("individual")))), "societal": chance("societal")}
