"""Asking for signed reports and their Word copies, and making them."""

from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from assessments.engine import VERSION, JsonObject, Result
from assessments.engine.calculation import check, with_sensitivity, with_uncertainty
from assessments.engine.document.json_files import fingerprint
from assessments.errors import Refused
from assessments.models import Assessment, Job, Report, ResultPart, Revision
from assessments.reports import pdf, signing, word
from assessments.storage import files
from riskportal.accounts.models import User

from . import access, audit, calculations, drafts, jobs, reassessments, simulations, terrain_uses, title_blocks

LONG_REVISION = 400_000  # characters, whose report takes over ten seconds


def request_draft(user: User, assessment: Assessment, *, for_word: bool = False) -> Job:
    """Of the draft as it is now, whatever changes while the job waits."""
    draft = drafts.draft_of(assessment := access.assessment(user, assessment.pk))
    draft.insist()
    if draft.problems or not draft.checked:
        raise Refused("The report needs every input and option to be complete.")
    payload: JsonObject = {"document": draft.document, "practitioner": user.on_record()}
    payload |= title_blocks.of(assessment, draft.document)
    payload |= {"outdated": draft.outdated_conclusions} if draft.outdated_conclusions else {}
    payload |= {"flags": flags} if (flags := terrain_uses.outdated(assessment.project, draft.document)) else {}
    if approved := reassessments.for_a_draft(user, assessment):
        payload["last_approved"] = approved.pk
    key = Job.WORD * for_word + f"draft:{assessment.pk}:{VERSION}:{timezone.localdate()}:{fingerprint(payload)}"
    is_long = draft.takes_long or simulations.effort(draft.checked) > simulations.FOR_A_REPORT
    return jobs.request(Job.Kind.REPORT, key, assessment=assessment, payload=payload, is_long=is_long)


@transaction.atomic
def request_for_revision(user: User, revision: Revision) -> Job:
    """The one final report of an approved revision, or else a draft."""
    revision = access.revision(user, revision.assessment_id, revision.number)
    final = revision.review.was_approved
    key = f"{'final' if final else 'revision'}:{revision.pk}"
    fields = {"assessment": revision.assessment, "revision": revision, "payload": {"final": final}}
    return jobs.request(Job.Kind.REPORT, key, is_long=len(revision.content) > LONG_REVISION, **fields)


def request_word_copy(user: User, revision: Revision) -> Job:
    """A copy says how its revision stands, so a decision calls for another."""
    revision = access.revision(user, revision.assessment_id, revision.number)
    key = f"{Job.WORD}revision:{revision.pk}:{revision.review.status}:{VERSION}:{timezone.localdate()}"
    fields = {"assessment": revision.assessment, "revision": revision}
    return jobs.request(Job.Kind.REPORT, key, is_long=len(revision.content) > LONG_REVISION, **fields)


def word_copy(job: Job) -> bytes:
    if job.output["approved"] and job.revision and not job.revision.review.was_approved:
        raise Refused("The approval has been revoked since that Word copy was made. Ask for another.")
    return bytes(job.parts.get().content)


def _contents(
    job: Job, progress: jobs.Progress, *, approved: bool, signer: str
) -> tuple[JsonObject, Result, pdf.Issue]:
    """What a report is made from, in PDF and in Word alike."""
    assessment, revision = job.assessment, job.revision
    assert assessment
    content = revision.frozen if revision else job.payload | {"result": _result(assessment, job.payload, progress)}
    document, result = content["document"], content["result"]
    if revision:
        compared = reassessments.as_frozen(revision)
    else:
        earlier = reassessments.unless_revoked(job.payload.get("last_approved"))
        compared = reassessments.against(earlier, assessment, document, result)
    issue = pdf.Issue(
        signer=signer,
        reference=f"Assessment {assessment.pk}",
        practitioner=content["practitioner"],
        declaration=content.get("declaration", ""),
        outdated=job.payload.get("outdated", ""),
        outdated_inputs=tuple(f["message"] for f in content.get("flags", ()) if f["code"] == terrain_uses.OUTDATED),
        revision=revision,
        approval=revision.review if revision and approved else None,
        revoked=bool(revision and revision.review.revocation),
        audit_head=audit.head(audit.chain_of(assessment)),
        verify_url=settings.PUBLIC_URL and f"{settings.PUBLIC_URL}/verify/",
        reassessment=compared,
        **title_blocks.held_in(content),
    )
    return document, result, issue


def make(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    return (_make_word_copy if job.is_word_copy else _make_pdf)(job, progress)


def _make_word_copy(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    """It is no record, so it is kept only with its job, and only until the next."""
    approved = bool(job.revision and job.revision.review.was_approved)
    contents = _contents(job, progress, approved=approved, signer="")
    progress(0.5, "Laying out the pages")
    part = ResultPart(job=job, name="docx", content=word.render(*contents, _photograph))

    def finish() -> None:
        part.save()
        Job.objects.filter(pk=job.pk).update(output={"approved": approved})
        jobs.forget_earlier(job, keeping=0, named=Job.WORD)

    return finish


def _make_pdf(job: Job, progress: jobs.Progress) -> Callable[[], None]:
    assessment, revision, final = job.assessment, job.revision, job.payload.get("final", False)
    assert assessment
    contents = _contents(job, progress, approved=final, signer=signing.signer_name())
    progress(0.5, "Laying out the pages")
    unsigned = pdf.render(*contents, _photograph)
    progress(0.85, "Signing")
    signed = signing.sign(unsigned, signing.APPROVED if final else signing.DRAFT)
    files.write(files.report(sha256 := files.digest(signed)), signed)

    def finish() -> None:
        Report.objects.create(job=job, assessment=assessment, revision=revision, final=final, sha256=sha256)
        action = "final_report_signed" if final else "draft_report_signed"
        audit.record(audit.chain_of(assessment), None, action, sha256=sha256, revision=revision and revision.number)

    return finish


def _result(assessment: Assessment, payload: JsonObject, progress: jobs.Progress) -> Result:
    progress(0.05, "Calculating")
    checked = check(document := payload["document"])
    if kept := calculations.kept(assessment, document):
        result = kept.result(options=True, working=True)
    else:
        result = with_sensitivity(checked, lambda share: progress(0.05 + share * 0.1, "Calculating"))
    sampled = simulations.kept(assessment, document)
    sampled = sampled or simulations.watched(checked, lambda share, stage: progress(0.15 + share * 0.35, stage))
    return with_uncertainty(result, sampled)


def _photograph(sha256: str) -> bytes:
    try:
        with suppress(FileNotFoundError):
            return files.read(files.photograph(sha256))
        return files.read(files.terrain(f"{sha256}.jpg"))  # a map
    except FileNotFoundError:
        raise Refused(
            "A photograph is missing from the portal's file store. Ask the administrator to restore it."
        ) from None
