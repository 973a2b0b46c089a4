"""From draft to decision: submitting, and the later steps under one name.

Each step takes the assessment's lock and then looks again, so it has one outcome.
"""

import json
from dataclasses import asdict

from django.db import transaction
from django.utils import timezone

from assessments.drafts.draft import Draft
from assessments.engine import JsonObject
from assessments.engine.document.criteria import VERDICTS, worst
from assessments.engine.document.json_files import fingerprint
from assessments.engine.result import Result, verdict_on
from assessments.errors import Refused
from assessments.findings.flags import flags
from assessments.findings.frozen import Frozen
from assessments.models import Assessment, Review, Revision, Status
from assessments.storage import files
from riskportal.accounts.models import User

from . import (
    access,
    audit,
    calculations,
    criteria,
    drafts,
    notices,
    reassessments,
    reviews,
    rows,
    simulations,
    sites,
    terrain_uses,
    title_blocks,
)
from .decisions import approve, request_changes
from .reviews import assign, withdraw

__all__ = ["DECLARATION", "approve", "assign", "flags_of", "headline_of", "request_changes", "submit", "withdraw"]

DECLARATION = (
    "I am suitably qualified and experienced to make this assessment. To the best of my knowledge its inputs and their "
    "basis are stated truly, and it follows the NPWS guideline except where it says otherwise."
)


def flags_of(draft: Draft) -> list[JsonObject]:
    if not (draft.checked and (result := draft.with_recommendation)):
        return []
    return flags(draft.checked, result, criteria.in_force().get(draft.criteria["key"]))


def submit(user: User, assessment: Assessment, seen: str | None = None) -> Revision:
    """Freeze the draft under the practitioner's declaration. `seen` is the fingerprint of the draft that they read."""
    draft = drafts.draft_of(assessment := access.assessment(user, assessment.pk))
    draft.insist()
    if draft.problems or draft.missing or not draft.checked:
        raise Refused("The assessment is not complete: " + "; ".join(map(str, (*draft.problems, *draft.missing))))
    # Before taking the lock, since it takes time.
    found = calculations.now(assessment, draft, simulations.FOR_A_SUBMISSION)
    if found.job or not (result := found.result):
        raise Refused("The ranges are still being sampled. Check and submit shows how far that has come.")
    flagged = flags(draft.checked, result, criteria.in_force().get(draft.criteria["key"]))
    flagged += terrain_uses.outdated(assessment.project, draft.document)
    revision, stale = _freeze(user, assessment, draft, result, flagged), seen and seen != fingerprint(draft.document)
    with transaction.atomic():
        sites.lock()  # before the assessment's lock, in the order that approving takes them
        if (current := drafts.locked(user, assessment)).is_locked:
            raise Refused("This assessment has already been submitted.")
        stale = stale or title_blocks.of(current, draft.document) != title_blocks.held_in(revision.frozen)
        if stale or not rows.are_still(current, assessment, draft.data) or current.revisions.count() >= revision.number:
            raise Refused("The assessment changed after you opened this page. Check it again, then submit.")
        sites.adopt(user, current.project, draft.document["site"])
        revision.save()
        Review.objects.create(revision=revision, **headline_of(revision.frozen))
        reviews.move(revision, Status.SUBMITTED)
        audit.record(audit.chain_of(assessment), user, "submitted", revision=revision.number, sha256=revision.sha256)
        notices.submitted(user, revision)
    del revision.frozen  # from here on, only what was stored
    return revision


def _freeze(user: User, assessment: Assessment, draft: Draft, result: Result, flagged: list[JsonObject]) -> Revision:
    """Not yet saved."""
    number, now = assessment.revisions.count() + 1, timezone.now()
    frozen: Frozen = {
        "format": "riskportal.revision/1",
        "assessment": assessment.pk,
        "number": number,
        "submitted_at": now.isoformat(),
        "practitioner": user.on_record(),
        "declaration": DECLARATION,
        "document": draft.document | {"criteria": draft.criteria},
        "result": result,
        "flags": flagged,
        **title_blocks.of(assessment, draft.document),
    }
    approved = reassessments.last_approved(user, assessment)
    if compared := reassessments.against(approved, assessment, draft.document, result):
        frozen["reassessment"] = asdict(compared)
    content = json.dumps(frozen, allow_nan=False)
    revision = Revision(
        assessment=assessment,
        number=number,
        content=content,
        sha256=files.digest(content.encode()),
        submitted_by=user,
        submitted_at=now,
    )
    revision.frozen = frozen
    return revision


def headline_of(frozen: Frozen) -> JsonObject:
    """What the queue shows of a revision, copied out so that it can be searched and sorted."""
    document, result = frozen["document"], frozen["result"]
    individual, societal = result["individual"]["verdict"], verdict_on("societal", result)
    return {
        "title": document["title"],
        "park": document["site"]["park"],
        "site": document["site"]["name"],
        "individual_verdict": individual,
        "societal_verdict": societal,
        "severity": VERDICTS.index(worst([individual, societal or individual])),
    }
