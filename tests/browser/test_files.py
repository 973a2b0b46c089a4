"""A record as it really comes, from the upload to the right P(H)."""

import pytest

from tests.exchange.test_files import FILES

pytestmark = pytest.mark.browser


def test_an_unlabelled_record_in_inches(person):
    engineer = person("practitioner")
    engineer.press("New assessment")
    engineer.answer({"Park": "Gorge Park", "Site": "Wet gully", "Existing": True}, "Start")
    engineer.fill({"Debris flow": True})
    for link in ("Estimate this", "A daily rainfall record"):
        engineer.press(link)
    engineer.page.get_by_label("Rainfall file").set_input_files(FILES / "rain-inches-no-unit.csv")
    engineer.fill({"Daily threshold": "100", "48-hour threshold": "150", "Chance of a landslide": "0.1"})
    engineer.press("Calculate and save")
    engineer.sees("In which unit is the column “Precipitation”?", "In inches: the wettest day is then 120 mm")
    engineer.seen.clear()  # the same address, so audit it again
    engineer.look()
    engineer.answer({"In inches": True}, "Continue with these answers")
    # Two storms in 365 days, and a slide in one storm of ten.
    engineer.sees("P(H) is 0.2001", "The mean annual total is", "2021-03-14", "2021-09-20")
    engineer.press("Continue with this value")
    engineer.sees("From a daily rainfall record", "1 in 5")
