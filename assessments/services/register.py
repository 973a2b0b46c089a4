"""Keeping the risk register in step with approvals, the NPWS criteria in force and the engine."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet

from assessments.engine import VERSION, JsonObject
from assessments.engine.document.criteria import DEFAULT, Criteria, published
from assessments.engine.document.validation import parse
from assessments.engine.result import Result, verdict_on
from assessments.engine.working.notation import digits_needed, scientific
from assessments.findings.extracts import extract, sentences
from assessments.findings.judging import Figures, standings
from assessments.models import (
    Assessment,
    CriteriaVersion,
    RegisterEntry,
    RegisterHazard,
    RegisterOption,
    Review,
    Revision,
)

from . import audit

# The columns that follow the criteria in force, in the order that `_judged` gives them.
JUDGED = (
    "individual_text",
    "individual_verdict",
    "societal_verdict",
    "verdict",
    "n",
    "f",
    "recalculated_individual_verdict",
    "recalculated_societal_verdict",
)


def lock() -> None:
    """Wait for any version that is being issued, and hold back the next, so that no entry misses one."""
    audit.lock(audit.SITE)


def npws_in_force() -> Criteria:
    issued = CriteriaVersion.objects.filter(key=DEFAULT).last()
    return parse(Criteria, issued.definition if issued else published()[DEFAULT])


def withdraw(assessment: Assessment) -> None:
    RegisterEntry.objects.filter(assessment=assessment).delete()


def enter(revision: Revision, found: JsonObject) -> None:
    """`found` is from `extracted`, which calculates and so is called before any lock is taken."""
    # A park keeps the spelling that it first came with, so that firms' capitals do not split its totals.
    park = " ".join(revision.review.park.split())
    park = RegisterEntry.objects.filter(park__iexact=park).values_list("park", flat=True).first() or park
    columns = _columns(revision) | found
    lock()
    entry = RegisterEntry.objects.create(
        assessment=revision.assessment, park=park, **columns, **_in_force(columns["figures"])
    )
    result = revision.frozen["result"]
    RegisterHazard.objects.bulk_create(RegisterHazard(entry=entry, **kind) for kind in _kinds(result))
    RegisterOption.objects.bulk_create(RegisterOption(entry=entry, **option) for option in _options(result))


def rejudge() -> None:
    """Judge every entry by the NPWS criteria in force, in the transaction that issues them."""
    criteria, rows = npws_in_force(), list(RegisterEntry.objects.values_list("pk", "figures", *JUDGED))
    judged = _judged([row[1] for row in rows], criteria)
    changed = [(*new, row[0]) for row, new in zip(rows, judged, strict=True) if new != row[2:]]
    assignments = ", ".join(f"{column} = %s" for column in JUDGED)
    with connection.cursor() as cursor:  # bulk_update builds a CASE for each cell, far too slowly for a whole register
        cursor.executemany(f"UPDATE {RegisterEntry._meta.db_table} SET {assignments} WHERE id = %s", changed)
    RegisterEntry.objects.update(npws_version=criteria.version)


def behind() -> QuerySet[RegisterEntry]:
    """The entries that today's engine has not looked at."""
    return RegisterEntry.objects.exclude(recalculated_by=VERSION)


def catch_up() -> int:
    """Recalculate those entries, and count them. Each is kept as it is done, so an interrupted run can go on."""
    entries = list(behind().values_list("pk", "assessment", "revision_number"))
    for pk, assessment, number in entries:
        columns = extracted(Revision.objects.get(assessment=assessment, number=number))
        with transaction.atomic():
            lock()
            RegisterEntry.objects.filter(pk=pk).update(**columns, **_in_force(columns["figures"]))
    return len(entries)


