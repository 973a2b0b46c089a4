"""A draft document to and from its database rows, in a number of queries that does not grow with its size."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db import connection
from django.db.models import Model, Q

from assessments.drafts.data import DraftData
from assessments.engine import FORMAT, JsonObject
from assessments.engine.document.criteria import DEFAULT
from assessments.models import (
    Assessment,
    CriteriaVersion,
    ElementAtRisk,
    Exposure,
    Hazard,
    Photograph,
    PopulationSubgroup,
    WorksheetEntry,
)
from assessments.models.assessments import Row

from . import criteria

_KEPT_ELSEWHERE = ("format", "title", "site", "worksheet", "hazards", "elements", "photographs")
_WITHIN: dict[str, type[Row]] = {"subgroups": PopulationSubgroup, "exposures": Exposure}
_TABLES: tuple[type[Row], ...] = (Hazard, ElementAtRisk, Photograph, *_WITHIN.values())
# A part's place in a draft: the key of its element, if it is in one, and its own key or its hazard's.
Place = tuple[str, str]


def _select(model: type[Row]) -> str:
    table, elements = model._meta.db_table, ElementAtRisk._meta.db_table
    within = model in _WITHIN.values()
    own = ", ".join([*(f'"{column}"' for column in model.COLUMNS), "''", "''", "''"][:3])
    links = "id, 0" if not within else "element_id, hazard_id" if model is Exposure else "element_id, 0"
    owner = f"element_id IN (SELECT id FROM {elements} WHERE assessment_id = %s)" if within else "assessment_id = %s"
    return f"SELECT {_TABLES.index(model)}, position, CAST(answers AS text), {links}, {own} FROM {table} WHERE {owner}"


# What a draft shares with others: its project's worksheet, and the versions of its criteria that have been issued.
_SHARED: dict[type[Model], str] = {
    WorksheetEntry: """id, CAST(answers AS text), 0, 0, "key", '', '' FROM {} WHERE project_id = %s""",
    CriteriaVersion: """version, CAST(definition AS text), 0, 0, "key", '', '' FROM {} WHERE "key" = %s""",
}
_READ: tuple[type[Model], ...] = (*_TABLES, *_SHARED)
_STATEMENT = " UNION ALL ".join(
    [
        *map(_select, _TABLES),
        *(f"SELECT {_READ.index(model)}, {rest.format(model._meta.db_table)}" for model, rest in _SHARED.items()),
    ]
)


def _read(assessment: Assessment, criteria_key: str) -> dict[type[Model], list[tuple[int, int, JsonObject]]]:
    """Each row's id or its element's, its hazard's, and its part.

    One statement sees one state of the draft with no lock held, and is much quicker than one for each table.
    """
    with connection.cursor() as cursor:
        owners: list[int | str] = [*[assessment.pk] * len(_TABLES), assessment.project_id, criteria_key]
        cursor.execute(f"{_STATEMENT} ORDER BY 1, 2", owners)
        rows = cursor.fetchall()
    found: dict[type[Model], list[tuple[int, int, JsonObject]]] = {model: [] for model in _READ}
    # One call decodes them all, which is several times quicker than one each.
    for row, answers in zip(rows, json.loads(f"[{','.join(row[2] for row in rows)}]"), strict=True):
        columns = getattr(model := _READ[row[0]], "COLUMNS", ["key"])
        found[model].append((row[3], row[4], dict(zip(columns, row[5:], strict=False), **answers)))
    return found


def load(assessment: Assessment) -> DraftData:
    stored = assessment.answers.get("criteria", DEFAULT)
    found = _read(assessment, stored if isinstance(stored, str) else "")
    hazards = {pk: part for pk, _, part in found[Hazard]}
    held: dict[int, JsonObject] = defaultdict(lambda: {"exposures": []})
    for element, _, subgroup in found[PopulationSubgroup]:
        held[element].setdefault("subgroups", []).append(subgroup)
    for element, hazard, exposure in found[Exposure]:
        held[element]["exposures"].append({"hazard": hazards[hazard]["key"], **exposure})
    photographs, worksheet, issued = (
        [part for *_, part in found[model]] for model in (Photograph, WorksheetEntry, CriteriaVersion)
    )
    draft: Any = {
        "format": FORMAT,
        "title": assessment.title,
        "site": assessment.project.as_site(),
        **assessment.answers,
        "criteria": issued[-1] if issued else stored,
        "hazards": list(hazards.values()),
        "elements": [part | held[pk] for pk, _, part in found[ElementAtRisk]],
        **{name: parts for name, parts in (("photographs", photographs), ("worksheet", worksheet)) if parts},
    }
    return draft


def _around(assessment: Assessment) -> JsonObject:
    """The parts of a draft that can change without its being saved."""
    return {
        "site": assessment.project.as_site(),
        "criteria": criteria.for_document(assessment.answers.get("criteria", DEFAULT)),
        "worksheet": [entry.as_row() for entry in assessment.project.worksheet.all()],
    }


def are_still(current: Assessment, read: Assessment, draft: DraftData) -> bool:
    """Whether `load(current)` would give the draft that `load(read)` gave, without reading it all again."""
    around = _around(current).items()
    return current.updated_at == read.updated_at and all(draft.get(name, []) == part for name, part in around)


@dataclass
class Changes:
    """To the rows of one table. They are worked out before the lock is taken, so that it is held only to write."""

    model: type[Row]
    removed: list[Place] = field(default_factory=list)
    written: dict[Place, tuple[object, ...]] = field(default_factory=dict)  # position, answers and COLUMNS

    def compare(self, was: list[JsonObject], now: list[JsonObject], element: str = "") -> None:
        if was == now:
            return
        name = "hazard" if self.model is Exposure else "key"
        apart = (*self.model.COLUMNS, name, *_WITHIN)
        old = {part[name]: (position, part) for position, part in enumerate(was)}
        for position, part in enumerate(now):
            if old.pop(part[name], None) != (position, part):
                answers = json.dumps({name: value for name, value in part.items() if name not in apart})
                self.written[element, part[name]] = position, answers, *(part[name] for name in self.model.COLUMNS)
        self.removed += [(element, key) for key in old]


def changes(before: DraftData, draft: DraftData) -> list[Changes]:
    """Hazards and elements come first, since the other rows point at them."""
    hazards, elements, photographs = Changes(Hazard), Changes(ElementAtRisk), Changes(Photograph)
    hazards.compare(before["hazards"], draft["hazards"])
    elements.compare(before["elements"], draft["elements"])
    if before.get("photographs") != draft.get("photographs"):  # few, and with no constraint to match them by
        photographs.compare(before.get("photographs", []), [])
        photographs.compare([], draft.get("photographs", []))
    within, earlier = {name: Changes(model) for name, model in _WITHIN.items()}, _by_key(before["elements"])
    for key, element in _by_key(draft["elements"]).items():
        for name, found in within.items():
            found.compare(earlier.get(key, {}).get(name, []), element.get(name, []), key)
    return [hazards, elements, photographs, *within.values()]


def _by_key(parts: list[JsonObject]) -> dict[str, JsonObject]:
    return {part["key"]: part for part in parts}


def store(assessment: Assessment, draft: DraftData, changed: list[Changes]) -> None:
    assessment.title = draft["title"]
    assessment.answers = {name: value for name, value in draft.items() if name not in _KEPT_ELSEWHERE}
    assessment.answers["criteria"] = criteria.for_storage(draft.get("criteria", DEFAULT))
    assessment.save()
    for each in changed:
        if each.removed or each.written:
            _write(assessment, each)


def _write(assessment: Assessment, changed: Changes) -> None:
    model, owner = changed.model, "element_id" if changed.model in _WITHIN.values() else "assessment_id"
    owners = dict(assessment.elements.values_list("key", "pk")) if owner == "element_id" else {"": assessment.pk}
    own, columns = ("hazard_id", ["hazard_id"]) if model is Exposure else ("key", list(model.COLUMNS))
    removed: list[tuple[Any, ...]]
    written: list[tuple[Any, ...]]
    if model is Exposure:
        hazards = dict(assessment.hazards.values_list("key", "pk"))
        removed = [(owners[element], hazards[key]) for element, key in changed.removed if key in hazards]
        written = [(owners[element], *values, hazards[key]) for (element, key), values in changed.written.items()]
    else:
        removed = [(owners[element], key) for element, key in changed.removed]
        written = [(owners[element], *values) for (element, _), values in changed.written.items()]
    if removed and owner == "assessment_id":  # through the models, so that what points at them goes too
        model._default_manager.filter(Q(assessment=assessment, key__in=[key for _, key in removed])).delete()
        removed = []
    columns = [owner, "position", "answers", *columns]
    # Plain SQL: making 20,000 model instances would hold SQLite's one write lock for over a second.
    table, quoted = model._meta.db_table, [connection.ops.quote_name(column) for column in columns]
    insert = f"INSERT INTO {table} ({', '.join(quoted)}) VALUES ({', '.join(['%s'] * len(columns))})"
    if model is not Photograph:
        insert += f' ON CONFLICT ({owner}, "{own}") DO UPDATE SET ' + ", ".join(f"{c} = excluded.{c}" for c in quoted)
    with connection.cursor() as cursor:
        for statement, values in (
            (f'DELETE FROM {table} WHERE {owner} = %s AND "{own}" = %s', removed),
            (insert, written),
        ):
            if values:
                cursor.executemany(statement, values)
