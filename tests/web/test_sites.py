"""A site's page: decisions, actions, works, inspections and events."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from assessments.errors import Refused
from assessments.models import SiteRecord
from assessments.services import integrity, site_records
from assessments.services.demo_history import days_ago
from tests.support.documents import example, fault

from .conftest import approve, site_of, start, submitted, today
from .test_photographs import picture


@pytest.fixture
def site(owner, reviewer):
    """Example 1, approved two years ago. Its P(H) is 0.005, and its societal risk is unacceptable."""
    with days_ago(730):
        return site_of(approve(reviewer, submitted(owner, example("guideline-1"))))


def page(user, site, path=""):
    return user.get(f"/sites/{site.pk}/{path}")


def test_a_decision_closes_the_site_and_a_new_approval_needs_another(site, manager, owner, reviewer):
    assert "No decision is recorded on this assessment's unacceptable risk" in page(manager, site).text
    form = page(manager, site, "decision/")
    assert "Tolerate" not in form.text
    assert "Choose what is to be done" in form.submit({"note": "Why"}).errors[0]
    assert "restricted or closed" in form.submit({"note": "Why", "course": "avoid"}).errors[0]
    shown = form.save({"status": "closed", "course": "avoid", "note": "<b>Until</b> a berm is built"})
    assert (
        "Latest decision: closed. Keep people away <b>Until</b> a berm" in shown.text
        and "No decision" not in shown.text
    )
    earlier = site.entries.get().assessment.revisions.get().review
    approve(reviewer, submitted(owner, example("guideline-1")), replaces=[earlier.pk])
    assert "No decision is recorded" in page(manager, site).text
    stale = form.submit({"status": "open", "course": "reduce", "note": "Of the old one"})
    assert "has changed since you opened" in stale.errors[0] and "Of the old one" in stale.text
    assert "Status: open" not in page(manager, site, "history/").text and not list(integrity.faults())


def test_a_tab_that_was_opened_before_a_closure_cannot_undo_it(site, manager):
    first, second = page(manager, site, "decision/"), page(manager, site, "decision/")
    for _ in range(2):  # a double click
        second.save({"status": "closed", "course": "avoid", "note": "Loose block"})
    stale = first.submit({"course": "investigate", "note": "Look again"})
    assert "It is now closed" in stale.errors[0] and site.records.count() == 1
    assert "The site is closed" in stale.save().text


def test_withdrawing_an_inspection_puts_back_the_date_that_it_moved(site, manager):
    site_records.inspect(manager.account, site, today(-400), "Sound", today(-35))
    page(manager, site, "inspection/").save({"note": "Sound"}).follow("Withdraw").save({"reason": "Wrong site"})
    assert "Overdue inspections 1" in manager.get("/").text and not list(integrity.faults())


def test_an_action_starts_from_a_recommendation_and_falls_due(site, manager):
    form = page(manager, site).follow("Make it an action")
    assert (
        form.value("what").strip()
        == "Investigate the gully further, and reduce the risk before the cabin stays in use."
    )
    form.save({"owner": "Ranger", "due": today(-1)})
    shown = form.save({"owner": "Ranger", "due": today(-1)})  # a double click
    assert site.actions.count() == 1 and "Is an action" in shown.text and "Overdue actions 1" in manager.get("/").text
    assert f"Done on {today():%-d %B %Y}" in shown.submit(button="Mark as done").text
    assert "Overdue actions" not in manager.get("/").text


def test_built_works_show_as_expected_until_a_reassessment_and_change_no_total(site, manager, owner, reviewer):
    shown = page(manager, site).follow("Mark as built: Deflection berm").save()
    expected = shown.tree.xpath('//*[@class="expected"]')[0].text_content()
    assert "Tolerable if ALARP" in expected and "4.1 × 10⁻⁴ a year" in " ".join(expected.split())  # 5% of 0.005 × 1.644
    assert "0.00822 a year" in manager.get("/register/").text
    plan = manager.get("/register/spending/?budget=1000000").text
    assert "buys 0 options" in plan and "Works are built. It needs reassessing" in plan
    approve(
        reviewer,
        submitted(owner, example("guideline-1")),
        replaces=[site.entries.get().assessment.revisions.get().review.pk],
    )
    assert "Expected with" not in page(manager, site).text


def test_two_works_show_their_combination_or_else_each_alone(owner, reviewer, manager):
    document = example("guideline-3")
    apart = document | {"options": document["options"][:2], "appraisal": {}}
    for name, given, headings in (
        ("A", document, ["“Both together” built"]),
        ("B", apart, ["boulder” alone", "embankment” alone"]),
    ):
        revision = approve(reviewer, submitted(owner, given, name=name))
        for key in ("remove-boulder", "rebuild-fill"):
            site_records.mark_built(manager.account, site_of(revision), revision, key, today())
        shown = page(manager, site_of(revision)).text
        assert shown.count("Expected with") == len(headings) and all(each in shown for each in headings)
        assert "Mark as built" not in shown


def test_works_are_not_built_twice_by_way_of_a_combination(owner, reviewer, manager):
    revision = approve(reviewer, submitted(owner, document := example("guideline-3")))
    site_records.mark_built(manager.account, site_of(revision), revision, document["options"][2]["key"], today())
    with pytest.raises(Refused, match="built already"):
        site_records.mark_built(manager.account, site_of(revision), revision, "remove-boulder", today())


def test_an_event_that_the_frequency_makes_unlikely_calls_for_reassessment(site, manager):
    form = page(manager, site, "event/")
    assert "today or earlier" in form.submit({"on": today(1), "what": "debris_flow"}).errors[0]
    assert "reassess this site" not in form.save({"on": today(-800), "what": "debris_flow"}).text  # before it
    shown = form.save({"on": today(), "what": "debris_flow"})
    assert "1 event within 2 years of the assessment, which expects 0.01. The chance of so many is 1%." in shown.text
    assert "More events than were assessed: reassess 1" in manager.get("/").text
    shown = shown.follow("Withdraw").save({"reason": "It was the next gully"})
    assert "reassess this site" not in shown.text and "Withdrawn: It was the next gully" in shown.text
    assert "Rockfall: 1 event of a kind that was not assessed" in form.save({"what": "rockfall"}).text


def test_one_large_rock_stands_out_among_many_small_ones(owner, reviewer, manager):
    site = site_of(approve(reviewer, submitted(owner, fault("cliff-track"))))
    assert "Section 6 is the worst for potential loss of life" in page(manager, site).text
    form = page(manager, site, "event/")
    choices = {option.text: option.get("value") for option in form.tree.xpath("//option")}
    assert "reassess this site" not in form.save({"what": choices["Section 6, 0.2 m rocks"]}).text
    shown = form.save({"what": choices["Section 2, 3 m rocks"]}).text
    assert "Section 2, 3 m rocks: 1 event within a year of the assessment, which expects 0.004." in shown
    form.save({"what": "rockfall", "volume_m3": "27 m3"})
    path = f"/assessments/{start(owner, fault('cliff-track')).pk}/evidence/hazards.s2-3.annual_probability/record/"
    assert "has logged 2 events" in (offer := owner.get(path).text) and "which hazard 1 of them belongs to" in offer


def test_a_derived_frequency_is_the_one_that_events_are_tested_against(owner, reviewer):
    document = example("guideline-5")
    document["hazards"][0]["annual_probability"] = {"record": {"events": 7, "years": 10}, "basis": "Counted"}
    rates = approve(reviewer, submitted(owner, document)).assessment.register_entry.rates
    assert [rate for *_, rate in rates] == [0.7, 0.2]


def test_events_feed_the_record_estimator_of_a_firm_that_assessed_the_site(site, manager, owner, outsider):
    for days, kind, volume in ((-400, "debris_flow", 30), (-40, "debris_flow", 300), (-4, "rockfall", 1)):
        site_records.note_event(manager.account, site, today(days), kind, "=Private", volume)
    path = "evidence/hazards.debris-flow.annual_probability/record/"
    form = owner.get(f"/assessments/{start(owner, example('guideline-1')).pk}/{path}")
    shown = form.save({"years": "4"}, "Count the logged events")
    assert "P(H) is 0.5 a year" in shown.text and "Private" not in shown.text
    assert "P(H) is 0.25 a year" in shown.save({"years": "4", "volumes-volume_from_m3": "100"}, "Count the logged").text
    assert "has logged" not in outsider.get(f"/assessments/{start(outsider, example('guideline-1')).pk}/{path}").text
    rows = list(csv.reader(io.StringIO(page(manager, site, "events.csv").content.decode("utf-8-sig"))))
    assert rows[1] == [str(today(-400)), "Debris flow", "30.0", "", "'=Private"]


def test_an_inspection_keeps_its_photographs_through_an_error_and_sets_the_next(site, manager):
    good, bad = SimpleUploadedFile("a.jpg", picture()), SimpleUploadedFile("b.jpg", b"not a picture")
    refused = page(manager, site, "inspection/").submit({"photographs": [good, bad], "note": "Sound"})
    assert "“b.jpg”" in refused.errors[0] and "1 photograph arrived" in refused.text
    shown = refused.save({"on": today(-400), "next_by": today(-35)})
    assert manager.get(shown.tree.xpath("//*[@class='thumbnails']//img/@src")[0]).content[:2] == b"\xff\xd8"
    assert "Overdue inspections 1" in manager.get("/").text
    page(manager, site, "inspection/").save({"note": "Sound"})
    page(manager, site, "inspection/").save(
        {"note": "An older one, entered late", "on": today(-900), "next_by": today(-500)}
    )
    assert "Overdue inspections" not in manager.get("/").text


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("UPDATE assessments_site SET status = 'open'", "site {site} "),
        ("UPDATE assessments_siterecord SET note = 'Other'", "siterecord "),
        ("DELETE FROM assessments_siterecord", "it was removed"),
        ("UPDATE assessments_action SET due = '2099-01-01'", "action "),
        ("UPDATE assessments_project SET agency_site_id = NULL", "project "),
        ("DELETE FROM assessments_remit", "its parks are not"),
        ("UPDATE assessments_registerentry SET since = '2001-01-01'", "the register does not say"),
        ("UPDATE assessments_registeroption SET capital_cost = 1", "the register does not say"),
    ],
)
def test_a_change_by_hand_is_found(site, manager, statement, said):
    site_records.decide(manager.account, site, "closed", "avoid", "Why")
    site_records.save_action(manager.account, site, {"what": "Scale", "owner": "Ranger", "due": today()})
    assert SiteRecord.objects.count() == 1 and not list(integrity.faults())
    with connection.cursor() as cursor:
        cursor.execute(statement)
    assert any(said.format(site=site.pk) in each for each in integrity.faults())
