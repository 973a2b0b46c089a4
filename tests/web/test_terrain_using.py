"""From a terrain run to an assessment, its review and its report."""

import io
import json
import zipfile

import pytest
from django.core.files.storage import default_storage

from assessments.drafts import edits
from assessments.engine import calculate
from assessments.engine.document.outline import Outline
from assessments.models import Assessment, Terrain
from assessments.services import drafts, integrity, reports, workflow
from assessments.storage import files

from .conftest import draft, start, work
from .studies import BAND, PARTS, finished, frequencies, page_of, run, studied, upload, used

pytestmark = pytest.mark.xdist_group("terrain")
NAME = "40 to 80 m, 0.5 m rocks"


def test_sections_become_rows_and_an_area_gets_its_chance_of_impact(owner):
    """Of a band 80 m wide, the sections span 40, 20 and 0 m, the hut 20 m and a person 0.5 m more than the rock."""
    studied(owner)
    page = used(owner, classes__1__size_m="1.5", classes__1__events="1 in 10")
    assert "8 hazards added" in page.text  # no rock reaches the last section, but it is within their shadow
    assessment = finished(owner)
    found = frequencies(assessment)
    expected = {"0 to 40 m, 0.5 m rocks": 1, "0 to 40 m, 1.5 m rocks": 0.05, "40 to 80 m, 0.5 m rocks": 0.5}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.03)
    assert (found["Blocks, 0.5 m rocks"], found["Blocks, 1.5 m rocks"]) == (2, 0.1)
    hut = draft(assessment).checked.document.elements[1].exposures
    assert [each.spatial_probability.best for each in hut] == pytest.approx([1 / 80, 2 / 80], rel=0.05)
    assert hut[0].societal_spatial_probability.best == pytest.approx(0.25, rel=0.03)
    assert not draft(assessment).missing
    result = calculate(draft(assessment).document)
    walker = 100 / 2 * 8e-8 * (1.5 * 0.5 + 0.075 * 1.5)  # equation 3, at 1.5 and 0.075 rocks a year
    assert result["elements"]["track"]["individual"]["risk"] == pytest.approx(walker, rel=0.03)
    assert [each["code"] for each in result["warnings"]].count("terrain_uncalibrated") == 1
    base = f"/assessments/{assessment.pk}"
    working = owner.get(f"{base}/evidence/hazards.0-to-40-m-0-5-m-rocks.annual_probability/").text
    assert "events × reach × crossings" in working
    for path in ("/", "/grid/", "/results/", "/check/", "/history/", "/edit/hazards.0-to-40-m-0-5-m-rocks/"):
        assert owner.get(base + path).status == 200


def test_rows_of_one_run_are_sampled_in_step(owner):
    """Apart, sixty rows would average their doubt away. The 95th percentile of (1, 2, 4) is 4 − √0.3."""
    studied(owner, places=[PARTS["places"][0] | {"line": [[10, -30], [10, 30]], "section_m": 1}])
    used(owner)
    document = draft(finished(owner)).document
    for hazard in document["hazards"]:
        best = 2 * hazard["annual_probability"]["terrain_frequency"]["reach"]
        hazard["annual_probability"] |= {"low": best / 2, "high": best * 2}
    result = calculate(document | {"uncertainty": {"samples": 20_000}})
    assert result["uncertainty"]["individual"]["p95"] / result["individual"]["risk"] == pytest.approx(
        (4 - 0.3**0.5) / 2, rel=0.01
    )


