"""Passing a site's approved assessments to the next firm. Nothing else crosses between firms."""

from django.db import transaction
from django.db.models import QuerySet

from assessments.errors import Refused
from assessments.models import Assessment, Project, Revision, Share, Site, SiteRecord
from riskportal.accounts.models import Organisation, Role, User

from . import access, drafts, mail, projects, site_records, site_standing, site_trail

# The next firm has its own job, and comes to its own view.
_NOT_HANDED_ON = ("job", "photographs", "certainty", "certainty_basis", "conclusions", "recommendations")


def firms() -> QuerySet[Organisation]:
    return Organisation.objects.filter(people__role=Role.PRACTITIONER, people__is_active=True).distinct()


@transaction.atomic
def share(user: User, site: Site, firm: Organisation) -> None:
    site = site_records.locked(user, site)
    made, is_new = Share.objects.get_or_create(site=site, organisation=firm)
    if is_new:
        site_trail.record(site, user, "site_shared", made, name=firm.name)
        body = f"{user.name} has shared the approved assessments of {site}, {site.park} with {firm}.\n\n"
        people = firm.people.filter(role=Role.PRACTITIONER, is_active=True)
        mail.send(people, f"Shared with you: {site}, {site.park}", f"{body}{mail.absolute('/')}\n")


@transaction.atomic
def end(user: User, site: Site, firm: Organisation) -> None:
    site = site_records.locked(user, site)
    if ended := site.shares.filter(organisation=firm).first():
        site_trail.record(site, user, "site_unshared", name=firm.name, gone=(ended,))
        ended.delete()


def carry_over(administrator: User, merged: Organisation, kept: Organisation) -> None:
    for ended in merged.shares.all():
        made = Share.objects.get_or_create(site=ended.site, organisation=kept)[0]
        site_trail.record(ended.site, administrator, "site_shared", made, name=kept.name, gone=(ended,))
        ended.delete()


def approved_at(user: User, site: Site) -> QuerySet[Revision]:
    """Those that this person may read, newest first."""
    here = access.revisions(user).filter(assessment__project__agency_site=site, review__status__in=access.APPROVED)
    return here.defer("content").order_by("-review__decided_at")


def start_from(user: User, revision: Revision) -> Assessment:
    access.require(user, Role.PRACTITIONER)
    site = revision.assessment.project.agency_site
    if not (site and approved_at(user, site).filter(pk=revision.pk).exists()):
        raise Refused("Only an approved assessment can be started from.")
    document = {name: held for name, held in revision.frozen["document"].items() if name not in _NOT_HANDED_ON}
    document["criteria"] = document["criteria"]["key"]  # as they are in force
    if appraisal := document.get("appraisal"):
        document["appraisal"] = appraisal | {"recommended_option": None, "alarp_argument": None}
    source = f"“{revision.review.title}”, revision {revision.number}, by {revision.assessment.project.organisation}"
    return drafts.create(user, projects.at(user, site), document, source=source, follows=revision)


def events_for(user: User, project: Project) -> QuerySet[SiteRecord]:
    """What the agency has seen at the project's site, for a firm that it was shared with or that has assessed it."""
    site, events = project.agency_site, site_standing.records(SiteRecord.Kind.EVENT)
    if site and (access.shared_sites(user).filter(pk=site.pk).exists() or approved_at(user, site).exists()):
        return events.filter(site=site).order_by("on", "pk")
    return events.none()
