"""From a lidar grid to a signed report."""

import subprocess

import pytest
from playwright.sync_api import expect

from assessments.examples import escarpment
from tests.support.processes import need, need_module

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("terrain in a browser")]


def click_at(engineer, *shares):
    area = engineer.page.locator("#map")
    box = area.bounding_box()
    for across, down in shares:
        area.click(position={"x": box["width"] * across, "y": box["height"] * down})


def test_an_escarpment_is_uploaded_run_assessed_and_signed(person, tmp_path):
    escarpment.write_grid(tmp_path / "lidar.tif", cell=2)
    engineer = person("practitioner")
    engineer.go("/projects/new/")
    engineer.answer({"Park": "Ledge Park", "Site": "Under the Wall"}, "Save project")
    engineer.press("Terrain")
    engineer.page.get_by_label("Elevation grid").set_input_files(tmp_path / "lidar.tif")
    engineer.control("Read the grid").click()
    engineer.sees("lidar.tif: 360 by 280 cells of 2 m", "Rockfall from ground of 55° or steeper")
    engineer.press("Add a track")
    click_at(engineer, (0.2, 0.62), (0.5, 0.5), (0.9, 0.9))
    engineer.control("Undo the last point").click()
    click_at(engineer, (0.35, 0.45))
    expect(engineer.page.locator(".vertex")).to_have_count(3)
    engineer.answer({"Name": "Wall Walk"}, "Save")
    engineer.control("Run the study").click()
    engineer.sees("Reach along the chainage: Wall Walk", "is not calibrated")
    engineer.look()
    engineer.fill({"Where they stop": True})
    expect(engineer.page.locator("#map img[src*=stops]")).to_be_visible()
    engineer.press("Use in an assessment")
    rate = {"Existing": True, "Events at the sources, row 1": "2 (1 to 5)", "Basis of these": "Fresh scars."}
    engineer.answer(rate, "Use in the assessment")
    engineer.sees("4 hazards added")
    engineer.press("Continue")
    engineer.answer({"Exposed population": "5"})
    for field, text in {"name": "Ranger", "traverses_per_year": "50", "speed_kmh": "3"}.items():
        engineer.cell("people", 1, field).fill(text)
    engineer.answer({})
    engineer.press("Results")
    engineer.sees("Which section is worst", "is not calibrated to mapped boulders")
    engineer.press("Signed draft PDF")
    report = engineer.download("Download the PDF", tmp_path / "report.pdf")
    text = subprocess.check_output([need("pdftotext"), report, "-"], text=True)
    assert all(
        words in text for words in ("Cliffs: where the paths go", "Reach along the chainage: Wall Walk", "trees")
    )
    assert " 1500 " in subprocess.check_output([need("pdfimages"), "-list", report], text=True)
    assert "Signature is Valid" in subprocess.run([need("pdfsig"), report], capture_output=True, text=True).stdout


def test_the_demos_storm_and_flood_are_mapped_and_used(person):
    engineer = person("practitioner")
    engineer.go("/?q=Switchback")
    for link in ("Switchback Track", "Terrain"):
        engineer.press(link)
    engineer.control("Run the study").click()
    engineer.sees("Reach along the chainage")
    runs = engineer.page.get_by_role("navigation", name="Runs")
    engineer.press("Rain on the slopes", runs)
    unburnt, burnt = engineer.page.locator("[data-area]").all()
    engineer.sees("At its lowest", "The area that fails through “1 in 200”")
    worst = [int(each.inner_text().split()[0].replace(",", "")) for each in (unburnt, burnt)]
    assert 0 < worst[0] < worst[1]
    engineer.page.get_by_label("Time in the storm").press("Home")
    engineer.sees("Before the rain")
    expect(unburnt).to_have_text("0 m² fails")
    expect(engineer.page.locator("#map-burnt img[src$='burnt-0.png']")).to_be_visible()
    engineer.press("Use in an assessment")
    fire = {"Width of the debris": "8", "Time between fires": "25", "Time to recover": "3"}
    engineer.answer(fire | {"Existing": True, "Basis of the soil": "Pits."}, "Use in the assessment")
    engineer.sees("From “Rain on the slopes”")
    for link in ("Switchback Track", "Terrain"):
        engineer.press(link)
    engineer.press("Flash flood", runs)
    engineer.sees("Hazard class", "H6")
    engineer.press("Use in an assessment")
    engineer.answer({"Basis of the flood": "A model."}, "Use in the assessment")
    engineer.sees("From “Flash flood”: 1 hazard added")


def test_the_demos_dam_holds_and_collapses(person):
    need_module("anuga")
    engineer = person("practitioner")
    engineer.go("/?q=Switchback")
    engineer.go(
        engineer.page.locator("main a[href^='/projects/']", has_text="Switchback Track").first.get_attribute("href")
    )
    engineer.press("Terrain")
    if not engineer.control("See the result").count():
        engineer.control("Run the study").click()
    engineer.sees("See the result")
    engineer.press("Cloudburst, and the dam collapses", engineer.page.get_by_role("navigation", name="Runs"))
    engineer.sees("Flow at the outlet", "Cloudburst, and the dam holds", "Hazard class", "clear water")


def test_a_storm_that_starts_several_slides_a_burnt_year_and_other_losses(person):
    engineer = person("practitioner")
    engineer.go("/?q=Ironbark")
    for link in ("Huts below a slope that burns", "Severe storm"):
        engineer.press(link)
    engineer.answer({"starts “South slide”": "0.2"})
    # (1 − b) × 0.001 + b × 0.02, with b = 1 − exp(−3 / 25), is 0.003149. A fifth of that is the south slide's.
    engineer.sees("What leads to what", "6.297 × 10⁻⁴ a year", "In a year after fire", "(tolerable if ALARP)")
    for link in ("Options", "Drain the north slope"):
        engineer.press(link)
    engineer.answer({"Injuries avoided": "0.01", "Cost of an injury": "60,000"})
    engineer.sees("injuries 600, repairs 900, closures 500", "Justifiable with those too", "but one is in a year after")
