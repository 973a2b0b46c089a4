"""Keeping the risk register in step with approvals."""

from collections import defaultdict

from ..engine.criteria import Limits, worst
from ..engine.notation import digits_needed, scientific
from ..models import Assessment, RegisterEntry, RegisterHazard, RegisterOption, Revision


def withdraw(assessment: Assessment) -> None:
    RegisterEntry.objects.filter(assessment=assessment).delete()


def enter(revision: Revision) -> None:
    review, document, result = revision.review, revision.frozen["document"], revision.frozen["result"]
    assert review.reassess_by
    risk, governing = result["individual"]["risk"], (result["societal"] or {}).get("governing") or {}
    entry = RegisterEntry.objects.create(
        assessment=revision.assessment,
        revision_number=revision.number,
        organisation_id=revision.assessment.project.organisation_id,
        park=review.park,
        site=review.site,
        title=review.title,
        latitude=document["site"].get("latitude"),
        longitude=document["site"].get("longitude"),
        development=document["development"],
        individual_risk=risk,
        individual_text=scientific(risk, digits_needed(risk, Limits(**result["criteria"]["limits"]).individual)),
        individual_verdict=review.individual_verdict,
        societal_verdict=review.societal_verdict,
        verdict=worst(filter(None, (review.individual_verdict, review.societal_verdict))),
        pll=result["pll"]["value"],
        pll_is_upper_estimate=result["pll"]["upper_estimate"],
        n=governing.get("n"),
        f=governing.get("f"),
        reassess_by=review.reassess_by,
    )
    kinds: dict[str, float] = defaultdict(float)
    for hazard in result["hazards"].values():
        kinds[hazard["kind"]] += hazard["pll"]
    RegisterHazard.objects.bulk_create(RegisterHazard(entry=entry, kind=kind, pll=pll) for kind, pll in kinds.items())
    # Costs in another currency cannot be ranked beside these, or paid from the same budget.
    in_dollars = result.get("appraisal", {}).get("currency", "").strip().upper() in ("AUD", "A$", "$")
    useful = [
        option
        for option in result.get("options", {}).values()
        if in_dollars and option["cost_per_life_saved"] is not None
    ]
    RegisterOption.objects.bulk_create(
        RegisterOption(
            entry=entry,
            name=option["name"],
            cost=option["whole_life_cost"],
            pll_saved=option["pll_saved"],
            lives_saved=option["lives_saved"],
            cost_per_life_saved=option["cost_per_life_saved"],
            best_at_site=rank == 0,
            tolerable=option["tolerable"],
        )
        for rank, option in enumerate(
            sorted(useful, key=lambda option: (option["cost_per_life_saved"], -option["lives_saved"]))
        )
    )
