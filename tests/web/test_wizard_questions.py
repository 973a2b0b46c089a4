"""The questions that settle how a site is read, what its verdicts depend on, and likely slips, through the pages."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from assessments.engine import best_estimate, calculate
from assessments.exchange.workbook import workbook
from assessments.models import Assessment
from assessments.reports import pdf
from assessments.services import workflow
from tests.support.documents import CASES, case, close, example, fault

from .conftest import draft, edit, start, submitted

COSTS = {"option-capital_cost": "10,000", "option-design_life_years": "20"}
STRIKES = "hazards-x-strikes"


def options_of(assessment):
    return list(best_estimate(draft(assessment).document)["options"].values())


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


def test_a_barrier_and_a_closure_ask_which_elements_they_protect(owner):
    assessment = start(owner, {name: value for name, value in fault("barrier-two-places").items() if name != "options"})
    barrier = owner.get(f"/assessments/{assessment.pk}/measures/barrier/")
    assert "Tick the elements that the barrier protects" in barrier.submit(COSTS | {"catches": "98%"}).errors[0]
    barrier.save(COSTS | {"catches": "98%", "protects": "cabin-below"})
    closure = owner.get(f"/assessments/{assessment.pk}/measures/close/")
    assert closure.submit(COSTS | {"share": "80%"}).errors == ["Which elements are closed? Give an answer"]
    closure.save(COSTS | {"share": "80%", "protects": "lookout-on-top"})
    assert [option["pll_saved"] for option in options_of(assessment)] == close([0.98 * 0.004, 0.8 * 0.004])
    assert (
        "mend or remove them:Barrier below h"
        in owner.get(f"/assessments/{assessment.pk}/remove/elements.cabin-below/").text
    )


@pytest.mark.parametrize("name", ["road-rockfall", "road-debris-flow", "hillside-house", "guideline-3-office"])
def test_a_closure_saves_the_share_that_it_avoids(owner, name):
    assessment = start(owner, document := case(name))
    owner.get(f"/assessments/{assessment.pk}/measures/close/").save(COSTS | {"share": "80%"})
    assert options_of(assessment)[0]["pll_saved"] == close(0.8 * best_estimate(document)["pll"]["value"])


def test_the_import_asks_whether_the_sections_share_their_individual(owner):
    table = (CASES.with_name("faults") / "track-by-section.csv").read_bytes()
    page = owner.get("/assessments/import/").save({"file": Upload("t.csv", table), "park": "P", "name": "S"})
    assert "the same person at all 9 elements?" in page.text and "2.2 × 10⁻⁵" in page.text
    for answer, verdict in (("one", "tolerable"), ("different", "acceptable")):
        page.save({"individuals": answer}, "Import 27")
        assert draft(Assessment.objects.last()).result["individual"]["verdict"] == verdict


def test_what_a_verdict_depends_on_stands_with_it_wherever_it_is_shown(owner, reviewer):
    document = example(bare=True)
    document["elements"][0]["exposed_population"] = 9
    revision, sentence = submitted(owner, document), "Unacceptable if the nine people exposed are really ten."
    pages = [owner.get(f"/assessments/{revision.assessment_id}/{page}/") for page in ("results", "check")]
    for page in (*pages, reviewer.get(revision.get_absolute_url())):
        assert sentence in page.tree.xpath('//*[contains(@class, "headline")]')[1].text_content()
    assert "Only 1 of the 9 inputs was varied" in pages[0].text


def test_a_slope_that_is_read_cautiously_shows_the_frequency_that_was_used(owner):
    assessment = start(owner, fault("slope-suction"))
    check = owner.get(f"/assessments/{assessment.pk}/check/")
    assert check.tree.xpath('//*[@id="at-hazards.h.annual_probability"]//b/text()') == ["1 a year"]
    left_open = workflow.flags_of(draft(start(owner, fault("slope-on-rock"))))
    assert "question_open" in [flag["code"] for flag in left_open]


def test_null_fields_calculate_print_and_export(owner):
    result = calculate(document := fault("null-hours"))
    assert pdf.render(document, result, pdf.Issue("Signer")).startswith(b"%PDF")
    assert workbook(document, result).startswith(b"PK")
    assert json.dumps(document).count("null") == 2
