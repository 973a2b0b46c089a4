"""Large assessments: nothing is calculated under a lock, and what takes long goes to the worker."""

import json
import zipfile
from datetime import timedelta

import pytest
from django.db import connection

from assessments.drafts import draft as sizes
from assessments.engine import calculate, calculation
from assessments.engine.evaluation import impacts
from assessments.engine.working.notation import scientific
from assessments.models import AuditEntry, Job, ResultPart
from assessments.services import comments, drafts, jobs, people, register, reports, workflow
from assessments.tasks import HANDLERS
from assessments.web import paging
from riskportal.operations import backup
from tests.support import reference
from tests.support.documents import close, example, large, many_hazards

from .conftest import approve, draft, edit, start, submitted, work
from .test_api import caller

COSTS = {"option-capital_cost": "5", "option-design_life_years": "5", "option-name": "Another option"}
WORDS = {"certainty": "low", "conclusions": "Close it.", "recommendations": "Close it.", "independent_hazards": True}


@pytest.fixture
def everything_is_large(monkeypatch):
    monkeypatch.setattr(sizes, "WHOLE_AT_ONCE", 0)
    monkeypatch.setattr(sizes, "VERDICTS_AT_ONCE", 0)


def site():
    document = large(hazards=8, elements=2, reaching=5, options=2)
    for part in (*document["hazards"], *(element["individual"] for element in document["elements"])):
        part["basis"] = "Observed."
    for element in document["elements"]:
        for part in (element, *element["subgroups"], *element["exposures"]):
            part["basis"] = "Observed."
    return document | WORDS | {"hazards": [hazard | {"description": "A ledge."} for hazard in document["hazards"]]}


def results(user, assessment, query=""):
    return user.get(f"/assessments/{assessment.pk}/results/{query}")


def set_frequency(user, assessment, frequency):
    drafts.change(user.account, assessment, lambda data: data["hazards"][1].update(annual_probability=frequency))


def calculations():
    return Job.objects.filter(kind="calculation").order_by("pk")


@pytest.mark.django_db(transaction=True)
def test_nothing_is_checked_or_calculated_inside_a_transaction(owner, reviewer, monkeypatch):
    inside = []

    def watched(real):
        return lambda *arguments, **options: inside.append(connection.in_atomic_block) or real(*arguments, **options)

    for name in ("validate", "work_out"):
        monkeypatch.setattr(calculation, name, watched(getattr(calculation, name)))
    assessment = start(owner)
    hazard = draft(assessment).data["hazards"][0]["key"]
    edit(owner, assessment, f"hazards.{hazard}").save({"name": "Another name"})
    owner.get(f"/assessments/{assessment.pk}/measures/remove/").save(COSTS | {"hazard": hazard})
    drafts.confirm_conclusions(owner.account, assessment)
    reports.request_draft(owner.account, assessment)
    monkeypatch.setattr(register, "extract", watched(register.extract))
    approve(reviewer, workflow.submit(owner.account, assessment))
    assert len(inside) > 10
    assert not any(inside)


def test_an_edit_that_is_overtaken_is_made_again_on_the_latest_draft(owner, colleague):
    assessment, attempts = start(owner), []

    def retitle(data):
        if not attempts:
            drafts.change(colleague.account, assessment, lambda theirs: theirs.update(description="Theirs"))
        attempts.append(data.get("description"))
        data["title"] = "Mine"

    drafts.change(owner.account, assessment, retitle)
    assert (attempts[1:], draft(assessment).data["title"]) == (["Theirs"], "Mine")
    assert draft(assessment).data["description"] == "Theirs"


def test_an_edit_that_a_submission_overtakes_is_refused(owner):
    assessment = start(owner)
    with pytest.raises(drafts.Refused, match="with the reviewer"), drafts.editing(owner.account, assessment) as data:
        data["title"] = workflow.submit(owner.account, assessment).review.title + " changed"
    assert draft(assessment).data["title"] == example()["title"]


def test_an_option_works_out_only_what_it_changes(monkeypatch):
    worked, real = [], impacts.assess_one

    def counted(sheet, element, hazard, *arguments):
        worked.append(hazard.key)
        return real(sheet, element, hazard, *arguments)

    monkeypatch.setattr(impacts, "assess_one", counted)
    document = large(hazards=20, elements=1, reaching=20, options=5)
    result = calculation.best_estimate(document, working=False)
    with_options, worked[:] = worked.count("h19"), []
    calculation.best_estimate(document | {"options": []}, working=False)
    assert with_options == worked.count("h19") > 0
    document["hazards"][3]["annual_probability"] *= 0.1
    risk, pll, _ = reference.assess(document)
    assert [result["options"]["o3"]["individual"]["risk"], result["options"]["o3"]["pll"]["value"]] == close(
        [float(risk), float(pll)]
    )


