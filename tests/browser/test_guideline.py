"""Typing published examples into the wizard from nothing."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.processes import need

from .driving import TABLET

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("guideline")]


def begin(engineer, site):
    engineer.press("New assessment")
    engineer.answer({"Park": "Test Park", "Site": site, "Existing": True}, "Start")


def signed_text(engineer, portal, path):
    engineer.press("Signed draft PDF")
    engineer.download("Download the PDF", path)
    portal.run("verify", path)
    assert "Signature is Valid" in subprocess.run([need("pdfsig"), path], capture_output=True, text=True).stdout
    return " ".join(subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True).stdout.split())


def has_drawn_chart(engineer):
    expect(engineer.page.locator(".js-plotly-plot .scatterlayer .point").first).to_be_visible()
    engineer.sees("Tolerable if ALARP", "Number of deaths", within=".js-plotly-plot")


def test_example_1(person, portal, tmp_path):
    begin(engineer := person("practitioner"), "Campground")
    engineer.fill({"Debris flow": True, "Annual probability": "1 in 200"})
    engineer.sees("5 × 10⁻³ (1 in 200)", within="#echo_annual_probability")
    engineer.answer({})
    engineer.answer({"Name of the element": "Cabin", "Static": True, "Exposed population": "600"})
    engineer.answer({"Hours a day": "12", "Days a year": "2"})
    engineer.answer({"People present": "4", "Hours a day": "12", "Days a year": "300"})
    engineer.fill({"#spatial_probability": "0.5", "#societal_spatial_probability": "1"})
    engineer.open("Published values")
    engineer.page.get_by_role("row", name="Inundated").get_by_role("button").click()
    engineer.sees("6.8 × 10⁻⁶", "Unacceptable", "not saved yet", within="#running")
    engineer.answer({})
    engineer.sees(
        "6.8 × 10⁻⁶ a year (1 in 146,000)", "5.00 × 10⁻³ a year at N = 1.64", "0.005 × 0.5 × 0.00273973 × 1 × 1"
    )
    has_drawn_chart(engineer)
    engineer.page.locator(".scatterlayer .point").first.hover(force=True)
    engineer.sees("N 1.64, F 5.00 × 10⁻³", within=".hoverlayer")
    with engineer.page.expect_download() as image:
        engineer.page.locator(".modebar-btn").first.click()
    assert image.value.suggested_filename == "f-n-chart.png"
    assert "6.8 × 10⁻⁶" in signed_text(engineer, portal, tmp_path / "1.pdf")


def test_example_5_on_a_tablet_then_a_range_a_tree_and_two_options(person, portal, tmp_path):
    begin(engineer := person("practitioner", viewport=TABLET), "Loop track")
    engineer.answer({"Rockfall": True, "Annual probability": "1/2"}, "Save and add another")
    engineer.answer({"Fill failure": True, "Annual probability": "0,2"})
    engineer.answer({"Name of the element": "Track", "Mobile": True, "Exposed population": "120,000"})
    engineer.answer({"Visits a year": "1", "Speed": "1"})
    engineer.answer(
        {
            "Name of the subgroup": "Walkers",
            "People in one unit": "1",
            "Visits a year": "120 000",
            "Average speed": "3",
        }
    )
    engineer.open("Different for some people")
    engineer.answer(
        {
            "Length of track": "0.3",
            "Share of the width": "20%",
            "Speed at this hazard: Walkers": "2",
        }
    )
    engineer.answer(
        {"Some other way": True, "Length of track": "50", "Reduction factor": "1/5", "#vulnerability": "0.5"}
    )
    engineer.answer({"I confirm": True})
    engineer.sees("1.1 × 10⁻⁷ a year", "4.48 × 10⁻³ a year at N = 1", "Fill failure accounts for 98%")
    has_drawn_chart(engineer)
    assert "4.48 × 10⁻³" in signed_text(engineer, portal, tmp_path / "5.pdf")

    engineer.press("Loop track")
    engineer.press("Inputs")
    engineer.press("Fill failure")
    engineer.open("Range")
    engineer.answer({"Low": "1 in 20", "High": "0.4"}, "Estimate this")
    engineer.press("An event tree")
    engineer.answer(
        {
            "Name of branch 1": "Severe storm",
            "Probability of branch 1": "0.5",
            "Name of branch 2": "None",
            "Probability of branch 2": "0.4",
        },
        "Split 1",
    )
    engineer.sees("add up to 0.9, not 1", within="#drawing")
    engineer.fill(
        {
            "Probability of branch 2": "0.5",
            "Name of branch 1.1": "Fill fails",
            "Probability of branch 1.1": "0.4",
            "Counts 1.1": True,
        }
    )
    engineer.fill({"Name of branch 1.2": "Holds", "Probability of branch 1.2": "0.6"})
    engineer.sees("P(H) = 0.2", "0.2 counts", within="#drawing")
    engineer.press("Save the tree")
    engineer.press("Options")
    engineer.press("Close during rain")
    engineer.answer({"Share of the risk": "85%", "Capital cost": "8,000", "Design life": "20"}, "Save and compare")
    engineer.press("Stabilise a hazard")
    engineer.answer(
        {"Fill failure": True, "Share of failures": "98%", "Capital cost": "340,000", "Design life": "50"},
        "Save and compare",
    )
    engineer.sees("The cheapest option that makes every risk tolerable is “Close during rain”")
    has_drawn_chart(engineer)
    engineer.press("Results")
    engineer.sees("Chance of each verdict", "5th to 95th percentile")
    text = signed_text(engineer, portal, tmp_path / "all.pdf")
    expected = (
        "Range 0.05 to 0.4",
        "chance of each verdict",
        "0.2 counts",
        "Stabilise Fill failure",
        "Cost per life saved",
    )
    assert not [words for words in expected if words not in text]


def test_the_road_rockfall_case_without_javascript(person):
    begin(engineer := person("practitioner", javascript=False), "Mountain road")
    engineer.answer({"Rockfall": True, "Annual probability": "2.5"})
    engineer.open("Published methods")
    engineer.answer({"Name of the element": "Road", "Rockfall on a road": True, "Exposed population": "250"})
    engineer.open("Published values")
    engineer.sees("At 80 km/h", "Suburban road")
    road = {"Vehicle speed": "80", "Average vehicle length": "5.4", "Traffic": "250", "Decision sight distance": "270"}
    engineer.answer(road | {"By the paper's event tree": True})
    engineer.answer({"Visits a year": "235", "Each visit goes": "There and back"})
    chances = {"P2": "0.2", "P3": "0.3", "P4": "0.5", "P6": "0.1", "P7": "1.11e-2", "P8": "4.9 x 10^-2"}
    engineer.answer({"Length of the slope": "400", **chances})
    engineer.sees("2.10 × 10⁻³ a year at N = 1", "1.4 × 10⁻⁵", "The twelve paths", "departure from the guideline")
    expect(engineer.page.get_by_role("img", name="F-N chart")).to_be_visible()
