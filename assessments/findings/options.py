"""The mitigation options beside the risk as it is now."""

from assessments.charts import fn
from assessments.charts.description import Chart
from assessments.engine import JsonObject
from assessments.engine.document.options import Appraisal
from assessments.engine.lazy import cached_property

from .verdicts import Verdicts
from .wording import percent


class Options(Verdicts):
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
            "qualifications": self.qualifications,
            "details": _details(self.individual["figure"], self.result.get("uncertainty")),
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
                "raises_risk": option["pll_saved"] < 0,
                "qualifications": {kind: self.depends_on(kind, option) for kind in ("individual", "societal")},
            }
            for key, option in self.result.get("options", {}).items()
        ]

    @property
    def option_sets(self) -> list[tuple[list[JsonObject], list[JsonObject]]]:
        """As many options as fit side by side on a page, and the same led by the risks as they are."""
        sets = (self.options[start : start + 3] for start in range(0, len(self.options), 3))
        return [(options, [self.as_it_is, *options]) for options in sets]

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


def _details(figure: str, sampled: JsonObject | None) -> dict[str, str]:
    """What goes under each verdict: the individual risk, and the chances if the ranges were sampled."""

    def chance(risk: str) -> str:
        found = sampled and sampled.get(risk)
        return f"{percent(found['chances']['unacceptable'])} chance unacceptable" if found else ""

    return {"individual": "; ".join(filter(None, (figure, chance("individual")))), "societal": chance("societal")}