def test_a_rerun_that_differs_marks_the_inputs_and_using_it_again_counts_nothing_twice(owner, reviewer):
    studied(owner)
    used(owner)
    assessment = finished(owner)
    before = frequencies(assessment)
    run(owner, rockfall=[PARTS["rockfall"][0] | {"name": "Blocks", "density_kg_m3": 2650}])
    assert "out of date" not in owner.get(assessment.get_absolute_url()).text

    def type_over(data):
        data["hazards"][1]["annual_probability"] = 0.3

    drafts.change(owner.account, assessment, type_over)
    half = [[x, min(y, 0)] for x, y in BAND]
    run(owner, rockfall=[PARTS["rockfall"][0] | {"sources": {"area": half}}])
    page = owner.get(f"{assessment.get_absolute_url()}results/")
    assert "The inputs from “Blocks” are out of date" in page.text
    revision = workflow.submit(owner.account, assessment)
    assert "are out of date" in reviewer.get(revision.get_absolute_url()).text
    workflow.withdraw(owner.account, revision)
    asked = page.follow("Bring them up to date").submit()
    assert "Values that you typed over: 40 to 80 m, 0.5 m rocks." in asked.text and frequencies(assessment)[NAME] == 0.3
    assert "out of date" not in asked.save().text
    after = frequencies(assessment)
    assert after.keys() == before.keys() and after[NAME] == 0.3
    assert after["0 to 40 m, 0.5 m rocks"] == pytest.approx(1, rel=0.03)

    run(owner, places=[PARTS["places"][0] | {"section_m": 500}])
    asked = used(owner, assessment=assessment)
    assert NAME in asked.text.partition("Removed, with all their answers")[2] and len(frequencies(assessment)) == 4
    asked.save()
    assert [hazard["name"] for hazard in draft(assessment).data["hazards"]] == ["0 to 110 m, 0.5 m rocks"]


def test_what_was_typed_over_or_copied_or_resized_survives_another_use(owner):
    studied(owner)
    used(owner)
    assessment = finished(owner)

    def meddle(data):
        edits.duplicate(data, Outline(data).nodes[f"hazards.{data['hazards'][1]['key']}"])
        data["hazards"][0]["size_m"] = 3
        data["hazards"][3]["annual_probability"] = 7
        data["elements"][1]["exposures"][0]["spatial_probability"] = 0.5

    drafts.change(owner.account, assessment, meddle)
    wider = [[x, y * 2] for x, y in BAND]
    run(owner, rockfall=[PARTS["rockfall"][0] | {"sources": {"area": wider}}])
    used(owner, assessment=assessment).save()
    data, found = draft(assessment).data, frequencies(assessment)
    assert found[NAME] == found[f"{NAME} (2)"] == pytest.approx(0.5, rel=0.04) and data["hazards"][0]["size_m"] == 3
    assert (found["Blocks, 0.5 m rocks"], data["elements"][1]["exposures"][0]["spatial_probability"]) == (7, 0.5)
    used(owner, assessment=assessment).save({"replacing": "on"})
    assert frequencies(assessment)["Blocks, 0.5 m rocks"] == 2 and "updated" in used(owner, assessment=assessment).text


def test_a_track_that_runs_off_the_grid_is_a_warning_of_the_assessment(owner):
    studied(owner, places=[PARTS["places"][0] | {"line": [[10, 0], [10, 200]]}])
    used(owner)
    run(owner, rockfall=[PARTS["rockfall"][0] | {"rocks": 500}])
    unfinished = owner.get(f"{Assessment.objects.get().get_absolute_url()}check/")
    assert unfinished.status == 200 and "out of date" in unfinished.text
    assert "covers only 50% of it. The risk is understated" in str(
        calculate(draft(finished(owner)).document)["warnings"]
    )


def test_a_study_that_is_changed_and_not_run_says_so_in_the_report(owner):
    studied(owner)
    used(owner)
    assessment = finished(owner)
    page_of(owner).follow("Blocks").save({"rocks": "900"})
    job = reports.request_draft(owner.account, assessment, for_word=True)
    work()
    job.refresh_from_db()
    assert b"changed, and not run again" in zipfile.ZipFile(io.BytesIO(reports.word_copy(job))).read(
        "word/document.xml"
    )


def test_a_row_whose_section_is_changed_by_hand_is_warned_of(owner):
    studied(owner)
    used(owner)
    document = draft(finished(owner)).document
    document["hazards"][0]["chainage_to_m"] = 20
    warnings = calculate(document)["warnings"]
    assert [each["message"][:51] for each in warnings if each["code"] == "law_outdated"] == [
        "The terrain study gave this for a section 40 m long"
    ]


def test_debris_buries_a_section_and_its_overrun_gives_a_vulnerability(owner):
    """From 60 m above the hut, half arrive, and run on 20 m on average."""
    wide = {"key": "hut", "name": "Hut", "area": [[-20, -60], [-15, -60], [-15, 60], [-20, 60]]}
    debris = [
        {"key": "gully", "name": "Gully", "sources": {"points": [[-80, 0]]}, "worst_runout_m": 120, "paths": 20_000}
    ]
    studied(owner, places=[PARTS["places"][0], wide], rockfall=[], debris=debris)
    curve = {"vulnerability_curve__0__beyond_m": "0", "vulnerability_curve__0__vulnerability": "0"}
    curve |= {"vulnerability_curve__1__beyond_m": "100", "vulnerability_curve__1__vulnerability": "1"}
    used(owner, "gully", kind="debris", classes__0__size_m="8", classes__0__events="0.01", **curve)
    track, hut = draft(finished(owner)).checked.document.elements
    assert (track.exposures[0].impact, track.exposures[0].length_m.best) == ("burial", 8)
    found = hut.exposures[0]
    assert (found.spatial_probability.best, found.vulnerability.best) == pytest.approx((0.5, 0.2), rel=0.05)


