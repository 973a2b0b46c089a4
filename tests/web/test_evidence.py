"""Ranges, event trees, estimators, options, the worksheet and criteria, through their pages."""

import hashlib
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile as Upload

from assessments.engine import best_estimate
from assessments.engine.criteria import published
from assessments.examples.sites import WORKSHEET
from assessments.models import Job
from assessments.services import workflow
from assessments.wizard.measures import MEASURES
from tests.engine.test_evidence import SOIL
from tests.exchange.test_tables import BUREAU
from tests.support.documents import case, close, example
from tests.support.typist import fields

from .conftest import draft, edit, start, submitted, work

COSTS = {"option-capital_cost": "10,000", "option-design_life_years": "20"}
EVERY_METHOD = ["guideline-3", "guideline-5", "road-rockfall", "road-debris-flow", "hillside"]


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


def test_a_long_run_goes_to_the_worker_and_the_result_does_not_wait(owner):
    assessment = start(owner, example("guideline-3", bare=True) | {"uncertainty": {"samples": 600_000}})
    url = f"/assessments/{assessment.pk}/results/"
    waiting = owner.get(url).text
    assert "Waiting for a worker" in waiting and "1.2 × 10⁻⁴" in waiting and "Chance of each verdict" not in waiting
    work()
    edit(owner, assessment, "conclusions").save({"conclusions": "Words do not call for another run."})
    assert "From 600,000 samples" in owner.get(url).text and Job.objects.count() == 1
    edit(owner, assessment, "hazards.fill").save({"annual_probability__high": "0.004"})
    assert "From 600,000 samples" not in owner.get(url).text


@pytest.mark.parametrize("slug", EVERY_METHOD)
def test_every_measure_that_is_offered_lowers_the_risk_of_every_method(owner, slug):
    assessment = start(owner, example(slug, bare=True))
    url, offered = f"/assessments/{assessment.pk}/", []
    for kind, measure in MEASURES.items():
        if measure.LABEL in owner.get(f"{url}options/").text:
            page = owner.get(f"{url}measures/{kind}/")
            names = page.form()[2]
            first = {
                n: page.tree.xpath(f'//input[@name="{n}"]/@value | //select[@name="{n}"]/option[2]/@value')[0]
                for n in names & {"hazard", "avoided", "input"}
            }
            amounts = {"share": "50%", "catches": "0.9", "factor": "0.5"} | ({"value": "0.5"} if kind == "cap" else {})
            page.save(COSTS | first | {name: amounts[name] for name in names & amounts.keys()})
            offered.append(kind)
    options = best_estimate(draft(assessment).document)["options"].values()
    assert len(options) == len(offered) >= 7 and all(option["pll_saved"] > 0 for option in options)
    assert ("signs" in offered) == slug.startswith("road")


def test_a_barrier_with_reliability_a_combination_and_a_recommendation(owner):
    assessment = start(owner, case("road-rockfall"))
    page = (
        owner.get(f"/assessments/{assessment.pk}/options/")
        .follow("Build a barrier")
        .save(COSTS | {"catches": "98%", "option-name": "Fence"})
    )
    assert "1.42 × 10⁻⁴" in page.text
    change = page.follow("Fence").follow("Change Rockfall")
    assert (
        "Inspection interval is required" in change.submit({"reliability-hidden_failures_per_year": "0.02"}).errors[0]
    )
    page = change.save(
        {
            "reliability-hidden_failures_per_year": "0.02",
            "reliability-inspection_interval_years": "1",
            "reliability-target_pfd": "0.005",
        }
    )
    assert "is SIL 2" in owner.get(f"/assessments/{assessment.pk}/results/").text
    page = (
        page.follow("Warning signs")
        .save(COSTS | {"share": "0.5"})
        .follow("Combine options")
        .save({"name": "Both", "combines": ["fence", "warning-signs"]})
    )
    page = page.follow("Record your").save(
        {"appraisal-recommended_option": "both", "appraisal-alarp_argument": "Nothing more is practicable."}
    )
    assert (
        "Recommended: Both" in page.text
        and best_estimate(draft(assessment).document)["options"]["both"]["capital_cost"] == 20_000
    )
    confirmation = owner.get(f"/assessments/{assessment.pk}/remove/options.fence/")
    assert "Both" in confirmation.text
    confirmation.save(button="Remove")
    assert list(best_estimate(draft(assessment).document)["options"]) == ["warning-signs"]


