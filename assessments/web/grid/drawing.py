"""A grid's tables as its template takes them."""

import json
import re
from collections import Counter

from django.forms.utils import flatatt

from assessments.engine import JsonObject
from assessments.engine.working.notation import listed

from .columns import Column
from .forms import GridForm, field_name
from .people import INDIVIDUAL, PeopleTable
from .tables import NEW, Parts, Row, Table
from .trial import Trial

SPARE_ROWS = {"people": 1, "hazards": 3}
_WIDTHS = {"amount": 3.5, "rate": 5, "impact-cell": 7}  # rem


def drawn(form: GridForm, trial: Trial, comments: Counter[str], wanted: str) -> list[JsonObject]:
    """`comments` counts the open threads at each part. Hazards that lack the phrases `wanted` are hidden."""
    return [_Drawing(form, trial, table, comments).table(wanted) for table in form.tables]


def _phrases(wanted: str) -> list[re.Pattern[str]]:
    """A row needs every part between commas or “and”, and any one of a part's phrases between “or”."""
    parts = re.split(",? and |, ", wanted[:200].casefold().replace(", or ", " or "))
    either = ("|".join(map(_whole, filter(None, map(str.strip, part.split(" or "))))) for part in parts)
    return [re.compile(pattern) for pattern in either if pattern]


def _whole(phrase: str) -> str:
    """“Section 1” finds neither Section 12 nor a 1 m rock."""
    return rf"(?<![\d.]){re.escape(phrase)}" + r"(?![\d.])" * phrase[-1].isdigit()


def _width(column: Column, table: str) -> str:
    """Rows are laid out apart, so no column can take its width from its cells."""
    if column.style == "long":
        return "24rem" if table == "people" else "minmax(9rem, 1fr)"
    longest = max(map(len, f"{column.heading} {column.unit}".split()))
    least = _WIDTHS["rate"] if column.field.endswith("probability") else _WIDTHS.get(column.style, 6)
    rem = max(least, 0.9 + 0.4 * longest, min(len(column.heading) / 3.5, 6))
    return f"{round(rem * 8) / 8}rem"  # whole pixels, or lines between cells go missing


class _Drawing:
    def __init__(self, form: GridForm, trial: Trial, table: Table, comments: Counter[str]) -> None:
        self.trial, self.of, self.comments = trial, table, comments
        self.rows = form.rows[table.NAME]
        spare = sum(row.is_new and not row.is_edited and not row.removed for row in self.rows)
        form.add_rows(table.NAME, [Row("") for _ in range(SPARE_ROWS[table.NAME] * table.takes_rows - spare)])
        self.hints = trial.hints(table, {row.id for row in self.rows})

    def table(self, wanted: str) -> JsonObject:
        table, words = self.of, _phrases(wanted) if self.of.NAME == "hazards" else []
        rows = [self._row(row, number, words) for number, row in enumerate(self.rows, 1)]
        return {
            "name": table.NAME,
            "noun": table.NOUN,
            "columns": table.columns,
            "widths": " ".join(_width(column, table.NAME) for column in table.columns[1:]),  # after the name
            "rows": rows,
            "blank": self._row(Row(f"{NEW}0"), 0, []) if table.takes_rows else None,
            "names": table.suggested_names(),
            "in_words": listed([row.cells["name"] for row in self.rows if row.cells.get("name")], 6),
            "needs_attention": self._needs_attention(),
            "has_risks": table.NAME == "hazards" and bool(table.element),
            "also_at": listed(table.also_at) if isinstance(table, PeopleTable) else "",
        }

    def _needs_attention(self) -> bool:
        """Finished people are folded away above a long list of hazards."""
        trial, table = self.trial, self.of
        noted = any(name.startswith(table.NAME) for name in trial.notes) or trial.form.posted.get("do", "").startswith(
            table.NAME
        )
        lacking = any(problem.address.endswith(".subgroups") for problem in trial.draft.problems)
        return noted or lacking or any(row.is_edited for row in self.rows) or len(trial.form.rows["hazards"]) < 10

    def _row(self, row: Row, number: int, words: list[re.Pattern[str]]) -> JsonObject:
        table, hints = self.of, self.hints.get(row.id, {})
        parts, own = (
            table.stored.get(row.copy_of or row.id),
            {column.field: column for column in table.columns_for(row.id)},
        )
        if row.removed and parts:
            hints = {name: hint for name, (_, hint) in table.shown(row.id, parts).items()}
        cells = [
            self._cell(row, own[column.field], hints.get(column.field, ""), parts) if column.field in own else None
            for column in table.columns
        ]
        text = "\n".join(row.cells.get(name) or hints.get(name, "") for name in own).casefold() if words else ""
        hidden = not row.is_new and not all(phrase.search(text) for phrase in words)
        return {
            "id": row.id,
            "prefix": field_name(table.NAME, row.id, ""),
            "number": number,
            "cells": cells,
            "drawn": json.dumps({name: text for name, text in row.was.items() if text}, ensure_ascii=False),
            "copy_of": row.copy_of,
            "removed": row.removed,
            "ticked": row.ticked and not hidden,
            "fixed": table.is_fixed(row.id),
            "hidden": hidden,
            "risk": self.trial.risks.get(row.id) if table.NAME == "hazards" else None,
            "pages": [
                {"holder": holder, "label": _PAGES[holder], "comments": self.comments[address]}
                for holder, address in table.addresses(row.id).items()
            ],
        }

    def _cell(self, row: Row, column: Column, hint: str, parts: Parts | None) -> JsonObject:
        table, name = self.of.NAME, field_name(self.of.NAME, row.id, column.field)
        note, more = self.trial.notes.get(name), column.more(parts[column.holder]) if parts else ""
        suggests = column.choices or (
            column.field == "name" and (row.id == INDIVIDUAL or (row.is_new and table == "hazards"))
        )
        attributes = {
            "name": name,
            "id": name,
            "value": row.cells.get(column.field, ""),
            "placeholder": hint
            or ("Individual most at risk" if (row.id, column.field) == (INDIVIDUAL, "name") else ""),
            "list": f"{table}-{column.field}-list" if suggests else "",
            "aria-labelledby": f"{table}-{column.field} {field_name(table, row.id, 'row')}",
            "aria-describedby": f"{name}:note" if note else "",
            "aria-invalid": "true" if note and note.level == "error" else "",
            "data-more": more,
            # The individual's question can differ from the subgroups', which heads the column.
            "data-help": f"{column.question.label.rstrip('?')}. {column.question.help}" if row.id == INDIVIDUAL else "",
        }
        style = f"{column.style} {note.level if note else ''} {'more' if more else ''}"
        given = {attribute: value for attribute, value in attributes.items() if value}
        return {"name": name, "note": note, "style": " ".join(style.split()), "attributes": flatatt(given)}


_PAGES = {"hazard": "Hazard", "exposure": "Impact", "person": "Open"}
