"""A draft's results."""

import json

from assessments.engine import calculate
from assessments.exchange.workbook import workbook
from assessments.models import Job
from assessments.reports import pdf
from assessments.services import workflow
from tests.support.documents import example, fault

from .conftest import draft, edit, start, submitted, work


def test_a_long_run_goes_to_the_worker_and_the_result_does_not_wait(owner):
    assessment = start(owner, example("guideline-3", bare=True) | {"uncertainty": {"samples": 600_000}})
    url = f"/assessments/{assessment.pk}/results/"
    waiting = owner.get(url).text
    assert "Waiting for a worker" in waiting and "1.2 × 10⁻⁴" in waiting and "Chance of each verdict" not in waiting
    work()
    edit(owner, assessment, "conclusions").save({"conclusions": "Words do not call for another run."})
    assert "From 600,000 samples" in owner.get(url).text and Job.objects.count() == 1
    edit(owner, assessment, "hazards.fill").save({"annual_probability__high": "0.004"})
    assert "From 600,000 samples" not in owner.get(url).text


def test_what_a_verdict_depends_on_stands_with_it_wherever_it_is_shown(owner, reviewer):
    document = example(bare=True)
    document["elements"][0]["exposed_population"] = 9
    revision, sentence = submitted(owner, document), "Unacceptable if the nine people exposed are really ten."
    pages = [owner.get(f"/assessments/{revision.assessment_id}/{page}/") for page in ("results", "check")]
    for page in (*pages, reviewer.get(revision.get_absolute_url())):
        assert sentence in page.tree.xpath('//*[contains(@class, "headline")]')[1].text_content()
    assert "Only 1 of the 9 inputs was varied" in pages[0].text


def test_a_slope_that_is_read_cautiously_shows_the_frequency_that_was_used(owner):
    assessment = start(owner, fault("slope-suction"))
    check = owner.get(f"/assessments/{assessment.pk}/check/")
    assert check.tree.xpath('//*[@id="at-hazards.h.annual_probability"]//b/text()') == ["1 a year"]
    left_open = workflow.flags_of(draft(start(owner, fault("slope-on-rock"))))
    assert "question_open" in [flag["code"] for flag in left_open]


def test_null_fields_calculate_print_and_export(owner):
    result = calculate(document := fault("null-hours"))
    assert pdf.render(document, result, pdf.Issue("Signer")).startswith(b"%PDF")
    assert workbook(document, result).startswith(b"PK")
    assert json.dumps(document).count("null") == 2


def test_the_reviewer_is_told_what_rests_on_the_practitioners_own_answers(owner):
    def flagged(document):
        return {flag["code"] for flag in workflow.flags_of(draft(start(owner, document)))}

    huts, cabin = fault("one-slide-three-huts"), example(bare=True)
    huts["hazards"][0]["strikes"] = "separately"
    assert "rests_on_separately" in flagged(huts) and "subgroup_more_exposed" not in flagged(cabin)
    cabin["elements"][0]["subgroups"].append(
        {"key": "c", "name": "Caretaker", "people": 1, "temporal_probability": 0.9}
    )
    assert "subgroup_more_exposed" in flagged(cabin)
