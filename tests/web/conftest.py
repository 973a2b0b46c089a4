from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from assessments.models import Job, Site
from assessments.reports import pdf
from assessments.services import account_trail, drafts, jobs, remits, sites, workflow
from assessments.tasks import HANDLERS
from riskportal.accounts.models import Organisation, User
from tests.support.documents import example
from tests.support.pages import InProcess

PASSWORD = "a long test password"


@pytest.fixture(autouse=True)
def _isolated(db, monkeypatch):
    """Jobs wait until a test calls `work`. The real broker is exercised in tests/production."""
    monkeypatch.setattr(jobs, "wake", lambda job_id: True)


def account(name, role, firm=None):
    organisation = firm and Organisation.objects.get_or_create(name=firm)[0]
    user = User(email=f"{name}@test.example", name=name.capitalize(), role=role, organisation=organisation)
    user.set_password(PASSWORD)
    user.save()
    account_trail.created(user)
    return InProcess(user)


@pytest.fixture
def owner():
    return account("owner", "practitioner", "First Firm")


@pytest.fixture
def colleague():
    return account("colleague", "practitioner", "First Firm")


@pytest.fixture
def outsider():
    return account("outsider", "practitioner", "Second Firm")


@pytest.fixture
def reviewer():
    return account("reviewer", "reviewer", "Agency")


def manager_of(*parks, name="manager"):
    """Of all parks, if none is named."""
    user = account(name, "manager")
    with transaction.atomic():
        remits.give(None, user.account, [sites.add_park(None, park) for park in parks] or remits.ALL)
    return user


@pytest.fixture
def manager():
    return manager_of()


@pytest.fixture
def administrator():
    return account("administrator", "administrator")


@pytest.fixture
def plain_reports(monkeypatch):
    """A one-page layout, for tests about what happens to a report rather than what it says."""
    monkeypatch.setattr(pdf, "render_to_string", lambda name, context: f"<title>Report</title>{context['issue']}")


def work():
    for job in Job.objects.filter(state=Job.State.QUEUED).order_by("pk"):
        jobs.run(job.pk, HANDLERS)


def start(user, document=None, **site):
    return drafts.create(user.account, {"park": "Park", "name": "Site"} | site, document or example())


def submitted(user, document=None, **site):
    return workflow.submit(user.account, start(user, document, **site))


def approve(reviewer, revision, **options):
    workflow.approve(reviewer.account, revision, timezone.localdate() + timedelta(days=365), **options)
    revision.review.refresh_from_db()
    return revision


@pytest.fixture
def approved_site(owner, reviewer):
    return lambda name, document: approve(reviewer, submitted(owner, document, name=name, latitude=-33, longitude=150))


def edit(user, assessment, slug):
    return user.get(f"/assessments/{assessment.pk}/edit/{slug}/")


def draft(assessment):
    assessment.refresh_from_db()
    return drafts.draft_of(assessment)


def site_of(revision):
    return Site.objects.get(projects=revision.assessment.project_id)


def today(days=0):
    return timezone.localdate() + timedelta(days=days)
