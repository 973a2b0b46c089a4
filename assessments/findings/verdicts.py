"""The verdicts on individual and societal risk, and the hazards that drive them."""

from assessments.charts import diagrams, fn
from assessments.charts.description import Chart
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICTS, worst
from assessments.engine.evaluation.alternatives import in_one_sentence
from assessments.engine.lazy import cached_property
from assessments.engine.methods import METHODS
from assessments.engine.result import RISKS, Risk, verdict_on
from assessments.engine.result import Verdicts as Judged
from assessments.engine.working.notation import below, plain, scientific, spelt

from .assessed import Assessed
from .governing import shares_of_f
from .wording import against, counted, percent, shares_of, the_others

LEADING_HAZARDS = 5


class Verdicts(Assessed):
    def depends_on(self, risk: str, judged: Judged | None = None) -> str:
        """Results of engine 1.0.0 do not say."""
        return in_one_sentence([each for each in (judged or self.result).get("depends_on", ()) if each["risk"] == risk])

    @property
    def qualifications(self) -> dict[str, str]:
        return {risk: f"{self.depends_on(risk)} {self._likely_worse(risk)}".strip() for risk in RISKS}

    def _likely_worse(self, risk: Risk) -> str:
        """Lopsided ranges can put most of the samples past a limit that the best estimate is within."""
        if not (sampled := (self.result.get("uncertainty") or {}).get(risk)) or not self.result[risk]:
            return ""
        for rank in range(len(VERDICTS) - 1, VERDICTS.index(verdict_on(risk, self.result)), -1):
            if (share := sum(sampled["chances"][verdict] for verdict in VERDICTS[rank:])) > 0.5:
                worse = VERDICTS[rank] + " or worse" * (rank < len(VERDICTS) - 1)
                return f"Over the inputs' ranges, it is {worse} in {percent(share)} of the samples."
        return ""

    def _driver(self, shares: dict[str, float]) -> str:
        """`shares` are of the figure that the sentence follows, by hazard."""
        if len(self.result["hazards"]) == 1 or not any(shares.values()):
            return ""
        leading = max(shares, key=shares.__getitem__)
        return f"{self.result['hazards'][leading]['name']} accounts for {percent(shares[leading])} of it."

    @cached_property
    def individual(self) -> JsonObject:
        found, limits = self.result["individual"], self.limits
        tolerable, acceptable = (
            f"{against(found['risk'], limit, f'{name} limit')} of {plain(limit)}" if limit else ""
            for name, limit in (
                ("tolerable", limits.individual_tolerable),
                ("acceptable", limits.individual_acceptable),
            )
        )
        between = ", and ".join(filter(None, (tolerable, acceptable)))
        placed = {"acceptable": acceptable, "tolerable": between, "unacceptable": tolerable}[found["verdict"]]
        return {
            **found,
            **self._risk(found["risk"]),
            "person": "the person most at risk" + ("" if "most at risk" in found["name"] else f" ({found['name']})"),
            "comparison": f"That is {placed}.",
            "driver": self._driver({key: each["individual_share"] for key, each in self.result["hazards"].items()}),
        }

    @cached_property
    def societal(self) -> JsonObject | None:
        if not (found := self.result["societal"]):
            return None
        if not (point := found["governing"]):
            return {**found, "comparison": "No hazard can cause a death, so there is no curve."}
        n, f, limit = fn.point_text(point, self.limits)
        if self.limits.max_n and point["n"] > self.limits.max_n:
            comparison = f"These criteria accept no chance of more than {plain(self.limits.max_n)} deaths."
        elif point["verdict"] == "acceptable":
            comparison = "The whole curve lies below the acceptable line."
        else:
            comparison = f"That is {against(point['f'], point['limit'], 'tolerable limit')} of {limit} for that N."
        driver = self._driver(shares_of_f(self.document, self.result, point))
        return {**found, "n": n, "f": f, "comparison": comparison, "driver": driver}

    @property
    def not_assessed(self) -> str:
        population, threshold = self.result["exposed_population"], self.result["criteria"]["societal_from"]
        if len(self.result["elements"]) > 1:  # their people may be the same ones, so the sum is no head count
            return f"Fewer than {plain(threshold)} people are exposed in a year, over all the elements."
        return f"The exposed population of {plain(population)} is fewer than {plain(threshold)} people."

    @property
    def any_tolerable(self) -> bool:
        return any(found and found["verdict"] == "tolerable" for found in (self.individual, self.societal))

    @cached_property
    def hazards(self) -> list[JsonObject]:
        """Largest first. `to_another` if its own verdict is for someone other than the person most at risk."""
        return [
            {
                **hazard,
                "to_another": "alone" in hazard
                and below(hazard["individual_risk"], hazard["alone"]["individual"]["risk"]),
            }
            for hazard in sorted(
                self.result["hazards"].values(), key=lambda h: (-h["pll_share"], -h["individual_share"])
            )
        ]

    @property
    def leading_hazards(self) -> list[JsonObject]:
        """As many as fit in a report's summary."""
        return self.hazards[:LEADING_HAZARDS]

    @property
    def has_minor_hazards(self) -> bool:
        return len(self.hazards) > LEADING_HAZARDS

    @property
    def minor_hazards(self) -> JsonObject | None:
        """Together, if they are so many that a page folds them away."""
        return the_others(self.hazards[LEADING_HAZARDS:]) if len(self.hazards) > 2 * LEADING_HAZARDS else None

    @property
    def leading_hazard(self) -> str:
        return f"The worst hazard is {self.hazards[0]['name']}, with {shares_of(self.hazards[:1])}."

    @property
    def worst_few_hazards(self) -> str:
        few = self.leading_hazards
        return f"The worst {spelt(len(few))} of the {len(self.hazards)} hazards hold {shares_of(few)}."

    @property
    def each_alone(self) -> bool:
        """Whether each hazard has verdicts of its own to show."""
        return len(self.hazards) > 1 and "alone" in self.hazards[0]

    @property
    def worse_together(self) -> str:
        """Where the combined verdict is worse than any one hazard's."""
        found = []
        for risk in RISKS if self.each_alone else ():
            if self.result[risk]:
                alone = worst(hazard["alone"][risk]["verdict"] for hazard in self.hazards)
                if alone != (together := verdict_on(risk, self.result)):
                    found.append(
                        f"No hazard alone makes the {risk} risk worse than {alone}, but together it is {together}."
                    )
        return " ".join(found)

    @property
    def total_pll(self) -> str:
        pll = self.result["pll"]
        caveat = " This is an upper estimate, which takes everyone exposed to be the individual most at risk."
        return f"{scientific(pll['value'], 3)} in all.{caveat if pll['upper_estimate'] else ''}"

    @cached_property
    def elements(self) -> list[JsonObject]:
        return [
            {
                **element,
                **self._risk(element["individual"]["risk"]),
                "method": METHODS[element["method"]],
                "exposed_to": counted(len(element["hazards"]), "hazard"),
            }
            for element in self.result["elements"].values()
        ]

    @property
    def curve(self) -> list[tuple[str, str, str, str]]:
        points = self.result["societal"]["curve"] if self.result["societal"] else []
        return [(*fn.point_text(point, self.limits), point["verdict"]) for point in points]

    @property
    def pairs(self) -> list[JsonObject]:
        return fn.pairs_of(self.result)

    @property
    def fn_chart(self) -> Chart:
        return fn.of_result(self.result)

    @property
    def scale(self) -> JsonObject:
        return diagrams.scale(self.result)
