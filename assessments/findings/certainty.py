"""How sure a result is: its ranges, the inputs that matter most, and what would change a verdict."""

import math

from assessments.charts import diagrams
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICT_LABELS
from assessments.engine.document.schema import CERTAINTY
from assessments.engine.result import RISKS, verdict_on

from .assessed import Assessed


def is_fixed(sampled: JsonObject) -> bool:
    """Whether every sample of a risk came to the same."""
    return "p05" in sampled and all(math.isclose(sampled["mean"], sampled[end]) for end in ("p05", "p95"))


class Certainty(Assessed):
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
        for kind in RISKS:
            if self.result[kind]:
                sides = (
                    nearest("shared_tipping_points", kind, better, 4) + nearest("tipping_points", kind, better, 3)
                    for better in (True, False)
                )
                found.append(
                    {
                        "title": f"{kind.capitalize()} risk",
                        "verdict": verdict_on(kind, self.result),
                        "sentences": [s for side in sides for s in side],
                    }
                )
        return found

    @property
    def chances(self) -> list[tuple[str, list[float]]]:
        sampled = self.result["uncertainty"]
        kinds = (("individual", "Individual risk"), ("societal", "Societal risk"))
        varied = [(kind, title) for kind, title in kinds if sampled[kind] and kind not in self._fixed]
        return [(title, [sampled[kind]["chances"][v] for v in VERDICT_LABELS]) for kind, title in varied]

    @property
    def _fixed(self) -> dict[str, str]:
        sampled = self.result["uncertainty"]
        names = {"individual": "the individual risk", "pll": "the potential loss of life"}
        found = {kind: name for kind, name in names.items() if is_fixed(sampled[kind])}
        if "pll" in found and sampled["societal"] and max(sampled["societal"]["chances"].values()) == 1:
            found["societal"] = "the societal verdict"
        return found

    @property
    def unaffected(self) -> str:
        names = " or ".join(self._fixed.values())
        return names and f"None of the ranges affects {names}, so the samples say nothing of how sure that is."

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
        varied = [(kind, title) for kind, title in kinds if kind not in self._fixed]
        return [(title, [sampled[kind][name] for name in ("mean", "p05", "p50", "p95")]) for kind, title in varied]
