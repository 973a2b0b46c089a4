"""The largest document that the limits allow, and what it does to everyone else."""

import json
import tempfile
import threading
import time
import urllib.request

from tests.support.documents import large
from tests.support.pages import OverHttp
from tests.support.processes import ROOT, Installation, until

from .portal import PASSWORD, crowd
from .timing import median, p95, peak_megabytes

_TOKEN = """
from assessments.services import people
from riskportal.accounts.models import User
print(people.create_token(User.objects.get(email="0@test.example"), "bench"))
"""
_APPROVE = """
from datetime import date
from assessments.services import drafts, workbooks, workflow
from riskportal.accounts.models import User
from tests.support.documents import large
document = large() | {"certainty": "low", "independent_hazards": True}
document |= dict.fromkeys(("description", "certainty_basis", "conclusions", "recommendations", "departures"), "Words.")
for hazard in document["hazards"]:
    hazard |= {"description": "A ledge.", "basis": "Mapped."}
for element in document["elements"]:
    for part in (element, element["individual"], *element["subgroups"], *element["exposures"]):
        part["basis"] = "Observed."
author, reviewer = User.objects.get(), User.objects.create(email="r@test.example", role="reviewer")
revision = workflow.submit(author, drafts.create(author, {"park": "P", "name": "Large"}, document))
workflow.approve(reviewer, revision, date(2100, 1, 1))
workbooks.of_revision(revision)
"""
_MAKE = """
import time
from assessments.models import Job
from assessments.services import jobs
from assessments.tasks import HANDLERS
from tests.benchmarks.timing import peak_megabytes
job, began = Job.objects.get(kind={!r}), time.perf_counter()
jobs.run(job.pk, HANDLERS)
assert Job.objects.get(pk=job.pk).state == "done"
print(time.perf_counter() - began, peak_megabytes())
"""


class _StayPut(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments):
        return None


def largest_calculation():
    from assessments.engine import calculate

    began = time.perf_counter()
    calculate(large())
    yield "Whole calculation of the largest document", time.perf_counter() - began, "s", None
    yield "Peak memory for that", peak_megabytes(), "MB", 1000


def largest_report():
    """Of its approved revision, each in a process of its own, as the worker makes them."""
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as installation:
        installation.environment["PYTHONPATH"] = str(ROOT)
        installation.run("migrate")
        installation.python(crowd(1))
        installation.python(_APPROVE)
        for kind in ("report", "workbook"):
            seconds, megabytes = map(float, installation.python(_MAKE.format(kind)).split())
            yield f"The largest document's {kind}", seconds, "s", 1200
            yield "Peak memory for that", megabytes, "MB", 2000


def beside_the_largest():
    """On SQLite with the embedded worker. One person uploads it, edits it and waits for it while another saves."""
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as installation:
        installation.run("migrate")
        installation.python(crowd(2))
        token, server = installation.python(_TOKEN), installation.serve()
        owner, other = (OverHttp(server, f"{i}@test.example", PASSWORD) for i in range(2))
        saves, done = [], threading.Event()

        def keep_saving():
            url = "/assessments/2/edit/elements.track.exposures.fill/"
            values = other.get(url).form()[0]
            del values["fingerprint"]  # so that each save is a change, not a conflict
            other.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), other.cookies, _StayPut)
            while not done.wait(0.3):
                began = time.perf_counter()
                assert other.post(url, values | {"length_m": 1 + len(saves) % 90}).status == 302
                saves.append((time.perf_counter() - began) * 1000)

        (saver := threading.Thread(target=keep_saving)).start()
        try:
            body = json.dumps(large() | {"site": {"park": "P", "name": "Large"}}).encode()
            headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
            assert owner._open("/api/v1/assessments", body, headers).status == 201
            owner.get("/assessments/3/edit/hazards.h7/?back=results").save({"annual_probability": "0.001"})
            job = owner.get("/assessments/3/results/").tree.xpath("//*[@class='job']/@hx-get")[0]
            until(lambda: time.sleep(0.7) or "<progress" not in owner.get(job).content.decode(), 1200)
        finally:
            done.set()
            saver.join()
        page = owner.get("/assessments/3/results/")
        assert "What drives the risk" in page.text, page.text
        yield f"Another person's save, p95 of {len(saves)}", p95(saves), "ms", 300
        yield "The slowest of those", max(saves), "ms", 300
        yield "Results page of the largest document", median(lambda: owner.get(page.url), 3) / 1000, "s", 2
        yield "Size of that page", len(page.content) / 1000, "KB", 1000