def agrees(revision: Revision) -> bool:
    """Whether the register says of an approved revision what follows from it and the criteria in force."""
    entry = RegisterEntry.objects.filter(assessment=revision.assessment_id, **_columns(revision)).first()
    if not entry or entry.park.casefold().split() != revision.review.park.casefold().split():
        return False
    columns = extracted(revision)
    if not all(_same(getattr(entry, name), value) for name, value in (columns | _in_force(columns["figures"])).items()):
        return False
    result = revision.frozen["result"]
    return all(
        rows.count() == len(expected) and all(rows.filter(**row).exists() for row in expected)
        for rows, expected in ((entry.kinds, _kinds(result)), (entry.options, _options(result)))
    )


def _same(held: Any, expected: Any) -> bool:
    """A recalculated figure may differ in its last digits on the machine that a backup is restored to."""
    if isinstance(expected, list | tuple):
        return isinstance(held, list) and len(held) == len(expected) and all(map(_same, held, expected))
    if isinstance(expected, float) and isinstance(held, int | float):
        return math.isclose(held, expected, rel_tol=1e-10)
    return held == expected


def _columns(revision: Revision) -> JsonObject:
    review: Review = revision.review
    document, result = revision.frozen["document"], revision.frozen["result"]
    return {
        "revision_number": revision.number,
        "organisation_id": revision.assessment.project.organisation_id,
        "site": review.site,
        "title": review.title,
        "latitude": document["site"].get("latitude"),
        "longitude": document["site"].get("longitude"),
        "development": document["development"],
        "individual_risk": result["individual"]["risk"],
        "pll": result["pll"]["value"],
        "pll_is_upper_estimate": result["pll"]["upper_estimate"],
        "reassess_by": review.reassess_by,
    }


def extracted(revision: Revision) -> JsonObject:
    """What was approved and under which criteria, and what today's engine adds."""
    result, found = revision.frozen["result"], extract(revision.frozen)
    return {
        "approved_individual_verdict": result["individual"]["verdict"],
        "approved_societal_verdict": verdict_on("societal", result),
        **{f"criteria_{name}": result["criteria"][name] for name in ("key", "name", "version")},
        **{f"{risk}_depends_on": sentence for risk, sentence in sentences(found.depends_on).items()},
        "engine_version": result["engine_version"],
        "figures": found.figures,
        "recalculated_by": VERSION,
        "recalculable": found.recalculable,
    }


def _in_force(figures: Sequence[Figures]) -> JsonObject:
    criteria = npws_in_force()
    return dict(zip(JUDGED, next(_judged([figures], criteria)), strict=True), npws_version=criteria.version)


def _judged(held: Sequence[Sequence[Figures]], criteria: Criteria) -> Iterator[tuple[Any, ...]]:
    sites, limits = [list(map(Figures._make, figures)) for figures in held], cache(criteria.limits)
    for (figures, *_), (stored, today) in zip(sites, standings(sites, criteria), strict=True):
        risk = figures.individual_risk
        text = scientific(risk, digits_needed(risk, limits(figures.development).individual))
        yield text, stored.individual, stored.societal, stored.worse, stored.n, stored.f, *today[:2]


def _kinds(result: Result) -> list[JsonObject]:
    kinds: dict[str, float] = defaultdict(float)
    for hazard in result["hazards"].values():
        kinds[hazard["kind"]] += hazard["pll"]
    return [{"kind": kind, "pll": pll} for kind, pll in kinds.items()]


def _options(result: Result) -> list[JsonObject]:
    # Costs in another currency cannot be ranked beside these, or paid from the same budget.
    if result.get("appraisal", {}).get("currency", "").strip().upper() not in ("AUD", "A$", "$"):
        return []
    useful = [option for option in result["options"].values() if option["cost_per_life_saved"] is not None]
    useful.sort(key=lambda option: (option["cost_per_life_saved"], -option["lives_saved"]))
    return [
        {
            "name": option["name"],
            "cost": option["whole_life_cost"],
            "pll_saved": option["pll_saved"],
            "lives_saved": option["lives_saved"],
            "cost_per_life_saved": option["cost_per_life_saved"],
            "best_at_site": rank == 0,
            "tolerable": option["tolerable"],
        }
        for rank, option in enumerate(useful)
    ]
