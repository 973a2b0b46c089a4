"""Sampling that takes minutes: it is kept, says how long it needs, and leaves others a place."""

import json
from itertools import count

import pytest

from assessments.drafts import draft as sizes
from assessments.engine import calculate
from assessments.models import Job
from assessments.services import drafts, jobs, long_jobs, reports, simulations, workflow
from assessments.tasks import HANDLERS

from .conftest import start, work
from .test_large import results, site


@pytest.fixture
def ranged(owner, monkeypatch):
    monkeypatch.setattr(sizes, "WHOLE_AT_ONCE", 0)
    document = site() | {"uncertainty": {"samples": 30_000}}
    document["hazards"][0]["annual_probability"] = {"value": 0.002, "low": 0.001, "high": 0.01}
    results(owner, assessment := start(owner, document))
    work()
    return assessment


def check(user, assessment):
    return user.get(f"/assessments/{assessment.pk}/check/")


def states(kind):
    return list(Job.objects.filter(kind=kind).order_by("pk").values_list("state", flat=True))


def test_words_and_prices_leave_a_run_alone_and_the_result_is_still_the_documents(owner, ranged):
    def reword(data):
        data["hazards"][0]["annual_probability"]["basis"] = "Counted."
        data["hazards"][1]["annual_probability"] = {"value": data["hazards"][1]["annual_probability"], "basis": "Seen."}
        data["options"][0]["capital_cost"] += 1

    check(owner, ranged)
    drafts.change(owner.account, ranged, reword)
    check(owner, ranged)
    work()
    drafts.change(owner.account, ranged, lambda data: data["hazards"][0].update(description="A typo, mended."))
    assert "Submit for review" in check(owner, ranged).text
    assert (states("simulation"), states("calculation")) == (["done"], ["done", "done"])
    frozen = workflow.submit(owner.account, ranged).frozen
    assert frozen["result"] == json.loads(json.dumps(calculate(frozen["document"])))


def test_a_figure_under_a_key_that_is_such_a_word_still_counts():
    exposures = [{"overrides": {"basis": {"vulnerability": each}}} for each in (0.1, 0.2)]
    assert simulations._figures(exposures) == exposures


def test_a_draft_report_uses_the_run_that_is_kept(owner, ranged, plain_reports, monkeypatch):
    check(owner, ranged)
    work()
    monkeypatch.setattr(simulations, "sample", None)
    reports.request_draft(owner.account, ranged)
    work()
    assert states("report") == ["done"]


@pytest.mark.parametrize(("seconds", "said"), [(60, "about 8 minutes left"), (600, "about 90 minutes")])
def test_a_run_says_how_long_it_needs_and_a_hopeless_one_stops_at_once(owner, ranged, monkeypatch, seconds, said):
    """The site and two options are nine batches, each of which is made to take `seconds`."""
    check(owner, ranged)
    monkeypatch.setattr(simulations, "monotonic", count(0, seconds).__next__)
    stages, job = [], Job.objects.get(kind="simulation")
    jobs.run(job.pk, {"simulation": lambda job, _: HANDLERS["simulation"](job, lambda _, stage: stages.append(stage))})
    job.refresh_from_db()
    assert said in (stages[0] if stages else job.error) and len(stages) == (9 if seconds == 60 else 0)
    if job.error:  # 30,000 × 20 / 90, halved for safety
        assert "samples to 3,000 or fewer" in (page := check(owner, ranged)).text
        assert page.follow("Change the number of samples").save({"uncertainty-samples": "3,000"}).url == page.url


def test_one_firms_sampling_leaves_a_place_for_others_and_always_one_for_a_report(owner, outsider):
    ours, theirs, numbers = start(owner), start(outsider), count()

    def starts(kind, assessment, subject=""):
        job = jobs.request(kind, f"{next(numbers)}:{subject}:v", assessment=assessment, is_long=True)
        return long_jobs.has_a_place(job.pk) and bool(jobs.Claim.take(job.pk))

    assert starts("simulation", ours, "options") and not starts("simulation", ours, "options")
    assert starts("simulation", theirs, "options") and not starts("simulation", theirs, "site")
    assert starts("report", theirs) and not starts("calculation", ours)
