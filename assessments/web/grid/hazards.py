"""A row for each hazard at one element; or, with no element, for each hazard."""

from collections import Counter
from typing import Any

from assessments.drafts import edits, implied, twins
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.document.outline import Node, Outline
from assessments.engine.document.sections import implied_sections
from assessments.engine.document.sizes import diameter_of, sizes_of
from assessments.engine.lazy import cached_property
from assessments.engine.methods import METHODS
from assessments.engine.methods.hazard import Hazard
from assessments.engine.questions import children
from assessments.engine.working.notation import typed

from .columns import Column, columns_of
from .tables import Parts, Row, Table, write

_LEADING = ("name", "section", "chainage_from_m", "chainage_to_m", "kind", "size_m", "annual_probability")
_NAMING = {"name", "section", "kind", "size_m"}


class HazardTable(Table):
    NAME, NOUN = "hazards", "hazard"

    def __init__(self, data: DraftData, element: JsonObject) -> None:
        super().__init__(data, element)
        exposure = children(METHODS[element["method"]])["exposures"] if element else None
        self.columns = [
            *columns_of("hazard", Hazard, _LEADING),
            *(columns_of("exposure", exposure) if exposure else ()),
            *columns_of("exposure" if exposure else "hazard", exposure or Hazard, ["basis"]),
            *columns_of("hazard", Hazard, ["description"]),
        ]
        self._sizes, self._sections = sizes_of(data), implied_sections(data)

    @cached_property
    def stored(self) -> dict[str, Parts]:
        if not self.element:
            return {hazard["key"]: {"hazard": hazard} for hazard in self.data["hazards"]}
        here = {exposure["hazard"]: exposure for exposure in self.element["exposures"]}
        return {h["key"]: {"hazard": h, "exposure": here[h["key"]]} for h in self.data["hazards"] if h["key"] in here}

    def addresses(self, key: str) -> dict[str, str]:
        exposure = {"exposure": f"elements.{self.element['key']}.exposures.{key}"} if self.element else {}
        return {"hazard": f"hazards.{key}", **exposure}

    def suggested_names(self) -> list[str]:
        return [hazard["name"] for hazard in self.data["hazards"] if hazard["key"] not in self.stored]

    def _usual_name(self, hazard: JsonObject, key: str) -> str:
        section = hazard.get("section") or self._sections.get(key, "")
        return implied.name_for(section, hazard.get("kind"), hazard.get("size_m") or self._sizes.get(key))

    def shown(self, key: str, parts: Parts) -> dict[str, tuple[str, str]]:
        """What follows from another cell is a hint: a cell that has text never changes of itself."""
        cells, hazard, exposure = super().shown(key, parts), parts["hazard"], parts.get("exposure", {})
        following = ["name"] if hazard["name"] == self._usual_name(hazard, key) else []
        if "section" not in hazard:
            cells["section"] = self._sections.get(key, ""), ""
        if size := self._sizes.get(key):
            cells["size_m"] = typed(size), ""
            following += ["length_m"] if diameter_of(exposure) == size else []
        following += ["impact"] if hazard.get("kind") == exposure.get("impact") == "rockfall" else []
        return cells | {name: ("", cells[name][0]) for name in following}

    def apply(self, rows: list[Row]) -> None:
        stored, edited = self.stored, [row for row in rows if row.is_edited]
        if any(row.is_new or row.removed or row.changed.keys() & {"name", "section"} for row in edited):
            self._state_sections()
        triggers = self.data.get("triggers", [])
        before = {"triggers": triggers, "hazards": [*map(dict, self.data["hazards"] if triggers else ())]}
        # Copies come first, since each is of its row as that was drawn.
        copies = {row.id: self._copy(stored[row.copy_of]) for row in edited if row.copy_of in stored}
        self._remove([row.id for row in edited if row.removed])
        done = [
            (row, self._change(row, parts) if (parts := copies.get(row.id) or stored.get(row.id)) else self._add(row))
            for row in edited
            if not row.removed
        ]
        twins.follow_names(before, self.data)
        names = Counter(hazard["name"].casefold() for hazard in self.data["hazards"])
        for row, hazard in done:
            self.keys[row.id] = hazard["key"]
            if names[hazard["name"].casefold()] > 1 and (row.is_new or row.changed.keys() & _NAMING):
                remedy = "give this one a name of its own" if row.cells["name"] else "change its section, size or name"
                self.refuse(row, "name", f"Another hazard is already called “{hazard['name']}”: {remedy}")

    def _state_sections(self) -> None:
        """Those that were read from the names, which a new name or section could otherwise undo."""
        for hazard in self.data["hazards"]:
            if hazard["key"] in self._sections:
                hazard.setdefault("section", self._sections[hazard["key"]])

    def _node(self, hazard: JsonObject) -> Node:
        return Node(f"hazards.{hazard['key']}", Hazard, hazard, Outline(self.data).root, "hazards")

    def _copy(self, parts: Parts) -> Parts:
        original = parts["hazard"]
        edits.duplicate(self.data, self._node(original))
        twin = self.data["hazards"].pop() | {"name": original["name"]}
        self.data["hazards"].insert(self.data["hazards"].index(original) + 1, twin)
        if size := self._sizes.get(original["key"]):
            self._sizes[twin["key"]] = size
        return {"hazard": twin, **({"exposure": self.element["exposures"][-1]} if self.element else {})}

    def _remove(self, keys: list[str]) -> None:
        """A hazard that reaches another element stays there."""
        others = (each for each in self.data["elements"] if self.element and each is not self.element)
        elsewhere = {exposure["hazard"] for each in others for exposure in each["exposures"]} if keys else set()
        for key in keys:
            if key in elsewhere:
                edits.set_reach(self.element, key, False)
            else:
                edits.remove(self.data, self._node(self.stored[key]["hazard"]))

    def _change(self, row: Row, parts: Parts) -> JsonObject:
        hazard, answers = parts["hazard"], self.answers(row, parts)
        key, fields = hazard["key"], {column.field for column in answers}
        kind, size, was_usual = (
            hazard.get("kind"),
            self._sizes.get(key),
            hazard["name"] == self._usual_name(hazard, key),
        )
        if size and "length_m" in fields:
            hazard.setdefault("size_m", size)  # or it would follow the length
        write(answers, "hazard", hazard)
        if "section" in fields:
            self._sections.pop(key, None)
        if "name" not in hazard or (was_usual and "name" not in fields):
            hazard["name"] = self._usual_name(hazard, key)
        if fields & {"kind", "size_m"}:
            implied.follow(self.data, hazard, kind, size)
        self._answer_exposure(parts, answers)
        return hazard

    def _answer_exposure(self, parts: Parts, answers: dict[Column, Any]) -> None:
        if "exposure" not in parts:
            return
        hazard, exposure = parts["hazard"], parts["exposure"]
        shared = hazard.get("basis") in (None, exposure.get("basis"))
        implied.fill(hazard, self.element, write(answers, "exposure", exposure))
        for column, basis in answers.items():
            if column.field == "basis" and shared:  # a row's basis covers the row
                column.write(hazard, basis)

    def _add(self, row: Row) -> JsonObject:
        answers = self.answers(row)
        given = write(answers, "hazard", {})
        given.setdefault("name", self._usual_name(given, ""))
        if not self.element:
            return edits.add_hazard(self.data, given)
        taken = {*self.stored, *self.keys.values()}
        named = (each for each in self.data["hazards"] if each["name"].casefold() == given["name"].casefold())
        if known := next((each for each in named if each["key"] not in taken), None):
            self._must_agree(row, known, answers)
        hazard = known or edits.add(self.data, "hazards", given, edits.reserved(self.data, "hazards"))
        self.keys[row.id] = hazard["key"]
        edits.set_reach(self.element, hazard["key"], True)
        self._answer_exposure({"hazard": hazard, "exposure": self.element["exposures"][-1]}, answers)
        return hazard

    def _must_agree(self, row: Row, hazard: JsonObject, answers: dict[Column, Any]) -> None:
        """A new row that names a hazard of another element brings it here, and does not change it."""
        shown = {c.field: "".join(c.shown(hazard)) for c in answers if c.holder == "hazard" and c.field != "name"}
        for column, answer in answers.items():
            if shown.get(column.field) and column.read(shown[column.field]) != answer:
                message = (
                    f"“{hazard['name']}” already has {shown[column.field][:80]} here. Leave this blank, or name another"
                )
                self.refuse(row, column.field, message)
            elif shown.get(column.field) == "":
                column.write(hazard, answer)
