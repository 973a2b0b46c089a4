"""How tall the pages of a real job are, and that no page is wider than its window."""

import pytest
from playwright.sync_api import expect

from tests.support.processes import ROOT, Installation

from .driving import DESKTOP, PHONE, chromium

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("layout")]
PASSWORD = "a long test password"
# One of each layout that holds a name.
PAGES = {
    "practitioner": """/ /projects/1/ /projects/1/worksheet/ /assessments/1/ /assessments/1/results/
        /assessments/1/options/ /assessments/1/check/ /assessments/1/history/ /assessments/1/edit/hazards.fill/
        /assessments/1/grid/elements/office/ /assessments/2/grid/elements/track/
        /assessments/1/grid/hazards/ /assessments/1/sections/
        /assessments/2/results/ /assessments/1/job/ /letterhead/""",
    "reviewer": "/review/ /assessments/2/revisions/1/ /register/ /register/summary/",
    "manager": """/attention/ /sites/ /sites/?kind=legacy /sites/1/ /sites/1/decision/ /sites/1/event/
        /sites/1/merge/?q=W /sites/1/history/ /parks/ /register/spending/?budget=1 /register/annual/""",
    "administrator": "/people/ /organisations/ /audit/",
}


@pytest.fixture(scope="module")
def portal(tmp_path_factory):
    with chromium() as browser, Installation(tmp_path_factory.mktemp("portal"), PYTHONPATH=str(ROOT)) as installation:
        installation.server, installation.browser = installation.serve(), browser
        installation.python(f"from tests.browser.long_names import fill; fill({PASSWORD!r})")
        installation.server.passwords = dict.fromkeys(
            ("practitioner", "reviewer", "manager", "administrator", "ordinary"), PASSWORD
        )
        yield installation
        assert "Traceback" not in installation.server.output


def test_a_trigger_for_the_cliff_tracks_large_rocks_takes_five_answers(person):
    engineer = person("ordinary")
    engineer.go("/assessments/6/edit/triggers/")
    assert engineer.page.evaluate("document.documentElement.scrollHeight") <= 2600
    engineer.open("Give several hazards the same chance")
    answers = {"Name": "Earthquake", "#annual_probability": "1 in 500", "sizes of at least": "3", "Their chance": "30%"}
    engineer.answer(answers | {"Each keeps its P(H)": True}, "Save, and show them below")
    expect(engineer.page.get_by_label("Section 4, 3 m rocks")).to_have_value("0.3")
    engineer.go("/assessments/6/results/")
    engineer.sees("Rocks of 3 m or more (9 hazards), each", "6 × 10⁻⁴ a year", within="#causes")


def test_the_cliff_track_fits_in_6000_pixels_and_its_rows_open(person):
    engineer, reviewer = person("ordinary", audited=False), person("reviewer", audited=False)
    for number in (3, 4):
        for each, page in ((engineer, "results"), (reviewer, "revisions/1")):
            each.audited = number == 4
            each.go(f"/assessments/{number}/{page}/")
            each.sees("Section 6 is the worst for potential loss of life")
            assert each.page.evaluate("document.documentElement.scrollHeight") <= 6000
    engineer.page.locator("#working summary", has_text="Section 6, 1 m rocks").click()
    expect(engineer.page.get_by_text("Average risk of one traverse (Schools)").locator("visible=true")).to_have_count(1)

    reviewer.control("Section 9, 3 m rocks", reviewer.page.locator("#flags")).click()
    flagged = reviewer.page.locator('[id="at-hazards.s9-3"]')
    expect(flagged).to_be_in_viewport()
    reviewer.control("Comment on Annual probability", flagged).click()
    flagged.locator("textarea").fill("Which record?")
    flagged.get_by_role("button").first.click()
    expect(flagged.locator(".thread")).to_contain_text("Which record?")


def test_a_job_with_laws_and_an_option_leaves_the_reviewer_room(person):
    reviewer = person("reviewer")
    for number in (3, 5):  # a reassessment needs some of what is left
        reviewer.go(f"/assessments/{number}/revisions/1/")
        assert reviewer.page.evaluate("document.documentElement.scrollHeight") <= 5500
    expect(reviewer.page.locator("#paged-working > * > summary", has_text="magnitude-frequency law")).to_have_count(1)
    reviewer.open("19 hazards, row by row")
    table = reviewer.page.get_by_role("region", name="Hazards at Track").first
    assert table.evaluate("table => table.scrollWidth <= table.clientWidth")


@pytest.mark.parametrize("role", PAGES)
def test_no_page_scrolls_sideways(person, role):
    page, too_wide = person(role, audited=False).page, []
    page.route("**/plotly*", lambda route: route.fulfill(body="Plotly = {newPlot() {}}"))  # slow, and it fits its box
    for path in PAGES[role].split():
        assert page.goto(path).ok, path
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        for viewport in (PHONE, DESKTOP):
            page.set_viewport_size(viewport)
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                too_wide.append((path, viewport["width"]))
    assert not too_wide


def test_a_phone_shows_each_option_and_charts_that_can_be_read(person):
    engineer = person("ordinary", viewport=PHONE)
    engineer.go("/examples/guideline-2/")
    engineer.audited = False
    engineer.go("/assessments/4/results/")
    assert engineer.page.locator("#sections svg text").first.bounding_box()["height"] >= 12
    page = person("practitioner", viewport=PHONE, audited=False).page
    page.goto("/assessments/1/options/")
    assert page.locator(".scroll:has(.options)").first.evaluate("box => box.scrollWidth <= box.clientWidth")
