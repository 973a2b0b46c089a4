"""A long job has a process of its own, beside the embedded worker or Celery's."""

from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.documents import large, many_hazards
from tests.support.processes import Installation, until

from .conftest import ask_for_report, finished, seed, signed_in

pytestmark = pytest.mark.processes

# Assessment 2 would take minutes to sample, and assessment 3 is too large to calculate for a page.
MORE = """
from assessments.services import drafts
from riskportal.accounts.models import User
for document in {}:
    drafts.create(User.objects.get(), {{"park": "P", "name": "S"}}, document)
"""


def endless():
    change = {"input": "hazards.h0.annual_probability", "factor": 0.5}
    options = [{"key": f"o{i}", "name": "O", "design_life_years": 1, "changes": [change]} for i in range(50)]
    return many_hazards(60, ranged=True) | {"uncertainty": {"samples": 1_000_000}, "options": options}


def sampling(user):
    report = user.post("/assessments/2/report/", user.get("/assessments/1/results/").form("Signed")[0]).url
    until(lambda: "Sampling the ranges" in user.get(report).text)
    return report


def test_a_long_job_ends_with_the_embedded_server(embedded):
    seed(embedded)
    embedded.python(MORE.format([endless()]))
    sampling(signed_in(server := embedded.serve()))
    tasks = Path(f"/proc/{server.popen.pid}/task")
    if not tasks.exists():
        pytest.skip("needs Linux's /proc")
    (child,) = " ".join(each.read_text() for each in tasks.glob("*/children")).split()
    server.popen.terminate()

    def has_ended():
        with suppress(OSError):
            return not Path(f"/proc/{child}/cmdline").read_text()  # which is empty until it is reaped
        return True

    until(has_ended, 15)


@pytest.mark.parametrize("kind", ["embedded", "production"])
def test_a_short_job_passes_a_long_one_and_cancel_frees_its_place(request, kind):
    installation = request.getfixturevalue(kind)
    installation.environment["RISKPORTAL_LONG_JOBS"] = "1"
    seed(installation)
    installation.python(MORE.format([endless(), large(hazards=8, elements=2, reaching=5, subgroups=10, options=50)]))
    user = signed_in(installation.serve())
    if kind == "production":
        installation.worker()
    endless_report = sampling(user)
    assert "Waiting for a worker" in user.get("/assessments/3/results/").text
    assert finished(user, ask_for_report(user)).startswith(b"%PDF")
    assert "Waiting for a worker" in user.get("/assessments/3/results/").text
    assert "It was cancelled" in user.get(endless_report).save(button="Cancel").text
    until(lambda: "What drives the risk" in user.get("/assessments/3/results/").text, 45)


def test_a_calculated_large_assessment_survives_backup_and_restore(embedded, tmp_path):
    seed(embedded)
    embedded.python(MORE.format([large(hazards=8, elements=2, reaching=5, subgroups=10, options=50)]))
    with Installation(tmp_path / "restored") as restored:
        for installation in (embedded, restored):
            user = signed_in(installation.serve())
            until(lambda user=user: "What drives the risk" in user.get("/assessments/2/results/").text)
            if installation is embedded:
                embedded.run("backup", tmp_path / "backup.zip")
                restored.run("restore", tmp_path / "backup.zip")
