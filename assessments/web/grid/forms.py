"""The grid as one form. A row that is not sent, and a cell that is sent as it was drawn, change nothing."""

import json
from dataclasses import dataclass, replace
from itertools import count

from django.http import QueryDict

from assessments.drafts.data import DraftData
from assessments.engine import JsonObject
from assessments.engine.document.validation import MOST
from assessments.engine.questions import BASIS
from assessments.errors import Refused
from assessments.web.forms.typed import AnswerError, text_in

from . import bases
from .columns import NEW_LINE, Column
from .hazards import HazardTable
from .people import PeopleTable
from .tables import NEW, Note, Row, Table

MOST_ROWS = 3 * MOST["hazards"]  # a full grid, deleted and pasted again


def tables_of(data: DraftData, key: str) -> list[Table]:
    """Those of the element with that key; or, with no key, the hazards alone."""
    element = next((each for each in data["elements"] if each["key"] == key), {})
    if key and not element:
        raise Refused("This element was removed a moment ago, in another tab or by a colleague.")
    return [*([PeopleTable(data, element)] if element else []), HazardTable(data, element)]


def field_name(table: str, row: str, cell: str) -> str:
    return f"{table}:{row}:{cell}"


@dataclass
class Applied:
    """What came of making a grid's edits to a draft."""

    tables: list[Table]  # of the draft as it then is
    notes: dict[str, Note]  # by the name of the cell's field
    ids: dict[str, dict[str, str]]  # for each table, the row that each part came from, by its key
    conflict: bool

    @property
    def errors(self) -> dict[str, Note]:
        return {name: note for name, note in self.notes.items() if note.level == "error"}


class GridForm:
    def __init__(self, data: DraftData, element: str, posted: QueryDict | None) -> None:
        self.element, self.posted, self.tables = element, posted or QueryDict(), tables_of(data, element)
        self.rows = {table.NAME: self._sent(table) if posted else self._stored(table) for table in self.tables}
        self.inputs = [column for column in self.tables[-1].columns if column.is_input]
        self.shared_basis = str(self.posted.get("shared_basis", "")).strip()  # typed, and not yet in any row

    @staticmethod
    def _stored(table: Table) -> list[Row]:
        cells = {key: _texts(table, key) for key in table.stored}
        return [Row(key, texts, dict(texts)) for key, texts in cells.items()]

    def _sent(self, table: Table) -> list[Row]:
        ids = dict.fromkeys(self.posted.getlist(f"{table.NAME}:rows"))
        if len(ids) > MOST_ROWS:
            raise Refused(f"The grid has {len(ids):,} rows; the limit is {MOST['hazards']} hazards.")
        return [self._row(table, id) for id in ids]

    def _row(self, table: Table, id: str) -> Row:
        def sent(cell: str, otherwise: str = "") -> str:
            return str(self.posted.get(field_name(table.NAME, id, cell), otherwise)).strip()

        was = _drawn(sent("drawn_token"))
        cells = {column.field: sent(column.field, was.get(column.field, "")) for column in table.columns_for(id)}
        removed = bool(sent("removed_token")) and not table.is_fixed(id)
        return Row(id, cells, was, sent("copy_token") if id.startswith(NEW) else "", removed, bool(sent("ticked")))

    def column_basis(self, column: Column) -> tuple[str, str]:
        """As it was drawn, and as it is now."""
        name = f"basis:{column.field}"
        if name not in self.posted:
            return (stored := bases.basis_of(self.tables[-1], column)), stored
        was, now = (str(self.posted.get(each, "")).replace("\r\n", "\n").strip() for each in (f"{name}_token", name))
        return was, now

    def share_basis(self) -> None:
        """Move it from its box into the ticked hazards. Raises AnswerError if there are none."""
        ticked = [row for row in self.rows["hazards"] if row.ticked and (row.is_edited or not row.is_new)]
        if not ticked:
            raise AnswerError(
                None, "No row is ticked for the basis under “For the ticked rows”: tick some, or clear it"
            )
        for row in ticked:
            row.cells["basis"], row.ticked = NEW_LINE.join(self.shared_basis.splitlines()), False
        self.shared_basis = ""

    def add_rows(self, table: str, rows: list[Row], after: Row | None = None) -> None:
        held = self.rows[table]
        taken = {row.id for row in held}
        ids = (id for number in count(1) if (id := f"{NEW}{number}") not in taken)
        place = held.index(after) + 1 if after else len(held)
        held[place:place] = [replace(row, id=next(ids)) for row in rows]

    def apply(self, data: DraftData) -> Applied:
        """Change the draft, as far as the cells can be taken. It can be done again, on a later draft."""
        notes, ids, conflict = dict[str, Note](), {}, False
        for table in tables_of(data, self.element):
            rows = [_rebased(table, row) for row in self.rows[table.NAME] if row.is_edited]
            clashes, conflict = dict(table.notes), conflict or bool(table.notes)
            table.apply(rows)
            notes |= {field_name(table.NAME, *place): note for place, note in (table.notes | clashes).items()}
            ids[table.NAME] = {key: id for id, key in table.keys.items()}
        tables = tables_of(data, self.element)
        for column in self.inputs if any(name.startswith("basis:") for name in self.posted) else ():
            was, now = self.column_basis(column)
            try:
                basis = text_in({"basis": now}, "basis", BASIS)
            except AnswerError as fault:
                notes[f"basis:{column.field}"] = Note("error", fault.message)
                continue
            if was or basis:
                added = {key for key, id in ids["hazards"].items() if id.startswith(NEW)}
                bases.cover(tables[-1], column, was, basis, added if was == basis else None)
        return Applied(tables, notes, ids, conflict)

    def catch_up(self) -> None:
        """Take in what others have saved, so that the form shows it, and saving it again replaces theirs."""
        for table in self.tables:
            rows, stored = self.rows[table.NAME], table.stored
            for row in [row for row in rows if not row.is_new]:
                if row.id in stored:
                    now = _texts(table, row.id)
                    row.cells, row.was = now | row.changed, now
                    continue
                if row.changed and not row.removed:
                    self.add_rows(table.NAME, [Row("", row.cells)], row)
                rows.remove(row)
            present = {row.id for row in rows}
            rows += [row for row in self._stored(table) if row.id not in present]


def _texts(table: Table, key: str) -> dict[str, str]:
    return {name: text for name, (text, _) in table.shown(key, table.stored[key]).items()}


def _drawn(token: str) -> dict[str, str]:
    try:
        drawn: JsonObject = json.loads(token or "{}")
        return {name: text for name, text in drawn.items() if isinstance(text, str)}
    except (ValueError, AttributeError, RecursionError):
        return {}


def _rebased(table: Table, row: Row) -> Row:
    """The row's edits, over what is stored now. A cell that someone else has changed too is refused."""
    if row.is_new:
        return row if row.copy_of in table.stored else replace(row, was={}, copy_of="")
    if row.id not in table.stored:
        if not row.removed:
            table.refuse(row, "name", "Someone removed this row after you opened the grid. Save again to add it anew")
        return Row(row.id)
    now, changed = _texts(table, row.id), row.changed
    for name in now if row.removed else changed:
        if now[name] not in (row.was.get(name, ""), changed.get(name)):
            theirs = f"changed this to “{now[name][:200]}”" if now[name] else "cleared this"
            remedy = "delete the row" if row.removed else "replace theirs with yours"
            table.refuse(row, name, f"Someone {theirs} after you opened the grid. Save again to {remedy}")
    return replace(row, cells=now | changed, was=now)
