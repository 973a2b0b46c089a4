"""Keeping the risk register in step with approvals."""

from collections import defaultdict

from ..engine import Json
from ..engine.criteria import Limits, worst
from ..engine.notation import digits_needed, scientific
from ..models import Assessment, RegisterEntry, RegisterHazard, RegisterOption, Review, Revision


def withdraw(assessment: Assessment) -> None:
    RegisterEntry.objects.filter(assessment=assessment).delete()


def enter(revision: Revision) -> None:
    # A park keeps the spelling that it first came with, so that firms' capitals do not split its totals.
    park = " ".join(revision.review.park.split())
    park = RegisterEntry.objects.filter(park__iexact=park).values_list("park", flat=True).first() or park
    entry = RegisterEntry.objects.create(assessment=revision.assessment, park=park, **_columns(revision))
    result = revision.frozen["result"]
    RegisterHazard.objects.bulk_create(RegisterHazard(entry=entry, **kind) for kind in _kinds(result))
    RegisterOption.objects.bulk_create(RegisterOption(entry=entry, **option) for option in _options(result))


def agrees(revision: Revision) -> bool:
    """Whether the register says of an approved revision what the revision says of itself."""
    entry = RegisterEntry.objects.filter(assessment=revision.assessment_id, **_columns(revision)).first()
    if not entry or entry.park.casefold().split() != revision.review.park.casefold().split():
        return False
    result = revision.frozen["result"]
    return all(
        rows.count() == len(expected) and all(rows.filter(**row).exists() for row in expected)
        for rows, expected in ((entry.kinds, _kinds(result)), (entry.options, _options(result)))
    )


def _columns(revision: Revision) -> Json:
    review: Review = revision.review
    document, result = revision.frozen["document"], revision.frozen["result"]
    risk, governing = result["individual"]["risk"], (result["societal"] or {}).get("governing") or {}
    return {
        "revision_number": revision.number,
        "organisation_id": revision.assessment.project.organisation_id,
        "site": review.site,
        "title": review.title,
        "latitude": document["site"].get("latitude"),
        "longitude": document["site"].get("longitude"),
        "development": document["development"],
        "individual_risk": risk,
        "individual_text": scientific(risk, digits_needed(risk, Limits(**result["criteria"]["limits"]).individual)),
        "individual_verdict": review.individual_verdict,
        "societal_verdict": review.societal_verdict,
        "verdict": worst(filter(None, (review.individual_verdict, review.societal_verdict))),
        "pll": result["pll"]["value"],
        "pll_is_upper_estimate": result["pll"]["upper_estimate"],
        "n": governing.get("n"),
        "f": governing.get("f"),
        "reassess_by": review.reassess_by,
    }


def _kinds(result: Json) -> list[Json]:
    kinds: dict[str, float] = defaultdict(float)
    for hazard in result["hazards"].values():
        kinds[hazard["kind"]] += hazard["pll"]
    return [{"kind": kind, "pll": pll} for kind, pll in kinds.items()]


def _options(result: Json) -> list[Json]:
    # Costs in another currency cannot be ranked beside these, or paid from the same budget.
    if result.get("appraisal", {}).get("currency", "").strip().upper() not in ("AUD", "A$", "$"):
        return []
    useful = [option for option in result["options"].values() if option["cost_per_life_saved"] is not None]
    useful.sort(key=lambda option: (option["cost_per_life_saved"], -option["lives_saved"]))
    copied = ("name", "pll_saved", "lives_saved", "cost_per_life_saved", "tolerable")
    return [
        {name: option[name] for name in copied} | {"cost": option["whole_life_cost"], "best_at_site": rank == 0}
        for rank, option in enumerate(useful)
    ]
