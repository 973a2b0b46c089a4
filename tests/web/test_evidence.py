"""Ranges, event trees and estimators, through their pages."""

import hashlib

from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from assessments.engine import best_estimate
from tests.engine.test_evidence import SOIL
from tests.exchange.test_tables import BUREAU
from tests.support.documents import case, close
from tests.support.typist import fields

from .conftest import draft, edit, start


def estimator(user, assessment, name):
    return edit(user, assessment, "hazards.ledge").save(button="Estimate this").follow(name)


def frequency(assessment):
    return best_estimate(draft(assessment).document)["working"][0]["figures"][-1]["value"]


def test_a_tree_is_built_branch_by_branch(owner):
    assessment = start(owner, case("guideline-static-resort"))
    page = edit(owner, assessment, "elements.house.individual").save(button="Use an event tree")
    page = page.save(
        {"b-0_name": "Summer", "b-0_probability": "1/4", "b-1_name": "Rest", "b-1_probability": "0.7"}, "Split 1"
    )
    assert "Summer, Rest add up to 0.95, not 1" in page.text
    page = page.save(
        {
            "b-0-0_name": "In",
            "b-0-0_probability": "60%",
            "b-0-0_counts": "on",
            "b-0-1_name": "Out",
            "b-0-1_probability": "0.4",
        },
        "Add branch after 2",
    )
    assert set(page.submit().errors) == {"Each branch needs a name"}
    page = page.save({"b-1_probability": "0.75"}, "Remove 3")
    assert "at least one path" in page.submit({"b-0-0_counts": None}).errors[0]
    page.save()
    assert draft(assessment).result["individual"]["risk"] == close(0.01 * 0.6 * 0.15 * 0.2)


def test_figure_2_is_offered_and_a_typed_value_replaces_the_tree(owner):
    assessment = start(owner, case("guideline-static-resort"))
    page = (
        edit(owner, assessment, "elements.house.individual").save(button="Use an event tree").save(button="Start from")
    )
    assert "P(T:S) = 0.3894" in page.text
    page.save().save({"temporal_probability": "0.5"})
    assert draft(assessment).data["elements"][0]["individual"]["temporal_probability"] == 0.5


def test_a_new_hazard_can_be_estimated_before_it_has_a_value(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    page = (
        edit(owner, assessment, "hazards")
        .save({"kind": "landslide", "description": "Kept"}, "Estimate this")
        .follow("A record of events")
    )
    page = page.save({"events": "19", "years": "12", "use_interval": "on"})
    assert "Rates that the record supports" in page.text
    stated = draft(assessment).data["hazards"][1]["annual_probability"]
    assert stated == {"record": {"events": 19, "years": 12}, "distribution": "evidence"}
    edit(owner, assessment, "hazards.landslide").save()
    assert draft(assessment).data["hazards"][1]["annual_probability"] == stated
    page.save({"use_interval": None})
    assert draft(assessment).data["hazards"][1] | {"key": ""} == {
        "key": "",
        "name": "Landslide",
        "kind": "landslide",
        "description": "Kept",
        "annual_probability": {"record": {"events": 19, "years": 12}},
    }


def test_a_record_from_a_dated_inventory(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    inventory = Upload("falls.csv", b"date,volume\n3/2/2011,0.1\n4/5/2015,2\n6/7/2019,3\n")
    page = estimator(owner, assessment, "A record").submit(
        {"years": "2", "upload": inventory, "volumes-volume_from_m3": "1"}
    )
    assert "at least 4.2 years" in page.errors[0] and "falls.csv is kept" in page.text
    page = page.save({"years": "20"})
    assert frequency(assessment) == 0.1 and "Events in the inventory" in page.save().text
    page = owner.get(page.url)
    assert "Events in the inventory" in page.save().text
    assert "Choose the inventory file" in page.submit({"volumes-volume_from_m3": "2"}).errors[0]


def test_a_frequency_from_a_rainfall_file_keeps_the_storms_and_the_hash(owner):
    assessment, form = start(owner, case("guideline-2-lookout")), {"daily_mm": "150", "two_day_mm": "200"}
    page = estimator(owner, assessment, "daily rainfall")
    assert "row 2" in page.submit(form | {"upload": Upload("r.csv", b"date,mm\n31/31/2020,5\n")}).errors[0]
    page = page.save(form | {"upload": Upload("r.csv", BUREAU.encode())}).save({"failure_given_storm": "0.001"})
    assert frequency(assessment) == close(0.001 / (5 / 365.25), 1e-3)
    assert (
        hashlib.sha256(BUREAU.encode()).hexdigest() in page.text
        and "2020-02-10" in page.text
        and "totals over several days" in page.text
    )


def test_the_other_estimators(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    page = estimator(owner, assessment, "regional inventory")
    page = page.save(
        {"landslides": "72", "region_area_km2": "186.5", "years_between_storms": "3.3", "site_area_m2": "100"}
    )
    assert frequency(assessment) == close(1.17e-5, 1e-3)
    page = page.follow("Use other").follow("Rainfall scenarios").save({"area_km2": "0.01"}, "Add rows")
    page = page.save(
        {
            "scenarios__5__name": "A",
            "scenarios__5__landslides_per_km2": "2",
            "scenarios__5__annual_frequency": "1/10",
        }
    )
    assert frequency(assessment) == close(0.002)
    page, storm = (
        page.follow("Use other").follow("Rain on a slope"),
        {"annual_exceedance": 0.1, "rainfall_mm": 400, "duration_h": 24},
    )
    page = page.save(fields(SOIL | {"storms": [storm]}))
    assert "check the soil values" in page.text
    slope = draft(assessment).data["hazards"][0]["annual_probability"]["rain_on_slope"]
    assert (slope["base"], slope["suction"]) == ("impermeable", False)
    assert "screening model" in page.save(fields(SOIL | {"storms": [storm | {"rainfall_mm": 20}]})).text


def test_a_range_typed_before_its_estimate_is_kept_only_if_it_suits(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    form, new = edit(owner, assessment, "hazards"), {"kind": "other", "annual_probability__low": "0"}
    assert "both a low and a high" in form.submit(new, "Estimate this").errors[0]
    ranged = new | {"annual_probability__high": "1", "annual_probability__distribution": "lognormal"}
    page = form.save(ranged, "Estimate this").follow("A record").save({"events": "1", "years": "10"})
    assert "range does not suit" in page.text
