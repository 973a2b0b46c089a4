"""Three jobs that are not among the examples, by three people."""

import pytest
from PIL import Image

from .driving import TABLET

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("jobs")]
GROUP_BASIS = "One basis for all"


def with_basis(person, answers, basis, button="Save and continue"):
    person.open(GROUP_BASIS)
    person.answer(answers | {"#basis": basis}, button)


def assess_the_return_walk(engineer, folder):
    engineer.press("New assessment")
    engineer.answer({"Park": "Gorge Park", "Site": "Falls Walk", "Existing": True}, "Start")
    engineer.open("Basis")
    engineer.open("Range")
    zone = {"Name of the hazard": "Zone", "Annual probability": "1 in 2", "Low": "0.2", "High": "1"}
    engineer.answer(
        {
            "Rockfall": True,
            **zone,
            "#annual_probability__basis": "Fresh blocks counted.",
            "#description": "Jointed sandstone.",
        }
    )
    with_basis(
        engineer,
        {"Name of the element": "Track", "Mobile": True, "Exposed population": "62,000"},
        "Counter at the gate.",
    )
    there_and_back = {"Each visit goes": "There and back"}
    with_basis(
        engineer,
        {"Who is most": "Guide", "Visits a year": "100", **there_and_back, "Speed": "1.5"},
        "Tour licence.",
    )
    walkers = {
        "Name of the subgroup": "Walkers",
        "People in one unit": "1",
        "Visits a year": "56,000",
        "Average speed": "2.5",
    }
    with_basis(engineer, walkers | there_and_back, "Counter.", "Save and add another")
    schools = {
        "Name of the subgroup": "School groups",
        "People in one unit": "4",
        "Visits a year": "1,500",
        "Average speed": "2",
    }
    with_basis(engineer, schools | there_and_back, "Bookings, in fours.")
    with_basis(engineer, {"Length of track": "0.8", "Reduction factor": "0.5"}, "Typical block.")
    for link in ("Inputs", "Duplicate Zone", "Save and continue", "Grid"):
        engineer.press(link)
    for number in range(3, 9):
        engineer.cell("hazards", number - 1, "name").click()
        engineer.control("Duplicate", engineer.page.locator("[data-table=hazards]")).click()
        engineer.cell("hazards", number, "name").fill(f"Zone ({number})")
    engineer.answer({}, "Save")

    engineer.press("Inputs")
    engineer.press("Add another element")
    engineer.fill({"Name of the element": "Lookout", "Static": True, "Exposed population": "62,000"})
    engineer.control("Untick all").click()
    with_basis(engineer, {"Zone (8)": True}, "Everyone walks to the end.")
    rows = {
        ("people", 1): {"name": "Guide", "hours_per_day": "0.25", "days_per_year": "100", "basis": "Tour licence."},
        ("people", 2): {"name": "All", "people": "3", "hours_per_day": "8", "days_per_year": "365", "basis": "Seen."},
        ("hazards", 1): {"spatial_probability": "0.002", "vulnerability": "0.5", "basis": "Trajectories."},
    }
    for row, cells in rows.items():
        for field, text in cells.items():
            engineer.cell(*row, field).fill(text)
    engineer.answer({})
    engineer.answer({"I confirm": True})
    # The guide: 8 zones × 0.5 × 200 × 0.5 × 0.8 × 8e-8 / 1.5 on the track,
    # and 0.5 × 0.002 × 25 / 8760 × 0.5 at the lookout.
    engineer.sees("1.8 × 10⁻⁵ a year", "Unacceptable", "Chance of each verdict")

    engineer.press("Inputs")
    engineer.press("Site photographs")
    Image.new("RGB", (1200, 800), "tan").save(folder / "cliff.jpg")
    engineer.page.locator("[type=file]").set_input_files(folder / "cliff.jpg")
    engineer.answer({"Caption": "The cliff above zone 3"}, "Add photograph")
    engineer.press("Options")
    engineer.press("Close during rain")
    engineer.fill({"Track": True, "Lookout": True})
    engineer.answer(
        {"Share of the risk": "60%", "Capital cost": "5000", "Annual cost": "4000", "Design life": "20"},
        "Save and compare",
    )
    engineer.press("Reroute")
    engineer.control("Tick all").click()
    engineer.answer({"Zone (8) at Lookout": False, "Capital cost": "400,000", "Design life": "50"}, "Save and compare")
    engineer.sees("The cheapest option that makes every risk tolerable is “Reroute”")
    engineer.press("Record your recommendation")
    engineer.answer({"Reroute": True, "ALARP argument": "Closing is not enough."})
    engineer.press("Results")
    engineer.press("Write the conclusions")
    engineer.answer(
        {
            "Moderate": True,
            "#conclusions": "The societal risk is unacceptable.",
            "#recommendations": "Reroute the track.",
        }
    )
    engineer.answer({"I am suitably qualified": True}, "Submit for review")
    engineer.sees("Revision 1 is submitted")


