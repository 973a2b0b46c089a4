"""The grid's buttons, for a browser without JavaScript. They change the form, and nothing is saved until Save."""

from contextlib import suppress

from assessments.engine.working.notation import parse_amount
from assessments.web.forms.typed import AnswerError

from .tables import Row, Table
from .trial import Trial


def carry_out(trial: Trial, command: str) -> None:
    """`command` is a table's name, a verb and perhaps a column, with colons between them."""
    form = trial.form
    name, verb, field = [*command.split(":"), "", ""][:3]
    if verb == "basis":
        if not form.shared_basis:
            raise AnswerError(None, "Type the basis first")
        form.share_basis()
    for table in (each for each in form.tables if name == each.NAME):
        rows = form.rows[name]
        ticked = [row for row in rows if row.ticked and not table.is_fixed(row.id)]
        if verb in ("duplicate", "delete") and not ticked:
            raise AnswerError(None, "Tick the rows first")
        if verb == "add":
            form.add_rows(name, [Row("") for _ in range(5)])
        elif verb == "sort":
            ordered = sorted(rows, key=lambda row: _order(trial, table, row, field))
            rows[:] = ordered[::-1] if ordered == rows else ordered
        for row in ticked:
            if verb == "duplicate":
                cells = row.cells | {"name": row.cells["name"] and f"{row.cells['name']} (copy)"}
                form.add_rows(name, [Row("", cells, dict(row.was), row.copy_of if row.is_new else row.id)], row)
            elif verb == "delete":
                row.removed = not row.removed
            row.ticked = verb not in ("duplicate", "delete")


def _order(trial: Trial, table: Table, row: Row, field: str) -> tuple[bool, float, str]:
    if field == "risk":
        return False, -trial.risks.get(row.id, {}).get("value", 0), ""
    parts = table.stored.get(row.id)
    text = row.cells.get(field) or (table.shown(row.id, parts).get(field, ("", ""))[1] if parts else "")
    unit = next((column.unit for column in table.columns if column.field == field), "")
    with suppress(ValueError):
        return False, parse_amount(text, unit), ""
    return True, 0, text.casefold()
