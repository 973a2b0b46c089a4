import gzip
import json
import random
import re
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from itertools import count, cycle, product
from pathlib import Path

from tests.support.documents import example, many_hazards
from tests.support.pages import InProcess, OverHttp, Page
from tests.support.processes import ROOT, Installation, Process, free_port, until
from tests.support.servers import Postgres, Redis

from .timing import median, p95, peak_megabytes, set_up_django, timings

PASSWORD, SECONDS = "a long test password", 60


def _practitioner_with(document):
    from assessments.services import drafts
    from riskportal.accounts.models import Organisation, User

    firm = Organisation.objects.get_or_create(name="Firm")[0]
    account = User.objects.get_or_create(email="a@test.example", role="practitioner", organisation=firm)[0]
    return InProcess(account), drafts.create(account, {"park": "P", "name": "S"}, document)


def wizard():
    set_up_django()
    import riskportal.wsgi  # noqa: F401 (as a server starts)

    user, assessment = _practitioner_with(many_hazards(200))
    url = f"/assessments/{assessment.pk}/edit/elements.track.exposures.h7/"
    values, lengths = user.get(url).form()[0], count(1)
    del values["fingerprint"]  # so that each save is a change, not a conflict

    def send(expected, **headers):
        assert user.client.post(url, values | {"length_m": next(lengths)}, headers=headers).status_code == expected

    actions = {
        "Wizard page": lambda: user.client.get(url),
        "Save": lambda: send(302),
        "Running result": lambda: send(200, hx_request="true"),
    }
    for name, action in actions.items():
        yield f"{name}, 200 hazards, p95", p95(timings(action, 100)), "ms", 100


def reports():
    set_up_django()
    from assessments.models import Job
    from assessments.services import jobs
    from assessments.tasks import HANDLERS

    def make(document):
        user, assessment = _practitioner_with(document)
        job = Job.objects.create(
            kind="report",
            key=str(assessment.pk),
            assessment=assessment,
            payload={"document": document, "practitioner": user.account.on_record()},
        )
        jobs.run(job.pk, HANDLERS)
        assert Job.objects.get(pk=job.pk).state == "done"

    for slug in ("guideline-1", "guideline-3"):
        document = example(slug) | {"uncertainty": {}}
        yield (
            f"Signed report of Example {slug[-1]} with its ranges and options",
            median(lambda document=document: make(document), 5) / 1000,
            "s",
            3,
        )
    cliff = json.loads((ROOT / "tests/faults/cliff-track.json").read_text())
    yield "Signed report of the cliff track", median(lambda: make(cliff), 5) / 1000, "s", 3
    began = time.perf_counter()
    make(many_hazards(200))
    yield "Signed report of 200 hazards", time.perf_counter() - began, "s", 60
    yield "Peak memory for that report", peak_megabytes(), "MB", 500


def start_and_weight():
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as installation:
        for occasion in ("the first time, loading the demo", "again"):
            port, began = free_port(), time.perf_counter()
            server = Process(
                ["make", "run", f"PORT={port}"], Path(folder) / "log", env=installation.environment, cwd=ROOT
            )
            installation.processes.append(server)
            server.url = f"http://127.0.0.1:{port}"
            server.wait_for("riskportal is at")
            assert OverHttp(server).get("/").status == 200
            yield f"`make run` to the first page, {occasion}", time.perf_counter() - began, "s", 10
            if occasion != "again":
                server.kill()
        user = OverHttp(server, *re.search(r"(practitioner@\S+)\s+(\w+)", server.output).groups())

        def transferred(path):
            return user._open(path, headers={"Accept-Encoding": "gzip"}).content

        def weight(path):
            page = Page(user, path, 200, gzip.decompress(content := transferred(path)))
            fonts = [f"/static/vendor/source-sans/SourceSans3-{face}.ttf.woff2" for face in ("Regular", "Semibold")]
            return len(content) + sum(
                len(transferred(asset)) for asset in {*page.tree.xpath("//@src | //link/@href"), *fonts}
            )

        paths = (
            "/",
            "/assessments/14/",
            "/assessments/14/edit/elements.track.exposures.fill/",
            "/assessments/14/check/",
            "/register/",
            "/manual/methods/",
        )
        yield "Heaviest of six pages without a chart, nothing cached", max(map(weight, paths)) / 1000, "KB", 300


