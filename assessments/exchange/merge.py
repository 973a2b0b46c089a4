"""Bringing an imported table into an assessment that already has hazards and elements."""

from typing import Any

from assessments.drafts import edits, implied
from assessments.drafts.answers import best_of
from assessments.drafts.data import DraftData
from assessments.engine import DocumentError, JsonObject
from assessments.engine.questions import LONGEST_TEXT, quoted

from .columns import ASPECTS
from .hazard_table import in_section
from .table_people import UNNAMED_INDIVIDUAL, UNNAMED_SUBGROUP
from .table_rows import Imported, same

_OPTIONAL = {"width_fraction", "presence_factor", "vulnerability", "societal_spatial_probability"}


def named(parts: list[JsonObject], name: str) -> JsonObject | None:
    return next((part for part in parts if same(part.get("name", "")) == same(name)), None)


def _updated(old: Any, new: Any) -> Any:
    """An input whose value is unchanged keeps its evidence, and its range and basis unless the table gives others."""
    if not isinstance(old, dict) or best_of(old) != best_of(new):
        return new
    given = {aspect: new[aspect] for aspect in ASPECTS if aspect in new} if isinstance(new, dict) else {}
    outgrown = "low" in given and old.get("distribution") == "evidence"
    return {name: held for name, held in old.items() if not (outgrown and name == "distribution")} | given


def _update(part: JsonObject, new: JsonObject, *apart: str) -> None:
    for name, value in new.items():
        if name not in ("key", "name", *apart):
            part[name] = _updated(part.get(name), value)


def _update_shared(part: JsonObject, new: JsonObject, *apart: str) -> None:
    """An element or person is repeated on rows about hazards, so their basis displaces its own only with a value."""
    before = dict(part)
    _update(part, new, "basis", *apart)
    if "basis" in new and (part != before or not part.get("basis")):
        part["basis"] = new["basis"]


def merge(draft: DraftData, imported: Imported, *, known_people: bool = False) -> None:
    """Parts are matched by name: those that match take the table's values, and the rest are added.

    If `known_people`, the `lookalikes` are the people whom they look like.
    """
    table = edits.copy_of(imported.document)
    if table["development"] != draft["development"]:
        raise DocumentError(f"The table is for {table['development']} development, but this assessment is not.")
    if (said := table.get("import_notes")) and said not in draft.get("import_notes", ""):
        both = f"{draft.get('import_notes', '')}\n\n{said}".strip()
        draft["import_notes"] = both if len(both) <= LONGEST_TEXT else said  # the history has the earlier ones
    hazards: dict[str, str] = {}
    matches = [_same_hazard(draft["hazards"], new) for new in table["hazards"]]
    for new, match in zip(table["hazards"], matches, strict=True):
        hazard = match or edits.add(draft, "hazards", new, edits.reserved(draft, "hazards"))
        if hazard["key"] in hazards.values():
            raise DocumentError(f"Two of the table's hazards match {quoted(hazard['name'])}. Rename one.")
        size = hazard.get("size_m")
        _update(hazard, new)
        if hazard.get("size_m") != size:  # also at the tracks that the table does not list
            implied.follow(draft, hazard, hazard["kind"], size)
        hazards[new["key"]] = hazard["key"]
    known = [(new, named(draft["elements"], new["name"])) for new in table["elements"]]
    individuals = {new["individual"]["key"]: old["individual"].get("key", "") for new, old in known if old}
    if known_people:
        individuals |= {key: person["key"] for key, person in lookalikes(draft, imported).items()}
    for new, old in known:
        element = old or edits.add_element(draft, {"name": new["name"], "method": new["method"]})
        element["exposures"] = element["exposures"] if old else []
        if element["method"] != new["method"]:
            raise DocumentError(f"“{new['name']}” has another method here. Give the table's element another name.")
        _update_shared(element, new, "individual", "subgroups", "exposures")
        if "key" not in element["individual"]:
            element["individual"]["name"] = new["individual"]["name"]
            edits.identify_individual(draft, element, individuals.get(new["individual"]["key"], ""))
            individuals[new["individual"]["key"]] = element["individual"]["key"]
        people = [(new["individual"], element["individual"])]
        people += [(group, _same_subgroup(draft, element, group)) for group in new.get("subgroups", ())]
        for given, person in people:
            # A speed already entered also serves hazards that the table does not list, so it stays.
            stays = "speed_kmh" in person and (new["key"], given["name"]) not in imported.own_speeds
            _update_shared(person, given, *(["speed_kmh"] if stays else []))
        for row in new["exposures"]:
            _merge_exposure(element, row, hazards[row["hazard"]], people)


def _same_hazard(hazards: list[JsonObject], new: JsonObject) -> JsonObject | None:
    def in_full(hazard: JsonObject) -> str:
        return same(in_section(hazard.get("name", ""), hazard.get("section", "")))

    wanted = in_full(new)
    if found := next((hazard for hazard in hazards if in_full(hazard) == wanted), None):
        return found
    if (found := named(hazards, new["name"])) and found.get("section") and new.get("section"):
        raise DocumentError(
            f"{quoted(new['name'])} is in {quoted(found['section'])} here, but in {quoted(new['section'])} in the "
            "table. If it is another hazard, give it another name. If not, leave its section blank."
        )
    return found


def lookalikes(draft: DraftData, imported: Imported) -> dict[str, JsonObject]:
    """By their key in the table, the individuals of new elements who may be someone already in the assessment.

    That is their namesake; or, if the table does not name them, the assessment's only individual.
    """
    present = [each["individual"] for each in draft["elements"] if "key" in each["individual"]]
    only = present[0] if len(set(edits.keys(present))) == 1 else None
    elements = imported.document["elements"]
    settled = {new["individual"]["key"] for new in elements if named(draft["elements"], new["name"])}
    found = {
        given["key"]: only if given["name"] == UNNAMED_INDIVIDUAL else named(present, given["name"])
        for given in (new["individual"] for new in elements)
    }
    return {key: person for key, person in found.items() if person and key not in settled}


def _same_subgroup(draft: DraftData, element: JsonObject, new: JsonObject) -> JsonObject:
    groups = element.get("subgroups", [])
    if new["name"] != UNNAMED_SUBGROUP or not groups:
        return named(groups, new["name"]) or edits.add_subgroup(draft, element, new)
    if len(groups) > 1:
        raise DocumentError(
            f"“{element['name']}” has several subgroups here. Say which one the table means, in a column “subgroup”."
        )
    return groups[0]


def _merge_exposure(
    element: JsonObject, row: JsonObject, hazard: str, people: list[tuple[JsonObject, JsonObject]]
) -> None:
    edits.set_reach(element, hazard, True)
    exposure = next(each for each in element["exposures"] if each["hazard"] == hazard)
    for blank in _OPTIONAL - row.keys():
        exposure.pop(blank, None)
    _update(exposure, row, "hazard", "overrides")
    for given, person in people:
        override = dict(exposure.get("overrides", {}).get(person["key"], {}))
        here = row.get("overrides", {}).get(given["key"], {})
        _update(override, here, "speed_kmh")
        if (speed := here.get("speed_kmh", given.get("speed_kmh"))) is not None:
            current = override.get("speed_kmh", person["speed_kmh"])
            if best_of(speed) != best_of(current) or (isinstance(speed, dict) and _updated(current, speed) != current):
                override["speed_kmh"] = _updated(current, speed)
        if override:
            exposure.setdefault("overrides", {})[person["key"]] = override
