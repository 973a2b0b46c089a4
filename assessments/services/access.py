"""Who may see and do what. Whatever someone may not see does not exist for them: it answers 404."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from assessments.models import Assessment, AuditEntry, Job, Project, RegisterEntry, Report, Revision, Status, Thread
from riskportal.accounts.models import Role, User

from . import audit

_NOTHING = Q(pk__in=[])


def require(user: User, *roles: Role) -> None:
    if user.role not in roles:
        raise PermissionDenied


def _own(user: User, path: str = "") -> Q:
    return Q(**{f"{path}organisation": user.organisation_id}) if user.is_practitioner else _NOTHING


def _submitted(user: User, path: str) -> Q:
    """A firm's own work; for a reviewer, any firm's."""
    return Q() if user.is_reviewer else _own(user, path)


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
    found = Revision.objects.filter(_submitted(user, "assessment__project__"))
    return found.select_related("review__assignee", "assessment__project__organisation")


def revision(user: User, assessment_id: int, number: int) -> Revision:
    return get_object_or_404(revisions(user), assessment=assessment_id, number=number)


def on_record(user: User, pk: int) -> Assessment:
    """An assessment whose history someone may read."""
    submitted = Assessment.objects.filter(pk__in=Revision.objects.filter(assessment=pk).values("assessment"))
    return get_object_or_404(submitted if user.is_reviewer else assessments(user), pk=pk)


def threads(user: User) -> QuerySet[Thread]:
    return Thread.objects.filter(_submitted(user, "revision__assessment__project__")).select_related("revision")


def _of_readable_work(user: User) -> Q:
    return Q(revision__isnull=False) if user.is_reviewer else _own(user, "assessment__project__")


def jobs(user: User) -> QuerySet[Job]:
    return Job.objects.filter(_of_readable_work(user)).defer("payload", "output")


def reports(user: User) -> QuerySet[Report]:
    return Report.objects.filter(_of_readable_work(user))


def register(user: User) -> QuerySet[RegisterEntry]:
    require(user, Role.REVIEWER, Role.PRACTITIONER)
    return RegisterEntry.objects.filter(_submitted(user, ""))


def project_trail(user: User, project_id: int) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(chain=audit.chain_of(project(user, project_id)))


def site_trail(user: User) -> QuerySet[AuditEntry]:
    require(user, Role.ADMINISTRATOR)
    return AuditEntry.objects.filter(chain=audit.SITE)