def test_a_practitioner_submits_a_return_walk_and_a_reviewer_takes_it_to_a_verified_report(person, tmp_path):
    engineer, reviewer = person("practitioner"), person("reviewer", viewport=TABLET)
    assess_the_return_walk(engineer, tmp_path)

    reviewer.press("Review queue")
    reviewer.press("Falls Walk")
    reviewer.sees("f is 0.5", "agrees with the stored result", "The cliff above zone 3")
    reviewer.control("Zone at Track: reduction factor").click()  # the flag, which opens that hazard's row
    reviewer.control("Comment on Reduction factor").click()
    reviewer.fill({"Your comment": "Rain does not trigger these falls. Why 0.5?"})
    reviewer.control("Add comment").click()
    reviewer.sees("on revision 1")
    reviewer.answer(
        {"Request changes": True, "Note to the practitioner": "Support f, or use 1."}, "Record the decision"
    )

    engineer.press("The current draft")
    engineer.press("Zone at Track: Reduction factor")
    engineer.fill({"#presence_factor": "1", "Reply": "Agreed: now 1."})
    engineer.control("Save and continue").click()
    engineer.sees("This has not been sent")
    engineer.control("Resolve").click()
    engineer.sees("Resolved", within="#field_presence_factor")
    engineer.answer({})
    engineer.press("Check and submit")
    engineer.answer({"I am suitably qualified": True}, "Submit for review")

    reviewer.press("Review queue")
    reviewer.press("Falls Walk")
    reviewer.sees("Agreed: now 1.")
    reviewer.press("What changed")
    reviewer.sees("1 answer changed", "Individual risk × 1.12")
    reviewer.press("Revision 2")
    reviewer.answer({"Approve": True}, "Record the decision")
    reviewer.sees("Approved as a sound assessment", "Unacceptable")
    reviewer.download("Download the approved report", tmp_path / "approved.pdf")
    reviewer.press("History")

    public = person(None)
    public.go("/verify/")
    public.page.locator("[type=file]").set_input_files(tmp_path / "approved.pdf")
    public.press("Check the report")
    public.sees("Genuine and current")


def tab_to(person, words):
    described = "(e => e.labels?.[0]?.innerText ?? (e === document.body ? '' : e.innerText))(document.activeElement)"
    for _ in range(80):
        if person.page.evaluate(described).startswith(words):
            return
        person.page.keyboard.press("Tab")
    raise AssertionError(f"{words} cannot be reached by keyboard")


def by_keyboard(person, *steps):
    """Each step tabs to some words and types; Enter follows the last."""
    for words, keys in steps:
        tab_to(person, words)
        person.page.keyboard.type(keys)
    with person.page.expect_navigation():
        person.page.keyboard.press("Enter")
    person.look()


def test_a_manager_finds_the_five_sites_most_worth_spending_on_by_keyboard(person):
    manager = person("manager")
    for link in ("Register", "Summary", "Map"):
        by_keyboard(manager, (link, ""))
    manager.sees("Demo Gorges National Park", "150°E", within="#map")
    by_keyboard(manager, ("Where to spend", ""))
    best = manager.page.locator("tbody th a").all_inner_texts()[:5]
    assert len(set(best)) == 5 and "Weir Inspection Route" not in best
    by_keyboard(manager, ("Budget", "600,000"))
    manager.sees("$600,000 buys")


def test_an_assessment_by_keyboard_alone(person):
    engineer = person("practitioner")
    by_keyboard(engineer, ("New assessment", ""))
    by_keyboard(engineer, ("Park", "Keys"), ("Site", "Hut"), ("Existing", " "))
    by_keyboard(engineer, ("Rockfall", " "), ("Annual probability", "oops"))
    engineer.page.wait_for_function("() => document.activeElement.className === 'error-summary'")
    by_keyboard(engineer, ("Annual probability P", "1e-3"))
    by_keyboard(engineer, ("Name of the element", "Hut"), ("Static", " "), ("Exposed population", "2"))
    by_keyboard(engineer, ("Share of the year", "0.1"))
    by_keyboard(engineer, ("Probability of spatial", "0.5"), ("Vulnerability", "0.4"))
    engineer.sees("2.0 × 10⁻⁵")


OTHER_PAGES = {
    "practitioner": """/examples/ /examples/hillside/ /assessments/import/ /projects/1/ /projects/1/edit/
        /projects/1/worksheet/ /projects/1/worksheet/add/
        /assessments/18/edit/elements.house.exposures.small/ /assessments/10/edit/about/
        /assessments/2/evidence/hazards.debris-flow.annual_probability/ /assessments/3/options/fence/changes/1/
        /assessments/12/edit/options.remove-boulder/ /profile/ /profile/tokens/ /manual/ /manual/methods/ /nowhere/""",
    "administrator": "/people/ /people/invite/ /criteria/ /criteria/hong_kong/ /audit/ /review/",
}


@pytest.mark.parametrize("role", OTHER_PAGES)
def test_the_other_pages_pass_axe_and_fit_a_tablet(person, role):
    visitor = person(role, viewport=TABLET)
    for path in OTHER_PAGES[role].split():
        visitor.go(path)
    assert len(visitor.seen) > len(OTHER_PAGES[role].split())


def test_sight_distances_are_suggested_for_the_speed_typed(person):
    engineer = person("practitioner")
    engineer.go("/assessments/16/edit/elements.road.details/")
    engineer.fill({"Vehicle speed": "95"})
    engineer.open("Published values")
    assert engineer.page.get_by_role("button", name="Use ").all_inner_texts() == ["Use 315", "Use 355", "Use 400"]


def test_the_openapi_page_works_under_the_content_security_policy(person):
    developer = person("practitioner", audited=False)
    developer.go("/api/v1/docs")
    developer.sees("/api/v1/calculate", within="body")
    assert not developer.complaints
