"""Putting a run's rows into a draft. One that is there already is brought up to date, so nothing counts twice."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.derivations import FROM_TERRAIN
from assessments.engine.document.json_files import fingerprint
from assessments.engine.document.outline import Node, Outline
from assessments.engine.methods.hazard import Hazard
from assessments.errors import Refused

from .rows import Plan, Row, cell_of, is_a_line

NEW = "+"  # in place of an element's key
TYPED, REMOVED = "Values that you typed over", "Removed, with all their answers, since the run no longer has them"
_REACHED = ("reach", "mildest", "burnt_mildest", "hazard_class")
BACK, SPOILED = "Brought back, though you deleted them", "Options that change those, which you will have to mend"


def method_for(place: JsonObject) -> str:
    return "mobile" if is_a_line(place) else "static"


def _evidence(stated: Any) -> JsonObject:
    return next((stated[form] for form in FROM_TERRAIN if stated.get(form)), {}) if isinstance(stated, dict) else {}


def _print(stated: Any) -> str:
    """The same however a form has saved it since."""
    held = stated if isinstance(stated, dict) else {"value": stated}
    numbers = json.loads(json.dumps([held.get(name) for name in ("value", "low", "high")]), parse_int=float)
    return fingerprint([numbers, sorted(held.keys() - {"value", "low", "high", "basis", "distribution"})])[:10]


def _is_typed(stated: Any, *written: str | None) -> bool:
    return not (stated is None or _evidence(stated) or _print(stated) in written)


@dataclass
class Use:
    plan: Plan
    replacing: bool = False  # what was typed over
    leaving_out: bool = False  # what was deleted
    tally: Counter[str] = field(default_factory=Counter)  # of the hazards added, updated and removed
    # What the practitioner should agree to first: the names that each thing happens to.
    consequences: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def _element(self, draft: DraftData, key: str) -> JsonObject:
        place, method = self.plan.used["places"][key], method_for(self.plan.places[key])
        if place["element"] == NEW:
            blank = {"name": place["name"], "method": method, "individual": {}, "exposures": []}
            place["element"] = edits.add(draft, "elements", blank, edits.reserved(draft, "elements"))["key"]
        for element in draft["elements"]:
            if (element["key"], element["method"]) == (place["element"], method):
                return element
        raise Refused(f"The element for “{place['name']}” has been removed or changed. Choose it again.")

    def _made_before(self, draft: DraftData, recorded: JsonObject) -> dict[str, list[tuple[JsonObject, JsonObject]]]:
        """By cell, each hazard with what was written to it. A copy of a row is another of its cell."""
        stated = [(hazard["key"], hazard.get("annual_probability")) for hazard in draft["hazards"]]
        stated += [(x["hazard"], x.get("spatial_probability")) for e in draft["elements"] for x in e["exposures"]]
        run, written = self.plan.used["origin"]["run"], {each["cell"]: each["wrote"] for each in recorded.values()}
        cells = {
            key: cell_of(held) for key, value in stated if (held := _evidence(value)) and held["origin"]["run"] == run
        }
        cells |= {key: each["cell"] for key, each in recorded.items()}
        found = defaultdict(list)
        for hazard in (each for each in draft["hazards"] if each["key"] in cells):
            cell, own = cells[hazard["key"]], recorded.get(hazard["key"])
            found[cell].append((hazard, own["wrote"] if own else written.get(cell, {})))
        return found

    def _add(self, draft: DraftData, row: Row) -> JsonObject:
        hazard: Any = edits.copy_of(row.hazard)
        if hazard["name"] in (each["name"] for each in draft["hazards"]):
            hazard["name"] = f"{hazard['name']} ({self.plan.name})"[:200]
        return edits.add(draft, "hazards", hazard, edits.reserved(draft, "hazards"))

    def _write(self, draft: DraftData, row: Row, hazard: JsonObject, wrote: JsonObject) -> JsonObject:
        slots = [("annual_probability", hazard, "annual_probability", row.hazard["annual_probability"])]
        for key, values in row.values.items():
            exposure = edits.reach(element := self._element(draft, key), hazard)
            exposure |= {
                name: value
                for name, value in row.usual.items()
                if name not in exposure and element["method"] == "mobile"
            }
            slots += [(f"{key}.{name}", exposure, name, value) for name, value in values.items()]
        typed = False
        for slot, holder, name, value in slots:
            now = holder.get(name)
            is_ours = not _is_typed(now, wrote.get(slot), _print(value))
            typed |= not is_ours
            if is_ours or self.replacing:
                own = {"basis": now["basis"]} if is_ours and isinstance(now, dict) and now.get("basis") else {}
                holder[name] = own | dict(edits.copy_of(value)) if isinstance(value, dict) else value
        if typed:
            self.consequences[TYPED].append(hazard["name"])
        return {slot: _print(value) for slot, _, _, value in slots}

    def _withdraw(self, draft: DraftData, row: Row, hazard: JsonObject, earlier: JsonObject) -> None:
        """From the elements that stood for places which it no longer reaches."""
        reached = {self.plan.used["places"][key]["element"] for key in row.values}
        for element in draft["elements"]:
            was_ours = element["key"] in (place.get("element") for place in earlier.get("places", {}).values())
            if (
                was_ours
                and element["key"] not in reached
                and any(each["hazard"] == hazard["key"] for each in element["exposures"])
            ):
                self.consequences[REMOVED].append(f"{hazard['name']} at {element['name']}")
                self._spoil(draft, {f"elements.{element['key']}.exposures.{hazard['key']}"})
                edits.set_reach(element, hazard["key"], False)

    def _spoil(self, draft: DraftData, addresses: set[str]) -> None:
        for option in (each for each in draft.get("options", ()) if addresses.intersection(edits.pointed_at(each))):
            self.consequences[SPOILED] = [*dict.fromkeys([*self.consequences[SPOILED], option["name"]])]

    def _remove(self, draft: DraftData, gone: list[JsonObject]) -> None:
        addresses = {f"hazards.{hazard['key']}" for hazard in gone}
        addresses |= {f"elements.{e['key']}.exposures.{hazard['key']}" for e in draft["elements"] for hazard in gone}
        self._spoil(draft, addresses)
        for hazard in gone:
            self.tally["removed"] += 1
            self.consequences[REMOVED].append(hazard["name"])
            edits.remove(draft, Node(f"hazards.{hazard['key']}", Hazard, hazard, Outline(draft).root, "hazards"))

    def carry_out(self, draft: DraftData) -> None:
        used, rows, made = self.plan.used, self.plan.rows(), dict[str, JsonObject]()
        earlier = draft.get("terrain", {}).get(run := used["origin"]["run"], {})
        before = self._made_before(draft, recorded := earlier.get("made", {}))
        if not (rows or before):
            raise Refused("Nothing of this run reaches the places chosen, so there is no hazard to add.")
        wanted, known = {row.cell for row in rows}, {each["cell"] for each in recorded.values()}
        self._remove(draft, [hazard for cell in before if cell not in wanted for hazard, _ in before[cell]])
        for row in rows:
            if row.cell in known and row.cell not in before:
                self.consequences[BACK].append(row.hazard["name"])
                if self.leaving_out:
                    made |= {key: each for key, each in recorded.items() if each["cell"] == row.cell}
                    continue
            self.tally["updated" if row.cell in before else "added"] += len(before.get(row.cell, [row]))
            for hazard, wrote in before.get(row.cell) or [(self._add(draft, row), {})]:
                made[hazard["key"]] = {"cell": row.cell, "wrote": self._write(draft, row, hazard, wrote)}
                self._withdraw(draft, row, hazard, earlier)
        for place in (each for each in used["places"].values() if each.get("element") == NEW):
            del place["element"]
        draft.setdefault("terrain", {})[run] = used | {"made": made}


def runs_in_use(document: Mapping[str, Any]) -> dict[str, JsonObject]:
    """The recorded runs that still have a hazard."""
    if not (recorded := document.get("terrain")):
        return {}
    present, named = set(edits.keys(document["hazards"])), set(_runs_named(document))
    return {key: run for key, run in recorded.items() if key in named or present.intersection(run.get("made", ()))}


def _runs_named(document: Mapping[str, Any]) -> Iterator[str]:
    for hazard in document["hazards"]:
        if held := _evidence(hazard.get("annual_probability")):
            yield held["origin"]["run"]


def departures(outline: Outline) -> Iterator[tuple[str, str, str]]:
    """Where a document does not follow a run that it uses: a code, an address and a message."""
    nodes = outline.nodes
    for run in runs_in_use(outline.root.data).values():
        name, gone = f"the terrain run “{run['origin']['name']}”", 0
        for key, made in run.get("made", {}).items():
            gone += f"hazards.{key}" not in nodes
            for slot, wrote in made["wrote"].items():
                place, _, field = slot.rpartition(".")
                element = run["places"].get(place, {}).get("element")
                holder = f"elements.{element}.exposures.{key}" if place else f"hazards.{key}"
                if holder in nodes and _is_typed(nodes[holder].data.get(field), wrote):
                    yield "terrain_typed_over", f"{holder}.{field}", f"This replaces the value from {name}."
        if gone:
            yield (
                "terrain_left_out",
                "terrain",
                f"{gone} of the hazards from {name} {'are' if gone > 1 else 'is'} removed.",
            )
        for place in (each for each in run["places"].values() if f"elements.{each.get('element')}" not in nodes):
            if any(part.get(found) for part in place["parts"] for found in _REACHED):
                yield "terrain_left_out", "terrain", f"“{place['name']}” is left out, though {name} reaches it."