def test_the_worker_calculates_it_once_for_its_inputs(owner, everything_is_large):
    assessment = start(owner, document := site())
    for path in ("results", "options", "check"):
        page = owner.get(f"/assessments/{assessment.pk}/{path}/")
        assert "calculated in the background" in page.text and "Submit for review" not in page.text
    assert "too large for one" in edit(owner, assessment, "hazards.h1").text
    work()
    assert scientific(float(reference.assess(document)[0])) in results(owner, assessment).text
    assert "Scaling 1" in owner.get(f"/assessments/{assessment.pk}/options/").text
    assert draft(assessment).result and assessment.verdicts

    edit(owner, assessment, "conclusions").save({"conclusions": "Other words."})
    assert "<progress" not in results(owner, assessment).content.decode()
    assert calculations().get().is_long

    edit(owner, assessment, "hazards.h1").save({"annual_probability": "50"})
    assert "calculated in the background" in results(owner, assessment).text
    assert draft(assessment).result is None and not assessment.verdicts  # never the figures of other inputs
    work()
    assert "When they were written" in results(owner, assessment).text


def test_a_kept_result_is_the_whole_result(owner, everything_is_large):
    document = site()
    document["hazards"][0]["annual_probability"] = {"value": 0.002, "low": 0.001, "high": 0.01}
    assessment = start(owner, document | {"uncertainty": {"samples": 500}})
    results(owner, assessment)
    work()
    assert "Waiting for a worker" in results(owner, assessment).text
    work()
    assert "500 samples" in results(owner, assessment).text
    check = f"/assessments/{assessment.pk}/check/"
    assert "sampled before it can be submitted" in owner.get(check).text  # now with the options
    work()
    assert "Submit for review" in owner.get(check).text
    frozen = workflow.submit(owner.account, assessment).frozen
    assert frozen["result"] == json.loads(json.dumps(calculate(frozen["document"])))


def test_a_program_still_gets_its_answer_at_once_unless_it_prefers_a_job(owner, client, everything_is_large):
    assessment, token = start(owner, site()), people.create_token(owner.account, "test")
    call, path = caller(token), f"/api/v1/assessments/{assessment.pk}/result"
    assert call(path)["individual"]["risk"] == close(float(reference.assess(site())[0]))
    job = client.get(path, headers={"Authorization": f"Bearer {token}", "Prefer": "respond-async"})
    assert (job.status_code, job.json()["kind"]) == (202, "calculation")
    assert call(f"jobs/{job.json()['id']}/cancel", {})["state"] == "failed"
    call(f"assessments/{assessment.pk}/submit", {"declaration": True}, 201)


def test_a_large_draft_that_lacks_recommendations_cannot_be_submitted_uncalculated(owner, everything_is_large):
    document = site() | {"recommendations": ""}
    document["hazards"][1]["annual_probability"] = 0.9
    with pytest.raises(drafts.Refused, match="recommendations"):
        submitted(owner, document)


def test_cancel_and_start_again(owner, everything_is_large):
    assessment = start(owner, site())
    assert "It was cancelled" in results(owner, assessment).save(button="Cancel").text
    work()
    assert not ResultPart.objects.exists()
    results(owner, assessment).save(button="Start again")
    work()
    assert "Working" in results(owner, assessment).text


def test_a_running_job_stops_at_its_next_step_when_cancelled(owner):
    job, steps = reports.request_draft(owner.account, start(owner)), []

    def handler(job, progress):
        for step in range(10):
            progress(step / 10, "Working")
            steps.append(step)
            jobs.cancel(owner.account, job) if step == 3 else None

    jobs.run(job.pk, {"report": handler})
    assert (steps, Job.objects.get(pk=job.pk).error) == ([0, 1, 2, 3], "It was cancelled.")


def test_the_approved_report_cannot_be_cancelled(owner, reviewer):
    revision = approve(reviewer, submitted(owner))
    job = reports.request_for_revision(owner.account, revision)
    assert "cannot be cancelled" in owner.post(f"/jobs/{job.pk}/cancel/").text
    assert Job.objects.get(pk=job.pk).is_pending


def test_work_on_an_earlier_draft_is_dropped_and_taken_up_if_the_change_is_undone(owner, everything_is_large):
    assessment = start(owner, site())
    for frequency in (0.001, 0.5, 0.001):
        set_frequency(owner, assessment, frequency)
        results(owner, assessment)
    assert [job.state for job in calculations()] == ["queued", "failed"]


def test_only_the_latest_few_results_are_kept(owner, everything_is_large):
    assessment = start(owner, site())
    for frequency in (0.1, 0.2, 0.3, 0.4, 0.5):
        set_frequency(owner, assessment, frequency)
        results(owner, assessment)
        work()
    assert calculations().count() == ResultPart.objects.filter(name="site").count() == 3


