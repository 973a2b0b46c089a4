import json
import runpy

import pytest

from tests.support.documents import example
from tests.support.pages import OverHttp
from tests.support.processes import ROOT, Installation, until
from tests.support.servers import Postgres, Redis

PASSWORD = "a long test password"
SEED = f"""
import json
from assessments.services import account_trail, drafts
from riskportal.accounts.models import Organisation, User
firm = Organisation.objects.create(name="Firm")
user = User(email="owner@test.example", name="Owner", role="practitioner", organisation=firm)
user.set_password({PASSWORD!r})
user.save()
account_trail.created(user)
for _ in range(COUNT):
    drafts.create(user, {{"park": "P", "name": "S"}}, json.loads({json.dumps(example("guideline-4", bare=True))!r}))
"""


def seed(installation, count=1, migrate=True):
    """An account with assessments numbered from 1."""
    code = SEED.replace("COUNT", str(count))
    installation.python(
        "from django.core.management import call_command; call_command('migrate', verbosity=0)" * migrate + code
    )


def signed_in(server):
    return OverHttp(server, "owner@test.example", PASSWORD)


def ask_for_report(user, number=1):
    return user.get(f"/assessments/{number}/results/").save(button="Signed draft").url


def finished(user, job):
    page = until(lambda: (page := user.get(job)) and "<progress" not in page.content.decode() and page)
    assert "report is ready" in page.text, page.text
    return page.follow("Download the PDF").content


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def redis(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def embedded(tmp_path):
    with Installation(tmp_path / "embedded") as installation:
        yield installation


@pytest.fixture
def production(tmp_path, postgres, redis):
    settings = {
        "DATABASE_URL": postgres.new_database(),
        "REDIS_URL": redis.url,
        "RISKPORTAL_JOB_SILENCE_SECONDS": "6",
    }
    with Installation(tmp_path / "production", **settings) as installation:
        yield installation


@pytest.fixture
def configured(monkeypatch):
    """What a module of the settings makes of an environment, without the cost of a process."""

    def load(module="backends", **environment):
        with monkeypatch.context() as patch:
            for name, value in environment.items():
                patch.setenv(name, str(value))
            return runpy.run_path(ROOT / f"riskportal/settings/{module}.py", run_name="riskportal.settings.trial")

    return load
