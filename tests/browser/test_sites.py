"""What follows an approval, in the demo."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.printed import pages_of
from tests.support.processes import ROOT

from .driving import PHONE

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("sites")]
SITE, PASSWORD = "Saddle Hut", "a long test password"
NEXT_FIRM = f"""
from assessments.services import account_trail
from riskportal.accounts.models import Organisation, User
firm = Organisation.objects.create(name="Next Firm")
user = User(email="next@demo.example", name="Next", role="practitioner", organisation=firm)
user.set_password({PASSWORD!r})
user.save()
account_trail.created(user)
"""


def line(person, words):
    return person.page.locator(".lines li", has_text=words)


def approve(reviewer):
    reviewer.go("/review/")
    reviewer.press(SITE)
    reviewer.answer({"Approve: the assessment is sound": True}, "Record the decision")


def test_an_unacceptable_site_is_closed_mended_and_reassessed_by_another_firm(portal, person, tmp_path):
    portal.python(NEXT_FIRM)
    portal.server.passwords["next"] = PASSWORD
    reviewer, manager = person("reviewer", audited=False), person("manager")
    approve(reviewer)

    manager.go("/")
    manager.press(SITE, manager.page.locator("#unacceptable"))
    manager.press("Decide, close or open")
    manager.answer(
        {"Closed": True, "Reduce the risk": True, "Reasons": "Until a berm is built."}, "Record the decision"
    )
    manager.press("Make it an action", line(manager, "Deflection berm").last)
    manager.answer({"Owner": "Works officer", "Due by": str(date.today() + timedelta(days=90))}, "Save the action")
    manager.press("Mark as built", line(manager, "Deflection berm").last)
    manager.answer({}, "Mark as built")
    manager.press("Mark as done")
    manager.sees("Expected with “Deflection berm” built", "Done on")

    ranger = person("manager", viewport=PHONE, touch=True)
    ranger.go(manager.page.url)
    ranger.press("Log an event")
    ranger.page.locator("[type=file]").set_input_files(ROOT / "tests/files/photo.heic")
    ranger.answer({"Kind of event": "Rockfall", "Volume": "0.5"}, "Log the event")
    ranger.sees("reassess this site", "Rockfall: 1 event of a kind that was not assessed")
    expect(ranger.page.locator(".thumbnails img")).to_have_count(1)
    manager.press("Share with a firm")
    manager.answer({"Firm": "Next Firm"}, "Share")

    engineer = person("next")
    for button in ("Open a project", "Start from it"):
        engineer.press(button)
    draft = engineer.page.url
    engineer.go(f"{draft}edit/hazards.debris-flow/")
    engineer.answer({"#annual_probability": "1 in 10000"})
    engineer.go(f"{draft}results/")
    engineer.sees("Since the last approval")
    engineer.go(f"{draft}edit/conclusions/")
    engineer.answer({"Moderate": True, "#conclusions": "The berm holds.", "#recommendations": "Inspect it yearly."})
    engineer.go(f"{draft}check/")
    engineer.answer({"I am suitably qualified": True}, "Submit for review")
    approve(reviewer)

    manager.go(manager.page.url)
    manager.sees("Revision 1, by Next Firm", "and since superseded")
    assert not manager.page.locator(".expected, .verdict.unacceptable").count()
    assert "reassess this site" not in manager.page.inner_text("main")
    for link in ("Register", "Annual report"):
        manager.press(link)
    manager.page.pdf(path=tmp_path / "annual.pdf", format="A4")
    pages = pages_of((tmp_path / "annual.pdf").read_bytes(), tmp_path)
    assert len(pages) <= 2 and f"{SITE}, Demo Ranges National Park: Deflection berm" in " ".join(pages)
    assert "Intact" in portal.run("verify_audit").stdout


def test_the_map_has_a_coast_and_its_clusters_open_to_every_site(person):
    manager = person("manager")
    manager.go("/register/map/")
    page = manager.page
    expect(page.locator("#map.with-sea canvas")).to_be_visible()
    total = int(page.locator(".lead b").first.inner_text())
    assert sum(map(int, page.locator(".cluster").all_inner_texts())) + page.locator("#map .pin").count() == total
    manager.go("/register/map/?q=Sea+Cliff")
    page.get_by_title("Sea Cliff Steps: tolerable if ALARP").click()
    manager.press("Sea Cliff Steps", page.locator(".leaflet-popup"))
    manager.sees("More has happened than was assessed")


def test_a_known_site_is_suggested_as_its_name_is_typed(person):
    engineer = person("practitioner")
    engineer.press("New assessment")
    engineer.fill({"#park": "demo gorges", "#name": "Eagles Look-out"})
    engineer.press("Use this site", line(engineer, "Eagle Lookout"))
    engineer.answer({"Existing": True}, "Start")
    engineer.sees("Eagle Lookout")