def test_a_report_with_a_million_samples_is_long_and_has_a_time_limit(owner, monkeypatch):
    quick = reports.request_draft(owner.account, start(owner))
    document = many_hazards(20, ranged=True) | {"uncertainty": {"samples": 1_000_000}}
    slow = reports.request_draft(owner.account, start(owner, document))
    assert (quick.is_long, slow.is_long) == (False, True)
    stages, renew = [], jobs.Claim.renew

    def late_once_sampling(claim, **fields):
        stages.append(fields.get("stage"))
        claim._began -= timedelta(minutes=21 * ("Sampling the ranges" in stages))
        return renew(claim, **fields)

    monkeypatch.setattr(jobs.Claim, "renew", late_once_sampling)
    jobs.run(slow.pk, HANDLERS)
    assert stages[-1] == "Sampling the ranges"
    assert "stopped after 20 minutes" in owner.get(f"/jobs/{slow.pk}/").text


def test_a_job_that_has_died_is_sent_after_those_that_have_not(monkeypatch):
    died, fresh = (Job.objects.create(kind="mail", key=key, attempts=n) for key, n in (("died", 2), ("fresh", 0)))
    Job.objects.filter(pk=died.pk).update(state="running")
    monkeypatch.setattr(jobs, "wake", lambda job_id, sent=(sent := []): sent.append(job_id) or True)
    jobs.sweep(restarted=True)
    assert sent == [fresh.pk, died.pk]


@pytest.mark.parametrize("by_the_worker", [False, True])
def test_long_working_and_tables_come_a_page_at_a_time_and_none_is_lost(owner, monkeypatch, by_the_worker):
    monkeypatch.setattr(sizes, "WHOLE_AT_ONCE", 0 if by_the_worker else 10_000)
    assessment = start(owner, document := many_hazards(110))
    results(owner, assessment)
    work()
    first, lines = results(owner, assessment), []
    for number in first.tree.xpath("//select[@name='working']/option/@value"):
        lines.append(len(results(owner, assessment, f"?working={number}").tree.xpath("//*[@class='step']")))
    assert len(lines) > 1 and max(lines) <= 450
    assert sum(lines) == sum(len(section["figures"]) for section in calculate(document)["working"])
    assert len(first.tree.xpath("//*[@id='paged-hazards']//tbody/tr")) == 50 + 1
    last = results(owner, assessment, "?hazards=99999999999999&working=x")
    assert len(last.tree.xpath("//*[@id='paged-hazards']//tbody/tr")) == 10 + 1


def test_a_change_too_large_to_list_is_audited_as_the_whole_document(owner):
    assessment = start(owner, large(hazards=100, elements=10, options=0))
    details = json.loads(AuditEntry.objects.get(chain=f"assessment:{assessment.pk}").details)
    assert json.loads(details["document"])["elements"] == draft(assessment).document["elements"]
    assert "Too many answers to list" in owner.get(f"/assessments/{assessment.pk}/history/").text


def test_the_reviewers_recalculation_is_done_by_the_worker(owner, reviewer, everything_is_large):
    url = submitted(owner, site()).get_absolute_url()
    assert "agrees with the stored result" not in reviewer.get(url).text
    work()
    assert "in the background: it agrees with the stored result" in reviewer.get(url).text


def test_a_browser_waits_for_a_large_workbook_and_a_program_gets_it_at_once(owner, everything_is_large):
    revision = submitted(owner, site())
    for url in (f"/assessments/{revision.assessment_id}/workbook.xlsx", f"{revision.get_absolute_url()}workbook.xlsx"):
        assert owner.get(url).content.startswith(b"PK")
        job = owner.client.get(url, headers={"Accept": "text/html"}).url
        assert "Waiting for a worker" in owner.get(job).text
        work()
        assert owner.get(job).follow("Download it").content.startswith(b"PK")


def test_sampling_of_earlier_inputs_gives_way_to_a_new_calculation(owner, everything_is_large):
    assessment = start(owner, many_hazards(3, ranged=True))
    for step in (lambda: None, work, lambda: set_frequency(owner, assessment, 0.5)):
        step()
        results(owner, assessment)
    assert list(Job.objects.filter(state="queued").values_list("kind", flat=True)) == ["calculation"]


def test_an_answer_with_a_thread_is_on_every_page_of_a_large_revision(owner, reviewer, monkeypatch):
    monkeypatch.setattr(paging, "ROWS_A_PAGE", 3)
    revision, address = submitted(owner, site()), "elements.e1.exposures.h7.vulnerability"
    assert not reviewer.get(revision.get_absolute_url()).tree.xpath(f"//*[@id='at-{address}']")
    thread = comments.start(reviewer.account, revision, address, "Why?")
    assert len(reviewer.get(revision.get_absolute_url()).tree.xpath(f"//*[@id='thread-{thread.pk}']")) == 1


@pytest.mark.django_db(transaction=True)
def test_a_backup_leaves_out_what_can_be_calculated_again(owner, everything_is_large, tmp_path):
    results(owner, assessment := start(owner, site()))
    work()
    reports.request_draft(owner.account, assessment)
    backup.backup(tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert not [name for name in archive.namelist() if "resultpart" in name]
        assert [json.loads(row)["kind"] for row in archive.read("rows/assessments.job").splitlines()] == ["report"]