def test_a_submission_freezes_the_study_for_the_reviewer_and_the_report(owner, reviewer, outsider):
    studied(owner)
    used(owner)
    revision, first = workflow.submit(owner.account, finished(owner)), Terrain.objects.get().run
    run(owner, rockfall=[PARTS["rockfall"][0] | {"rocks": 500}])
    page = reviewer.get(revision.get_absolute_url())
    assert "20,000 rocks of 1 m" in page.text and "Reach along the chainage: Track" in page.text
    assert first.record["result"]["grid"]["sha256"] in page.text
    picture = page.tree.xpath('//img[@class="terrain-map"]/@src')[0]
    assert reviewer.get(picture).content.startswith(b"\xff\xd8") and outsider.get(picture).status == 404
    packed = zipfile.ZipFile(io.BytesIO(page.follow("with its files").content))
    assert json.loads(packed.read("study.json"))["rockfall"][0]["rocks"] == 20_000
    job = reports.request_word_copy(reviewer.account, revision)
    work()
    job.refresh_from_db()
    word = zipfile.ZipFile(io.BytesIO(reports.word_copy(job)))
    assert reviewer.get(picture).content in map(word.read, word.namelist())

    theirs = start(outsider, revision.frozen["document"])
    assert "does not hold the study" in outsider.get(f"{theirs.get_absolute_url()}results/").text
    assert outsider.get(picture.replace(f"/{revision.assessment_id}/", f"/{theirs.pk}/", 1)).status == 404

    assert not list(integrity.faults())
    grid = files.terrain(first.record["study"]["elevation"])
    assert grid in set(files.everything())
    kept = files.read(grid)
    default_storage.delete(grid)
    assert "missing or altered" in next(integrity.faults())
    files.write(grid, kept)


def test_the_workbook_comes_back_with_the_study_whole(owner):
    studied(owner)
    used(owner)
    assessment = finished(owner)
    workbook = owner.get(f"{assessment.get_absolute_url()}results/").follow("Excel workbook").content
    owner.get("/assessments/import/").save({"file": upload(workbook, "job.xlsx")}).save(button="Start a new")
    new = draft(Assessment.objects.last()).document
    assert Assessment.objects.count() == 2
    assert all(new[name] == draft(assessment).document[name] for name in ("terrain", "hazards", "elements"))


def test_a_run_that_reaches_nothing_adds_nothing(owner):
    far = [{"key": "track", "name": "Track", "line": [[90, -20], [90, 20]]}]
    studied(owner, places=far, rockfall=[PARTS["rockfall"][0] | {"rocks": 50_000, "ground": "soft"}])
    assert "Nothing of this run reaches" in used(owner).errors[0] and not Assessment.objects.exists()
    assert "Use in an assessment" in page_of(owner).text


def test_the_reviewer_is_told_what_departs_from_a_run_and_a_deleted_row_can_stay_out(owner):
    studied(owner)
    used(owner, **{"elements-hut": "-"})
    assessment = finished(owner)

    def meddle(data):
        data["hazards"][0]["annual_probability"] = {"value": 7, "basis": "Counted."}
        edits.remove(data, Outline(data).nodes[f"hazards.{data['hazards'][1]['key']}"])

    drafts.change(owner.account, assessment, meddle)
    used(owner, assessment=assessment).save({"leaving_out": "on"})
    assert NAME not in frequencies(assessment)
    flags = [each["message"] for each in workflow.flags_of(draft(assessment))]
    assert {
        "This replaces the value from the terrain run “Blocks”.",
        "1 of the hazards from the terrain run “Blocks” is removed.",
        "“Hut” is left out, though the terrain run “Blocks” reaches it.",
    } <= set(flags)
    used(owner, assessment=assessment).save()
    assert NAME in frequencies(assessment)
