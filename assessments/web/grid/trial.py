"""A grid's edits tried on a copy of the draft: what is wrong with each cell, and each row's risk."""

from collections.abc import Iterator
from typing import Any

from django.http import QueryDict

from assessments.drafts import edits
from assessments.drafts.draft import Draft
from assessments.drafts.row_risks import narrowed, row_risks
from assessments.engine import Problem
from assessments.engine.document.causes import causes_in, triggered_in
from assessments.engine.lazy import cached_property
from assessments.engine.working.notation import listed, scientific
from assessments.findings.wording import percent
from assessments.web.forms.typed import sentence

from .forms import GridForm, field_name
from .tables import Note, Table

_NOT_YET = ("is required", "needs a value", "needs both hours", "needs at least one")


class Trial:
    def __init__(self, before: Draft, form: GridForm) -> None:
        self.before, self.form = before, form
        self.applied = form.apply(data := edits.copy_of(before.data))
        self.draft = before if data == before.data else Draft(data, before.kept)
        self.notes, self.refusals = dict(self.applied.notes), list[str]()
        for problem in self.draft.problems:
            self._note_problem(problem)
        for warning in () if self.errors else self.draft.implausible():
            if (name := self._cell_at(warning["address"])) and self.notes.get(name, Note("echo", "")).level == "echo":
                self.notes[name] = Note("caution", warning["message"])

    def rows(self, table: Table) -> Iterator[tuple[str, str]]:
        """The id of each row that the draft would have, and its key."""
        return ((self.applied.ids[table.NAME].get(key, key), key) for key in table.stored)

    @cached_property
    def _places(self) -> dict[str, tuple[Table, str, str]]:
        return {
            address: (table, id, holder)
            for table in self.applied.tables
            for id, key in self.rows(table)
            for holder, address in table.addresses(key).items()
        }

    def _cell_at(self, address: str, *, or_row: bool = False) -> str:
        """The name of the cell that holds an address; or, if no column does, of the row's first."""
        steps = address.split(".")
        for depth in (4, 3, 2):
            if place := self._places.get(".".join(steps[:depth])):
                table, id, holder = place
                field = "".join(steps[depth : depth + 1])
                if any((column.holder, column.field) == (holder, field) for column in table.columns_for(id)):
                    return field_name(table.NAME, id, field)
                return field_name(table.NAME, id, "name") if or_row and field != "key" else ""
        return ""

    def _note_problem(self, problem: Problem) -> None:
        outline = self.draft.outline
        if "the limit is" in problem.message or "combinations" in problem.message:
            self.refusals.append(f"That would pass a limit: {problem}.")
        elif name := self._cell_at(problem.address, or_row=True):
            question = outline.question(problem.address)
            message = sentence(question.label if question else outline.describe(problem.address), problem.message)
            if name.endswith(":name") and not problem.address.endswith(".name"):
                message += ", on this row's own page"
            is_gap = problem.message.startswith(_NOT_YET) or problem in self.before.problems
            if self.notes.get(name, Note("", "")).level != "error":
                self.notes[name] = Note("needed" if is_gap else "error", message)

    def label(self, name: str) -> str:
        """Where a cell is, in words."""
        table, id, _ = [*name.split(":"), ""][:3]
        rows = enumerate(self.form.rows.get(table, ()), 1)
        return next((f"{table.capitalize()}, row {number}" for number, row in rows if row.id == id), table.capitalize())

    @property
    def errors(self) -> dict[str, Note]:
        return {name: note for name, note in self.notes.items() if note.level == "error"}

    @property
    def can_be_saved(self) -> bool:
        return not (self.errors or self.refusals)

    @property
    def needed(self) -> int:
        return sum(note.level == "needed" for note in self.notes.values())

    @property
    def awaited(self) -> str:
        """The first thing outside this grid that the verdicts wait for."""
        described = self.draft.outline.describe(self.draft.problems[0].address)
        return {"Elements": "an element at risk", "Hazards": "a hazard"}.get(described, described)

    @property
    def spoiled_options(self) -> list[str]:
        """Those that change an input which these edits remove."""
        broken = {p.address.split(".")[1] for p in self.draft.problems if p.address.startswith("options.")}
        if broken:
            broken -= {p.address.split(".")[1] for p in self.before.problems if p.address.startswith("options.")}
        return [option["name"] for option in self.draft.data.get("options", ()) if option["key"] in broken]

    @cached_property
    def lost_causes(self) -> str:
        """A warning, if these edits type over a triggered P(H) or remove a row that started others."""
        started = {each["key"]: held["by"] for each in self.before.data["hazards"] if (held := triggered_in(each))}
        present = causes_in(self.draft.data) if started else {}
        parted = [each for each in self.draft.data["hazards"] if each["key"] in started and not triggered_in(each)]
        typed = [f"“{each['name']}”" for each in parted if started[each["key"]] in present]
        left = [f"“{each['name']}”" for each in parted if started[each["key"]] not in present]
        keeps = "It keeps its" if len(left) == 1 else "They keep their"
        said = (
            left and f"A deleted row was the cause of {listed(left)}. {keeps} P(H), with no range or cause.",
            typed and f"Typed over, and so no longer started by a trigger or another hazard: {listed(typed)}.",
        )
        return " ".join(each for each in said if each)

    @cached_property
    def risks(self) -> dict[str, dict[str, Any]]:
        """By row. One with an error has none, since it would be the risk of the value that was there before."""
        wrong = [name.split(":") for name in self.errors]
        if not self.form.element or self.refusals or any(place[0] == "people" for place in wrong):
            return {}
        ids = {key: id for id, key in self.rows(self.applied.tables[-1])}
        doubtful = {place[1] for place in wrong}
        found = row_risks(self.draft, self.form.element, [key for key, id in ids.items() if id in doubtful])
        largest = max((share for _, share in found.values()), default=0) or 1
        return {
            ids[key]: {
                "value": risk,
                "risk": scientific(risk),
                "share": percent(share),
                "width": round(share / largest * 100),
            }
            for key, (risk, share) in found.items()
        }

    def hints(self, table: Table, ids: set[str]) -> dict[str, dict[str, str]]:
        """For each of these rows, the value that applies in each cell if that is left blank."""
        after = next(each for each in self.applied.tables if each.NAME == table.NAME)
        shown = {id: after.shown(key, after.stored[key]) for id, key in self.rows(after) if id in ids}
        return {id: {name: "".join(cell)[:200] for name, cell in cells.items()} for id, cells in shown.items()}


def risk_alone(draft: Draft, element: str, row: str, posted: QueryDict) -> str:
    """The risk of one row as it is typed, from a draft without the element's other rows. Empty if it has none yet."""
    data = narrowed(draft.data, element, {row, str(posted.get(field_name("hazards", row, "copy_token"), ""))})
    return str(Trial(Draft(data), GridForm(data, element, posted)).risks.get(row, {}).get("risk", ""))
