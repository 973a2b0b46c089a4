from datetime import date, datetime
from typing import Any

from django.urls import reverse
from ninja import Field, Schema

from assessments.models import Job


class ProblemOut(Schema):
    address: str
    message: str


class Error(Schema):
    detail: str
    problems: list[ProblemOut] = []


class AssessmentOut(Schema):
    id: int
    title: str
    status: str
    project_id: int
    park: str = Field(alias="project.park")
    site: str = Field(alias="project.site")
    updated_at: datetime


class DraftOut(Schema):
    assessment: AssessmentOut
    document: dict[str, Any]
    problems: list[ProblemOut] = Field(description="What stops it being calculated.")
    missing: list[ProblemOut] = Field(description="What a submission needs beyond that.")


class Submission(Schema):
    declaration: bool = Field(description="True to make the practitioner's declaration.")
    conclusions_still_hold: bool = Field(False, description="True to confirm conclusions written for another verdict.")


class RevisionOut(Schema):
    assessment_id: int
    number: int
    title: str = Field(alias="review.title")
    status: str = Field(alias="review.status")
    sha256: str
    submitted_at: datetime
    decided_at: datetime | None = Field(alias="review.decided_at")
    reassess_by: date | None = Field(alias="review.reassess_by")


class FrozenOut(Schema):
    revision: RevisionOut
    document: dict[str, Any]
    result: dict[str, Any]
    flags: list[dict[str, Any]]


class JobOut(Schema):
    id: int
    kind: str
    state: str
    percent: int
    error: str
    report_url: str | None

    @staticmethod
    def resolve_report_url(job: Job) -> str | None:
        report = getattr(job, "report", None)
        return reverse("api:report", args=[report.pk]) if report else None


class RegisterEntryOut(Schema):
    assessment_id: int
    revision_number: int
    park: str
    site: str
    title: str
    latitude: float | None
    longitude: float | None
    development: str
    individual_risk: float
    individual_verdict: str = Field(description="Under the NPWS criteria in force.")
    societal_verdict: str = Field(description="Likewise; or blank if not assessed, or needs_assessing.")
    pll: float
    pll_is_upper_estimate: bool
    reassess_by: date
    verdict: str = Field(description="The worse of the two.")
    npws_version: int = Field(description="The version in force.")
    approved_individual_verdict: str
    approved_societal_verdict: str
    criteria_key: str = Field(description="The set that it was approved under.")
    criteria_name: str
    criteria_version: int
    individual_depends_on: str = Field(description="One sentence, under the criteria that it was approved under.")
    societal_depends_on: str
    engine_version: str = Field(description="The engine that calculated the stored figures.")
    recalculated_by: str = Field(description="Today's engine.")
    recalculable: bool = Field(description="Whether today's engine accepts the document.")
    recalculated_individual_verdict: str = Field(description="Blank unless today's engine gives a worse one.")
    recalculated_societal_verdict: str
    site_id: int = Field(alias="agency_site_id", description="One site may have several approvals in force.")
    approved_on: date
    firm: str = Field(alias="organisation.name")


class SiteOut(Schema):
    id: int
    identifier: str
    name: str
    park: str = Field(alias="park.name")
    reference: str
    latitude: float | None
    longitude: float | None
    owner: str
    status: str = Field(description="open, restricted or closed.")
    next_inspection: date | None
    approvals: list[RegisterEntryOut] = Field(alias="entries", description="Those in force: the only verified figures.")
    legacy_verdict: str = Field(description="As an old report gave it. Nobody has verified it here.")
    legacy_individual_risk: float | None
    legacy_pll: float | None
    legacy_source: str
    legacy_year: int | None
    slope_class: str
    facility_group: str
    reach: float | None
    screening_index: float | None = Field(description="It ranks sites for assessment, and is no verdict or PLL.")


class ActionOut(Schema):
    id: int
    site_id: int
    what: str
    owner: str
    due: date
    done: date | None
    outcome: str
    is_overdue: bool


class ImportOut(Schema):
    saved: bool
    changes: list[str]
    conflicts: list[str]
    notes: list[str]
