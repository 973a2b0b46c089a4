"""The questions that settle how a site is read, and the flags on likely slips."""

from tests.support.documents import case, fault

from .conftest import draft, edit, start

STRIKES = "hazards-x-strikes"


def cautions(page, field):
    return " ".join(" ".join(each.text_content().split()) for each in page.tree.xpath(f'//*[@id="cautions_{field}"]'))


def typing(page, answers):
    values, action, _ = page.form()
    return page.user.post(action, values | answers, hx_request="true")


def test_the_wizard_asks_about_strikes_only_where_it_applies_and_cautiously_first(owner):
    assert "several places" not in owner.get(start(owner).get_absolute_url()).text
    assessment = start(owner, fault("one-slide-three-huts"))
    assert "Has a question to answer" in owner.get(assessment.get_absolute_url()).text
    page = edit(owner, assessment, "elements.hutC.exposures.x").save()
    assert "strike hutA, hutB and hutC together?" in page.text
    assert page.tree.xpath(f'//input[@name="{STRIKES}"]/@value')[0] == page.form()[0][STRIKES][0] == "together"
    assert "Tolerable if ALARP" in page.save({STRIKES: "separately"}).text
    owner.post(f"/assessments/{assessment.pk}/duplicate/elements.hutC/")
    assert "strikes" not in draft(assessment).data["hazards"][0]  # it was not said of the fourth hut
    assert "/edit/strikes/" in owner.get(f"/assessments/{assessment.pk}/results/").follow("x: can one event").url


def test_a_new_road_counts_every_rock_unless_the_paper_is_chosen(owner):
    assessment = start(owner, case("road-rockfall"))
    page = edit(owner, assessment, "elements.road.details")
    assert "2.75 × 10⁻³" in page.save().text and draft(assessment).data["elements"][0]["counting"] == "every_rock"
    assert "2.10 × 10⁻³" in edit(owner, assessment, "elements.road.details").save({"counting": "paper"}).text


def test_part_of_a_party_is_asked_only_of_parties_under_rocks(owner):
    assessment = start(owner, fault("cliff-track"))
    page = owner.get(f"/assessments/{assessment.pk}/results/").follow("Schools, Section 1, 0.2 m rocks")
    assert {name for name in page.form()[2] if name.endswith("-people")} == {
        "overrides-families-people",
        "overrides-schools-people",
    }
    assert "strike 25 people at once" in cautions(page, "overrides-schools-people")
    assert not cautions(typing(page, {"overrides-schools-people": "2"}), "overrides-schools-people")
    fill = edit(owner, start(owner, case("guideline-6-bus")), "elements.tour.exposures.debris-flow")
    assert fill.status == 200 and not [name for name in fill.form()[2] if name.endswith("-people")]


def test_a_likely_slip_is_flagged_at_its_field_before_the_rest_is_finished_and_still_saved(owner):
    document = case("guideline-5-track")
    document["elements"][0]["exposures"][1] = {"hazard": "fill"}
    assessment = start(owner, document)
    page = edit(owner, assessment, "elements.track.exposures.rockfall")
    assert not cautions(page, "length_m") and not cautions(typing(page, {"length_m": "200 mm"}), "length_m")
    assert "a boulder 200 m across" in cautions(typing(page, {"length_m": "200"}), "length_m")
    page.save({"length_m": "200"})
    assert "a boulder 200 m across" in cautions(edit(owner, assessment, page.url.split("/")[-2]), "length_m")
    hazard = edit(owner, start(owner, case("guideline-2-lookout")), "hazards.ledge")
    assert "if you meant 5%, enter 0.05" in cautions(typing(hazard, {"annual_probability": "5"}), "annual_probability")


def test_a_range_that_drives_the_mean_is_flagged_on_the_first_page(owner):
    page = owner.get("/assessments/new/").save({"park": "P", "name": "S", "development": "existing"})
    wide = {
        "annual_probability__low": "1e-9",
        "annual_probability__high": "0.1",
        "annual_probability__distribution": "lognormal",
    }
    typed = typing(page, {"kind": "other", "annual_probability": "0.01"} | wide)
    assert "drives the mean" in cautions(typed, "annual_probability")


def test_the_running_result_follows_the_cautious_answer_that_is_chosen_to_begin_with(owner):
    document = fault("one-slide-three-huts")
    document["hazards"][0]["annual_probability"] = 1e-8  # so that the earlier reading stands: no verdict turns on it
    running = edit(owner, start(owner, document), "strikes").tree.xpath('//*[@id="running"]')[0].text_content()
    assert "at N 55" in " ".join(running.split()) and "not saved yet" in running
