"""What a table of the grid has in common with the other: rows as they were sent, and notes on their cells."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.questions import Number
from assessments.web.forms.typed import AnswerError, understood

from .columns import Column

NEW = "new."  # begins the id of a row that is not stored. A stored row's id is its key, which has no full stop
Parts = dict[str, JsonObject]


class Note(NamedTuple):
    level: str  # an `error` stops the save; `needed`, `caution` and `echo` do not
    message: str


@dataclass
class Row:
    id: str
    cells: dict[str, str] = field(default_factory=dict)
    was: dict[str, str] = field(default_factory=dict)  # the cells as they were drawn
    copy_of: str = ""
    removed: bool = False
    ticked: bool = False

    @property
    def is_new(self) -> bool:
        return self.id.startswith(NEW)

    @property
    def changed(self) -> dict[str, str]:
        return {name: text for name, text in self.cells.items() if text != self.was.get(name, "")}

    @property
    def is_edited(self) -> bool:
        if self.is_new:
            return not self.removed and bool(self.copy_of or self.changed)
        return self.removed or bool(self.changed)


class Table:
    """Of one draft, which `apply` changes in place."""

    NAME: ClassVar[str]
    NOUN: ClassVar[str]
    columns: list[Column]

    def __init__(self, data: DraftData, element: JsonObject) -> None:
        self.data, self.element = data, element
        self.notes: dict[tuple[str, str], Note] = {}  # by row id and field
        self.keys: dict[str, str] = {}  # of the parts that new rows became

    @property
    def stored(self) -> dict[str, Parts]:
        """Each row's parts, by its id."""
        raise NotImplementedError

    def addresses(self, key: str) -> dict[str, str]:
        """Of a row's parts."""
        raise NotImplementedError

    def apply(self, rows: list[Row]) -> None:
        """Make the edits, with a note on each cell that cannot be taken."""
        raise NotImplementedError

    def columns_for(self, key: str) -> list[Column]:
        return self.columns

    def shown(self, key: str, parts: Parts) -> dict[str, tuple[str, str]]:
        """Each cell's text and hint."""
        return {column.field: column.shown(parts[column.holder]) for column in self.columns_for(key)}

    @property
    def takes_rows(self) -> bool:
        return True

    def is_fixed(self, key: str) -> bool:
        """Whether a row can be neither copied nor removed."""
        return False

    def suggested_names(self) -> list[str]:
        return []

    def refuse(self, row: Row, name: str, message: str) -> None:
        self.notes[row.id, name] = Note("error", message)

    def answers(self, row: Row, parts: Parts | None = None) -> dict[Column, Any]:
        """The changed cells as the document holds them. `parts` are those that the row has now."""
        found, changed, shown = {}, row.changed, self.shown(row.copy_of or row.id, parts) if parts else {}
        for column in self.columns_for(row.id):
            text = changed.get(column.field)
            if text is None or (text and shown.get(column.field) == ("", text)):  # a hint, copied and pasted back
                continue
            try:
                found[column] = answer = column.read(text)
            except AnswerError as fault:
                self.refuse(row, column.field, fault.message)
                continue
            stated = parts and parts[column.holder].get(column.field)
            if text and isinstance(stated, dict) and not stated.keys() & {"value", "hours_per_day"}:
                self.notes[row.id, column.field] = Note(
                    "caution", f"This replaces: {column.more({column.field: stated})}."
                )
            elif answer is not None and isinstance(column.question, Number):
                self.notes[row.id, column.field] = Note("echo", f"= {understood(answer, column.question)}")
        return found


def write(answers: dict[Column, Any], holder: str, part: JsonObject) -> JsonObject:
    for column, answer in answers.items():
        if column.holder == holder:
            column.write(part, answer)
    return part
