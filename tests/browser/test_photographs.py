"""Photographs from a phone, on site."""

import pytest
from playwright.sync_api import expect

from tests.web.test_photographs import from_a_phone

pytestmark = pytest.mark.browser
PHONE = {"width": 390, "height": 844}


def test_a_photograph_is_added_beside_unsaved_answers_and_captioned_later(person, tmp_path):
    engineer = person("practitioner", viewport=PHONE)
    engineer.page.goto("/examples/guideline-2/")
    with engineer.page.expect_navigation():
        engineer.control("Start from this example").click()
    engineer.go(engineer.page.url.removesuffix("results/") + "edit/hazards.ledge/")
    engineer.fill({"#description": "Typed, and not yet saved."})
    chooser = engineer.page.get_by_label("Take or choose photographs")

    with (tmp_path / "film.jpg").open("wb") as film:
        film.truncate(101 * 2**20)
    chooser.set_input_files(tmp_path / "film.jpg")
    engineer.sees("101 MB in all")

    (tmp_path / "ledge.heic").write_bytes(from_a_phone("HEIF"))
    chooser.set_input_files(tmp_path / "ledge.heic")
    engineer.sees("Added 1 picture", "No caption", within="#photographs")
    expect(engineer.page.locator("[name=description]")).to_have_value("Typed, and not yet saved.")

    engineer.press("See it and use it")
    engineer.page.get_by_role("group", name="Photograph 1").get_by_label("Caption").fill("The ledge from below")
    engineer.press("Use as the site's position")
    engineer.sees("The site's position is now -33.732, 150.312", "The ledge from below")


def test_leaving_photographs_that_are_chosen_and_not_sent_asks_first(person, tmp_path):
    engineer, asked = person("practitioner"), []
    engineer.page.on("dialog", lambda dialog: asked.append(dialog.type))
    engineer.page.goto("/examples/guideline-2/")
    with engineer.page.expect_navigation():
        engineer.control("Start from this example").click()
    engineer.go(engineer.page.url.removesuffix("results/") + "photographs/")
    (picture := tmp_path / "ledge.heic").write_bytes(from_a_phone("HEIF"))
    chooser = engineer.page.locator("[data-uploads] [type=file]")
    chooser.set_input_files(picture)
    engineer.press("Add photographs")
    assert not asked
    chooser.set_input_files(picture)
    engineer.press("Back to the inputs")
    assert asked == ["beforeunload"]
