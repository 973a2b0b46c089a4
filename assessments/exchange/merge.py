"""Bringing an imported table into an assessment that already has hazards and elements."""

from assessments.drafts import edits
from assessments.drafts.answers import best_of
from assessments.drafts.data import DraftData
from assessments.engine import DocumentError, JsonObject


def _named(parts: list[JsonObject], name: str) -> JsonObject | None:
    return next((part for part in parts if part["name"].casefold() == name.casefold()), None)


def _update(part: JsonObject, new: JsonObject, *apart: str) -> None:
    """An input whose value is unchanged keeps its range, basis and evidence."""
    for name, value in new.items():
        unchanged = isinstance(part.get(name), dict) and name != "overrides" and best_of(part[name]) == best_of(value)
        if name not in ("key", "name", *apart) and not unchanged:
            part[name] = value


def merge(draft: DraftData, imported: DraftData) -> None:
    """Hazards and elements are matched by name: those that match take the table's values, and the rest are added."""
    if imported["development"] != draft["development"]:
        raise DocumentError(f"The table is for {imported['development']} development, but this assessment is not.")
    hazards = {}
    for new in imported["hazards"]:
        hazard = _named(draft["hazards"], new["name"]) or edits.add(
            draft, "hazards", new, edits.reserved(draft, "hazards")
        )
        _update(hazard, new)
        hazards[new["key"]] = hazard["key"]
    individuals: dict[str, str] = {}
    for new in imported["elements"]:
        if not (element := _named(draft["elements"], new["name"])):
            element = edits.add_element(draft, {"name": new["name"], "method": new["method"]})
            element["exposures"] = []
        if element["method"] != new["method"] or (len(element.get("subgroups", ())) > 1 and "subgroups" in new):
            raise DocumentError(
                f"“{new['name']}” has another method or several subgroups here, which the table cannot describe. "
                "Leave the subgroup columns out, or give the element another name."
            )
        _update(element, new, "individual", "subgroups", "exposures")
        if "key" not in element["individual"]:
            element["individual"]["name"] = new["individual"]["name"]
            edits.identify_individual(draft, element, individuals.get(new["individual"]["key"], ""))
        individuals[new["individual"]["key"]] = element["individual"]["key"]
        people = [(new["individual"], element["individual"])]
        for group in new.get("subgroups", ()):
            people.append(
                (
                    group,
                    element["subgroups"][0] if element.get("subgroups") else edits.add_subgroup(draft, element, group),
                )
            )
        _merge_exposures(element, new, hazards, people)


def _merge_exposures(
    element: JsonObject, new: JsonObject, hazards: dict[str, str], people: list[tuple[JsonObject, JsonObject]]
) -> None:
    for given, person in people:
        # A speed already entered also serves hazards that the table does not list, so it stays.
        _update(person, given, *(["speed_kmh"] if "speed_kmh" in person else []))
    for row in new["exposures"]:
        edits.set_reach(element, key := hazards[row["hazard"]], True)
        exposure = next(each for each in element["exposures"] if each["hazard"] == key)
        for blank in {
            "width_fraction",
            "presence_factor",
            "vulnerability",
            "societal_spatial_probability",
        } - row.keys():
            exposure.pop(blank, None)
        _update(exposure, row, "hazard", "overrides")
        for given, person in people:
            speed = row.get("overrides", {}).get(given["key"], given).get("speed_kmh")
            override = exposure.get("overrides", {}).get(person["key"], {})
            if speed is not None and speed != best_of(override.get("speed_kmh", person["speed_kmh"])):
                exposure.setdefault("overrides", {})[person["key"]] = override | {"speed_kmh": speed}
