"""A row for the individual most at risk at an element, and one for each subgroup."""

from collections import Counter
from typing import Any

from assessments.drafts import edits
from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.document.outline import Node
from assessments.engine.lazy import cached_property
from assessments.engine.methods import METHODS
from assessments.engine.questions import children, questions

from .columns import Column, columns_of
from .tables import Note, Parts, Row, Table, write

INDIVIDUAL = "the.individual"


class PeopleTable(Table):
    NAME, NOUN = "people", "subgroup"

    def __init__(self, data: DraftData, element: JsonObject) -> None:
        super().__init__(data, element)
        self.method = METHODS[element["method"]]
        self._individual, self._subgroup = self._columns("individual"), self._columns("subgroups")
        every = {column.field: column for column in (*self._subgroup, *self._individual)}
        every |= {column.field: column for column in self._subgroup}
        self.columns = sorted(every.values(), key=lambda column: column.field == "basis")

    def _columns(self, field: str) -> list[Column]:
        part = children(self.method).get(field)
        return [*columns_of("person", part), Column("person", "basis", questions(part)["basis"])] if part else []

    @property
    def takes_rows(self) -> bool:
        return bool(self._subgroup)

    def columns_for(self, key: str) -> list[Column]:
        return self._individual if key == INDIVIDUAL else self._subgroup

    def is_fixed(self, key: str) -> bool:
        return key == INDIVIDUAL

    @cached_property
    def stored(self) -> dict[str, Parts]:
        groups = {group["key"]: {"person": group} for group in self.element.get("subgroups", ())}
        return {INDIVIDUAL: {"person": self.element["individual"]}, **groups}

    def addresses(self, key: str) -> dict[str, str]:
        return {"person": f"elements.{self.element['key']}.{'individual' if key == INDIVIDUAL else f'subgroups.{key}'}"}

    @property
    def _elsewhere(self) -> list[JsonObject]:
        return [each for each in self.data["elements"] if each is not self.element and "key" in each["individual"]]

    def suggested_names(self) -> list[str]:
        return list(dict.fromkeys(each["individual"]["name"] for each in self._elsewhere))

    @property
    def also_at(self) -> list[str]:
        key = self.element["individual"].get("key")
        return [each["name"] for each in self._elsewhere if each["individual"]["key"] == key]

    def _node(self, group: JsonObject) -> Node:
        element = Node(f"elements.{self.element['key']}", self.method, self.element)
        return Node(
            self.addresses(group["key"])["person"], children(self.method)["subgroups"], group, element, "subgroups"
        )

    def apply(self, rows: list[Row]) -> None:
        stored, edited = self.stored, [row for row in rows if row.is_edited]
        sources = {row.id: stored.get(row.copy_of) for row in edited if row.copy_of != INDIVIDUAL}
        copies = {id: self._copy(parts["person"]) for id, parts in sources.items() if parts}
        done = []
        for row in edited:
            parts = copies.get(row.id) or stored.get(row.id)
            if row.id == INDIVIDUAL:
                self._change_individual(row)
            elif row.removed:
                edits.remove(self.data, self._node(stored[row.id]["person"]))
            elif self.takes_rows:
                group = write(self.answers(row, parts), "person", parts["person"] if parts else {})
                group.setdefault("name", "Everyone exposed")
                done.append((row, group if parts else edits.add_subgroup(self.data, self.element, group)))
        names = Counter(group["name"].casefold() for group in self.element.get("subgroups", ()))
        for row, group in done:
            self.keys[row.id] = group["key"]
            if names[group["name"].casefold()] > 1 and (row.is_new or "name" in row.changed):
                self.refuse(
                    row,
                    "name",
                    f"Another subgroup is already called “{group['name']}”: give this one a name of its own",
                )

    def answers(self, row: Row, parts: Parts | None = None) -> dict[Column, Any]:
        answers = super().answers(row, parts)
        given = {column.field: column for column, answer in answers.items() if answer is not None}
        for column in given.values():
            if column.within in given:
                self.refuse(row, column.within, "Give the time as hours and days, or as a share of the year, not both")
        return answers

    def _copy(self, group: JsonObject) -> Parts:
        edits.duplicate(self.data, self._node(group))
        self.element["subgroups"][-1]["name"] = group["name"]
        return {"person": self.element["subgroups"][-1]}

    def _change_individual(self, row: Row) -> None:
        """Named as the individual at another element, this is the same person: the cautious reading."""
        person = write(self.answers(row, self.stored[INDIVIDUAL]), "person", self.element["individual"])
        if "name" not in person and self._elsewhere:
            self.refuse(row, "name", "Name this person. Under the same name as at another element, their risks combine")
        name = person.setdefault("name", "Individual most at risk").casefold()
        known = (each["individual"] for each in self._elsewhere)
        same_as = next((other["key"] for other in known if other["name"].casefold() == name), "")
        if "key" not in person or (same_as and "name" in row.changed):
            edits.identify_individual(self.data, self.element, same_as)
        elif "name" in row.changed and self.also_at:
            self.notes[row.id, "name"] = Note("caution", "This is still the same person. Their page can change that.")
