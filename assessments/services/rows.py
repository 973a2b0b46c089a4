"""A draft document to and from its database rows, in a number of queries that does not grow with its size."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from django.db.models import QuerySet

from assessments.drafts.data import DraftData
from assessments.engine import FORMAT, JsonObject
from assessments.engine.document.criteria import DEFAULT
from assessments.models import Assessment, ElementAtRisk, Exposure, Hazard, Photograph, PopulationSubgroup
from assessments.models.assessments import Row

from . import criteria

R = TypeVar("R", bound=Row)
_KEPT_ELSEWHERE = ("format", "title", "site", "worksheet", "hazards", "elements", "photographs")


def load(assessment: Assessment) -> DraftData:
    hazards = {row.pk: row for row in assessment.hazards.all()}
    held: dict[int, JsonObject] = defaultdict(lambda: {"exposures": []})
    for subgroup in PopulationSubgroup.objects.filter(element__assessment=assessment):
        held[subgroup.element_id].setdefault("subgroups", []).append(subgroup.as_part())
    for exposure in Exposure.objects.filter(element__assessment=assessment):
        if hazard := hazards.get(exposure.hazard_id):  # outside a lock, a colleague may have added it just now
            held[exposure.element_id]["exposures"].append({"hazard": hazard.key, **exposure.answers})
    optional = {
        "photographs": [row.as_part() for row in assessment.photographs.all()],
        "worksheet": [entry.as_row() for entry in assessment.project.worksheet.all()],
    }
    draft: Any = {
        "format": FORMAT,
        "title": assessment.title,
        "site": assessment.project.as_site(),
        **assessment.answers,
        "criteria": criteria.for_document(assessment.answers.get("criteria", DEFAULT)),
        "hazards": [row.as_part() for row in hazards.values()],
        "elements": [row.as_part() | held[row.pk] for row in assessment.elements.all()],
        **{name: parts for name, parts in optional.items() if parts},
    }
    return draft


def store(assessment: Assessment, draft: DraftData) -> None:
    assessment.title = draft["title"]
    assessment.answers = {name: value for name, value in draft.items() if name not in _KEPT_ELSEWHERE}
    assessment.answers["criteria"] = criteria.for_storage(draft.get("criteria", DEFAULT))
    assessment.save()

    def own(model: type[R], parts: list[JsonObject]) -> dict[Hashable, R]:
        wanted = (_row(model, index, part, assessment_id=assessment.pk) for index, part in enumerate(parts))
        return _match(model._default_manager.filter(assessment=assessment), wanted, lambda row: row.key)

    hazards, elements = own(Hazard, draft["hazards"]), own(ElementAtRisk, draft["elements"])
    own(Photograph, draft.get("photographs", []))
    subgroups, exposures = [], []
    for element in draft["elements"]:
        within = {"element_id": elements[element["key"]].pk}
        subgroups += [
            _row(PopulationSubgroup, i, part, **within) for i, part in enumerate(element.get("subgroups", ()))
        ]
        exposures += [
            _row(Exposure, i, part, hazard_id=hazards[part["hazard"]].pk, **within)
            for i, part in enumerate(element["exposures"])
        ]
    _match(
        PopulationSubgroup.objects.filter(element__assessment=assessment),
        subgroups,
        lambda r: (r.element_id, r.key),
    )
    _match(Exposure.objects.filter(element__assessment=assessment), exposures, lambda r: (r.element_id, r.hazard_id))


def _row(model: type[R], position: int, part: JsonObject, **links: int) -> R:
    apart = (*model.COLUMNS, "hazard", "subgroups", "exposures")
    answers = {name: value for name, value in part.items() if name not in apart}
    return model(position=position, answers=answers, **{name: part[name] for name in model.COLUMNS}, **links)


def _match(stored: QuerySet[R], wanted: Iterable[R], identity: Callable[[Any], Hashable]) -> dict[Hashable, R]:
    """Make the stored rows the wanted ones, touching only those that differ."""
    old, new = {identity(row): row for row in stored}, {identity(row): row for row in wanted}
    fields, changed = ["position", "answers", *stored.model.COLUMNS], []
    for key in new.keys() & old.keys():
        new[key].pk = old[key].pk
        if any(getattr(new[key], name) != getattr(old[key], name) for name in fields):
            changed.append(new[key])
    if gone := [row.pk for key, row in old.items() if key not in new]:
        stored.filter(pk__in=gone).delete()
    stored.model._default_manager.bulk_update(changed, fields)
    stored.model._default_manager.bulk_create([row for key, row in new.items() if key not in old])
    return new
