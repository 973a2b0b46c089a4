"""Who may see and do what. Whatever someone may not see does not exist for them: it answers 404."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from assessments.models import (
    Assessment,
    AuditEntry,
    Job,
    Park,
    Project,
    RegisterEntry,
    Report,
    Revision,
    Site,
    Status,
    Thread,
)
from riskportal.accounts.models import Role, User

from . import audit
from .lookups import any_row

APPROVED = (Status.APPROVED, Status.SUPERSEDED)
_NOTHING = Q(pk__in=[])


def require(user: User, *roles: Role) -> None:
    if user.role not in roles:
        raise PermissionDenied


def _own(user: User, path: str = "") -> Q:
    return Q(**{f"{path}organisation": user.organisation_id}) if user.is_practitioner else _NOTHING


def _submitted(user: User, path: str) -> Q:
    """A firm's own work; for a reviewer, any firm's."""
    return Q() if user.is_reviewer else _own(user, path)


def has_all_parks(user: User) -> bool:
    return user.is_reviewer or (user.is_manager and user.remits.filter(park=None).exists())


def require_all_parks(user: User) -> None:
    if not (user.is_manager and has_all_parks(user)):
        raise PermissionDenied


def _in_their_parks(user: User, path: str) -> Q:
    return Q() if has_all_parks(user) else Q(**{f"{path}in": list(user.remits.values_list("park", flat=True))})


def _approved_elsewhere(user: User, path: str = "") -> Q:
    """Approved work that is not their own: in a manager's parks, or at a site that is shared with a firm."""
    status, site = f"{path}review__status__in", f"{path}assessment__project__agency_site__"
    if user.is_manager:
        return Q(**{status: (*APPROVED, Status.REVOKED)}) & _in_their_parks(user, f"{site}park__")
    return Q(**{status: APPROVED, f"{site}in": shared_sites(user)}) if user.is_practitioner else _NOTHING


def shared_sites(user: User) -> QuerySet[Site]:
    return Site.objects.filter(Q(shares__organisation=user.organisation_id) if user.is_practitioner else _NOTHING)


def parks(user: User) -> QuerySet[Park]:
    require(user, Role.MANAGER, Role.REVIEWER)
    return Park.objects.filter(_in_their_parks(user, "pk__"), merged_into=None)


def sites(user: User) -> QuerySet[Site]:
    """Those whose pages they may read. Only a manager acts there."""
    require(user, Role.MANAGER, Role.REVIEWER)
    return Site.objects.filter(_in_their_parks(user, "park__"), merged_into=None).select_related("park")


def site(user: User, pk: int) -> Site:
    """The identifier of a site that was merged leads to the one that was kept."""
    kept = Site.objects.filter(pk=pk).values_list("merged_into", flat=True).first()
    return get_object_or_404(sites(user), pk=kept or pk)


def managed_site(user: User, pk: int) -> Site:
    require(user, Role.MANAGER)
    return site(user, pk)


def takes_part(user: User, assessment: Assessment) -> bool:
    """In its review, and so sees its comments and its history."""
    return user.is_reviewer or (user.is_practitioner and user.organisation_id == assessment.project.organisation_id)


def projects(user: User) -> QuerySet[Project]:
    return Project.objects.filter(_own(user), removed=False)


def project(user: User, pk: int) -> Project:
    return get_object_or_404(projects(user), pk=pk)


def assessments(user: User) -> QuerySet[Assessment]:
    """Drafts, which only the firm's practitioners see."""
    return Assessment.objects.filter(_own(user, "project__")).exclude(status=Status.DISCARDED).select_related("project")


def assessment(user: User, pk: int) -> Assessment:
    return get_object_or_404(assessments(user), pk=pk)


def revisions(user: User) -> QuerySet[Revision]:
    readable = Q() if user.is_reviewer else _own(user, "assessment__project__") | _approved_elsewhere(user)
    found = Revision.objects.filter(readable)
    return found.select_related("review__assignee", "assessment__project__organisation")


def revision(user: User, assessment_id: int, number: int) -> Revision:
    return get_object_or_404(revisions(user), assessment=assessment_id, number=number)


def latest_revision(user: User, assessment_id: int) -> Revision | None:
    """Without its content."""
    if not any_row(Revision, assessment_id=assessment_id):
        return None
    return revisions(user).filter(assessment=assessment_id).defer("content").last()


def on_record(user: User, pk: int) -> Assessment:
    """An assessment whose history someone may read."""
    submitted = Assessment.objects.filter(pk__in=Revision.objects.filter(assessment=pk).values("assessment"))
    return get_object_or_404(submitted if user.is_reviewer else assessments(user), pk=pk)


def threads(user: User) -> QuerySet[Thread]:
    return Thread.objects.filter(_submitted(user, "revision__assessment__project__")).select_related("revision")


def _of_readable_work(user: User) -> Q:
    if user.is_reviewer:
        return Q(revision__isnull=False)
    return _own(user, "assessment__project__") | _approved_elsewhere(user, "revision__")


def jobs(user: User) -> QuerySet[Job]:
    return Job.objects.filter(_of_readable_work(user) | _own(user, "project__")).defer("payload", "output")


def reports(user: User) -> QuerySet[Report]:
    return Report.objects.filter(_of_readable_work(user))


def latest_reports(user: User, assessment_id: int) -> list[Report]:
    if not any_row(Report, assessment_id=assessment_id):
        return []
    found = reports(user).filter(assessment=assessment_id)
    return list(found.select_related("revision").defer("revision__content")[:5])


def register(user: User) -> QuerySet[RegisterEntry]:
    return register_ever(user).filter(until=None)


def register_ever(user: User) -> QuerySet[RegisterEntry]:
    """With the approvals that are no longer in force."""
    require(user, Role.REVIEWER, Role.MANAGER, Role.PRACTITIONER)
    return RegisterEntry.ever.filter(
        _own(user) if user.is_practitioner else _in_their_parks(user, "agency_site__park__")
    )


def project_trail(user: User, project_id: int) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(chain=audit.chain_of(project(user, project_id)))


def site_trail(user: User) -> QuerySet[AuditEntry]:
    require(user, Role.ADMINISTRATOR)
    return AuditEntry.objects.filter(chain=audit.SITE)
