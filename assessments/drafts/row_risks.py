"""The risk from each hazard at one element, as far as a draft has come."""

from collections.abc import Collection

from assessments.engine import JsonObject
from assessments.engine.document.causes import with_causes
from assessments.engine.methods import METHODS

from .causes import standing_alone
from .data import DraftData
from .draft import Draft
from .edits import blank


def row_risks(draft: Draft, key: str, doubtful: Collection[str] = ()) -> dict[str, tuple[float, float]]:
    """By hazard, the risk to the element's individual and its share of their sum. `doubtful` hazards are left out."""
    result = None if doubtful or draft.is_large else draft.result
    if not result and (finished := _finished(draft, key, doubtful)):
        result = finished.result
    found = result["elements"][key]["hazards"] if result else {}
    whole = sum(each["individual_risk"] for each in found.values()) or 1
    return {hazard: (each["individual_risk"], each["individual_risk"] / whole) for hazard, each in found.items()}


def narrowed(data: DraftData, key: str, hazards: Collection[str]) -> DraftData:
    """One element with only these of its hazards. Those that do not reach it stay, since a new row may name one."""
    element = next(each for each in data["elements"] if each["key"] == key)
    others = {exposure["hazard"] for exposure in element["exposures"]}.difference(hazards)
    return {
        **blank(data["title"], data["development"]),
        "hazards": [standing_alone(hazard) for hazard in data["hazards"] if hazard["key"] not in others],
        "elements": [element | {"exposures": [each for each in element["exposures"] if each["hazard"] not in others]}],
    }


def _finished(draft: Draft, key: str, doubtful: Collection[str]) -> Draft | None:
    """The element alone, with the hazards that have all their answers there."""
    element: JsonObject = draft.outline.nodes[f"elements.{key}"].data
    paths, here = [problem.address.split(".") for problem in draft.problems], ["elements", key, "exposures"]
    broken = {path[1] for path in paths if path[0] == "hazards" and path[1:]}
    broken |= {path[3] for path in paths if path[:3] == here and path[3:]} | set(doubtful)
    exposures = [exposure for exposure in element["exposures"] if exposure["hazard"] not in broken]
    element, reaching = element | {"exposures": exposures}, {exposure["hazard"] for exposure in exposures}
    subgroups = METHODS[element["method"]].model_fields.get("subgroups")
    if subgroups and not subgroups.is_required():  # then the individual's risk does not depend on them
        own = element["individual"].get("key")
        exposures = [
            e | {"overrides": {k: o for k, o in e.get("overrides", {}).items() if k == own}} for e in exposures
        ]
        element |= {"subgroups": [], "exposed_population": 1, "exposures": exposures}
    hazards = [standing_alone(h) for h in with_causes(draft.document)["hazards"] if h["key"] in reaching]
    alone = blank(draft.data["title"], draft.data["development"])
    return Draft({**alone, "hazards": hazards, "elements": [element]}) if exposures else None