def crowd(size):
    """Code that makes accounts numbered from 0, each with an assessment numbered from 1."""
    return f"""
from assessments.examples.catalogue import EXAMPLES
from assessments.services import drafts
from django.contrib.auth.hashers import make_password
from riskportal.accounts.models import Organisation, User
password = make_password({PASSWORD!r})
for i in range({size}):
    firm = Organisation.objects.create(name=str(i))
    user = User.objects.create(email=f"{{i}}@test.example", password=password, role="practitioner", organisation=firm)
    drafts.create(user, {{"park": "P", "name": "S"}}, EXAMPLES["guideline-5"].document)
"""


def load():
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as installation:
        yield from _under_load(installation, 50, 1, "SQLite")


def load_on_postgresql():
    """The processes are given requests in turn, as a proxy gives them unless it is told otherwise."""
    yield from _on_postgresql(sticky=False)


def load_when_sticky():
    """What it costs to keep each person to one process, whose queue can then grow while the other is idle."""
    yield from _on_postgresql(sticky=True)


def _on_postgresql(*, sticky):
    with (
        tempfile.TemporaryDirectory() as folder,
        Postgres(durable=True) as postgres,
        Redis(Path(folder)) as redis,
        Installation(folder, DATABASE_URL=postgres.new_database(), REDIS_URL=redis.url) as installation,
    ):
        yield from _under_load(installation, 200, 2, "PostgreSQL with two web processes" + ", sticky" * sticky, sticky)


class _InTurn(urllib.request.HTTPHandler):
    """Stands in for the proxy. A request that follows a redirect takes its turn too."""

    def __init__(self, hosts):
        super().__init__()
        self.hosts = hosts

    def http_open(self, request):
        return self.do_open(lambda _, **options: HTTPConnection(next(self.hosts), **options), request)


def _one_round(user, index, chance, act):
    """A save leads to the task list or, one time in three, to the results with their sampling."""
    url = f"/assessments/{index + 1}/edit/elements.track.exposures.fill/"
    values = act(user.get, url).form()[0] | {"length_m": chance.randint(10, 90)}
    act(user.post, url, values, **{"HX-Request": "true"})
    act(user.post, url, values, **{"HX-Request": "true"})
    act(user.post, url + chance.choice(["", *["?back=assessment"] * 2]), values)


def _alone(user, rounds=15):
    """The milliseconds of an action with nobody else about, which is how fast the machine is just now."""
    began, chance = time.perf_counter(), random.Random(0)
    for _ in range(rounds):
        _one_round(user, 0, chance, lambda action, *arguments, **headers: action(*arguments, **headers))
    return (time.perf_counter() - began) * 1000 / (4 * rounds)


def _under_load(installation, size, web_processes, where, sticky=False):
    """Each opens a page, types twice and saves, pausing 2 to 8 seconds before each action."""
    installation.run("migrate")
    installation.python(crowd(size))
    servers, times, errors = [installation.serve() for _ in range(web_processes)], [], []
    with ThreadPoolExecutor(2) as pool:
        users = list(
            pool.map(lambda i: OverHttp(servers[i % web_processes], f"{i}@test.example", PASSWORD), range(size))
        )
    for index, page in product(range(web_processes), ("results/", "", "edit/elements.track.exposures.fill/")):
        until(lambda path=f"/assessments/{index + 1}/{page}", user=users[index]: user.get(path).status == 200)  # warm
    hosts = cycle([server.url.removeprefix("http://") for server in servers])
    for user in () if sticky else users:
        user.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), user.cookies, _InTurn(hosts))
    before, end = _alone(users[0]), time.monotonic() + SECONDS

    def practise(index):
        chance = random.Random(index)

        def timed(action, *arguments, **headers):
            time.sleep(chance.uniform(2, 8))
            if time.monotonic() > end:
                raise TimeoutError
            began = time.perf_counter()
            page = action(*arguments, **headers)
            times.append((time.perf_counter() - began) * 1000)
            errors.extend([page.status] * (page.status != 200))
            return page

        time.sleep(chance.uniform(0, 15))  # so that they are not all on the same step
        try:
            while True:
                _one_round(users[index], index, chance, timed)
        except TimeoutError:
            return

    with ThreadPoolExecutor(size) as pool:
        list(pool.map(practise, range(size)))
    yield f"{size} practitioners on {where}, p95 of {len(times)} actions", p95(times), "ms", None if sticky else 300
    yield "Errors among them", len(errors), "", 0
    yield "One of them alone, for an action: the mean of before and after", (before + _alone(users[0])) / 2, "ms", None
