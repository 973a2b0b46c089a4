"""How far a draft has come: what can be calculated yet, and what a submission still needs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from assessments.engine import DocumentError, JsonObject, Problem
from assessments.engine.calculation import Checked, check, estimate
from assessments.engine.document.criteria import DEFAULT, published
from assessments.engine.document.outline import Outline
from assessments.engine.document.schema import reaches_threshold
from assessments.engine.document.validation import parse
from assessments.engine.evaluation.cautions import IMPLAUSIBLE, caution_input
from assessments.engine.inputs import default_of
from assessments.engine.lazy import cached_property
from assessments.engine.methods import METHODS
from assessments.engine.methods.hazard import Hazard
from assessments.engine.result import RISKS, Caution, Result
from assessments.engine.working.sheet import Sheet

from . import conclusions
from .answers import best_of, groups
from .causes import standing_alone
from .data import DraftData
from .edits import blank, document_of, places_struck

_OF_THE_DOCUMENT = ("outline", "_checked", "checked", "result")
# The combinations of exposure and subgroup that take about a second: for the whole result, and for the verdicts alone.
WHOLE_AT_ONCE, VERDICTS_AT_ONCE = 600, 4_000


def combinations(document: Mapping[str, Any]) -> int:
    return sum(len(each["exposures"]) * (len(each.get("subgroups") or ()) or 1) for each in document["elements"])


def takes_long(document: Mapping[str, Any]) -> bool:
    """Whether its whole result is work for the worker."""
    return combinations(document) * (1 + len(document.get("options") or ()) / 8) > WHOLE_AT_ONCE


@dataclass
class Draft:
    data: DraftData
    # Finds the result of a document that is too large to calculate on the spot, if that has been done elsewhere.
    kept: Callable[[JsonObject], Result | None] = lambda document: None

    _insistent = False

    def insist(self) -> None:
        """From now on, wait for the verdicts however large the draft is."""
        self._insistent = True

    @property
    def takes_long(self) -> bool:
        return takes_long(self.data)

    @property
    def is_large(self) -> bool:
        """Too large for a running result."""
        return combinations(self.data) > VERDICTS_AT_ONCE

    @cached_property
    def document(self) -> JsonObject:
        return document_of(self.data)

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.document)

    @cached_property
    def _checked(self) -> Checked | list[Problem]:
        try:
            return check(self.document, self.outline)
        except DocumentError as error:
            return error.problems

    @property
    def problems(self) -> list[Problem]:
        return self._checked if isinstance(self._checked, list) else []

    @cached_property
    def calculable(self) -> JsonObject | None:
        """The document, less any option that is unfinished or broken: that is no reason to hide the other results."""
        if not all(problem.address.startswith("options.") for problem in self.problems):
            return None
        broken = {problem.address.split(".")[1] for problem in self.problems}
        if not broken:
            return self.document
        sound = [o for o in self.document["options"] if not broken & {o["key"], *o.get("combines", ())}]
        appraisal = dict(self.document.get("appraisal", {}))
        if appraisal.get("recommended_option") not in {option["key"] for option in sound}:
            appraisal.pop("recommended_option", None)
        return Draft({**self.data, "options": sound, "appraisal": appraisal}).calculable

    @cached_property
    def checked(self) -> Checked | None:
        """What is calculable, validated once for everything that needs it."""
        if isinstance(self._checked, Checked):
            return self._checked
        return check(self.calculable) if self.calculable else None

    def holding(self, data: DraftData) -> "Draft":
        """A draft of `data`, which keeps what has been worked out for this one if their documents are the same."""
        draft = Draft(data, self.kept)
        if draft.document == self.document:
            vars(draft).update({name: held for name, held in vars(self).items() if name in _OF_THE_DOCUMENT})
        return draft

    def _estimate(self, *, brief: bool) -> Result | None:
        if self.is_large and not self._insistent:
            return self.kept(self.document)
        return estimate(replace(self.checked, mitigated=[]), working=False, brief=brief) if self.checked else None

    @cached_property
    def result(self) -> Result | None:
        """The verdicts, without the working or the options: those take most of the time, and few pages show them."""
        return self._estimate(brief=True)

    @cached_property
    def qualified_result(self) -> Result | None:
        """The same, with what the verdicts depend on."""
        return self._estimate(brief=False)

    @property
    def with_recommendation(self) -> Result | None:
        """The same, with the recommended option alone."""
        if not (self.checked and (key := self.checked.document.appraisal.recommended_option)) or self.is_large:
            return self.qualified_result
        chosen = [each for each in self.checked.mitigated if each.option.key == key]
        return estimate(replace(self.checked, mitigated=chosen), working=False)

    @property
    def warnings(self) -> list[Caution]:
        return self.result["warnings"] if self.result else []

    def implausible(self, hazard: str = "") -> list[Caution]:
        """The warnings of likely slips; of one hazard, these are found however little else of the draft is finished."""
        found = [warning for warning in self.warnings if warning["code"] in IMPLAUSIBLE]
        if not hazard or (self.result and not found):
            return found
        return [warning for warning in self._warnings_about(hazard) if warning["code"] in IMPLAUSIBLE]

    def _warnings_about(self, key: str) -> list[Caution]:
        node, broken = self.outline.nodes.get(f"hazards.{key}"), [f"{problem.address}." for problem in self.problems]
        if not node or any(address.startswith(f"{node.address}.") for address in broken):
            return []

        def finished(element: JsonObject) -> bool:
            prefix = f"elements.{element['key']}."
            within = (address.removeprefix(prefix) for address in broken if address.startswith(prefix))
            return all(rest.startswith("exposures.") and not rest.startswith(f"exposures.{key}.") for rest in within)

        elements = [
            element | {"exposures": own}
            for element in filter(finished, self.document["elements"])
            if (own := [exposure for exposure in element["exposures"] if exposure["hazard"] == key])
        ]
        hazard = standing_alone(node.data)
        alone = blank(self.data["title"], self.data["development"])
        if result := Draft({**alone, "hazards": [hazard], "elements": elements}).result:
            # Whether a slope's cautious reading stands is settled by the whole site.
            settled = [each for each in self.warnings if each["code"] == "slope_assumed"]
            return [each for each in result["warnings"] if each["code"] != "slope_assumed"] + settled
        caution_input(sheet := Sheet(), parse(Hazard, hazard).annual_probability, f"{node.address}.annual_probability")
        return sheet.warnings

    @property
    def outdated_conclusions(self) -> str:
        return conclusions.what_changed(self.data, self.result)

    @cached_property
    def strikes_is_open(self) -> bool:
        several = places_struck(self.data)
        return any(hazard["key"] in several and "strikes" not in hazard for hazard in self.data["hazards"])

    @property
    def criteria(self) -> JsonObject:
        criteria = self.data.get("criteria", DEFAULT)
        return published()[criteria] if isinstance(criteria, str) else criteria

    @cached_property
    def societal(self) -> bool:
        population = sum(best_of(element.get("exposed_population")) or 0 for element in self.data["elements"])
        return reaches_threshold(population, self.criteria["societal_from"])

    @property
    def several_hazards(self) -> bool:
        return len(self.data["hazards"]) > 1

    @property
    def independence_is_open(self) -> bool:
        """It is not confirmed; nor are the hazards marked as linked, with a note of why."""
        linked = any(hazard.get("shares_trigger_with") or hazard.get("follows") for hazard in self.data["hazards"])
        explained = linked and self.data.get("independence_basis", "").strip()
        return self.several_hazards and not (self.data.get("independent_hazards") or explained)

    @cached_property
    def missing(self) -> list[Problem]:
        """What step 16 asks of a report, beyond what the calculation needs."""
        return list(self._missing())

    def _missing(self) -> Iterator[Problem]:
        for group in groups(self.outline):
            node = group.node
            if node.field == "hazards" and not node.data.get("description", "").strip():
                yield Problem(f"{node.address}.description", "is needed")
            if node.address.startswith(("triggers.", "hazards.", "elements.")) and not group.basis.strip():
                for answer in group.answers:
                    usual = answer.is_input and answer.raw == default_of(node.part, answer.address.rpartition(".")[2])
                    if (answer.is_input or answer.rows) and not usual and not answer.basis.strip():
                        yield Problem(answer.address, "needs a basis")
        if self.independence_is_open:
            yield Problem(
                "independent_hazards", "needs your confirmation, or else the linked hazards marked and a note"
            )
        yield from self.conclusions_needed(self.result)

    def conclusions_needed(self, result: Result | None) -> list[Problem]:
        """What is missing from the page of conclusions."""
        return list(self._conclusions_needed(self.document, result))

    def _conclusions_needed(self, document: JsonObject, result: Result | None) -> Iterator[Problem]:
        def lacks(name: str) -> bool:
            return not (document.get(name) or "").strip()

        departs = self.criteria["key"] != DEFAULT or any(METHODS[e["method"]].REFERENCE for e in document["elements"])
        if departs and lacks("departures"):
            yield Problem("departures", "needs the reason for using another method or other criteria")
        yield from (
            Problem(name, f"{verb} needed")
            for name, verb in (("certainty", "is"), ("conclusions", "are"))
            if lacks(name)
        )
        if conclusions.what_changed(self.data, result):
            yield Problem("conclusions", "were written for another verdict: confirm or rewrite them")
        judged = (result[kind] for kind in RISKS if result)
        if lacks("recommendations") and any(found and found["verdict"] != "acceptable" for found in judged):
            yield Problem("recommendations", "are needed, since a risk is not acceptable")
