"""Checking that the audit trail, and the records that it vouches for, are as they were written."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import groupby

from assessments.drafts import photographs
from assessments.engine import JsonObject
from assessments.models import (
    AuditChain,
    AuditEntry,
    Comment,
    CriteriaVersion,
    RegisterEntry,
    Report,
    Review,
    Revision,
    Status,
    Thread,
)
from assessments.models.audit import GENESIS
from assessments.reports import signing
from assessments.storage import files

from . import account_integrity, register, remits, screening, site_trail, terrain_uses, workflow

# The status that each of these audit actions leaves a revision in.
_OUTCOMES: dict[str, Status] = {
    "withdrawn": Status.WITHDRAWN,
    "changes_requested": Status.CHANGES_REQUESTED,
    "approved": Status.APPROVED,
    "superseded": Status.SUPERSEDED,
    "reinstated": Status.APPROVED,
    "revoked": Status.REVOKED,
}


def faults() -> Iterator[str]:
    yield from _broken_chains()
    studies = set[str]()
    for revision in Revision.objects.select_related("review").iterator(chunk_size=50):
        yield from _altered_revision(revision, studies)
    yield from terrain_uses.faults(studies)
    yield from _missing_records()
    yield from _altered_threads()
    yield from _altered_criteria()
    yield from account_integrity.faults()
    yield from remits.faults()
    yield from site_trail.faults()
    yield from screening.faults()
    if register.behind().exists():
        yield "the register has entries that this engine has not recalculated: after an upgrade, run riskportal migrate"
    if RegisterEntry.objects.count() > Review.objects.filter(status=Status.APPROVED).count():
        yield "the register has more entries than there are approvals"
    if Comment.objects.count() > AuditEntry.objects.filter(action="commented").count():
        yield "there are comments that the audit trail does not record"
    for report in Report.objects.iterator():
        try:
            content = files.read(files.report(report.sha256))
        except FileNotFoundError:
            yield f"{report}: its file is missing"
            continue
        if files.digest(content) != report.sha256:
            yield f"{report}: its file was altered"
        else:
            yield from faults_against(content, str(report))


def faults_against(report: bytes, name: str) -> Iterator[str]:
    """A signed report carries the head of its trail, which shows a cut tail or a chain rebuilt from the start."""
    if not signing.verify(report):
        yield f"{name}: it is not a whole, unchanged report signed by this installation"
    elif (head := signing.audit_head(report)) and not AuditEntry.objects.filter(**head).exists():
        yield f"{name}: it was signed at entry {head['sequence']} of {head['chain']}, which is gone or was rewritten"


def _broken_chains() -> Iterator[str]:
    tips = {tip.name: tip for tip in AuditChain.objects.all()}
    for chain, entries in groupby(AuditEntry.objects.iterator(), key=lambda entry: entry.chain):
        sequence, previous, tip = 0, GENESIS, tips.pop(chain, None)
        for entry in entries:
            if entry.sequence != sequence + 1:
                yield f"{chain}: entry {sequence + 1} was removed"
            elif entry.previous != previous:
                yield f"{entry}: it does not follow from the entry before it"
            if entry.digest() != entry.sha256:
                yield f"{entry}: it was altered"
            sequence, previous = entry.sequence, entry.sha256
            if tip and tip.length == sequence and tip.head != previous:
                yield f"{entry}: it is not the recorded head of its chain"
        if tip and sequence < tip.length:
            yield f"{chain}: its last {tip.length - sequence} entries were removed"
    yield from (f"{name}: all its entries were removed" for name, tip in tips.items() if tip.length)


def _said(entry: AuditEntry) -> JsonObject:
    """An altered entry is reported once, and vouches for nothing."""
    return entry.said if entry.digest() == entry.sha256 else {}


def _altered_revision(revision: Revision, studies: set[str]) -> Iterator[str]:
    """It adds to `studies` the hashes of the terrain runs that it names."""
    name = f"assessment {revision.assessment_id}, revision {revision.number}"
    trail = AuditEntry.objects.filter(chain=f"assessment:{revision.assessment_id}").exclude(
        action__in=("created", "edited")
    )
    about = {
        entry.action: said | {"by": entry.actor_id, "sequence": entry.sequence}
        for entry in trail
        if (said := _said(entry)).get("revision") == revision.number
    }
    if not files.digest(revision.content.encode()) == revision.sha256 == about.get("submitted", {}).get("sha256"):
        yield f"{name}: its content is not what the audit trail says was submitted"
        return
    studies.update(
        filter(None, (run.get("study_sha256") for run in revision.frozen["document"].get("terrain", {}).values()))
    )
    for photo in revision.frozen["document"].get("photographs", ()):
        if not files.is_stored(files.photograph(photo["sha256"]), photo["sha256"]):
            yield f"{name}: {photographs.name_of(photo)} is missing or altered"
    if (logo := revision.frozen.get("firm", {}).get("logo")) and not files.is_stored(files.logo(logo), logo):
        yield f"{name}: the firm's logo is missing or altered"
    submission = datetime.fromisoformat(revision.frozen["submitted_at"]), about["submitted"]["by"]
    if submission != (revision.submitted_at, revision.submitted_by_id):
        yield f"{name}: who submitted it, or when, is not as it was frozen"
    yield from (f"{name}: {fault}" for fault in _altered_review(revision, about))


def _altered_review(revision: Revision, about: dict[str, JsonObject]) -> Iterator[str]:
    review: Review | None = getattr(revision, "review", None)
    last = max(about.keys() & _OUTCOMES, key=lambda action: about[action]["sequence"], default="")
    outcome = _OUTCOMES.get(last)
    if not review or outcome != (None if review.is_open else review.status):
        yield "its status is not what the audit trail says was decided"
        return
    decision = about.get(Status.APPROVED) or about.get(Status.CHANGES_REQUESTED) or {}
    recorded = {
        "note": decision.get("note", ""),
        "reviewer": decision.get("reviewer", {}),
        "decided_by_id": decision.get("by"),
        "decided_at": decision.get("decided_at") and datetime.fromisoformat(decision["decided_at"]),
        "reassess_by": decision.get("reassess_by") and date.fromisoformat(decision["reassess_by"]),
    }
    if any(getattr(review, field) != value for field, value in recorded.items()):
        yield "its decision is not as the audit trail recorded it"
    if any(getattr(review, field) != value for field, value in workflow.headline_of(revision.frozen).items()):
        yield "its title, site or verdicts in the queue are not those that were frozen"
    if not register.agrees(revision):
        yield "the register does not say what it says"


def _altered_threads() -> Iterator[str]:
    entries = AuditEntry.objects.filter(action__in=("resolved", "reopened"))
    recorded = {_said(entry).get("thread"): entry.action == "resolved" for entry in entries}
    for pk, resolved, assessment in Thread.objects.values_list("pk", "resolved", "revision__assessment"):
        if resolved != recorded.get(pk, False):
            state = "resolved" if resolved else "open"
            yield f"assessment {assessment}: thread {pk} is {state}, which is not what the audit trail says"


def _altered_criteria() -> Iterator[str]:
    """The register's verdicts rest on these."""
    entries = AuditEntry.objects.filter(action="criteria_issued")
    recorded = {change["label"]: change["new"] for entry in entries for change in _said(entry).get("changes", ())}
    held = {str(issued): issued.definition for issued in CriteriaVersion.objects.all()}
    for name in sorted(recorded | held):
        if recorded.get(name) != held.get(name):
            yield f"criteria {name}: they are not as the audit trail says they were issued"


def _missing_records() -> Iterator[str]:
    signed = ("final_report_signed", "draft_report_signed")
    for entry in AuditEntry.objects.filter(action__in=("submitted", "commented", *signed)).iterator():
        if not (said := _said(entry)):
            continue
        if entry.action == "commented":
            kept = Comment.objects.filter(
                thread=said["thread"],
                author=entry.actor_id or 0,
                text=said["note"],
                at=said["at"],
                thread__label=said["about"],
            ).exists()
        else:
            kept = (Report if entry.action in signed else Revision).objects.filter(sha256=said["sha256"]).exists()
        if not kept:
            yield f"{entry}: what it records ({entry.action.replace('_', ' ')}) is missing or altered"
