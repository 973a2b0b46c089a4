"""The grid's buttons, for a browser without JavaScript. They change the form, and nothing is saved until Save."""

from contextlib import suppress

from assessments.engine.working.notation import parse_number
from assessments.web.forms.controls import AnswerError

from .columns import NEW_LINE
from .tables import Row, Table
from .trial import Trial


def carry_out(trial: Trial, command: str) -> None:
    """`command` is a table's name, a verb and perhaps a column, with colons between them."""
    form = trial.form
    name, verb, field = [*command.split(":"), "", ""][:3]
    for table in (each for each in form.tables if name == each.NAME):
        rows = form.rows[name]
        ticked = [row for row in rows if row.ticked and not table.is_fixed(row.id)]
        if verb in ("duplicate", "delete", "basis") and not ticked:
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
            elif verb == "basis":
                row.cells["basis"] = NEW_LINE.join(str(form.posted.get("shared_basis", "")).strip().splitlines())
            row.ticked = verb not in ("duplicate", "delete", "basis")


def _order(trial: Trial, table: Table, row: Row, field: str) -> tuple[bool, float, str]:
    if field == "risk":
        return False, -trial.risks.get(row.id, {}).get("value", 0), ""
    parts = table.stored.get(row.id)
    text = row.cells.get(field) or (table.shown(row.id, parts).get(field, ("", ""))[1] if parts else "")
    with suppress(ValueError):
        return False, parse_number(text), ""
    return True, 0, text.casefold()
