"""The register at other dates, the annual report, and plans at one discount rate."""

import csv
import io
from functools import partial

import openpyxl
import pytest

from assessments.engine.document.criteria import published
from assessments.models import RegisterEntry
from assessments.services import approvals, criteria, integrity, register, site_records
from assessments.services.demo_history import days_ago
from assessments.web.register import history
from tests.support.documents import example

from .conftest import approve, site_of, submitted, today

CABIN, TRACK = 0.005 * 4 * 12 * 300 / 8760, 0.00448  # the PLL of Examples 1 and 5
close = partial(pytest.approx, rel=1e-3)


def cabin(frequency):
    document = example("guideline-1")
    document["hazards"][0]["annual_probability"] = {"value": frequency, "basis": "Assumed"}
    return document


@pytest.fixture
def past(owner, outsider, reviewer, manager):
    """A cabin is closed and then made a tenth as risky, and a track is first assessed."""
    with days_ago(500):
        first = approve(reviewer, submitted(owner, cabin(0.005), name="Cabin"))
    with days_ago(450):
        site_records.decide(manager.account, site_of(first), "closed", "avoid", "Closed")
    with days_ago(200):
        approve(reviewer, submitted(owner, example("guideline-5"), name="Track"))
    with days_ago(100):
        second = approve(reviewer, submitted(outsider, cabin(0.0005), name="Cabin"), replaces=[first.review.pk])
        site_records.decide(manager.account, site_of(first), "open", "tolerate", "Berm built")
    return first, second


def exported(user, path):
    return list(csv.DictReader(io.StringIO(user.get(f"/register/{path}").content.decode("utf-8-sig"))))


def test_the_register_as_at_a_date_names_the_firm_and_the_status_then(past, manager):
    def at(days):
        rows = exported(manager, f"export.csv?at={today(-days)}")
        return [(row["site"], float(row["pll"]), row["firm"], row["status"], row["approved_on"]) for row in rows]

    assert at(501) == [] and at(500) == [("Cabin", close(CABIN), "First Firm", "open", str(today(-500)))]
    assert [row[:4] for row in at(101)] == [
        ("Cabin", close(CABIN), "First Firm", "closed"),
        ("Track", close(TRACK), "First Firm", "open"),
    ]
    assert at(100)[1] == ("Cabin", close(CABIN / 10), "Second Firm", "open", str(today(-100)))
    assert "As at must be a date" in manager.get("/register/?at=soon").text
    sheet = openpyxl.load_workbook(io.BytesIO(manager.get("/register/export.xlsx?q=second+cab").content)).active
    (row,) = [dict(zip(next(sheet.values), values, strict=True)) for values in list(sheet.values)[1:]]
    assert (row["approved_on"].date(), row["criteria_name"], row["counted"], row["societal_verdict"]) == (
        today(-100),
        "NPWS guideline",
        True,
        "tolerable",
    )


def test_the_total_over_time_falls_with_a_reassessment(past):
    found = history.totals(RegisterEntry.ever.all(), today())
    assert [row[0] for row in found] == [today(-500), today(-200), today(-100)]
    assert [row[1] for row in found] == close([CABIN, CABIN + TRACK, CABIN / 10 + TRACK])
    assert [row[2] for row in found] == close([CABIN, CABIN + TRACK, CABIN + TRACK])


def test_a_reinstated_approval_has_two_periods(past, reviewer):
    first, second = past
    approvals.revoke(reviewer.account, second, "The berm was never built", [first.review.pk])
    periods = RegisterEntry.ever.filter(assessment=first.assessment).order_by("pk").values_list("since", "until")
    assert list(periods) == [(today(-500), today(-100)), (today(), None)] and not list(integrity.faults())
    assert history.totals(RegisterEntry.ever.all(), today())[-1][1] == close(CABIN + TRACK)


def test_an_upgrade_finds_the_approvals_that_were_superseded(past):
    RegisterEntry.ever.exclude(until=None).delete()
    assert register.catch_up() == 1 and not list(integrity.faults())


def test_the_annual_report_leads_from_the_opening_pll_to_the_closing(past, manager):
    rows = [
        " ".join(row.itertext()).split()
        for row in manager.get("/register/annual/").tree.xpath("//table[1]/tbody/tr")[:4]
    ]
    assert [row[-2:] for row in rows] == [["1", "0.00822"], ["1", "+0.00448"], ["1", "−0.0074"], ["2", "0.0053"]]
    earlier = manager.get(f"/register/annual/?at={today(-300)}").text
    assert "Cabin, Park 8.2 × 10⁻³ Closed" in earlier and "Track" not in earlier


def test_a_site_that_is_new_in_the_year_can_be_reassessed_in_it_too(owner, reviewer, manager):
    with days_ago(200):
        first = approve(reviewer, submitted(owner, cabin(0.005)))
    approve(reviewer, submitted(owner, cabin(0.0005)), replaces=[first.review.pk])
    text = manager.get("/register/annual/").text
    assert "first time 1 +0.00822" in text and "as lower 1 −0.0074" in text
    assert "today or earlier" in manager.get(f"/register/annual/?at={today(1)}").text


def test_every_option_is_costed_at_the_plans_rate_whatever_its_report_used(owner, reviewer, manager):
    document = example("guideline-1") | {"appraisal": {"discount_rate": 0.1}}
    document["options"].append({"key": "both", "name": "Both", "combines": ["berm", "close"]})
    approve(reviewer, submitted(owner, document))
    forty, twenty = (sum(1.04**-year for year in range(1, life + 1)) for life in (40, 20))
    (berm,) = exported(manager, "spending/plan.csv?budget=$0.5m&rate=4")
    assert (berm["step"], berm["option"]) == ("make tolerable", "Deflection berm")
    assert float(berm["cost"]) == round(180_000 + 3000 * forty)
    assert float(berm["cost_per_life_saved"]) == round((180_000 / forty + 3000) / (0.95 * CABIN))
    (both,) = exported(manager, "spending/plan.csv?budget=500000&rate=4&ceiling=1e12")
    assert float(both["cost"]) == round(180_000 + 5000 * forty / twenty + 12_000 * forty)  # the signs are renewed
    (left,) = exported(manager, "spending/plan.csv?budget=1000")
    assert (left["step"], left["note"]) == ("stays unacceptable", "Making it tolerable costs $300,000")


def test_whether_an_option_is_enough_follows_the_criteria_in_force(owner, reviewer, manager, administrator):
    approve(reviewer, submitted(owner, example("guideline-1")))
    npws = published()["npws"]
    criteria.issue(administrator.account, npws | {"version": 2, "origin": "Stricter", "existing": npws["new"]})
    text = manager.get("/register/spending/?budget=9000000").text
    assert "makes 0 of the 1" in text and "No option makes it tolerable" in text  # 2.5 × 10⁻⁴ against 6.1 × 10⁻⁵
