"""The project form's map and echo."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("position")]


@pytest.mark.parametrize("width", [1280, 390])
def test_typing_moves_the_marker_and_a_click_fills_the_boxes(person, width):
    user = person("practitioner", viewport={"width": width, "height": 900})
    user.go("/projects/new/")
    user.fill(
        {"Park": "Demo Ranges National Park", "#name": f"Track {width}", "Latitude": "33.6", "Longitude": "150.3"}
    )
    user.sees("missing its minus sign", within="#place")
    expect(user.page.locator(".pin.here")).to_have_count(1)
    expect(user.page.locator("#map")).to_contain_text("30°N")
    user.press("Save project")
    user.press("Save at")
    user.sees("north of Katoomba")
    user.press("Change the details")
    user.open("MGA coordinates")
    user.page.locator("#map").click()
    expect(user.page.get_by_label("Latitude")).not_to_have_value("-33.6")
    expect(user.page.locator("#place")).not_to_contain_text("33.6°\xa0S")
    user.answer({}, "Save project")
    user.go("/register/map/")
    expect(user.page.locator(".map-label", has_text="°S").first).to_be_visible()