def test_a_change_that_is_invalid_or_orphaned_says_so(owner):
    assessment = start(owner, example("guideline-3"))
    url = f"/assessments/{assessment.pk}/"
    page = owner.get(f"{url}measures/input/").submit(
        COSTS | {"input": "elements.office.exposures.fill.spatial_probability", "factor": "3"}
    )
    assert "must be between 0 and 1, not 1.5" in page.errors[0]
    confirmation = owner.get(f"{url}remove/hazards.boulder/")
    assert "mend or remove them:Remove the boulder" in confirmation.text
    confirmation.save(button="Remove")
    assert (
        "Annual probability of “boulder” (since removed)" in owner.get(f"{url}options/").text
        and "9.5 × 10⁻⁵" in owner.get(f"{url}results/").text
    )
    assert "Submit for review" not in owner.get(f"{url}check/").text
    edit(owner, assessment, "hazards").save({"name": "Boulder", "kind": "rockfall", "annual_probability": "1"})
    assert draft(assessment).data["hazards"][1]["key"] == "boulder-2"  # the option must not latch on to it


def test_a_worksheet_row_becomes_a_hazard_stays_linked_and_is_frozen(owner):
    assessment = start(owner, example(bare=True))
    sheet = owner.get(f"/projects/{assessment.project_id}/worksheet/").follow("Add a row").save(fields(WORKSHEET[1]))
    assert "Low" in sheet.text and "01/11/2027" in sheet.text
    page = sheet.save(button="+ Add to").save({"kind": "other"})
    page = page.save({"spatial_probability": "0.1", "vulnerability": "0.1", "basis": "Judged."})
    page.save({"independent_hazards": "on"})
    assert "is a hazard of" in sheet.submit(button="Remove the row").text
    revision = workflow.submit(owner.account, assessment)
    owner.get(sheet.url).follow("Culvert").save({"consequence": "Changed later."})
    assert (
        "A walker trips" in (frozen := owner.get(revision.get_absolute_url()).text)
        and "Assessed as: Scour of the track" in frozen
    )


def test_new_criteria_judge_drafts_but_not_revisions_or_their_exports(owner, reviewer, administrator):
    revision, open_draft = submitted(owner), start(owner)
    form = administrator.get("/criteria/npws/")
    assert (
        "must be below the tolerable limit"
        in form.submit({"existing-individual_acceptable": "1e-3"}, "Issue").errors[0]
    )
    stricter = {"existing-individual_acceptable": "1e-6", "origin": "Checked against Figure 3."}
    assert "acceptable below 1 × 10⁻⁶ and tolerable below 1 × 10⁻⁴" in form.save(stricter, "Preview").text
    assert draft(open_draft).result["individual"]["verdict"] == "acceptable"
    assert "Origin must say" in form.submit({"existing-individual_acceptable": "1e-6"}, "Issue").errors[0]
    form.save(stricter, "Issue")
    assert "issued criteria" in administrator.get("/audit/").text
    assert form.submit({"origin": "From an outdated tab."}, "Issue").errors
    assert (
        draft(open_draft).result["individual"]["verdict"],
        draft(open_draft).result["criteria"]["version"],
        open_draft.verdicts,
    ) == ("tolerable", 2, {})
    assert "agrees with the stored result" in reviewer.get(revision.get_absolute_url()).text
    exported = json.loads(owner.get(f"{revision.get_absolute_url()}document.json").content)
    assert best_estimate(exported)["individual"]["verdict"] == "acceptable"
    assert "criteria_not_current" in [flag["code"] for flag in workflow.flags_of(draft(start(owner, exported)))]


def test_a_range_typed_before_its_estimate_is_kept_only_if_it_suits(owner):
    assessment = start(owner, case("guideline-2-lookout"))
    form, new = edit(owner, assessment, "hazards"), {"kind": "other", "annual_probability__low": "0"}
    assert "both a low and a high" in form.submit(new, "Estimate this").errors[0]
    ranged = new | {"annual_probability__high": "1", "annual_probability__distribution": "lognormal"}
    page = form.save(ranged, "Estimate this").follow("A record").save({"events": "1", "years": "10"})
    assert "range does not suit" in page.text


def test_criteria_edited_in_a_document_lose_their_official_name(owner):
    lax = published()["npws"] | {"version": 2, "existing": published()["npws"]["existing"] | {"unacceptable_f": 0.1}}
    found = draft(start(owner, example(bare=True) | {"criteria": lax}))
    assert found.result["criteria"]["name"] == "Uploaded as “NPWS guideline”"
    assert [problem.address for problem in found.missing] == ["departures"]
